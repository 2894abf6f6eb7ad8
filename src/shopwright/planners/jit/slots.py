"""Each job alone on a machine whose time slots have prices.

If slots are paid for and not fought over, every job can take its cheapest way by a dynamic programme of
its own. What the jobs then pay, less the price of all slots, is a cost that no true schedule can beat.
"""

from typing import NamedTuple

import numpy as np

from shopwright.engine.kernels import inline_kernel, kernel
from shopwright.planners.jit.machine import Reals, Records, Whole

OPEN, CLOSED = -1, -2  # a slot's owner, unless it is locked for a job
WAITING, RUNNING = 0, 1

# In slots. A job ends on time from `early_due` to `late_due`, and not before `kept_end`.
_TIMES = ("duration", "release", "early_due", "late_due", "kept_start", "kept_end")
_COSTS = ("earliness", "tardiness", "interruption", "wip", "early_fee", "late_fee")
SLOT_JOB = np.dtype([(name, "i8") for name in _TIMES] + [(name, "f8") for name in _COSTS])


class Grid(NamedTuple):
    jobs: Records
    owners: Whole  # of each slot
    splits: bool
    coarse: bool  # a slot is several time steps, so a job's last piece may take no slot at all


@inline_kernel
def ending_cost(job: Records, end: int, off_price: float) -> float:
    if end < job.kept_end:
        return np.inf
    if end < job.early_due:
        return job.earliness * (job.early_due - end) + job.early_fee + off_price
    if end > job.late_due:
        return job.tardiness * (end - job.late_due) + job.late_fee + off_price
    return 0.0


@kernel
def fill_values(
    grid: Grid, index: int, prices: Reals, off_price: float, opens: int, closes: int, values: Reals, at: int
) -> None:
    """Set values[slot, at + 2 * left + state]: the least that the job pays from `slot` on, `left` to do.

    With nothing left, RUNNING means that the job ends now, and WAITING that an empty piece is to come.
    """
    job = grid.jobs[index]
    duration, interruption = job.duration, job.interruption
    wip = job.wip if grid.splits else np.inf
    for column in range(at, at + 2 * duration + 2):
        values[closes, column] = np.inf
    for slot in range(closes, opens - 1, -1):
        ending = values[slot, at + RUNNING] = ending_cost(job, slot, off_price)
        values[slot, at + WAITING] = np.inf
        if grid.coarse and grid.splits:
            later = wip + values[slot + 1, at + WAITING] if slot < closes else np.inf
            values[slot, at + WAITING] = min(ending + interruption, later)
            values[slot, at + RUNNING] = min(ending, later)
        if slot == closes:
            continue
        owner, here, after = grid.owners[slot], values[slot], values[slot + 1]
        price = prices[slot] if slot >= job.release and (owner == OPEN or owner == index) else np.inf
        barred = np.inf if owner == index else 0.0
        for left in range(1, duration):
            column = np.uint64(at + 2 * left)
            work, wait = price + after[column - np.uint64(1)], wip + barred + after[column]
            here[column] = min(work + interruption, wait)
            here[column + np.uint64(1)] = min(work, wait)
        whole = at + 2 * duration
        here[whole] = here[whole + 1] = min(price + after[whole - 1], barred + after[whole])


@kernel
def _window(job: Records, slots: int, most: float) -> tuple[int, int]:
    """The slots outside which any way costs the job more than `most`, even at no price."""
    opens, closes = min(job.release, slots), slots
    if job.tardiness > 0 and job.late_due + most / job.tardiness + 1 < slots:
        closes = job.late_due + int(most / job.tardiness) + 1
    rate = min(job.earliness, job.wip)
    if rate > 0 and job.early_due - job.duration - most / rate - 1 > opens:
        opens = job.early_due - job.duration - int(most / rate) - 1
    return min(opens, job.kept_start, closes), closes


@kernel
def _cheapest_whole(grid: Grid, index: int, summed: Reals, off_price: float) -> tuple[float, int]:
    """The least that the job pays in one piece, and where it then ends."""
    job, least, best_end, room = grid.jobs[index], np.inf, 0, 0
    for end in range(job.release + 1, min(len(grid.owners), job.kept_start + job.duration) + 1):
        owner = grid.owners[end - 1]
        room = room + 1 if owner == OPEN or owner == index else 0
        if room >= job.duration:
            own = ending_cost(job, end, off_price)
            if own >= least and end > job.late_due:
                break
            if own + summed[end] - summed[end - job.duration] < least:
                least, best_end = own + summed[end] - summed[end - job.duration], end
    return least, best_end


@kernel
def _follow(
    grid: Grid, index: int, prices: Reals, off_price: float, values: Reals, slot: int, use: Reals
) -> int:
    """Add the job's cheapest way, from `slot` on, to the use of the slots. Returns where it ends."""
    job = grid.jobs[index]
    left, state = job.duration, RUNNING
    while left > 0:
        owner = grid.owners[slot]
        work = prices[slot] + values[slot + 1, 2 * left - 1]
        started = left < job.duration
        if started and state == WAITING:
            work += job.interruption
        wait = values[slot + 1, 2 * left] + (job.wip if started else 0.0)
        state = WAITING
        if owner == index or (owner == OPEN and slot >= job.release and work <= wait):
            use[slot] += 1
            left, state = left - 1, RUNNING
        slot += 1
    resuming = 0.0
    while values[slot, state] < ending_cost(job, slot, off_price) + resuming:
        slot, state, resuming = slot + 1, WAITING, job.interruption
    return slot


@kernel
def shop_around(grid: Grid, prices: Reals, off_price: float, values: Reals, use: Reals) -> tuple[float, int]:
    """Let every job take its cheapest way. Returns what they pay and how many are off time."""
    summed = np.zeros(len(prices) + 1)
    for slot in range(len(prices)):
        summed[slot + 1] = summed[slot] + prices[slot]
        use[slot] = 0.0
    paid, off_time = 0.0, 0
    for index in range(len(grid.jobs)):
        job = grid.jobs[index]
        least, end = _cheapest_whole(grid, index, summed, off_price)
        if grid.splits and least > job.interruption:
            opens, closes = _window(job, len(prices), least)
            fill_values(grid, index, prices, off_price, opens, closes, values, np.int64(0))
            least = values[opens, 2 * job.duration]
            if least < np.inf:
                end = _follow(grid, index, prices, off_price, values, opens, use)
        elif least < np.inf:
            for slot in range(end - job.duration, end):
                use[slot] += 1
        paid += least
        off_time += not job.early_due <= end <= job.late_due
    return paid, off_time
