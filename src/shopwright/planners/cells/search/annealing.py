"""Simulated annealing on the layout of one plant, against the revenue that multipliers give its output.

A layout is valued by filling it greedily: part after part takes its cheapest route for as long as a
unit's revenue is above its cost. The order of the parts, and a shadow price that keeps each machine
type for the best units, are annealed along with the layout. So every value is one that the
layout can really reach, and the search gains nothing from the greedy rule's mistakes.
"""

from typing import NamedTuple

import numpy as np

from shopwright.engine.annealing import allowed_rise
from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.kernels import RandomState, bare_kernel, inner_kernel, random_below, random_unit
from shopwright.planners.cells.arrays import Routings
from shopwright.planners.cells.search.routes import ANYWHERE, Labels, cheapest_route, units_that_fit


class Floor(NamedTuple):
    """One plant in an average period of a span that will have one layout."""

    least: Ints  # [cell]
    most: Ints
    lower: Ints  # [cell, machine]
    upper: Ints
    station_cost: Floats  # [cell, machine, count]: upkeep, and rebuilding before and after the span
    needed: Ints  # [machine]
    available: Ints
    capacity: Floats
    operating: Floats
    split: Floats


class Sales(NamedTuple):
    """The revenue of the plant's output, net of materials, in falling bands."""

    made: Ints  # [part]: its place in the routings
    between: Floats
    within: Floats
    revenue: Floats  # [part, band]
    units: Floats


class Solution(NamedTuple):
    counts: Ints  # [cell, machine]
    shadow: Floats  # [machine]
    order: Ints  # of the parts


@inner_kernel
def _profit(
    routings: Routings,
    floor: Floor,
    sales: Sales,
    solution: Solution,
    rate: Floats,
    left: Floats,
    labels: Labels,
) -> float:
    for cell, machine in np.ndindex(left.shape):
        count = solution.counts[cell, machine]
        left[cell, machine] = count * floor.capacity[machine] if count else -1.0
        rate[cell, machine] = floor.operating[machine] + solution.shadow[machine]
    profit, bands = 0.0, sales.revenue.shape[1]
    for part in solution.order:
        band, unsold = 0, sales.units[part, 0]
        while band < bands:
            made, between, within = sales.made[part], sales.between[part], sales.within[part]
            last = cheapest_route(routings, made, rate, left, between, within, ANYWHERE, labels)
            if last < 0:
                break
            cost, room, units = labels.cost[last], units_that_fit(routings, labels, last, left), 0.0
            while band < bands and sales.revenue[part, band] > cost and units < room:
                sold = min(unsold, room - units)
                profit += sold * (sales.revenue[part, band] - cost)
                units, unsold = units + sold, unsold - sold
                if unsold > 0:
                    break
                band += 1
                unsold = sales.units[part, min(band, bands - 1)]
            while last >= 0:
                option = labels.option[last]
                machine, time = routings.machine[option], units * routings.time[option]
                left[labels.cell[last], machine] -= time
                profit += time * solution.shadow[machine]  # it steers, but nobody pays it
                last = labels.previous[last]
            if units < 1e-6 or units < room - 1e-6:
                break
    return profit


@inner_kernel
def _size(counts: Ints, cell: int) -> int:
    size = 0
    for machine in range(counts.shape[1]):
        size += counts[cell, machine]
    return size


@inner_kernel
def _layout_cost(floor: Floor, counts: Ints) -> float:
    """Infinite if the layout breaks a rule."""
    cost = 0.0
    for machine in range(counts.shape[1]):
        total = holders = 0
        for cell in range(counts.shape[0]):
            count = counts[cell, machine]
            if count < floor.lower[cell, machine] or count > floor.upper[cell, machine]:
                return np.inf
            total, holders = total + count, holders + (count > 0)
            cost += floor.station_cost[cell, machine, count]
        if not floor.needed[machine] <= total <= floor.available[machine]:
            return np.inf
        cost += floor.split[machine] * max(holders - 1, 0)
    for cell in range(counts.shape[0]):
        if not floor.least[cell] <= _size(counts, cell) <= floor.most[cell]:
            return np.inf
    return cost


@inner_kernel
def _take_one(counts: Ints, cell: int, random: RandomState) -> int:
    """Remove a random machine from the cell. Returns its type, or -1 if the cell is empty."""
    place = random_below(random, _size(counts, cell))
    for machine in range(counts.shape[1]):
        place -= counts[cell, machine]
        if place < 0:
            counts[cell, machine] -= 1
            return machine
    return -1


@inner_kernel
def _move(solution: Solution, shadow_step: float, random: RandomState) -> None:
    counts, (cells, machines), kind = solution.counts, solution.counts.shape, random_unit(random)
    cell, other = random_below(random, cells), random_below(random, cells)
    machine = random_below(random, machines)
    if kind < 0.12:
        solution.shadow[machine] = max(
            0.0, solution.shadow[machine] + shadow_step * (2 * random_unit(random) - 1)
        )
    elif kind < 0.24:
        one, two = random_below(random, len(solution.order)), random_below(random, len(solution.order))
        solution.order[one], solution.order[two] = solution.order[two], solution.order[one]
    elif kind < 0.32:
        counts[cell, machine] += 1
    else:
        taken = _take_one(counts, cell, random)
        if kind < 0.38 or taken < 0:
            return
        if kind < 0.62:
            counts[cell, machine] += 1
            return
        swapped = _take_one(counts, other, random) if kind < 0.92 else -1
        counts[other, taken] += 1
        if swapped >= 0:
            counts[cell, swapped if kind < 0.82 else machine] += 1


@inner_kernel
def _copy(source: Solution, target: Solution) -> None:
    for cell, machine in np.ndindex(source.counts.shape):
        target.counts[cell, machine] = source.counts[cell, machine]
    for machine in range(len(source.shadow)):
        target.shadow[machine] = source.shadow[machine]
    for place in range(len(source.order)):
        target.order[place] = source.order[place]


@bare_kernel
def anneal(
    routings: Routings,
    floor: Floor,
    sales: Sales,
    solutions: tuple[Solution, Solution, Solution],
    temperatures: Floats,
    shadow_step: float,
    rate: Floats,
    left: Floats,
    labels: Labels,
    random: RandomState,
) -> float:
    """Try a move at each temperature, going on from the current solution. Returns the best one's net cost."""
    current, best, trial = solutions
    cost = _layout_cost(floor, current.counts) - _profit(routings, floor, sales, current, rate, left, labels)
    least = _layout_cost(floor, best.counts) - _profit(routings, floor, sales, best, rate, left, labels)
    for temperature in temperatures:
        _copy(current, trial)
        _move(trial, shadow_step, random)
        tried = _layout_cost(floor, trial.counts)
        if tried == np.inf:
            continue
        tried -= _profit(routings, floor, sales, trial, rate, left, labels)
        if tried <= cost + allowed_rise(temperature, random):
            cost = tried
            _copy(trial, current)
            if cost < least:
                least = cost
                _copy(trial, best)
    return least
