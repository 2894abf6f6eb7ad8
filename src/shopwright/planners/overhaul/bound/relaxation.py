"""What holds for every plan, whichever way its open choices go. The bounds are built on it."""

from typing import NamedTuple

import numpy as np

from shopwright.engine.arrays import Flags, Floats, Ints
from shopwright.planners.overhaul.floor import Floor, lengths, sums, whole_steps


class Relaxation(NamedTuple):
    length: Ints  # by task, as are the next three
    earliest: Ints
    work: Floats  # the supplier's, on needs that cannot be repaired
    parts_cost: Floats  # holding and repair
    done: Ints  # by product
    order_cost: float
    lead: float  # the supplier's head start, and the work that the stock saves it


def relax(floor: Floor) -> Relaxation:
    tasks, needs, parts, supply = floor.tasks, floor.needs, floor.parts, floor.supply
    certain = needs.quantity * ~needs.may_repair
    length, earliest = lengths(floor, needs.must_repair), _earliest_starts(floor, certain)
    done = floor.products.release.copy()
    np.maximum.at(done, tasks.product, earliest + length)
    lacking = sums(needs.part, certain, len(parts.stock)) > parts.stock
    lots = np.maximum(np.diff(supply.first_given), lacking)
    usable = np.minimum(parts.stock, sums(needs.part, needs.quantity * ~needs.must_repair, len(lots)))
    return Relaxation(
        length,
        earliest,
        sums(needs.task, certain * parts.effort[needs.part], len(length)),
        least_parts_cost(floor, ~needs.may_repair),
        done,
        float(lots @ parts.order_cost),
        float(supply.head_start + usable @ parts.effort),
    )


def plain_bound(floor: Floor, relaxed: Relaxation) -> float:
    """As if no task ever waited for another."""
    return float(floor.products.weight @ relaxed.done + relaxed.parts_cost.sum() + relaxed.order_cost)


def _earliest_starts(floor: Floor, certain: Ints) -> Ints:
    needs, parts, supply = floor.needs, floor.parts, floor.supply
    earliest = floor.tasks.earliest.copy()
    lacking = np.maximum(certain - parts.stock[needs.part], 0)
    if supply.closed:
        arrived = np.concatenate([[0], np.cumsum(supply.quantity)])
        lot = np.searchsorted(arrived, arrived[supply.first_given[needs.part]] + lacking) - 1
        times = np.append(supply.time, [0])[lot]
        np.maximum.at(
            earliest, needs.task, times * (lacking > 0) * (lot < supply.first_given[needs.part + 1])
        )
    elif supply.limited:
        lots = sums(needs.task, lacking > 0, len(earliest)).astype(np.int64)
        work = sums(needs.task, lacking * parts.effort[needs.part], len(earliest))
        earliest = np.maximum.reduce([earliest, lots - 1, whole_steps(work - supply.head_start)])
    return earliest


def least_parts_cost(floor: Floor, queueing: Flags) -> Floats:
    """Parts wait through the setup. With one lot at a time, the second of a task's `queueing` needs also
    waits a step, the third two, and so on, the dearest waiting least."""
    tasks, needs, parts = floor.tasks, floor.needs, floor.parts
    holding = needs.quantity * parts.holding[needs.part]
    cost = holding * tasks.setup[needs.task]
    cost = np.where(needs.may_repair, np.minimum(cost, needs.repair_cost), cost)
    cost = np.where(needs.must_repair, needs.repair_cost, cost)
    queued = holding * (queueing & ~needs.may_repair) * (parts.stock[needs.part] == 0) * floor.supply.limited
    queue = np.lexsort((-queued, needs.task))
    cost += queued[queue] * (np.arange(len(queue)) - tasks.first_need[needs.task])
    return sums(needs.task, cost, len(tasks.shop))
