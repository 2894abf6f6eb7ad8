"""A first plan in plain Python, to offer before any kernel has loaded."""

import math

import numpy as np

from shopwright.engine.arrays import Flags, Ints
from shopwright.planners.overhaul.draft import Draft
from shopwright.planners.overhaul.floor import ROUNDING, Floor, lengths, sums


def first_order(floor: Floor, repaired: Flags) -> Ints:
    """Products from the last back: each time the one that is worth least for its load on the busiest shop.

    This is the rule of Mastrolilli, Queyranne, Schulz, Svensson and Uhan, with the supplier as a shop.
    """
    tasks, needs = floor.tasks, floor.needs
    loads = np.zeros((floor.shops + 1, len(floor.products.weight)))
    loads[tasks.shop, tasks.product] = lengths(floor, repaired)
    work = needs.quantity * floor.parts.effort[needs.part] * ~repaired
    loads[-1] = sums(tasks.product[needs.task], work, loads.shape[1])
    worth, totals, order = floor.products.weight.copy(), loads.sum(axis=1), []
    if len(worth) > 5_000:
        return np.argsort(-worth / (loads.max(axis=0) + ROUNDING)).astype(np.int64)
    for _ in range(len(worth)):
        load = loads[totals.argmax()] + ROUNDING
        last = int((worth / load).argmin())
        worth -= max(worth[last], 0) / load[last] * load
        worth[last] = math.inf
        totals -= loads[:, last]
        order.append(last)
    return np.array(order[::-1], np.int64)


def first_draft(floor: Floor) -> Draft:
    """Replaces what it may, in lots of about one step's work. It heeds no deadline and no given lot."""
    tasks, needs, parts = floor.tasks, floor.needs, floor.parts
    repaired = needs.may_repair if floor.supply.closed else needs.must_repair
    rank = np.argsort(first_order(floor, repaired))
    order = np.lexsort((rank[tasks.product], tasks.latest)).tolist()
    lots, lots_of = _lots(floor, order, repaired)
    work, time = -floor.supply.head_start, floor.supply.opens
    for lot in lots:
        work += lot[2] * parts.effort[lot[0]]
        lot[1] = time = max(time, math.ceil(work - ROUNDING))
        time += floor.supply.limited
    starts, free, length = tasks.earliest.copy(), [0] * floor.shops, lengths(floor, repaired)
    for task in order:
        starts[task] = max(starts[task], free[tasks.shop[task]], *(lot[1] for lot in lots_of[task]))
        free[tasks.shop[task]] = starts[task] + length[task]
    return Draft(starts, repaired, [(part, time, quantity) for part, time, quantity in lots])


def _lots(floor: Floor, order: list[int], repaired: Flags) -> tuple[list[list[int]], list[list[list[int]]]]:
    """The lots as part, time and quantity, and those that each task waits for."""
    first_need, effort = floor.tasks.first_need.tolist(), floor.parts.effort.tolist()
    part_of, wanted = floor.needs.part.tolist(), (floor.needs.quantity * ~repaired).tolist()
    stock = floor.parts.stock.tolist()
    lots: list[list[int]] = []
    lots_of: list[list[list[int]]] = [[] for _ in order]
    current: dict[int, list[int]] = {}
    for task in order:
        for need in range(first_need[task], first_need[task + 1]):
            part = part_of[need]
            lacking, stock[part] = wanted[need] - stock[part], max(stock[part] - wanted[need], 0)
            if lacking <= 0:
                continue
            if part not in current or not 0 < current[part][2] * effort[part] < 0.8:
                current[part] = [part, 0, 0]
                lots.append(current[part])
            current[part][2] += lacking
            lots_of[task].append(current[part])
    return lots, lots_of
