"""The Lagrangian subproblem: each job's cheapest way through the priced shop, by dynamic programming.

Each operation keeps one successor, its parent, so the operations form trees. Starts are counted in cells of
`step`, and a cell costs no more than any start within it, so the value is a bound at every step. An
operation's cells begin at its `offset`, which is its parent's less its own length: work that does not wait
loses nothing to rounding. The last cell has no end, and pays no price.
"""

import math

from shopwright.engine.arrays import Ints, Record, Records
from shopwright.engine.kernels import bare_kernel, inner_kernel, pasted_kernel
from shopwright.scheduling.search.graph import record
from shopwright.scheduling.search.hours import place, stretch_at

# Operations are listed tree by tree, each before its parent. `row` is where its cells begin in the work
# arrays.
TASK = record(
    "parent root_of offset cells row first_start last_start last_end ways ways_end dues dues_end cell start",
    "start_cost end_cost",
)
WAY = record("lane duration wait can_pause release", "cost")
# By lane and bucket: the working time and the price up to the bucket, and the price of a step within it.
PRICE = record("worked", "paid rate used")
# `inflow` is what an operation's children pay if it starts in this cell. The rest is by the cell of its
# parent: the cheapest start that is done in that cell, and the `best` such cell so far.
CELL = record("way cell start worked best", "inflow outflow")


@pasted_kernel
def _worked(stretch: Record, time: int) -> int:
    return stretch.before + max(0, time - stretch.start)


@pasted_kernel
def _least_price(
    prices: Records, bucket: int, end_bucket: int, first: int, last: int, duration: int
) -> tuple[float, int]:
    """Over the starts from `first` to `last`, in working time; and the start that has it.

    A later start trades steps at its start for steps at its end, so the price bends only at buckets' edges.
    """
    one, other = prices[bucket], prices[end_bucket]
    price = (
        other.paid
        + other.rate * (first + duration - other.worked)
        - one.paid
        - one.rate * (first - one.worked)
    )
    least, best, final = price, first, len(prices) - 1
    while first < last and bucket < final:
        to_edge = prices[bucket + 1].worked - first
        to_end_edge = prices[end_bucket + 1].worked - first - duration if end_bucket < final else last
        steps = min(last - first, to_edge, to_end_edge)
        price, first = price + steps * (prices[end_bucket].rate - prices[bucket].rate), first + steps
        if price < least:
            least, best = price, first
        bucket, end_bucket = bucket + (steps == to_edge), min(final, end_bucket + (steps == to_end_edge))
    return least, best


@pasted_kernel
def _due_cost(dues: Records, task: Record, first: int, last: int) -> float:
    cost = 0.0
    for at in range(task.dues, task.dues_end):
        due = dues[at]
        if first > due.time:
            cost += due.late_fee + due.tardiness * (first - due.time)
        elif last < due.time:
            cost += due.early_fee + due.earliness * (due.time - last)
    return cost


@inner_kernel
def _price_cells(
    task: Record,
    way: Record,
    dues: Records,
    stretches: Records,
    calendar: Record,
    links: Ints,
    prices: Records,
    shift: int,
    step: int,
    cells: Records,
    choice: int,
    parent_offset: int,
) -> None:
    """For each cell of the parent, keep the cheapest start that is done just in time for it."""
    ready, duration, final, last_bucket = (
        max(task.first_start, way.release),
        way.duration,
        task.cells - 1,
        len(prices) - 1,
    )
    for cell in range(min(final, max(0, (ready - task.offset) // step)), task.cells):
        low, cost = task.offset + cell * step, cells[cell].inflow + way.cost
        start, end, high, worked = low, low + duration, low + step - 1, -1
        if cell == final:
            cost += task.start_cost * start + _due_cost(dues, task, max(low, ready) + duration, task.last_end)
        else:
            at = stretch_at(stretches, links, calendar, max(low, ready))
            if stretches[at].start > high or cost == math.inf:
                continue
            start, end = place(stretches, at, max(low, ready), duration, way.can_pause)
            if start > high:
                continue
            while stretches[at].end <= start:
                at += 1
            worked = _worked(stretches[at], start)
            while stretches[at].end <= high:
                at += 1
            price, worked = _least_price(
                prices,
                min(last_bucket, start >> shift),
                min(last_bucket, end >> shift),
                worked,
                _worked(stretches[at], high),
                duration,
            )
            late_end = (
                place(stretches, at, high, duration, way.can_pause)[1] if task.dues < task.dues_end else end
            )
            cost += (
                price
                + task.start_cost * (high if task.start_cost < 0 else start)
                + _due_cost(dues, task, end, late_end)
            )
        if start > task.last_start or end > task.last_end:
            return
        cost += task.end_cost * end
        onward = cells[min(final, max(0, end + way.wait - parent_offset) // step)]
        if cost < onward.outflow:
            onward.outflow, onward.way, onward.cell, onward.start, onward.worked = (
                cost,
                choice,
                cell,
                max(start, ready),
                worked,
            )


@bare_kernel
def cheapest_ways(
    tasks: Records,
    ways: Records,
    dues: Records,
    stretches: Records,
    calendars: Records,
    links: Ints,
    prices: Records,
    shift: int,
    step: int,
    cells: Records,
) -> float:
    """What the jobs pay together. Sets each task's `start`, and adds to the working time `used`."""
    total, first = 0.0, 0
    for index in range(len(tasks)):
        task = tasks[index]
        if index == first:
            for at in range(tasks[task.root_of].row + task.cells):
                cells[at].inflow, cells[at].outflow = 0.0, math.inf
        own, parent_offset = cells[task.row :], tasks[task.parent].offset if task.parent >= 0 else 2**60
        for choice in range(task.ways, task.ways_end):
            way = ways[choice]
            _price_cells(
                task,
                way,
                dues,
                stretches,
                calendars[way.lane],
                links,
                prices[way.lane],
                shift,
                step,
                own,
                choice,
                parent_offset,
            )
        if task.parent >= 0:
            best = 0
            for cell in range(task.cells):
                best = cell if own[cell].outflow < own[best].outflow else best
                own[cell].best = best
                cells[tasks[task.parent].row + cell].inflow += own[best].outflow
            continue
        total += own[0].outflow
        if total == math.inf:
            return total
        for back in range(index, first - 1, -1):
            task = tasks[back]
            chosen = cells[
                task.row + (cells[task.row + tasks[task.parent].cell].best if task.parent >= 0 else 0)
            ]
            task.cell, task.start, way = chosen.cell, chosen.start, ways[chosen.way]
            for bucket in range(task.start >> shift, prices.shape[1] - 1 if chosen.worked >= 0 else 0):
                price, after = prices[way.lane, bucket], prices[way.lane, bucket + 1]
                if price.worked >= chosen.worked + way.duration:
                    break
                price.used += max(
                    0, min(chosen.worked + way.duration, after.worked) - max(chosen.worked, price.worked)
                )
        first = index + 1
    return total
