"""The cheapest way through a plant's cells for one unit of a part."""

from typing import NamedTuple, cast

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.kernels import inner_kernel
from shopwright.planners.cells.arrays import Routings, Shop

ANYWHERE = cast(int, np.int64(-1))  # not a plain int, which numba would compile a copy for


class Labels(NamedTuple):
    """Those of a shortest path. A stop is an option in a cell."""

    option: Ints  # [stop]
    cell: Ints
    cost: Floats  # of the cheapest way to get this far
    previous: Ints


def new_labels(shop: Shop) -> Labels:
    options = np.diff(shop.routings.first_option[shop.routings.first_step]).max(initial=0)
    stops = options * max(shop.floors.most.shape[1], 2)
    return Labels(
        np.zeros(stops, np.int64), np.zeros(stops, np.int64), np.zeros(stops), np.zeros(stops, np.int64)
    )


@inner_kernel
def cheapest_route(
    routings: Routings,
    made: int,
    rate: Floats,
    left: Floats,
    between: float,
    within: float,
    pinned: int,
    labels: Labels,
) -> int:
    """A shortest path, step by step, over the stations that have time `left` for a unit.

    `made` is plant * parts + part; `rate` and `left` are by [cell, machine]. The step `pinned`, unless
    it is ANYWHERE, must be done in the first cell. Returns the last stop, from which `labels.previous` leads
    back, or -1 if there is no way.
    """
    begin = end = 0
    last = -1
    for step in range(routings.first_step[made], routings.first_step[made + 1]):
        stop, last = end, -1
        for option in range(routings.first_option[step], routings.first_option[step + 1]):
            machine, time = routings.machine[option], routings.time[option]
            for cell in range(1 if step == pinned else left.shape[0]):
                if left[cell, machine] < time:
                    continue
                cheapest, previous = (np.inf if end else 0.0), -1
                for earlier in range(begin, end):
                    cost = labels.cost[earlier]
                    if labels.cell[earlier] != cell:
                        cost += between
                    elif routings.machine[labels.option[earlier]] != machine:
                        cost += within
                    if cost < cheapest:
                        cheapest, previous = cost, earlier
                labels.option[stop], labels.cell[stop], labels.previous[stop] = option, cell, previous
                labels.cost[stop] = cheapest + time * rate[cell, machine]
                if last < 0 or labels.cost[stop] < labels.cost[last]:
                    last = stop
                stop += 1
        if last < 0:
            break
        begin, end = end, stop
    return last


@inner_kernel
def units_that_fit(routings: Routings, labels: Labels, last: int, left: Floats) -> float:
    """How many units the route has time for. It may visit a station twice."""
    units, stop = np.inf, last
    while stop >= 0:
        cell, machine = labels.cell[stop], routings.machine[labels.option[stop]]
        time, other = 0.0, stop
        while other >= 0:
            if labels.cell[other] == cell and routings.machine[labels.option[other]] == machine:
                time += routings.time[labels.option[other]]
            other = labels.previous[other]
        if time > 0:
            units = min(units, left[cell, machine] / time)
        stop = labels.previous[stop]
    return units
