"""Shortest paths through a graph, one arc a position, where launching a model earns its multiplier."""

import math

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.kernels import bare_kernel
from shopwright.planners.sequence.bound.graph import Arcs
from shopwright.planners.sequence.clock import Clock

_ARCS_A_CALL = 20_000_000


def costs_to_go(arcs: Arcs, stages: Ints, multipliers: Floats, clock: Clock, keep: bool = True) -> Floats:
    """The cheapest way to the end, by position and node. Without `keep`, only row 0 means anything."""
    to_go = np.empty((len(stages) + 1 if keep else 2, len(arcs.head)))
    to_go[len(stages) % len(to_go)] = 0
    for start, stop in reversed(_batches(arcs, len(stages))):
        clock.check()
        _sweep_back(arcs, stages, multipliers, to_go, start, stop)
    return to_go


def cheapest_path(arcs: Arcs, stages: Ints, multipliers: Floats, to_go: Floats) -> Ints:
    models = np.empty(len(stages), np.int64)
    _trace(arcs, stages, multipliers, to_go, models)
    return models


def cheapest_through(arcs: Arcs, stages: Ints, multipliers: Floats, to_go: Floats, clock: Clock) -> Floats:
    """The cost of the cheapest path that uses each arc, by node and model."""
    through, so_far = np.full(arcs.head.shape, math.inf), np.full((2, len(arcs.head)), math.inf)
    so_far[0, 0] = 0
    for start, stop in _batches(arcs, len(stages) - 1):
        clock.check()
        _sweep_on(arcs, stages, multipliers, to_go, so_far, through, start, stop)
    return through


def _batches(arcs: Arcs, positions: int) -> list[tuple[int, int]]:
    size = max(1, _ARCS_A_CALL // arcs.head.size)
    return [(start, min(start + size, positions)) for start in range(0, positions, size)]


@bare_kernel
def _sweep_back(arcs: Arcs, stages: Ints, multipliers: Floats, to_go: Floats, start: int, stop: int) -> None:
    for position in range(stop - 1, start - 1, -1):
        cost, multiplier = arcs.cost[stages[position]], multipliers[position]
        here, later = to_go[position % len(to_go)], to_go[(position + 1) % len(to_go)]
        for node in range(len(here)):
            best = math.inf
            for model in range(len(multiplier)):
                value = cost[node, model] - multiplier[model] + later[np.uint32(arcs.head[node, model])]
                best = value if value < best else best
            here[node] = best


@bare_kernel
def _trace(arcs: Arcs, stages: Ints, multipliers: Floats, to_go: Floats, models: Ints) -> None:
    node = 0
    for position in range(len(stages)):
        best = math.inf
        for model in range(multipliers.shape[1]):
            value = arcs.cost[stages[position], node, model] - multipliers[position, model]
            value += to_go[position + 1, arcs.head[node, model]]
            if value < best:
                best, models[position] = value, model
        node = arcs.head[node, models[position]]


@bare_kernel
def _sweep_on(
    arcs: Arcs,
    stages: Ints,
    multipliers: Floats,
    to_go: Floats,
    so_far: Floats,
    through: Floats,
    start: int,
    stop: int,
) -> None:
    for position in range(start, stop):
        cost, multiplier, later = arcs.cost[stages[position]], multipliers[position], to_go[position + 1]
        here, onward = so_far[position % 2], so_far[1 - position % 2]
        for node in range(len(here)):
            onward[node] = math.inf
        for node in range(len(here)):
            for model in range(len(multiplier)):
                head = np.uint32(arcs.head[node, model])
                value = here[node] + cost[node, model] - multiplier[model]
                onward[head] = min(onward[head], value)
                through[node, model] = min(through[node, model], value + later[head])


@bare_kernel
def path_cost(arcs: Arcs, stages: Ints, models: Ints) -> float:
    node, cost = 0, 0.0
    for position in range(len(stages)):
        cost += arcs.cost[stages[position], node, models[position]]
        node = arcs.head[node, models[position]]
    return cost
