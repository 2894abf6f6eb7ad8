"""Designs to start from, and a first plan that needs no solver."""

import numpy as np

from shopwright.engine.arrays import Ints
from shopwright.planners.cells.arrays import Floors, Shop
from shopwright.planners.cells.decisions import Decisions, Design, nothing
from shopwright.planners.cells.scope import Scope, machines_needed


def filled_layout(shop: Shop, scope: Scope, sizes: Ints, wanted: Ints | None = None) -> Ints:
    """Fill each cell towards `sizes`, by [plant, cell], spreading over the types.

    The machines `wanted`, by [plant, period, machine], come first, and then the cells' minimums.
    """
    floors, counts = shop.floors, scope.lower.counts.copy()
    if wanted is not None:
        _add_wanted(floors, scope.upper.counts, np.minimum(wanted, floors.available), counts)
    for goal in (floors.least, sizes):
        for cell in range(counts.shape[2]):
            while True:
                in_use, held = counts.sum(axis=2), counts[:, :, cell]
                free = (in_use < floors.available) & (held < scope.upper.counts[:, :, cell])
                missing = goal[:, None, cell] - held.sum(axis=2)
                plant, period = np.nonzero((missing > 0) & free.any(axis=2))
                if not len(plant):
                    break
                machine = np.where(free, in_use, np.inf)[plant, period].argmin(axis=1)
                spare = np.minimum(floors.available - in_use, scope.upper.counts[:, :, cell] - held)
                batch = np.maximum(missing[plant, period] // counts.shape[3], 1)
                counts[plant, period, cell, machine] += np.minimum(batch, spare[plant, period, machine])
    return counts


def _add_wanted(floors: Floors, upper: Ints, wanted: Ints, counts: Ints) -> None:
    """In a cell that is below its minimum, or else beside their like, or else wherever there is room."""
    for plant, period, machine in zip(*np.nonzero(wanted > counts.sum(axis=2)), strict=True):
        layout = counts[plant, period]
        sizes = layout.sum(axis=1)
        for cell in np.lexsort((sizes, layout[:, machine] == 0, sizes >= floors.least[plant])):
            missing = wanted[plant, period, machine] - layout[:, machine].sum()
            room = min(
                floors.most[plant, cell] - sizes[cell],
                upper[plant, period, cell, machine] - layout[cell, machine],
            )
            layout[cell, machine] += max(min(missing, room), 0)


def layout_fits(shop: Shop, scope: Scope, counts: Ints) -> bool:
    floors, sizes = shop.floors, counts.sum(axis=3)
    return bool(
        ((scope.lower.counts <= counts) & (counts <= scope.upper.counts)).all()
        and ((floors.least[:, None] <= sizes) & (sizes <= floors.most[:, None])).all()
        and (counts.sum(axis=2) <= floors.available).all()
    )


def warehouses_fit(shop: Shop, opened: Ints) -> bool:
    return bool(
        opened.sum() <= shop.network.most_open and opened @ shop.network.opening <= shop.network.budget
    )


def generous_design(shop: Shop, scope: Scope) -> Design | None:
    """Full cells and as much storage as is allowed: the design most likely to meet demand."""
    network, opened = shop.network, scope.lower.opened.copy()
    value = network.room / (np.maximum(network.opening, 1e-30) if np.isfinite(network.budget) else 1)
    for warehouse in np.argsort(-value, kind="stable"):
        opened[warehouse] = 1
        if not warehouses_fit(shop, opened):
            opened[warehouse] = scope.lower.opened[warehouse]
    counts = filled_layout(shop, scope, shop.floors.most, machines_needed(shop))
    if not layout_fits(shop, scope, counts):
        counts = filled_layout(shop, scope, shop.floors.most)
    return (
        Design(counts, opened) if layout_fits(shop, scope, counts) and warehouses_fit(shop, opened) else None
    )


def buy_everything(shop: Shop, scope: Scope) -> Decisions | None:
    """The smallest layout allowed stands idle, and each demand is outsourced and sent directly."""
    plan = nothing(shop)._replace(counts=filled_layout(shop, scope, shop.floors.least))
    period, part, market = due = np.nonzero(shop.network.demand)
    if len(period):
        costs = shop.parts.outsource[:, period, part] + shop.network.direct_cost[:, market]
        if not np.isfinite(costs.min(axis=0)).all():
            return None
        plant = costs.argmin(axis=0)
        np.add.at(plan.bought, (plant, period, part), shop.network.demand[due])
        plan.shipped[period, part, shop.network.direct[plant, market]] = shop.network.demand[due]
    return plan if scope.holds(plan) and layout_fits(shop, scope, plan.counts) else None
