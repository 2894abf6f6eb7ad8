"""Anneals the layout of one plant against what its output is worth.

A layout is valued by filling it greedily: part after part takes its cheapest route for as long as a
unit is worth more than it costs. The order of the parts, and a guide price that keeps each machine
type for the units worth most, are annealed along with the layout. So every value is one that the
layout can really earn, and the search gains nothing from the greedy rule's mistakes.
"""

from typing import NamedTuple

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.kernels import RandomState, bare_kernel, inner_kernel, random_below, random_unit
from shopwright.planners.cells.arrays import Routings
from shopwright.planners.cells.search.routes import ANYWHERE, Trail, cheapest_route, units_that_fit


class Floor(NamedTuple):
    """One plant in an average period of a span that will have one layout."""

    least: Ints  # [cell]
    most: Ints
    lower: Ints  # [cell, machine]
    upper: Ints
    station_cost: Floats  # [cell, machine, count]: upkeep, and rebuilding before and after the span
    available: Ints  # [machine]
    capacity: Floats
    operating: Floats
    split: Floats


class Outlets(NamedTuple):
    """What the plant's output is worth, in bands of falling worth, net of materials."""

    made: Ints  # [part]: its place in the routings
    between: Floats
    within: Floats
    worth: Floats  # [part, band]
    units: Floats


class Draft(NamedTuple):
    counts: Ints  # [cell, machine]
    guide: Floats  # [machine]
    order: Ints  # of the parts


@inner_kernel
def _earnings(
    routings: Routings, floor: Floor, outlets: Outlets, draft: Draft, rate: Floats, left: Floats, trail: Trail
) -> float:
    for cell, machine in np.ndindex(left.shape):
        count = draft.counts[cell, machine]
        left[cell, machine] = count * floor.capacity[machine] if count else -1.0
        rate[cell, machine] = floor.operating[machine] + draft.guide[machine]
    earned, bands = 0.0, outlets.worth.shape[1]
    for part in draft.order:
        band, unsold = 0, outlets.units[part, 0]
        while band < bands:
            made, between, within = outlets.made[part], outlets.between[part], outlets.within[part]
            last = cheapest_route(routings, made, rate, left, between, within, ANYWHERE, trail)
            if last < 0:
                break
            cost, room, units = trail.cost[last], units_that_fit(routings, trail, last, left), 0.0
            while band < bands and outlets.worth[part, band] > cost and units < room:
                sold = min(unsold, room - units)
                earned += sold * (outlets.worth[part, band] - cost)
                units, unsold = units + sold, unsold - sold
                if unsold > 0:
                    break
                band += 1
                unsold = outlets.units[part, min(band, bands - 1)]
            while last >= 0:
                machine, time = (
                    routings.machine[trail.option[last]],
                    units * routings.time[trail.option[last]],
                )
                left[trail.cell[last], machine] -= time
                earned += time * draft.guide[machine]  # it steers, but nobody pays it
                last = trail.previous[last]
            if units < 1e-6 or units < room - 1e-6:
                break
    return earned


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
        if total > floor.available[machine]:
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
def _change(draft: Draft, guide_step: float, random: RandomState) -> None:
    counts, (cells, machines), kind = draft.counts, draft.counts.shape, random_unit(random)
    cell, other, machine = (
        random_below(random, cells),
        random_below(random, cells),
        random_below(random, machines),
    )
    if kind < 0.12:
        draft.guide[machine] = max(0.0, draft.guide[machine] + guide_step * (2 * random_unit(random) - 1))
    elif kind < 0.24:
        one, two = random_below(random, len(draft.order)), random_below(random, len(draft.order))
        draft.order[one], draft.order[two] = draft.order[two], draft.order[one]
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
def _copy(source: Draft, target: Draft) -> None:
    for cell, machine in np.ndindex(source.counts.shape):
        target.counts[cell, machine] = source.counts[cell, machine]
    for machine in range(len(source.guide)):
        target.guide[machine] = source.guide[machine]
    for place in range(len(source.order)):
        target.order[place] = source.order[place]


@bare_kernel
def anneal(
    routings: Routings,
    floor: Floor,
    outlets: Outlets,
    drafts: tuple[Draft, Draft, Draft],
    temperatures: Floats,
    guide_step: float,
    rate: Floats,
    left: Floats,
    trail: Trail,
    random: RandomState,
) -> float:
    """Try a change at each temperature, going on from the current draft. Returns the best one's net cost."""
    current, best, trial = drafts
    cost = _layout_cost(floor, current.counts) - _earnings(
        routings, floor, outlets, current, rate, left, trail
    )
    least = _layout_cost(floor, best.counts) - _earnings(routings, floor, outlets, best, rate, left, trail)
    for temperature in temperatures:
        _copy(current, trial)
        _change(trial, guide_step, random)
        tried = _layout_cost(floor, trial.counts)
        if tried == np.inf:
            continue
        tried -= _earnings(routings, floor, outlets, trial, rate, left, trail)
        if tried <= cost - temperature * np.log(1 - random_unit(random)):
            cost = tried
            _copy(trial, current)
            if cost < least:
                least = cost
                _copy(trial, best)
    return least
