"""Anneals one permutation of the products, where no task waits for anything but its shop.

A product is then done when the largest of its shops' workloads so far is. A move adds the same work before
all the products that it passes. Charging each only for the shop that is now its last gives a lower bound on
the change, so most moves are rejected after a few products.
"""

import math
from typing import NamedTuple

import numpy as np

from shopwright.engine.annealing import allowed_rise
from shopwright.engine.arrays import Flags, Floats, Ints
from shopwright.engine.kernels import RandomState, bare_kernel, pasted_kernel, random_below, random_unit
from shopwright.planners.overhaul.floor import NEVER, Floor, lengths
from shopwright.planners.overhaul.search.ranking import BEST, CURRENT, TEMPERATURE, is_below, reorder

_FARTHEST = 100
_SWAPS = 0.6


class Permutation(NamedTuple):
    load: Ints  # by product and shop
    absent: Ints  # shaped alike: far below 0 where the product has no work
    weight: Floats
    order: Ints
    best: Ints
    before: Ints  # by place and shop: the work of all earlier products
    done: Ints  # by place, as is the next
    last_shop: Ints
    added: Ints  # by shop: what the move at hand adds to the workloads
    figures: Floats
    random: RandomState


def permutation_of(floor: Floor, repaired: Flags, order: Ints, random: RandomState) -> Permutation:
    # A spare shop, in which every product has no work at time 0, is the last of one that has none at all.
    load = np.zeros((len(order), floor.shops + 1), np.int64)
    load[floor.tasks.product, floor.tasks.shop] = lengths(floor, repaired)
    load = load if not load.any(axis=1).all() else load[:, :-1].copy()
    absent = np.where(load > 0, 0, -NEVER)
    absent[~load.any(axis=1), -1] = 0
    before = np.vstack([0 * load[:1], load[order].cumsum(axis=0)])
    ends, weight = before[1:] + absent[order], floor.products.weight
    done, figures = ends.max(axis=1), np.zeros(3)
    figures[CURRENT] = figures[BEST] = weight[order] @ done
    last_shop, added = ends.argmax(axis=1), np.zeros(load.shape[1], np.int64)
    orders = order.copy(), order.copy()
    return Permutation(load, absent, weight, *orders, before, done, last_shop, added, figures, random)


@bare_kernel
def anneal_permutation(state: Permutation, steps: int, cooling: float) -> None:
    order, figures, random = state.order, state.figures, state.random
    count, reach = len(order), math.log(min(len(order), _FARTHEST))
    for _ in range(steps):
        figures[TEMPERATURE] *= cooling
        distance = int(math.exp(random_unit(random) * reach))
        low = random_below(random, count - distance)
        kind = 0 if random_unit(random) < _SWAPS else 1 + random_below(random, 2)
        allowance = allowed_rise(figures[TEMPERATURE], random)
        change = _change(state, low, low + distance, kind, allowance)
        if change > allowance:
            continue
        reorder(order, low, low + distance, kind)
        _update_ends(state, low, low + distance)
        figures[CURRENT] += change
        if is_below(figures[CURRENT], figures[BEST]):
            figures[BEST] = figures[CURRENT]
            for place in range(count):
                state.best[place] = order[place]


@pasted_kernel
def _change(state: Permutation, low: int, high: int, kind: int, allowance: float) -> float:
    """Exact if it is within the allowance."""
    order, before, added, absent = state.order, state.before, state.added, state.absent
    first, last = order[low], order[high]
    goes_back, comes_forward = kind != 2, kind != 1
    first_done = last_done = 0
    for shop in range(len(added)):
        added[shop] = comes_forward * state.load[last, shop] - goes_back * state.load[first, shop]
        first_done = max(first_done, before[high + 1, shop] + absent[first, shop])
        last_done = max(last_done, before[low, shop] + state.load[last, shop] + absent[last, shop])
    change = goes_back * state.weight[first] * (first_done - state.done[low])
    change += comes_forward * state.weight[last] * (last_done - state.done[high])
    start, stop = np.uint64(low + goes_back), np.uint64(high + 1 - comes_forward)  # unsigned is quicker
    for place in range(start, stop):
        change += state.weight[np.uint64(order[place])] * added[np.uint64(state.last_shop[place])]
    for place in range(start, stop):
        if change > allowance:
            break
        product, done = np.uint64(order[place]), 0
        for shop in range(len(added)):
            done = max(done, before[place + np.uint64(1), shop] + added[shop] + absent[product, shop])
        change += state.weight[product] * (
            done - state.done[place] - added[np.uint64(state.last_shop[place])]
        )
    return change


@pasted_kernel
def _update_ends(state: Permutation, low: int, high: int) -> None:
    for place in range(low, high + 1):
        product, done, last_shop = state.order[place], -1, 0
        for shop in range(len(state.added)):
            end = state.before[place + 1, shop] = state.before[place, shop] + state.load[product, shop]
            if end + state.absent[product, shop] > done:
                done, last_shop = end, shop
        state.done[place], state.last_shop[place] = done, last_shop
