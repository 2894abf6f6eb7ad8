"""Anneals one order of the products for all shops, with the supplier as a steady flow.

This sees no lots, so it is quick and smooth, and it settles most of the cost. Without parts and releases it
loses nothing: some best plan takes the products in the same order in every shop.
"""

import math
from typing import NamedTuple

import numpy as np

from shopwright.engine.annealing import allowed_rise
from shopwright.engine.arrays import Flags, Floats, Ints
from shopwright.engine.kernels import RandomState, bare_kernel, inner_kernel, random_below, random_unit
from shopwright.planners.overhaul.floor import Floor, lengths, sums

CURRENT, BEST, TEMPERATURE, PENALTY = range(4)


class Flow(NamedTuple):
    """Tasks by product, the longest first, since that one should get its parts first."""

    task: Ints
    first_task: Ints
    shop: Ints
    length: Floats
    earliest: Floats
    latest: Floats
    work: Floats  # the supplier's
    weight: Floats
    due: Floats
    supplier_start: float


class Ranking(NamedTuple):
    """Row k of `free` holds, before the kth product, each shop's time, the supplier's, and the cost."""

    order: Ints
    best: Ints
    free: Floats
    trial_free: Floats
    figures: Floats
    random: RandomState


def flow_of(floor: Floor, repaired: Flags, lag: float) -> Flow:
    """`lag` is how far the supplier must be ahead of the shops because it delivers in lots."""
    tasks, needs, parts, products = floor.tasks, floor.needs, floor.parts, floor.products
    length = lengths(floor, repaired)
    work = sums(needs.task, needs.quantity * parts.effort[needs.part] * ~repaired, len(length))
    in_stock = np.minimum(parts.stock, sums(needs.part, needs.quantity * ~repaired, len(parts.stock)))
    task = np.lexsort((-length, tasks.product)).astype(np.int64)
    first = np.searchsorted(tasks.product[task], np.arange(len(products.due) + 1)).astype(np.int64)
    earliest = np.maximum(tasks.earliest, _delivered(floor, repaired))
    columns = [column[task].astype(float) for column in (length, earliest, tasks.latest, work)]
    start = float(lag - floor.supply.head_start - in_stock @ parts.effort)
    return Flow._make([task, first, tasks.shop[task], *columns, products.weight, products.due * 1.0, start])


def _delivered(floor: Floor, repaired: Flags) -> Ints:
    """When each task has seen a first delivery of all that it needs and that is not in stock."""
    supply, needs = floor.supply, floor.needs
    times = np.zeros(len(floor.tasks.shop), np.int64)
    if supply.closed:
        first = np.append(supply.time, 0)[supply.first_given[:-1]] * (floor.parts.stock == 0)
        np.maximum.at(times, needs.task, first[needs.part] * ~repaired)
    return times


def ranking_of(floor: Floor, flow: Flow, order: Ints, penalty: float, random: RandomState) -> Ranking:
    free = np.zeros((len(order) + 1, floor.shops + 2))
    free[0, -2] = flow.supplier_start
    ranking = Ranking(order.copy(), order.copy(), free, free.copy(), np.array([0, 0, 0, penalty]), random)
    _follow(flow, ranking, 0, len(order))
    free[:] = ranking.trial_free
    ranking.figures[CURRENT] = ranking.figures[BEST] = free[:, -1].sum()
    return ranking


@bare_kernel
def anneal_ranking(flow: Flow, ranking: Ranking, steps: int, cooling: float) -> None:
    order, figures, random = ranking.order, ranking.figures, ranking.random
    count = len(order)
    for _ in range(steps):
        figures[TEMPERATURE] *= cooling
        distance = int(math.exp(random_unit(random) * math.log(min(count, 60))))
        low = random_below(random, count - distance)
        high, kind = low + distance, random_below(random, 3)
        reorder(order, low, high, kind)
        end, change = _follow(flow, ranking, low, high)
        if change > allowed_rise(figures[TEMPERATURE], random):
            reorder(order, low, high, (3 - kind) % 3)
            continue
        for place in range(low + 1, end + 1):
            for column in range(ranking.free.shape[1]):
                ranking.free[place, column] = ranking.trial_free[place, column]
        figures[CURRENT] += change
        if is_below(figures[CURRENT], figures[BEST]):
            figures[BEST] = figures[CURRENT]
            for place in range(count):
                ranking.best[place] = order[place]


@bare_kernel
def is_below(cost: float, other: float) -> bool:
    """By more than the rounding of a running sum."""
    return cost + 1e-12 * abs(cost) < other


@inner_kernel
def reorder(order: Ints, low: int, high: int, kind: int) -> None:
    """Kind 0 swaps the ends, 1 moves the first to the back, and 2 the last to the front."""
    first, last = order[low], order[high]
    if kind == 1:
        for place in range(low, high):
            order[place] = order[place + 1]
    if kind == 2:
        for place in range(high, low, -1):
            order[place] = order[place - 1]
    if kind != 1:
        order[low] = last
    if kind != 2:
        order[high] = first


@bare_kernel
def _follow(flow: Flow, ranking: Ranking, low: int, high: int) -> tuple[int, float]:
    """Fill `trial_free` from `low` until, past `high`, it meets `free`. Gives that place and the change."""
    old, new = ranking.free, ranking.trial_free
    shops, change = old.shape[1] - 2, 0.0
    for column in range(shops + 1):
        new[low, column] = old[low, column]
    for place in range(low, len(ranking.order)):
        product, row = ranking.order[place], place + 1
        for shop in range(shops):
            new[row, shop] = new[place, shop]
        supplier, done, excess = new[place, shops], 0.0, 0.0
        for task in range(flow.first_task[product], flow.first_task[product + 1]):
            start = flow.earliest[task]
            if flow.work[task] > 0:
                supplier += flow.work[task]
                start = max(start, supplier)
            if flow.length[task] > 0:
                start = max(start, new[row, flow.shop[task]])
                new[row, flow.shop[task]] = start + flow.length[task]
            done = max(done, start + flow.length[task])
            excess += max(0.0, start - flow.latest[task])
        excess += max(0.0, done - flow.due[product])
        new[row, shops] = supplier
        new[row, shops + 1] = flow.weight[product] * done + ranking.figures[PENALTY] * excess
        change += new[row, shops + 1] - old[row, shops + 1]
        if place >= high:
            apart = 0.0
            for shop in range(shops):
                apart += abs(new[row, shop] - old[row, shop])
            if apart < 1e-7:
                return row, change
    return len(ranking.order), change
