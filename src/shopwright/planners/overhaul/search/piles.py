"""Anneals the order of the products where no task waits for anything but its shop.

A product is then done when the highest of its shops' piles of work is. A move adds the same work to the piles
of all the products that it passes. Charging each only for the shop that is now its last gives a floor on the
change, so most moves are turned down after a few products.
"""

import math
from typing import NamedTuple

import numpy as np

from shopwright.engine.arrays import Flags, Floats, Ints
from shopwright.engine.kernels import RandomState, bare_kernel, pasted_kernel, random_below, random_unit
from shopwright.planners.overhaul.floor import NEVER, Floor, lengths
from shopwright.planners.overhaul.search.ranking import BEST, KEPT, TEMPERATURE, is_below, reorder

_FARTHEST = 100
_SWAPS = 0.6


class Piles(NamedTuple):
    load: Ints  # by product and shop
    absent: Ints  # shaped alike: far below 0 where the product has no work
    weight: Floats
    order: Ints
    best: Ints
    before: Ints  # by place and shop: the work of all earlier products
    done: Ints  # by place, as is the next
    last_shop: Ints
    added: Ints  # by shop: what the move at hand puts on the piles
    figures: Floats
    random: RandomState


def piles_of(floor: Floor, repaired: Flags, order: Ints, random: RandomState) -> Piles:
    # A spare shop, in which every product has no work at time 0, is the last of one that has none at all.
    load = np.zeros((len(order), floor.shops + 1), np.int64)
    load[floor.tasks.product, floor.tasks.shop] = lengths(floor, repaired)
    load = load if not load.any(axis=1).all() else load[:, :-1].copy()
    absent = np.where(load > 0, 0, -NEVER)
    absent[~load.any(axis=1), -1] = 0
    before = np.vstack([0 * load[:1], load[order].cumsum(axis=0)])
    heights, weight = before[1:] + absent[order], floor.products.weight
    done, figures = heights.max(axis=1), np.zeros(3)
    figures[KEPT] = figures[BEST] = weight[order] @ done
    spare = np.zeros(load.shape[1], np.int64)
    return Piles(
        load,
        absent,
        weight,
        order.copy(),
        order.copy(),
        before,
        done,
        heights.argmax(axis=1),
        spare,
        figures,
        random,
    )


@bare_kernel
def anneal_piles(piles: Piles, steps: int, cooling: float) -> None:
    order, figures, random = piles.order, piles.figures, piles.random
    count, reach = len(order), math.log(min(len(order), _FARTHEST))
    for _ in range(steps):
        figures[TEMPERATURE] *= cooling
        distance = int(math.exp(random_unit(random) * reach))
        low = random_below(random, count - distance)
        kind = 0 if random_unit(random) < _SWAPS else 1 + random_below(random, 2)
        allowance = -figures[TEMPERATURE] * math.log(1.0 - random_unit(random))
        change = _change(piles, low, low + distance, kind, allowance)
        if change > allowance:
            continue
        reorder(order, low, low + distance, kind)
        _restack(piles, low, low + distance)
        figures[KEPT] += change
        if is_below(figures[KEPT], figures[BEST]):
            figures[BEST] = figures[KEPT]
            for place in range(count):
                piles.best[place] = order[place]


@pasted_kernel
def _change(piles: Piles, low: int, high: int, kind: int, allowance: float) -> float:
    """Exact if it is within the allowance."""
    order, before, added, absent = piles.order, piles.before, piles.added, piles.absent
    first, last = order[low], order[high]
    goes_back, comes_forward = kind != 2, kind != 1
    first_done = last_done = 0
    for shop in range(len(added)):
        added[shop] = comes_forward * piles.load[last, shop] - goes_back * piles.load[first, shop]
        first_done = max(first_done, before[high + 1, shop] + absent[first, shop])
        last_done = max(last_done, before[low, shop] + piles.load[last, shop] + absent[last, shop])
    change = goes_back * piles.weight[first] * (first_done - piles.done[low])
    change += comes_forward * piles.weight[last] * (last_done - piles.done[high])
    start, stop = np.uint64(low + goes_back), np.uint64(high + 1 - comes_forward)  # unsigned is quicker
    for place in range(start, stop):
        change += piles.weight[np.uint64(order[place])] * added[np.uint64(piles.last_shop[place])]
    for place in range(start, stop):
        if change > allowance:
            break
        product, done = np.uint64(order[place]), 0
        for shop in range(len(added)):
            done = max(done, before[place + np.uint64(1), shop] + added[shop] + absent[product, shop])
        change += piles.weight[product] * (
            done - piles.done[place] - added[np.uint64(piles.last_shop[place])]
        )
    return change


@pasted_kernel
def _restack(piles: Piles, low: int, high: int) -> None:
    for place in range(low, high + 1):
        product, done, last_shop = piles.order[place], -1, 0
        for shop in range(len(piles.added)):
            height = piles.before[place + 1, shop] = piles.before[place, shop] + piles.load[product, shop]
            if height + piles.absent[product, shop] > done:
                done, last_shop = height, shop
        piles.done[place], piles.last_shop[place] = done, last_shop
