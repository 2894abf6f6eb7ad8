"""Designs to start from, and a first plan that needs no solver."""

from itertools import product

import numpy as np

from shopwright.engine.arrays import Ints
from shopwright.planners.cells.arrays import Floors, Shop
from shopwright.planners.cells.decisions import Decisions, Design, nothing, warehouses_used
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


def stock_deliveries(shop: Shop) -> tuple[Ints, Ints, Ints]:
    """Initial stock, sent to the earliest demand first, and of that to what is hardest to meet otherwise.

    Returns the shipments, the demand served, and the stock that is left by [warehouse, period].
    """
    network = shop.network
    shipped, served = nothing(shop).shipped, np.zeros_like(network.demand)
    held, left = np.repeat(network.initial.sum(axis=1)[:, None], shop.periods, axis=1), network.initial.copy()
    for leaves, part in product(range(network.longest_stay), np.flatnonzero(left.any(axis=0))):
        warehouse, market = np.nonzero((left[:, part, None] > 0) & (network.outbound >= 0))
        due = leaves + network.outbound_lead[warehouse, market]
        direct = np.where(network.direct_lead[:, market] <= due, network.direct_cost[:, market], np.inf)
        for at in np.argsort(network.outbound_cost[warehouse, market] - direct.min(axis=0), kind="stable"):
            if due[at] < shop.periods:
                demand = (due[at], part, market[at])
                units = min(left[warehouse[at], part], network.demand[demand] - served[demand])
                shipped[leaves, part, network.outbound[warehouse[at], market[at]]] += units
                served[demand] += units
                left[warehouse[at], part] -= units
                held[warehouse[at], leaves:] -= units
    return shipped, served, held


def buy_everything(shop: Shop, scope: Scope) -> Decisions | None:
    """The smallest layout stands idle. What stock cannot meet is outsourced and sent directly, or lost."""
    network, (shipped, served, _) = shop.network, stock_deliveries(shop)
    plan = nothing(shop)._replace(counts=filled_layout(shop, scope, shop.floors.least), shipped=shipped)
    plan.opened[:] = warehouses_used(shop, shipped)
    period, part, market = due = np.nonzero(wanted := network.demand - served)
    if len(period):
        sent, plants = period - network.direct_lead[:, market], np.arange(len(network.direct))[:, None]
        costs = shop.parts.outsource[plants, np.maximum(sent, 0), part] + network.direct_cost[:, market]
        costs[sent < 0] = np.inf
        if not np.isfinite(np.minimum(costs.min(axis=0), network.lost_cost[due])).all():
            return None
        plan.lost[due] = wanted[due] * (network.lost_cost[due] < costs.min(axis=0))
        (bought,) = np.nonzero(plan.lost[due] == 0)
        plant, units = costs.argmin(axis=0)[bought], wanted[due][bought]
        np.add.at(plan.bought, (plant, sent[plant, bought], part[bought]), units)
        plan.shipped[sent[plant, bought], part[bought], network.direct[plant, market[bought]]] = units
    return plan if scope.holds(plan) and layout_fits(shop, scope, plan.counts) else None
