"""The Lagrangian subproblem: each job's cheapest way through the priced shop, by dynamic programming.

Each operation keeps one successor, its parent, so the operations form trees. Starts are counted in cells of
`step`, and a cell costs no more than any start within it, so the value is a bound at every step. An
operation's cells begin at its `offset`, which is its parent's less its own length: work that does not wait
loses nothing to rounding. The last cell has no end, and pays no price.
"""

import math

from shopwright.engine.arrays import Floats, Ints, Record, Records
from shopwright.engine.kernels import bare_kernel, pasted_kernel
from shopwright.scheduling.search.graph import record
from shopwright.scheduling.search.hours import place, stretch_at

# Operations are listed tree by tree, each before its parent. `row` is where its cells begin in the work
# arrays.
TASK = record(
    "parent root_of offset cells row first_start last_start last_end ways ways_end dues dues_end cell start",
    "start_cost end_cost",
)
WAY = record("lane calendar duration wait can_pause release", "cost")
# By lane and bucket: the working time and the price up to the bucket, and the price of a step within it.
PRICE = record("worked", "paid rate used")


@pasted_kernel
def _paid(prices: Records, lane: int, bucket: int, worked: int) -> float:
    price = prices[lane, bucket]
    return price.paid + price.rate * (worked - price.worked)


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
    inflow: Floats,
    outflow: Floats,
    choices: Ints,
) -> float:
    """What the jobs pay together. Sets each task's `start`, and adds to the working time `used`."""
    total, last_bucket, first = 0.0, prices.shape[1] - 1, 0
    for index in range(len(tasks)):
        task = tasks[index]
        cells = task.cells
        if index == first:
            for at in range(tasks[task.root_of].row + cells):
                inflow[at] = 0.0
        for cell in range(cells):
            outflow[cell] = math.inf
        parent_offset = tasks[task.parent].offset if task.parent >= 0 else 2**60
        for choice in range(task.ways, task.ways_end):
            way = ways[choice]
            calendar, ready, duration = (
                calendars[way.calendar],
                max(task.first_start, way.release),
                way.duration,
            )
            for cell in range(min(cells - 1, max(0, (ready - task.offset) // step)), cells):
                low = task.offset + cell * step
                high, cost = low + step - 1, inflow[task.row + cell] + way.cost
                if cost == math.inf:
                    continue
                if cell == cells - 1:
                    start, end = low, low + duration
                    cost += task.start_cost * start + _due_cost(
                        dues, task, max(low, ready) + duration, task.last_end
                    )
                else:
                    at = stretch_at(stretches, links, calendar, max(low, ready))
                    if stretches[at].start > high:
                        continue
                    start, end = place(stretches, at, max(low, ready), duration, way.can_pause)
                    if start > high:
                        continue
                    while stretches[at].end <= start:
                        at += 1
                    worked, late_end = stretches[at].before + start - stretches[at].start, end
                    bucket, end_bucket = min(last_bucket, start >> shift), min(last_bucket, end >> shift)
                    cost += _paid(prices, way.lane, end_bucket, worked + duration) - _paid(
                        prices, way.lane, bucket, worked
                    )
                    if high > start:
                        # A later start in the cell trades steps at its start for steps at its end.
                        at = stretch_at(stretches, links, calendar, high)
                        late_end = place(stretches, at, high, duration, way.can_pause)[1]
                        dearest, cheapest = 0.0, math.inf
                        for each in range(bucket, min(last_bucket, high >> shift) + 1):
                            dearest = max(dearest, prices[way.lane, each].rate)
                        for each in range(end_bucket, min(last_bucket, late_end >> shift) + 1):
                            if prices[way.lane, each].worked >= worked + duration + high - start:
                                break
                            passed = max(worked + duration, prices[way.lane, each].worked)
                            if each == last_bucket or prices[way.lane, each + 1].worked > passed:
                                cheapest = min(cheapest, prices[way.lane, each].rate)
                        cost += min(0.0, cheapest - dearest) * (high - start)
                    cost += task.start_cost * (high if task.start_cost < 0 else start)
                    cost += _due_cost(dues, task, end, late_end)
                if start > task.last_start or end > task.last_end:
                    break
                cost += task.end_cost * end
                onward = min(cells - 1, max(0, end + way.wait - parent_offset) // step)
                if cost < outflow[onward]:
                    outflow[onward], choices[task.row + onward] = cost, choice * cells + cell
        if task.parent >= 0:
            for cell in range(cells):
                if cell and outflow[cell - 1] <= outflow[cell]:
                    outflow[cell], choices[task.row + cell] = outflow[cell - 1], choices[task.row + cell - 1]
                inflow[tasks[task.parent].row + cell] += outflow[cell]
            continue
        total += outflow[0]
        if total == math.inf:
            return total
        for back in range(index, first - 1, -1):
            task = tasks[back]
            chosen = choices[task.row + (tasks[task.parent].cell if task.parent >= 0 else 0)]
            way, task.cell = ways[chosen // cells], chosen % cells
            task.start = max(task.offset + task.cell * step, task.first_start, way.release)
            if task.cell < cells - 1:
                calendar = calendars[way.calendar]
                at = stretch_at(stretches, links, calendar, task.start)
                task.start, end = place(stretches, at, task.start, way.duration, way.can_pause)
                stretch = stretches[stretch_at(stretches, links, calendar, task.start)]
                worked = stretch.before + task.start - stretch.start
                for bucket in range(task.start >> shift, min(last_bucket - 1, end >> shift) + 1):
                    price, after = prices[way.lane, bucket], prices[way.lane, bucket + 1]
                    price.used += max(0, min(worked + way.duration, after.worked) - max(worked, price.worked))
        first = index + 1
    return total
