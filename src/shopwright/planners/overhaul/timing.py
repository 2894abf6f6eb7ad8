"""Turns the search's choices into times and a cost.

Tasks are taken in one list. Each need joins its part's current lot or opens a new one. The supplier makes
the lots in the order they were opened, every task starts as soon as it can, and then each lot moves to the
last free time before its first use. A lot never arrives before the supplier has made it and all lots opened
earlier, so its capacity holds whichever way they move. Times past a deadline or a fixed start, and parts
that cannot be had, add up to an excess; with no excess the plan keeps every rule.
"""

import math
from typing import NamedTuple

import numpy as np

from shopwright.planners.overhaul.floor import NEVER, ROUNDING, Floats, Floor, Ints, last_useful_end, sums
from shopwright.planners.overhaul.lean import inner_kernel, lean_kernel

MOST_DELAY = 4096


class Choices(NamedTuple):
    """Views of one array, `everything`, so that they are copied as one."""

    everything: Ints
    order: Ints  # of the tasks
    delay: Ints  # steps that a task waits although it could start
    need_order: Ints  # within each task: which of its lots is made first
    opens: Ints  # the need opens a new lot
    repaired: Ints
    passes: Ints  # the need leaves locked lots to later needs


class Times(NamedTuple):
    start: Ints
    length: Ints
    done: Ints  # by product
    free: Ints  # by shop
    last_lot: Ints  # by task: the last lot it waits for, or -1
    lot_of: Ints  # by need, or -1
    lot_count: Ints  # one number
    lot_part: Ints
    lot_size: Ints
    lot_time: Ints
    first_use: Ints
    current_lot: Ints  # by part, as are the next three
    given: Ints
    drawn: Ints
    to_order: Ints
    given_until: Ints  # by given lot: the stock and all given up to it
    claimed: Ints  # by given lot: needs for which it is the newest
    room: Floats  # by time, up to the last locked order: the supplier's time left for new lots
    taken: Ints  # by time, modulo its length: the time at which a lot stands there, or -1


def choices_for(floor: Floor) -> Choices:
    tasks, needs = len(floor.tasks.shop), len(floor.needs.part)
    everything = np.zeros(2 * tasks + 4 * needs, np.int64)
    choices = Choices(everything, *np.split(everything, np.cumsum([tasks, tasks, needs, needs, needs])))
    choices.order[:] = np.arange(tasks)
    choices.need_order[:] = np.arange(needs)
    choices.opens[:] = 1
    choices.repaired[:] = floor.needs.must_repair
    return choices


def times_for(floor: Floor) -> Times:
    def zeros(*sizes: int) -> list[Ints]:
        return [np.zeros(size, np.int64) for size in sizes]

    supply, parts = floor.supply, floor.parts
    tasks, needs, kinds = len(floor.tasks.shop), len(floor.needs.part), len(parts.stock)
    running = np.concatenate([[0], np.cumsum(supply.quantity)])
    given_until = running[1:] - running[supply.first_given[supply.part]] + parts.stock[supply.part]
    span = 0 if supply.closed else supply.barred.shape[1]
    locked_work = np.cumsum(sums(supply.time, supply.quantity * parts.effort[supply.part], span)[:span])
    room = np.minimum.accumulate((np.arange(span) + supply.head_start - locked_work)[::-1])[::-1].copy()
    slots = 1 << (2 * last_useful_end(floor) + MOST_DELAY).bit_length() if supply.limited else 1
    return Times._make(
        [
            *zeros(tasks, tasks, len(floor.products.due), floor.shops, tasks, needs, 1),
            *zeros(needs, needs, needs, needs, kinds),
            parts.stock + np.diff(running[supply.first_given]),
            *zeros(kinds, kinds),
            given_until,
            *zeros(len(supply.time)),
            room,
            np.full(min(slots, 1 << 22), -1, np.int64),
        ]
    )


@lean_kernel
def price(floor: Floor, choices: Choices, times: Times) -> tuple[float, float]:
    """The cost, but for the ordering of given lots, and the excess."""
    repair_cost, lacking = _size_lots(floor, choices, times)
    _make_lots(floor, times)
    task_cost, overrun = _start_tasks(floor, choices, times)
    return repair_cost + task_cost + _postpone_lots(floor, times), float(lacking + overrun)


@inner_kernel
def _size_lots(floor: Floor, choices: Choices, times: Times) -> tuple[float, int]:
    tasks, needs, supply = floor.tasks, floor.needs, floor.supply
    cost, lacking, lots = 0.0, 0, 0
    for part in range(len(times.given)):
        times.current_lot[part], times.drawn[part], times.to_order[part] = -1, 0, -times.given[part]
    if len(supply.time) > 0 and not supply.closed:
        for need in range(len(needs.part)):
            times.to_order[needs.part[need]] += needs.quantity[need] * (1 - choices.repaired[need])
        for part in range(len(times.given)):
            if times.given[part] > floor.parts.stock[part]:
                lacking += max(0, -times.to_order[part])
    for task in choices.order:
        ready, last_lot, repairing = tasks.earliest[task], -1, 0.0
        for place in range(tasks.first_need[task], tasks.first_need[task + 1]):
            need = choices.need_order[place]
            part, wanted = needs.part[need], needs.quantity[need]
            times.lot_of[need] = -1
            if choices.repaired[need]:
                repairing += needs.repair_time[need]
                cost += needs.repair_cost[need]
                continue
            if times.drawn[part] < times.given[part]:
                drawn = min(wanted, times.given[part] - times.drawn[part])
                if choices.passes[need]:
                    in_stock = floor.parts.stock[part] - times.drawn[part]
                    drawn = min(drawn, max(0, in_stock, wanted - times.to_order[part]))
                times.drawn[part] += drawn
                wanted -= drawn
                if drawn > 0 and times.drawn[part] > floor.parts.stock[part]:
                    given = supply.first_given[part]
                    while times.given_until[given] < times.drawn[part]:
                        given += 1
                    ready = max(ready, supply.time[given])
            if wanted == 0 or supply.closed:
                lacking += wanted
                continue
            if choices.opens[need] or times.current_lot[part] < 0:
                times.current_lot[part] = lots
                times.lot_part[lots], times.lot_size[lots], times.first_use[lots] = part, 0, NEVER
                lots += 1
            lot = times.lot_of[need] = times.current_lot[part]
            times.lot_size[lot] += wanted
            times.to_order[part] -= wanted
            last_lot = max(last_lot, lot)
        times.start[task], times.last_lot[task] = ready, last_lot
        times.length[task] = tasks.length[task] + math.ceil(repairing - ROUNDING)
    times.lot_count[0] = lots
    return cost, lacking


@inner_kernel
def _make_lots(floor: Floor, times: Times) -> None:
    """The earliest time of each lot. It never falls from one lot to the next."""
    supply, span = floor.supply, len(times.room)
    work, time = 0.0, supply.opens
    later_room = times.room[span - 1] - (span - 1) if span else supply.head_start
    for lot in range(times.lot_count[0]):
        part = times.lot_part[lot]
        work += times.lot_size[lot] * floor.parts.effort[part]
        while time < span and (supply.barred[part, time] or times.room[time] < work - ROUNDING):
            time += 1
        if time >= span:
            time = max(time, math.ceil(work - later_room - ROUNDING))
        times.lot_time[lot] = time
        time += supply.limited


@inner_kernel
def _start_tasks(floor: Floor, choices: Choices, times: Times) -> tuple[float, int]:
    """Holding is counted from time 0 here. What a later arrival saves is taken off afterwards."""
    tasks, needs, products = floor.tasks, floor.needs, floor.products
    cost, overrun = 0.0, 0
    for shop in range(floor.shops):
        times.free[shop] = 0
    for product in range(len(times.done)):
        times.done[product] = products.release[product]
    for task in choices.order:
        start, shop, product = times.start[task], tasks.shop[task], tasks.product[task]
        if times.last_lot[task] >= 0:
            start = max(start, times.lot_time[times.last_lot[task]])
        if times.length[task] > 0:
            start = max(start, times.free[shop]) + choices.delay[task]
            times.free[shop] = start + times.length[task]
        else:
            start += choices.delay[task]
        times.start[task] = start
        times.done[product] = max(times.done[product], start + times.length[task])
        overrun += max(0, start - tasks.latest[task])
        holding = 0.0
        for need in range(tasks.first_need[task], tasks.first_need[task + 1]):
            holding += floor.parts.holding[needs.part[need]] * (
                needs.quantity[need] * (1 - choices.repaired[need])
            )
            lot = times.lot_of[need]
            if lot >= 0:
                times.first_use[lot] = min(times.first_use[lot], start)
        cost += holding * (start + tasks.setup[task])
    for product in range(len(times.done)):
        cost += products.weight[product] * times.done[product]
        overrun += max(0, times.done[product] - products.due[product])
    if len(floor.supply.time) > 0:
        cost -= _saved_by_given_lots(floor, choices, times)
    return cost, overrun


@inner_kernel
def _saved_by_given_lots(floor: Floor, choices: Choices, times: Times) -> float:
    """Locked lots are used in full. Of deliveries, needs use the newest that they can."""
    supply, needs = floor.supply, floor.needs
    for given in range(len(supply.time)):
        times.claimed[given] = 0 if supply.closed else supply.quantity[given]
    for need in range(len(needs.part) if supply.closed else 0):
        first, given = supply.first_given[needs.part[need]], supply.first_given[needs.part[need] + 1] - 1
        while given >= first and supply.time[given] > times.start[needs.task[need]]:
            given -= 1
        if given >= first and not choices.repaired[need]:
            times.claimed[given] += needs.quantity[need]
    saved = 0.0
    for part in range(len(times.given)):
        wanted = 0
        for given in range(supply.first_given[part + 1] - 1, supply.first_given[part] - 1, -1):
            used = min(wanted + times.claimed[given], supply.quantity[given])
            wanted += times.claimed[given] - used
            saved += floor.parts.holding[part] * used * supply.time[given]
    return saved


@inner_kernel
def _postpone_lots(floor: Floor, times: Times) -> float:
    """From the last lot back, so that a lot's own earliest time is always still free."""
    supply, span, wrap = floor.supply, len(times.room), len(times.taken) - 1
    cost = 0.0
    for lot in range(times.lot_count[0] - 1, -1, -1):
        part, time = times.lot_part[lot], times.first_use[lot]
        while time > times.lot_time[lot] and (
            times.taken[time & wrap] >= 0 or (time < span and supply.barred[part, time])
        ):
            time -= 1
        if supply.limited:
            times.taken[time & wrap] = time
        times.lot_time[lot] = time
        cost += floor.parts.order_cost[part] - floor.parts.holding[part] * times.lot_size[lot] * time
    for lot in range(times.lot_count[0]):
        times.taken[times.lot_time[lot] & wrap] = -1
    return cost
