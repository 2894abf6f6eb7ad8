"""A bound at any size: put a price on every rule that ties cells together, and let each cell do its best.

Any prices give a valid bound. They are improved by gradient steps of the Adam kind, on a smoothed copy
of the bound that sharpens as the steps shrink.
"""

import math
from itertools import combinations

import numpy as np

from shopwright.engine.arrays import Floats
from shopwright.engine.search import Search
from shopwright.planners.cells.arrays import Shop
from shopwright.planners.cells.bound.bidding import (
    Desk,
    Mixes,
    Sales,
    Tariff,
    book_usage,
    choose_mixes,
    value_mixes,
)
from shopwright.planners.cells.scales import least_making_cost, scales_of
from shopwright.planners.cells.search.routes import new_trail
from shopwright.planners.cells.search.supply import cheapest_supply

_MOST_MIXES = 25_000
_MOST_VIEWS = 60_000_000  # plants x periods x parts x mixes, looked up in every round
_MOST_BITS = 8
_FIRST_STEP, _LAST_STEP = 0.015, 0.0004  # as shares of a unit's cost


def bound_by_mixes(shop: Shop, search: Search, seconds: float, rounds: int = 3000) -> None:
    """Ends after `seconds` or `rounds`, whichever comes first."""
    relaxation, began = _Relaxation(shop), search.elapsed
    tariff, (lower, upper), units = relaxation.first_tariff(), relaxation.limits(), relaxation.step_units()
    drift, spread = ([np.zeros(prices.shape) for prices in tariff] for _ in range(2))
    for done in range(rounds):
        progress = max(done / rounds, (search.elapsed - began) / max(seconds, 1e-9)) if done else 0
        if progress >= 1 or not search.running:
            return
        step = _FIRST_STEP * (_LAST_STEP / _FIRST_STEP) ** progress
        value, slopes = relaxation.bound(tariff, step)
        search.bound(value)
        for field, (prices, slope) in enumerate(zip(tariff, slopes, strict=True)):
            drift[field] += 0.2 * (slope - drift[field])
            spread[field] += max(0.02, 1 / (done + 1)) * (slope**2 - spread[field])
            prices += step * units[field] * drift[field] / (np.sqrt(spread[field]) + 1e-9)
            np.clip(prices, lower[field], upper[field], out=prices)


class _Relaxation:
    def __init__(self, shop: Shop) -> None:
        self.shop, self.scales, self.mixes = shop, scales_of(shop), _mixes(shop)
        self.desk = _desk(shop, self.mixes)
        units = min(
            shop.floors.capacity.mean() / self.scales.time / 3, shop.network.demand.sum() / shop.periods
        )
        self.turnover = max(units, 1e-3) * self.scales.unit + shop.floors.upkeep.mean()

    def first_tariff(self) -> Tariff:
        """Each machine's upkeep is spread over its time, and each demand pays its cheapest way."""
        shop, floors = self.shop, self.shop.floors
        time = np.divide(
            floors.upkeep, floors.capacity, out=np.zeros(floors.upkeep.shape), where=floors.capacity > 0
        )
        rent = np.zeros(shop.network.holding.shape[:2])
        unit_cost = np.minimum(least_making_cost(shop, floors.operating + time), shop.parts.outsource)
        demand = np.minimum(cheapest_supply(shop.network, unit_cost, rent).cost, self.scales.shortage)
        return Tariff(demand, rent, time, *(np.zeros(time.shape) for _ in range(3)))

    def limits(self) -> tuple[tuple, tuple]:
        floors = self.shop.floors
        return (0, 0, 0, 0, 0, -floors.removal), (
            np.inf,
            np.inf,
            np.inf,
            np.inf,
            floors.split,
            floors.install,
        )

    def step_units(self) -> tuple[float, ...]:
        unit, machine = self.scales.unit, self.turnover / 3
        return unit, unit / 3, unit / self.scales.time / 3, machine, machine, machine

    def bound(self, tariff: Tariff, sharpness: float) -> tuple[float, Tariff]:
        """The bound at these prices, and the direction in which each should move."""
        floors, demand = self.shop.floors, self.shop.network.demand
        used = Tariff(*(np.zeros(prices.shape) for prices in tariff))
        counts, holders, blur = used.scarcity, used.split, 2 * sharpness * self.scales.unit
        initial = floors.initial.sum(axis=1)
        value = (
            (tariff.demand * demand).sum() - (tariff.scarcity * floors.available).sum() - tariff.split.sum()
        )
        value -= (tariff.rebuilding[:, 0] * initial).sum()
        value += self._cells(tariff, blur, sharpness * self.turnover, used)
        value += self._outsourcing(tariff, blur, used) + self._warehouses(tariff, sharpness, used)
        return float(value), Tariff(
            demand - used.demand,
            used.rent,
            used.time - counts * floors.capacity,
            counts - floors.available,
            holders - 1,
            np.diff(counts, axis=1, prepend=initial[:, None]),
        )

    def _cells(self, tariff: Tariff, blur: float, softness: float, used: Tariff) -> float:
        shop, floors, mixes, desk = self.shop, self.shop.floors, self.mixes, self.desk
        rebuilding = -np.diff(tariff.rebuilding, axis=1, append=0)
        cost = floors.upkeep + tariff.scarcity + rebuilding - tariff.time * floors.capacity
        value = 0.0
        for plant, period in np.ndindex(cost.shape[:2]):
            at = (plant, period)
            # A type with no machines can do no work, whatever its price.
            desk.present[1] = np.where(floors.available[at] > 0, np.inf, -1)
            desk.rate[:] = floors.operating[at] + tariff.time[at]
            desk.earnings[:] = desk.chance[:] = 0
            value_mixes(shop.routings, shop.parts, shop.network, mixes, tariff, plant, period, blur, desk)
            counts, holders = used.scarcity[at], used.split[at]
            stocked = np.where(floors.available[at] > 0, cost[at], 1e100)
            value += choose_mixes(
                floors, mixes, stocked, tariff.split[at], plant, softness, desk, counts, holders
            )
            book_usage(
                shop.routings, shop.parts, mixes, np.flatnonzero(desk.chance), plant, period, blur, desk, used
            )
        return value

    def _outsourcing(self, tariff: Tariff, blur: float, used: Tariff) -> float:
        network = self.shop.network
        bought = cheapest_supply(network, self.shop.parts.outsource, tariff.rent)
        margin = tariff.demand - bought.cost
        units = network.demand * np.clip((margin + blur) / (2 * blur), 0, 1)
        used.demand[:] += units
        stored = np.nonzero((units > 0) & (bought.warehouse >= 0))
        change = np.zeros(used.rent.shape)
        np.add.at(change, (bought.warehouse[stored], bought.sent[stored]), units[stored])
        np.add.at(change, (bought.warehouse[stored], stored[0]), -units[stored])
        used.rent[:] += change.cumsum(axis=1)
        return -float((network.demand * np.maximum(margin, 0)).sum())

    def _warehouses(self, tariff: Tariff, sharpness: float, used: Tariff) -> float:
        network = self.shop.network
        profit = network.room * tariff.rent.sum(axis=1) - network.opening
        opened = np.clip(0.5 + profit / (np.maximum(network.room, 1) * sharpness * self.scales.unit), 0, 1)
        used.rent[:] -= (opened * network.room)[:, None]
        return -float(np.maximum(profit, 0).sum())


def _mixes(shop: Shop) -> Mixes:
    """Every set of types that fits in a cell, over as many types as time allows."""
    plants, _, machines = shop.floors.initial.shape
    largest = int(min(shop.floors.most.max(initial=0), machines))
    room = min(_MOST_MIXES, _MOST_VIEWS // max(shop.parts.outsource.size, 1))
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


def _desk(shop: Shop, mixes: Mixes) -> Desk:
    periods, parts, markets = shop.network.demand.shape
    most = min(shop.network.longest_stay + 1, periods) * parts * markets
    first, places = np.zeros(parts + 1, np.int64), (np.zeros(most, np.int64) for _ in range(3))
    by_machine: Floats = np.zeros((2, mixes.bit.shape[2]))
    sales = Sales(first, np.zeros(most), np.zeros(most), *places)
    return Desk(
        sales,
        new_trail(shop),
        by_machine,
        by_machine.copy(),
        np.zeros(len(shop.network.room)),
        np.zeros(2**_MOST_BITS),
        *np.zeros((3, len(mixes.members))),
    )
