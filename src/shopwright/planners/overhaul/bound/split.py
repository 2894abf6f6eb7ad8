"""A bound at every size, from splitting each product's weight among the shops and the supplier.

A product is done no sooner than any of its tasks, so its weight times that time is at least any weighted mean
of its tasks' ends. With the shares fixed, each shop stands alone and Smith's ratio rule is best; the supplier
is one more shop, with the task's length still to follow. Every split gives a bound. Moving weight towards a
product's latest task raises it.
"""

from typing import NamedTuple

import numpy as np

from shopwright.engine.arrays import Flags, Floats, Ints
from shopwright.engine.kernels import bare_kernel, inner_kernel
from shopwright.engine.search import Search
from shopwright.planners.overhaul.bound.relaxation import Relaxation
from shopwright.planners.overhaul.floor import Floor


class Split(NamedTuple):
    """A load is a task in its shop, or its parts at the supplier, who is the last machine."""

    task: Ints
    product: Ints
    machine: Ints
    size: Floats
    tail: Floats
    share: Floats
    end: Floats
    ratio: Floats
    queue: Ints  # the loads, machine by machine in the order of the ratio rule
    first_load: Ints  # by machine
    free: Floats  # by machine
    weight: Floats  # by product, as are the next four
    done: Floats  # a time that the product cannot beat; it takes a share too
    done_share: Floats
    total: Floats
    mean_end: Floats
    waiting: Flags  # by task; the others are left out


def split_of(floor: Floor, relaxed: Relaxation) -> Split:
    tasks, weight = floor.tasks, floor.products.weight
    in_shop, supplied = np.flatnonzero(relaxed.length), np.flatnonzero(relaxed.work)
    task = np.concatenate([in_shop, supplied]).astype(np.int64)
    machine = np.concatenate([tasks.shop[in_shop], np.full(len(supplied), floor.shops)]).astype(np.int64)
    size = np.concatenate([relaxed.length[in_shop], relaxed.work[supplied]])
    tail = np.concatenate([np.zeros(len(in_shop)), relaxed.length[supplied]])
    queue = np.lexsort((-weight[tasks.product[task]] / size, machine)).astype(np.int64)
    first = np.searchsorted(machine[queue], np.arange(floor.shops + 2)).astype(np.int64)
    free = np.append(np.full(floor.shops, relaxed.earliest.max(initial=0) * 1.0), -relaxed.lead)
    np.minimum.at(free, tasks.shop[in_shop], relaxed.earliest[in_shop])
    by_load, by_product = np.ones((3, len(task))), np.ones((3, len(weight)))
    loads = [task, tasks.product[task], machine, size, tail, *by_load, queue, first, free]
    return Split._make([*loads, weight, relaxed.done * 1.0, *by_product, np.ones(len(tasks.shop), bool)])


def split_bound(split: Split, relaxed: Relaxation, search: Search) -> None:
    """Leaves the shares near their best."""
    rest = relaxed.parts_cost.sum() + relaxed.order_cost
    rounds = min(max(200_000 // (len(split.task) + 1), 5), 60)
    for step_size in (3.0, 3.0, 2.0, 2.0, 1.0, 1.0, 0.5, 0.25, 0.1, 0.03):
        if search.running:
            search.bound(raise_split(split, rounds, step_size, 0.0, np.inf) + rest)


@bare_kernel
def raise_split(split: Split, rounds: int, step_size: float, now: float, enough: float) -> float:
    """The best bound on the weighted completion times in these rounds. It stops early past `enough`."""
    best = 0.0
    for _ in range(rounds):
        _scale_shares(split)
        best = max(best, _run_machines(split))
        if best > enough:
            break
        for load in range(len(split.task)):
            if split.waiting[split.task[load]]:
                mean = split.mean_end[split.product[load]]
                split.share[load] *= _growth(split.end[load], mean, now, step_size)
        for product in range(len(split.weight)):
            split.done_share[product] *= _growth(split.done[product], split.mean_end[product], now, step_size)
    return best


@inner_kernel
def _growth(end: float, mean: float, now: float, step_size: float) -> float:
    return min(max(1.0 + step_size * (end - mean) / (abs(mean - now) + 1.0), 0.3), 3.0)


@inner_kernel
def _scale_shares(split: Split) -> None:
    """Each product's shares come to 1, and none is so small that it could not grow back."""
    for product in range(len(split.weight)):
        split.total[product] = split.done_share[product] = max(split.done_share[product], 1e-5)
    for load in range(len(split.task)):
        if split.waiting[split.task[load]]:
            split.share[load] = max(split.share[load], 1e-5)
            split.total[split.product[load]] += split.share[load]
    for product in range(len(split.weight)):
        split.done_share[product] /= split.total[product]
        split.mean_end[product] = split.done_share[product] * split.done[product]
    for load in range(len(split.task)):
        if split.waiting[split.task[load]]:
            product = split.product[load]
            split.share[load] /= split.total[product]
            split.ratio[load] = split.weight[product] * split.share[load] / split.size[load]


@inner_kernel
def _run_machines(split: Split) -> float:
    for machine in range(len(split.free)):
        first, last = split.first_load[machine], split.first_load[machine + 1]
        _sort_by_ratio(split.queue, split.ratio, first, last)
        time = split.free[machine]
        for place in range(first, last):
            load = split.queue[place]
            if split.waiting[split.task[load]]:
                time += split.size[load]
                split.end[load] = time + split.tail[load]
                split.mean_end[split.product[load]] += split.share[load] * split.end[load]
    value = 0.0
    for product in range(len(split.weight)):
        value += split.weight[product] * split.mean_end[product]
    return value


@inner_kernel
def _sort_by_ratio(queue: Ints, ratio: Floats, first: int, last: int) -> None:
    """Shell's sort: in place, and quick on a queue that is nearly in order already."""
    gap = 1
    while gap * 12 < last - first:
        gap = 3 * gap + 1
    while gap > 0:
        for place in range(first + gap, last):
            load, at = queue[place], place
            while at - gap >= first and ratio[queue[at - gap]] < ratio[load]:
                queue[at] = queue[at - gap]
                at -= gap
            queue[at] = load
        gap //= 3
