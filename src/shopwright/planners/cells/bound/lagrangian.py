"""A Lagrangian bound at any size: dualise every rule that ties cells together, so that each is a subproblem.

Any multipliers give a valid lower bound. They follow the gradient of a smoothed copy of the dual, which
sharpens as the steps shrink.
"""

import math
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from shopwright.engine.arrays import Floats
from shopwright.engine.search import Search
from shopwright.engine.subgradient import Ascent, Relaxed, diminishing_steps
from shopwright.planners.cells.arrays import Shop, reach
from shopwright.planners.cells.bound import cell_subproblem as subproblem
from shopwright.planners.cells.bound.cell_subproblem import Mixes, Multipliers, Sales, Workspace
from shopwright.planners.cells.scales import least_making_cost, scales_of, turnover
from shopwright.planners.cells.search.routes import new_labels
from shopwright.planners.cells.search.supply import cheapest_supply

_MOST_MIXES = 25_000
_MOST_LOOKUPS = 60_000_000  # plants x periods x parts x mixes, looked up in every round
_MOST_BITS = 8
_FIRST_STEP, _LAST_STEP = 0.015, 0.0004  # as shares of a unit's cost


def lagrangian_bound(shop: Shop, search: Search, seconds: float, rounds: int = 3000) -> None:
    """Ends after `seconds` or `rounds`, whichever comes first."""
    relaxation, floors = _Relaxation(shop), shop.floors
    unit, machine, time = relaxation.scales.unit, relaxation.turnover / 3, relaxation.scales.time
    units = relaxation.packed(unit, unit / 3, unit / time / 3, machine, machine, machine)
    lower = relaxation.packed(0, 0, 0, 0, 0, -floors.removal)
    upper = relaxation.packed(*[np.inf] * 4, floors.split, floors.install)
    ascent = Ascent(relaxation.solve, relaxation.packed(*relaxation.first), 0.2, lower, upper)
    for step in diminishing_steps(search, _FIRST_STEP, _LAST_STEP, rounds, seconds):
        relaxation.smoothing = step
        search.bound(ascent.evaluate().value)
        ascent.adam_step(step * units)


class _Relaxation:
    def __init__(self, shop: Shop) -> None:
        self.shop, self.scales, self.mixes = shop, scales_of(shop), _mixes(shop)
        self.scratch, self.first = _workspace(shop, self.mixes), self._first_multipliers()
        self.turnover, self.smoothing = turnover(shop, self.scales, slice(None)), _FIRST_STEP

    def _first_multipliers(self) -> Multipliers:
        """Each machine's upkeep is spread over its time, and each demand pays its cheapest way."""
        shop, floors = self.shop, self.shop.floors
        time = floors.upkeep / np.where(floors.capacity > 0, floors.capacity, np.inf)
        room = np.zeros(shop.network.holding.shape[:2])
        unit_cost = np.minimum(least_making_cost(shop, floors.operating + time), shop.parts.outsource)
        demand = np.minimum(cheapest_supply(shop.network, unit_cost, room).cost, self.scales.shortage)
        return Multipliers(demand, room, time, *(np.zeros(time.shape) for _ in range(3)))

    def packed(self, *fields: ArrayLike) -> Floats:
        """One vector of a figure for each multiplier."""
        pairs = zip(fields, self.first, strict=True)
        return np.concatenate([np.broadcast_to(field, like.shape) for field, like in pairs], axis=None)

    def solve(self, vector: Floats) -> Relaxed:
        floors, demand, smoothing = self.shop.floors, self.shop.network.demand, self.smoothing
        fields = np.split(vector, np.cumsum([like.size for like in self.first])[:-1])
        duals = Multipliers(*map(np.reshape, fields, map(np.shape, self.first)))
        used = Multipliers(*(np.zeros(like.shape) for like in duals))
        counts, holders, width = used.available, used.split, 2 * smoothing * self.scales.unit
        initial = floors.initial.sum(axis=1)
        value = (duals.demand * demand).sum() - (duals.available * floors.available).sum() - duals.split.sum()
        value -= (duals.rebuilding[:, 0] * initial).sum()
        value += self._cells(duals, width, smoothing * self.turnover, used)
        value += self._initial_stock(duals, used)
        value += self._outsourcing(duals, width, used) + self._warehouses(duals, smoothing, used)
        subgradient = self.packed(
            demand - used.demand,
            used.room,
            used.time - counts * floors.capacity,
            counts - floors.available,
            holders - 1,
            np.diff(counts, axis=1, prepend=initial[:, None]),
        )
        return Relaxed(float(value), subgradient)

    def _cells(self, duals: Multipliers, width: float, temperature: float, used: Multipliers) -> float:
        shop, floors, mixes, scratch = self.shop, self.shop.floors, self.mixes, self.scratch
        rebuilding = -np.diff(duals.rebuilding, axis=1, append=0)
        cost = floors.upkeep + duals.available + rebuilding - duals.time * floors.capacity
        value, routings, parts = 0.0, shop.routings, shop.parts
        for plant, period in np.ndindex(cost.shape[:2]):
            at = (plant, period)
            # A type with no machines can do no work, whatever its multiplier.
            scratch.present[1] = np.where(floors.available[at] > 0, np.inf, -1)
            scratch.rate[:] = floors.operating[at] + duals.time[at]
            scratch.profit[:] = scratch.share[:] = 0
            subproblem.value_mixes(routings, parts, shop.network, mixes, duals, at, width, scratch)
            counts, holders = used.available[at], used.split[at]
            stocked = np.where(floors.available[at] > 0, cost[at], 1e100)
            value += subproblem.choose_mixes(
                floors, mixes, stocked, duals.split[at], plant, temperature, scratch, counts, holders
            )
            subproblem.add_usage(
                routings, parts, shop.network, mixes, np.flatnonzero(scratch.share), at, width, scratch, used
            )
        return value

    def _initial_stock(self, duals: Multipliers, used: Multipliers) -> float:
        """A continuous knapsack for each stock: its units go where they gain most on staying to the end."""
        network, periods = self.shop.network, self.shop.periods
        warehouse, part = np.nonzero(network.initial)
        if not len(part):
            return 0.0
        initial, holding = (
            network.initial[warehouse, part],
            network.holding[warehouse, :, part] + duals.room[warehouse],
        )
        stock, leaves, market = np.indices((len(part), network.longest_stay, network.demand.shape[2]))
        arrives = leaves + network.outbound_lead[warehouse[stock], market]
        due = (np.minimum(arrives, periods - 1), part[stock], market)
        saved = holding[:, ::-1].cumsum(axis=1)[:, ::-1]
        gain = duals.demand[due] - network.outbound_cost[warehouse[stock], market] + saved[stock, leaves]
        wanted = (network.demand[due] * ((arrives < periods) & (gain > 0))).reshape(len(part), -1)
        best = np.arange(len(part))[:, None], np.argsort(-gain.reshape(wanted.shape), axis=1)
        units = np.zeros(wanted.shape)
        units[best] = np.diff(np.minimum(wanted[best].cumsum(axis=1), initial[:, None]), axis=1, prepend=0)
        units, gone = units.reshape(gain.shape), np.zeros(holding.shape)
        gone[:, : network.longest_stay] = units.sum(axis=2)
        np.add.at(used.demand, due, units)
        np.add.at(used.room, warehouse, initial[:, None] - gone.cumsum(axis=1))
        return float(initial @ saved[:, 0] - (units * np.maximum(gain, 0)).sum())

    def _outsourcing(self, duals: Multipliers, width: float, used: Multipliers) -> float:
        """Or losing the sale, where that is cheaper."""
        network = self.shop.network
        bought = cheapest_supply(network, self.shop.parts.outsource, duals.room)
        margin = duals.demand - bought.cost
        units = network.demand * np.clip((margin + width) / (2 * width), 0, 1)
        used.demand[:] += units
        stored = np.nonzero((units > 0) & (bought.warehouse >= 0))
        change = np.zeros(used.room.shape)
        warehouse = bought.warehouse[stored]
        arrives = bought.sent[stored] + network.inbound_lead[bought.plant[stored], warehouse]
        np.add.at(change, (warehouse, arrives), units[stored])
        np.add.at(
            change, (warehouse, stored[0] - network.outbound_lead[warehouse, stored[2]]), -units[stored]
        )
        used.room[:] += change.cumsum(axis=1)
        return -float((network.demand * np.maximum(margin, 0)).sum())

    def _warehouses(self, duals: Multipliers, smoothing: float, used: Multipliers) -> float:
        network = self.shop.network
        profit = network.room * duals.room.sum(axis=1) - network.opening
        opened = np.clip(0.5 + profit / (np.maximum(network.room, 1) * smoothing * self.scales.unit), 0, 1)
        is_stocked = network.initial.any(axis=1)
        used.room[:] -= (np.maximum(opened, is_stocked) * network.room)[:, None]
        return -float(np.where(is_stocked, profit, np.maximum(profit, 0)).sum())


def _mixes(shop: Shop) -> Mixes:
    """Every set of types that fits in a cell, over as many types as time allows."""
    plants, _, machines = shop.floors.initial.shape
    largest = int(min(shop.floors.most.max(initial=0), machines))
    room = min(_MOST_MIXES, _MOST_LOOKUPS // max(shop.parts.outsource.size, 1))
    tracked = machines
    while tracked and sum(math.comb(tracked, size) for size in range(largest + 1)) > room:
        tracked -= 1
    sets = [mix for size in range(largest + 1) for mix in combinations(range(tracked), size)]
    members = np.array([[*mix, *[-1] * (largest - len(mix))] for mix in sets], np.int64)
    holds = np.zeros((machines + 1, len(sets)), np.float32)
    holds[members, np.arange(len(sets))[:, None]] = 1
    uses = np.zeros((plants, len(shop.names.parts), machines), bool)
    uses[shop.options.plant, shop.options.part, shop.routings.machine] = shop.routings.machine < tracked
    place = uses.cumsum(axis=2)
    bit = np.where(uses & (place <= _MOST_BITS), 1 << np.clip(place - 1, 0, _MOST_BITS), 0)
    return Mixes(
        members, tracked, bit, bit.sum(axis=2), (bit.astype(np.float32) @ holds[:-1]).astype(np.uint8)
    )


def _workspace(shop: Shop, mixes: Mixes) -> Workspace:
    periods, parts, markets = shop.network.demand.shape
    most = min(reach(shop.network) + 1, periods) * parts * markets
    first, places = np.zeros(parts + 1, np.int64), (np.zeros(most, np.int64) for _ in range(3))
    rate, present = np.zeros((2, 2, mixes.bit.shape[2]))
    sales = Sales(first, np.zeros(most), np.zeros(most), *places)
    shelf, by_mix = np.zeros((len(shop.network.room), periods)), np.zeros((3, len(mixes.members)))
    return Workspace(
        sales, new_labels(shop), rate, present, shelf, reach(shop.network), np.zeros(2**_MOST_BITS), *by_mix
    )
