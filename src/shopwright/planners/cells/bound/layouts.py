"""Every layout of a small plant, listed."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from shopwright.engine.arrays import Ints
from shopwright.planners.cells.arrays import Floors, Shop
from shopwright.planners.cells.scope import Scope

MOST_LAYOUTS = 100_000  # of one plant in one period
_MOST_IN_ALL = 400_000
_MOST_ROUTE_COSTS = 20_000_000  # layouts x parts
_MOST_DELIVERIES = 1_000  # demands x ways to meet them, each a row of the master


def list_layouts(shop: Shop, scope: Scope, interchangeable: bool) -> list[Ints] | None:
    """For each plant and period, an array [layout, cell, machine] in order of totals. None if too many.

    With `interchangeable`, twin cells come in one order only in the first period.
    """
    if np.count_nonzero(shop.network.demand) * (len(shop.network.room) + 1) > _MOST_DELIVERIES:
        return None
    floors, listed, room = (
        shop.floors,
        [],
        min(_MOST_IN_ALL, _MOST_ROUTE_COSTS // max(len(shop.names.parts), 1)),
    )
    for plant, period in np.ndindex(floors.available.shape[:2]):
        at = (plant, period)
        layouts = _layouts(
            floors, plant, scope.lower.counts[at], scope.upper.counts[at], floors.available[at]
        )
        if layouts is None or (room := room - len(layouts)) < 0:
            return None
        if interchangeable and period == 0:
            for first, second in twin_cells(floors, plant):
                difference = layouts[:, first] - layouts[:, second]
                layouts = layouts[difference[np.arange(len(layouts)), (difference != 0).argmax(axis=1)] >= 0]
        listed.append(layouts[np.lexsort(layouts.sum(axis=1).T)])
    return listed


def twin_cells(floors: Floors, plant: int) -> Iterator[tuple[int, int]]:
    """Pairs of cells that nothing tells apart, so that they can trade their whole plans."""
    alike: dict[tuple, list[int]] = {}
    for cell, most in enumerate(floors.most[plant]):
        alike.setdefault((most, floors.least[plant, cell], *floors.initial[plant, cell]), []).append(cell)
    for cells in alike.values():
        yield from pairwise(cells)


def _layouts(floors: Floors, plant: int, lower: Ints, upper: Ints, available: Ints) -> Ints | None:
    layouts = np.zeros((1, *lower.shape), np.int64)
    for cell, machine in np.ndindex(lower.shape):
        in_cell, in_use = layouts[:, cell].sum(axis=1), layouts[:, :, machine].sum(axis=1)
        most = np.minimum(floors.most[plant, cell] - in_cell, available[machine] - in_use)
        least = np.maximum(
            floors.least[plant, cell] - in_cell - upper[cell, machine + 1 :].sum(), lower[cell, machine]
        )
        choices = np.maximum(np.minimum(most, upper[cell, machine]) - least + 1, 0)
        if choices.sum() > MOST_LAYOUTS or choices.sum() * lower.size > 40 * MOST_LAYOUTS:
            return None
        layouts = np.repeat(layouts, choices, axis=0)
        layouts[:, cell, machine] = np.arange(len(layouts)) + np.repeat(
            least + choices - choices.cumsum(), choices
        )
    return layouts
