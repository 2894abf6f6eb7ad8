"""Dynamic programming over the units still to launch, one position at a time.

A partial sequence is dropped when its bound reaches the plan in hand, or when another with the same units
left is cheaper by more than its larger offsets can cost. If more remain than the beam is wide, those with
the lowest bounds go on. The lowest bound left behind then bounds the problem, so a beam that never
overflows is a proof.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.kernels import bare_kernel, pasted_kernel
from shopwright.engine.search import Search
from shopwright.planners.sequence.bound.graph import Nodes
from shopwright.planners.sequence.bound.mix import MOST_CELLS, Mix, can_relax
from shopwright.planners.sequence.clock import Clock
from shopwright.planners.sequence.line import NONE, Launches, Line, Lots, Orders
from shopwright.planners.sequence.search.timing import order_cost
from shopwright.planners.sequence.states import first_state, launch, state_size, state_weights

_MOST_BYTES = 300_000_000
_BARRED = 1e300  # the cost of a run that is too long
_MOST_RIVALS = 200  # compared for dominance


class Layer(NamedTuple):
    """Partial sequences of one length."""

    left: NDArray[np.int32]  # free units by lot
    state: Floats
    cost: Floats
    node: Nodes  # in the heuristic's graph
    key: Ints  # a hash of `left`


class Heuristic(NamedTuple):
    """The bound on the rest of a sequence: a cost to go, plus the multipliers of the units left."""

    head: Nodes
    to_go: Floats
    multiplier: Floats  # by lot
    weights: Floats  # by entry of a state
    salt: Ints  # by lot, for the hash


class Setting(NamedTuple):
    line: Line
    lots: Lots
    orders: Orders
    heuristic: Heuristic
    spare_state: Floats
    order_left: Ints  # scratch: free units by order


def widen_beam(launches: Launches, search: Search, clock: Clock) -> None:
    """Search ever wider, under an ever better heuristic, until the plan is proven or memory is used up."""
    if not can_relax(launches):
        return
    state_bytes = 4 * launches.units + 64 * len(launches.lots.free) + 16 * state_size(launches.line) + 80
    widest, width = _MOST_BYTES // state_bytes, 16
    mix = Mix(launches, launches.line, clock)
    while width < widest:
        width = min(8 * width, widest)
        mix.develop(min(width // 4, MOST_CELLS // (4 * launches.units)))
        run_beam(launches, mix, width, search, clock)


def run_beam(launches: Launches, mix: Mix, width: int, search: Search, clock: Clock) -> None:
    """Look for a plan that costs less than this worker's, and report the bound that the search proves."""
    setting, lots = _setting(launches, mix), len(launches.lots.free)
    layer = _layer(launches, 1)
    layer.left[0], layer.cost[0] = launches.lots.free, launches.constant
    layer.state[0] = first_state(launches.line)
    cutoff = search.verdict.objective if search.verdict else _BARRED / 2
    limit = cutoff - max(0.999 * launches.grain, 1e-12 * cutoff, launches.noise)
    trail, bound = [], cutoff
    for position in range(launches.units):
        clock.check()
        bounds, costs = np.full((2, len(layer.cost) * lots), math.inf)
        _rate(setting, layer, position, bounds, costs)
        ranked = _lowest(bounds, limit, 6 * width)
        after = _layer(launches, min(width, len(ranked)))
        kept = np.empty(len(after.cost), np.int32)
        table = np.full(3 * len(kept) + 1, NONE, np.int32)
        size, seen = _admit(setting, layer, position, ranked, costs, after, kept, table, kept.copy())
        bounds[ranked[:seen]] = math.inf
        bound = min(bound, bounds.min(where=bounds < limit, initial=math.inf))
        layer = Layer(*(array[:size] for array in after))  # type: ignore[arg-type]
        trail.append(kept[:size])
        if not size:
            break
    else:
        search.offer(launches.to_plan(_retrace(trail, int(layer.cost.argmin()), lots)))
        bound = min(bound, search.verdict.objective if search.verdict else layer.cost.min())
    search.bound(launches.rounded_up(bound))


def _setting(launches: Launches, mix: Mix) -> Setting:
    line, lots, orders = launches.line, launches.lots, launches.orders
    line = line._replace(paint=line.paint._replace(overrun_cost=_BARRED))
    salt = np.random.default_rng(0).integers(0, 2**40, len(lots.free))
    multipliers = mix.bundle.multipliers[lots.model]
    heuristic = Heuristic(mix.graph.arcs.head, mix.costs_to_go(), multipliers, state_weights(line), salt)
    return Setting(line, lots, orders, heuristic, np.zeros(state_size(line)), np.zeros_like(orders.soonest))


def _layer(launches: Launches, size: int) -> Layer:
    left = np.zeros((size, len(launches.lots.free)), np.int32)
    state = np.zeros((size, state_size(launches.line)))
    return Layer(left, state, np.zeros(size), np.zeros(size, np.int32), np.zeros(size, np.int64))


def _lowest(bounds: Floats, limit: float, most: int) -> Ints:
    candidates = np.flatnonzero(bounds < limit)
    if len(candidates) > most:
        candidates = candidates[np.argpartition(bounds[candidates], most)[:most]]
    return candidates[np.argsort(bounds[candidates])]


def _retrace(trail: list[NDArray[np.int32]], index: int, lots: int) -> Ints:
    sequence = np.empty(len(trail), np.int64)
    for position in reversed(range(len(trail))):
        index, sequence[position] = divmod(int(trail[position][index]), lots)
    return sequence


@pasted_kernel
def _least_ahead(orders: Orders, order: int, free: int, position: int, units: int) -> float:
    """The least that an order can still cost with `free` units to launch after `position`."""
    if free == 0:
        end = orders.last_fixed[order]
        return order_cost(orders, order, end) if end > position else 0.0
    soonest = max(position + free, orders.soonest[order])
    ideal = int(min(max(orders.earliest[order], soonest), units - 1))
    return min(order_cost(orders, order, ideal), order_cost(orders, order, min(ideal + 1, units - 1)))


@bare_kernel
def _rate(setting: Setting, layer: Layer, position: int, bounds: Floats, costs: Floats) -> None:
    """The cost and the bound of every partial sequence with every lot that may come next."""
    line, lots, orders, heuristic, spare, order_left = setting
    units, fixed = len(lots.fixed), lots.fixed[position]
    taken = 1 if fixed == NONE else 0
    for parent in range(len(layer.cost)):
        left, ahead = layer.left[parent], 0.0
        for order in range(len(order_left)):
            order_left[order] = 0
        for lot in range(len(left)):
            ahead += heuristic.multiplier[lot] * left[lot]
            if lots.order[lot] != NONE:
                order_left[lots.order[lot]] += left[lot]
        for order in range(len(order_left)):
            ahead += _least_ahead(orders, order, order_left[order], position, units)
        for lot in range(len(left)):
            if left[lot] == 0 if fixed == NONE else lot != fixed:
                continue
            model, order = lots.model[lot], lots.order[lot]
            cost = layer.cost[parent] + launch(line, layer.state[parent], model, position, units, spare)
            rest = ahead - taken * heuristic.multiplier[lot]
            rest += heuristic.to_go[position + 1, heuristic.head[layer.node[parent], model]]
            if order != NONE:
                free = order_left[order] - taken
                rest += _least_ahead(orders, order, free, position, units)
                rest -= _least_ahead(orders, order, free + taken, position, units)
                if free == 0 and orders.last_fixed[order] <= position:
                    cost += order_cost(orders, order, position)
            costs[parent * len(left) + lot], bounds[parent * len(left) + lot] = cost, cost + rest


@pasted_kernel
def _is_dominated(layer: Layer, weights: Floats, chain: Nodes, rival: np.int32, new: np.int32) -> bool:
    """Whether `rival`, or one chained to it, has the same units left and a future that is no worse."""
    for _ in range(_MOST_RIVALS):
        if rival == NONE:
            break
        margin, entry = layer.cost[new] - layer.cost[rival] if layer.key[rival] == layer.key[new] else -1.0, 0
        while margin >= 0 and entry < len(weights):
            margin -= weights[entry] * max(layer.state[rival, entry] - layer.state[new, entry], 0.0)
            entry += 1
        same = 0
        while margin >= 0 and same < layer.left.shape[1] and layer.left[rival, same] == layer.left[new, same]:
            same += 1
        if same == layer.left.shape[1]:
            return True
        rival = chain[rival]
    return False


@bare_kernel
def _admit(
    setting: Setting,
    layer: Layer,
    position: int,
    ranked: Ints,
    costs: Floats,
    after: Layer,
    kept: Nodes,
    table: Nodes,
    chain: Nodes,
) -> tuple[int, int]:
    """Fill `after` from the ranked extensions. Returns how many it holds, and how many were looked at."""
    line, lots, heuristic = setting.line, setting.lots, setting.heuristic
    count, size = len(lots.free), 0
    taken = 1 if lots.fixed[position] == NONE else 0
    for seen in range(len(ranked)):
        if size == len(kept):
            return size, seen
        parent, lot = divmod(ranked[seen], count)
        launch(line, layer.state[parent], lots.model[lot], position, len(lots.fixed), after.state[size])
        for other in range(count):
            after.left[size, other] = layer.left[parent, other]
        after.left[size, lot] -= taken
        after.cost[size], after.key[size] = (
            costs[ranked[seen]],
            layer.key[parent] + taken * heuristic.salt[lot],
        )
        slot = after.key[size] % len(table)
        if not _is_dominated(after, heuristic.weights, chain, table[slot], np.int32(size)):
            after.node[size] = heuristic.head[layer.node[parent], lots.model[lot]]
            kept[size], chain[size], table[slot] = ranked[seen], table[slot], size
            size += 1
    return size, len(ranked)
