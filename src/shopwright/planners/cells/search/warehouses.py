"""Simulated annealing on the set of open warehouses, while the plants' unit costs stay as they are.

A set is valued by raising the multipliers of overfull warehouses until demand fits. The value at any
multipliers is a lower bound, so most sets are turned down after a round or two.
"""

from typing import NamedTuple

import numpy as np

from shopwright.engine.annealing import allowed_rise
from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.kernels import RandomState, bare_kernel, inner_kernel, random_below, random_unit
from shopwright.engine.search import Search
from shopwright.planners.cells.arrays import Network
from shopwright.planners.cells.scope import Scope
from shopwright.planners.cells.search.multipliers import Multipliers
from shopwright.planners.cells.search.supply import cheapest_supply, new_shelf, stock_shelves

_ROUNDS = 40


class Deliveries(NamedTuple):
    """The demands that some warehouse would serve more cheaply than any direct lane."""

    through: Floats  # a unit's cost by [warehouse, delivery]
    direct: Floats  # [delivery]
    units: Floats
    held: Ints  # the period at whose close it takes up room, in the cheapest of them


class Workspace(NamedTuple):
    cheapest: Floats  # [delivery]
    chosen: Ints
    excess: Floats  # [warehouse, period]
    steps: Floats


class Solution(NamedTuple):
    opened: Ints
    room_price: Floats  # [warehouse, period]


def choose_warehouses(
    multipliers: Multipliers, scope: Scope, steps: int, random: RandomState, search: Search
) -> None:
    """Changes the design in place."""
    network, opened = multipliers.shop.network, multipliers.design.opened
    deliveries = deliveries_at(network, multipliers.costs().unit_cost, multipliers.scales.shortage)
    current, best, trial = (Solution(opened.copy(), multipliers.room.copy()) for _ in range(3))
    scratch = Workspace(
        deliveries.direct.copy(), deliveries.held.copy(), multipliers.room.copy(), multipliers.room.copy()
    )
    temperatures = np.geomspace(0.1, 0.002, steps) * np.median(network.opening)
    step = 0.02 * multipliers.scales.unit
    for count in search.slices(steps, first=10):
        now, temperatures = temperatures[:count], temperatures[count:]
        _anneal(network, deliveries, scope.lower.opened, (current, best, trial), scratch, now, step, random)
    opened[:], multipliers.room[:] = best


def deliveries_at(network: Network, unit_cost: Floats, shortage: float) -> Deliveries:
    periods, parts, _ = network.demand.shape
    free, shelf = np.zeros((len(network.room), periods)), new_shelf(network)
    shelved = np.zeros((*shelf.cost.shape, periods, parts))
    for period, part in np.ndindex(periods, parts):
        stock_shelves(network, unit_cost, free, period, part, shelf)
        shelved[:, :, period, part] = shelf.cost
    direct = np.minimum(cheapest_supply(network, unit_cost, free + np.inf).cost, shortage)
    gains = cheapest_supply(network, unit_cost, free).cost < direct
    period, part, market = due = np.nonzero(gains & (network.demand > 0))
    lead, warehouse = network.outbound_lead[:, market], np.arange(len(network.room))[:, None]
    through = np.ascontiguousarray(shelved[lead, warehouse, period, part] + network.outbound_cost[:, market])
    held = period - 1 - lead[through.argmin(axis=0), np.arange(len(period))]
    return Deliveries(through, direct[due], network.demand[due].astype(float), held)


@inner_kernel
def _dual_value(network: Network, deliveries: Deliveries, solution: Solution, scratch: Workspace) -> float:
    cheapest, chosen, excess, total = scratch.cheapest, scratch.chosen, scratch.excess, 0.0
    for delivery in range(len(cheapest)):
        cheapest[delivery], chosen[delivery] = deliveries.direct[delivery], -1
    for warehouse in range(len(solution.opened)):
        if not solution.opened[warehouse]:
            continue
        total += network.opening[warehouse]
        for period in range(excess.shape[1]):
            excess[warehouse, period] = -network.room[warehouse]
            total -= solution.room_price[warehouse, period] * network.room[warehouse]
        for delivery in range(len(cheapest)):
            cost = (
                deliveries.through[warehouse, delivery]
                + solution.room_price[warehouse, deliveries.held[delivery]]
            )
            if cost < cheapest[delivery]:
                cheapest[delivery], chosen[delivery] = cost, warehouse
    for delivery in range(len(cheapest)):
        total += cheapest[delivery] * deliveries.units[delivery]
        if chosen[delivery] >= 0:
            excess[chosen[delivery], deliveries.held[delivery]] += deliveries.units[delivery]
    return total


@inner_kernel
def _cost(
    network: Network,
    deliveries: Deliveries,
    solution: Solution,
    first_step: float,
    threshold: float,
    scratch: Workspace,
) -> float:
    """Each multiplier moves by its own step, which grows until it overshoots. Stops above `threshold`."""
    excess, steps, highest = scratch.excess, scratch.steps, -np.inf
    for place in np.ndindex(excess.shape):
        excess[place] = steps[place] = 0.0
    for _ in range(_ROUNDS):
        highest = max(highest, _dual_value(network, deliveries, solution, scratch))
        moved = False
        for place in np.ndindex(excess.shape):
            if (
                highest > threshold
                or excess[place] == 0
                or (excess[place] < 0 and solution.room_price[place] == 0)
            ):
                continue
            if steps[place] == 0:
                steps[place] = first_step if excess[place] > 0 else -first_step
            else:
                steps[place] *= 1.3 if steps[place] * excess[place] > 0 else -0.5
            solution.room_price[place], moved = (
                max(0.0, float(solution.room_price[place] + steps[place])),
                True,
            )
        if not moved:
            break
    return highest


@inner_kernel
def _move(opened: Ints, random: RandomState) -> None:
    """Open or close one warehouse, and more often than not do the opposite with another."""
    one = random_below(random, len(opened))
    if random_unit(random) < 0.7:
        for _ in range(4 * len(opened)):
            other = random_below(random, len(opened))
            if opened[other] != opened[one]:
                opened[other] = opened[one]
                break
    opened[one] = 1 - opened[one]


@inner_kernel
def _allowed(network: Network, required: Ints, opened: Ints) -> bool:
    spent, count = 0.0, 0
    for warehouse in range(len(opened)):
        if opened[warehouse] < required[warehouse]:
            return False
        count += opened[warehouse]
        spent += opened[warehouse] * network.opening[warehouse]
    return spent <= network.budget and count <= network.most_open


@inner_kernel
def _copy(source: Solution, target: Solution) -> None:
    for warehouse, period in np.ndindex(source.room_price.shape):
        target.opened[warehouse] = source.opened[warehouse]
        target.room_price[warehouse, period] = source.room_price[warehouse, period]


@bare_kernel
def _anneal(
    network: Network,
    deliveries: Deliveries,
    required: Ints,
    solutions: tuple[Solution, Solution, Solution],
    scratch: Workspace,
    temperatures: Floats,
    price_step: float,
    random: RandomState,
) -> None:
    current, best, trial = solutions
    cost = _cost(network, deliveries, current, price_step, np.inf, scratch)
    least = _cost(network, deliveries, best, price_step, np.inf, scratch)
    for temperature in temperatures:
        _copy(current, trial)
        _move(trial.opened, random)
        if not _allowed(network, required, trial.opened):
            continue
        threshold = cost + allowed_rise(temperature, random)
        tried = _cost(network, deliveries, trial, price_step, threshold, scratch)
        if tried <= threshold:
            cost = tried
            _copy(trial, current)
            if cost < least:
                least = cost
                _copy(trial, best)
