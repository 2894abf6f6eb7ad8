"""The bound that drops only the demand: each launch earns a multiplier in its place.

An order ends no sooner than any of its units, so each unit may be charged an equal share of the lateness
that its position alone would cause.
"""

import math

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.subgradient import Relaxed
from shopwright.planners.sequence.bound.bundle import Bundle
from shopwright.planners.sequence.bound.graph import Graph
from shopwright.planners.sequence.bound.paths import cheapest_path, cheapest_through, costs_to_go, path_cost
from shopwright.planners.sequence.clock import Clock
from shopwright.planners.sequence.first import last_ends, least_order_costs
from shopwright.planners.sequence.line import NONE, Launches, Line
from shopwright.planners.sequence.states import state_size

_SAMPLE = 100  # multipliers for a longer sequence are tuned on one of this length
MOST_CELLS = 20_000_000  # of any one table that grows with the graph
STEPS = 12  # between two growths of a graph
_MOST_ARCS = 3_000_000


class Mix:
    """Multipliers on a graph of the line or a part of it: one a lot if `timed`, or else one a model."""

    def __init__(self, launches: Launches, line: Line, clock: Clock, timed: bool = False) -> None:
        self.graph = Graph(line, launches.units)
        self._launches, self._clock = launches, clock
        lots, models = launches.lots, len(line.extra)
        self._models = lots.model if timed else np.arange(models)
        self._counts = lots.free if timed else launches.free_by_model
        self._lateness = np.zeros((launches.units, len(self._counts)))
        if timed:
            self.confine(launches.orders.soonest, last_ends(launches))
        self._sample = sample = _sample(launches)
        self._stages, self._is_free = self.graph.stages[sample], lots.fixed[sample] == NONE
        self._wanted = self._counts * self._is_free.sum() / self._counts.sum()
        self.most_nodes = min(MOST_CELLS // max(len(sample), 2 * state_size(line)), _MOST_ARCS // models)
        step_size = 10 * multiplier_scale(launches, line) / len(sample)
        self.bundle = Bundle(self._subproblem, self._path_cost, len(self._counts), step_size)

    def confine(self, soonest: Ints, last: Ints) -> None:
        """Bound only the plans in which each order ends within these positions."""
        self._lateness = _lateness(self._launches, soonest, last)

    def tune(self, steps: int = STEPS) -> None:
        self.bundle.restart()
        for _ in range(steps):
            if not self.bundle.step():
                break

    def grow(self) -> bool:
        """Lengthen the graph's memory along its cheapest paths. False if it cannot grow."""
        multipliers = self.table(self.bundle.multipliers, self._sample)
        return grow(self.graph, self._stages, multipliers, self.most_nodes, self._clock)

    def develop(self, nodes: int) -> "Mix":
        """Tune and grow in turn until the graph has this many nodes or is complete."""
        self.tune()
        while len(self.graph) < nodes and self.grow():
            self.tune()
        return self

    def bound(self) -> float:
        """On the cost of this part of the line, and if timed on what orders cost beyond their least."""
        if len(self._sample) == self._launches.units:
            return self.bundle.value
        return self.costs_to_go(keep=False)[0, 0] + self.bundle.multipliers @ self._counts

    def costs_to_go(self, keep: bool = True) -> Floats:
        multipliers = self.table(self.bundle.multipliers, np.arange(self._launches.units))
        return costs_to_go(self.graph.arcs, self.graph.stages, multipliers, self._clock, keep)

    def table(self, multipliers: Floats, positions: Ints) -> Floats:
        """What launching each model at each of these positions earns."""
        table = np.full((self.graph.exact.shape[1], len(positions)), -math.inf)
        np.maximum.at(table, self._models, self._earnings(multipliers, positions).T)
        return with_locks(self._launches, table.T.copy(), positions)

    def _earnings(self, multipliers: Floats, positions: Ints) -> Floats:
        return np.where(self._counts > 0, multipliers, -math.inf) - self._lateness[positions]

    def _subproblem(self, multipliers: Floats) -> Relaxed:
        """Its path has two rows: the model at each position, and whose multiplier it earns."""
        arcs, table = self.graph.arcs, self.table(multipliers, self._sample)
        to_go = costs_to_go(arcs, self._stages, table, self._clock)
        models = cheapest_path(arcs, self._stages, table, to_go)
        fits = self._models == models[:, None]
        chosen = np.where(fits, self._earnings(multipliers, self._sample), -math.inf).argmax(1)
        subgradient = self._wanted - np.bincount(chosen, self._is_free, len(multipliers))
        return Relaxed(to_go[0, 0] + multipliers @ self._wanted, subgradient, np.stack([models, chosen]))

    def _path_cost(self, path: Ints) -> float:
        lateness = self._lateness[self._sample, path[1]] @ self._is_free
        return path_cost(self.graph.arcs, self._stages, path[0]) + lateness


def can_relax(launches: Launches) -> bool:
    """Whether tables by position and lot fit in memory."""
    return launches.units * len(launches.lots.free) <= MOST_CELLS // 3


def single_parts(line: Line) -> list[Line]:
    """Each station and each rule as a line of its own."""
    stations = [line.part([station], []) for station in range(len(line.slack))]
    return stations + [line.part([], [rule]) for rule in range(len(line.window))]


def with_locks(launches: Launches, multipliers: Floats, positions: Ints) -> Floats:
    """At a locked position, its model earns nothing and every other is barred."""
    fixed = launches.lots.fixed[positions]
    locked = np.flatnonzero(fixed != NONE)
    multipliers[locked] = -math.inf
    multipliers[locked, launches.lots.model[fixed[locked]]] = 0
    return multipliers


def multiplier_scale(launches: Launches, line: Line) -> float:
    """About how much a unit's cost can depend on its place."""
    stations = line.overflow_cost * np.linalg.norm(line.extra.std(0))
    return float(
        0.3 * (stations + line.rule_cost.sum() + line.paint.change_cost)
        or launches.orders.late_cost.max(initial=0)
        or 1
    )


def grow(graph: Graph, stages: Ints, multipliers: Floats, most_nodes: int, clock: Clock) -> bool:
    room = most_nodes - len(graph)
    if room <= most_nodes // 100:
        return False
    to_go = costs_to_go(graph.arcs, stages, multipliers, clock)
    through = cheapest_through(graph.arcs, stages, multipliers, to_go, clock)
    del to_go
    forgetful = np.flatnonzero(~graph.exact & np.isfinite(through))
    count = min(room, max(len(graph) // 2, 4 * multipliers.shape[1]))
    graph.remember(forgetful[np.argsort(through.flat[forgetful], kind="stable")[:count]])
    return len(forgetful) > 0


def _sample(launches: Launches) -> Ints:
    if launches.units <= _SAMPLE:
        return np.arange(launches.units)
    free = np.flatnonzero(launches.lots.fixed == NONE)
    return free[np.linspace(0, len(free) - 1, min(_SAMPLE, len(free))).round().astype(int)]


def _lateness(launches: Launches, soonest: Ints, last: Ints) -> Floats:
    """By position and lot: a unit's share of what its order must then cost, beyond its least."""
    orders, lots, positions = launches.orders, launches.lots, np.arange(launches.units)[:, None]
    late = orders.late_cost * np.maximum(positions - orders.latest, 0)
    sizes = np.maximum(launches.order_sizes, 1)
    shares = np.maximum(late - least_order_costs(orders, soonest, last), 0) / sizes
    # No such plan has a unit past `last`, so any fine is valid there. A finite one keeps multipliers finite.
    shares += (positions > last) * (late[-1] + 30 * multiplier_scale(launches, launches.line))
    return np.pad(shares, ((0, 0), (0, 1))).take(lots.order, 1)
