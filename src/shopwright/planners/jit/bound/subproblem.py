"""The Lagrangian subproblem: each job alone, paying a multiplier for every time slot that it takes.

Every job then finds its cheapest way by a dynamic programme of its own. What the jobs pay, less the sum of
all multipliers, is a lower bound. The multiplier of the cap on jobs off time acts as a fee, `off_fee`.
"""

from typing import NamedTuple, cast

import numpy as np

from shopwright.engine.arrays import Floats, Ints, Record, Records
from shopwright.engine.kernels import bare_kernel, pasted_kernel

OPEN, CLOSED = -1, -2  # a slot's owner, unless it is locked for a job
WAITING, RUNNING = 0, 1
_FIRST = cast(int, np.int64(0))  # not a plain int, which numba would compile a copy for

# In slots. A job ends on time from `early_due` to `late_due`; `kept` slots are locked for it. One that
# `floats` runs whole, or pays for one interruption and takes a single slot: the rest is done elsewhere.
_TIMES = ("duration", "release", "early_due", "late_due", "kept", "kept_start", "kept_end", "floats")
_COSTS = ("earliness", "tardiness", "interruption", "wip", "early_fee", "late_fee")
SLOT_JOB = np.dtype([(name, "i8") for name in _TIMES] + [(name, "f8") for name in _COSTS])


class Grid(NamedTuple):
    jobs: Records
    owners: Ints  # of each slot
    owned_before: Ints  # how many slots before each are not open
    splits: bool
    coarse: bool  # a slot is several time steps, so a job's last piece may take no slot at all


@pasted_kernel
def _ending_cost(job: Record, end: int, off_fee: float) -> float:
    if end < job.kept_end:
        return np.inf
    if end < job.early_due:
        return job.earliness * (job.early_due - end) + job.early_fee + off_fee
    if end > job.late_due:
        return job.tardiness * (end - job.late_due) + job.late_fee + off_fee
    return 0.0


@bare_kernel
def fill_values(
    grid: Grid,
    index: int,
    multipliers: Floats,
    off_fee: float,
    opens: int,
    closes: int,
    values: Floats,
    at: int,
) -> None:
    """Set values[slot, at + 2 * left + state]: the least that the job pays from `slot` on, `left` to do.

    With nothing left, RUNNING means that the job ends now, and WAITING that an empty piece is to come.
    """
    job = grid.jobs[index]
    duration, interruption, whole = job.duration, job.interruption, at + 2 * job.duration
    wip = job.wip if grid.splits and not job.floats else np.inf
    for state in range(at, whole + 2):
        values[closes, state] = np.inf
    for slot in range(closes, opens - 1, -1):
        here, after, one = np.uint64(slot), np.uint64(slot + 1), np.uint64(1)  # unsigned indices are quicker
        ending = _ending_cost(job, slot, off_fee)
        later = wip + values[after, at + WAITING] if grid.coarse and slot < closes else np.inf
        values[here, at + WAITING], values[here, at + RUNNING] = (
            min(ending + interruption, later),
            min(ending, later),
        )
        if slot == closes:
            continue
        owner = grid.owners[here]
        multiplier = multipliers[here] if slot >= job.release and owner in (OPEN, index) else np.inf
        barred = np.inf if owner == index else 0.0
        for left in range(1, duration):
            column = np.uint64(at + 2 * left)
            work, wait = multiplier + values[after, column - one], wip + barred + values[after, column]
            values[here, column], values[here, column + one] = min(work + interruption, wait), min(work, wait)
        if job.floats:
            values[here, whole - 1] = min(values[here, whole - 1], interruption + ending)
        unstarted = min(multiplier + values[after, whole - 1], barred + values[after, whole])
        values[here, whole] = values[here, whole + 1] = unstarted


@pasted_kernel
def _window(job: Record, slots: int, most: float) -> tuple[int, int]:
    """The slots outside which any way costs the job more than `most`, even with no multipliers."""
    opens, closes = min(job.release, slots), slots
    if job.tardiness > 0 and job.late_due + most / job.tardiness + 1 < slots:
        closes = job.late_due + int(most / job.tardiness) + 1
    rate = min(job.earliness, job.wip)
    if rate > 0 and job.early_due - job.duration - most / rate - 1 > opens:
        opens = job.early_due - job.duration - int(most / rate) - 1
    return min(opens, job.kept_start, closes), closes


@pasted_kernel
def _cheapest_piece(
    grid: Grid, job: Record, length: int, summed: Floats, off_fee: float
) -> tuple[float, int]:
    """The least that the job pays for a single piece, and its end: from the due time outwards."""
    soonest, latest = max(job.release + length, job.kept_end), min(len(grid.owners), job.kept_start + length)
    least, best_end, middle = np.inf, 0, min(max(job.early_due, soonest), latest)
    for step in (1, -1):
        end = middle
        while soonest <= end <= latest:
            own = _ending_cost(job, end, off_fee)
            if own >= least and end != middle:
                break
            paid = own + summed[end] - summed[end - length]
            if paid < least and grid.owned_before[end] - grid.owned_before[end - length] == job.kept:
                least, best_end = paid, end
            end += step
    return least, best_end


@pasted_kernel
def _follow(
    grid: Grid, index: int, multipliers: Floats, off_fee: float, values: Floats, slot: int, use: Floats
) -> int:
    """Add the job's cheapest way, from `slot` on, to the use of the slots. Returns where it ends."""
    job = grid.jobs[index]
    left, state = job.duration, RUNNING
    while left > 0:
        owner, started = grid.owners[slot], left < job.duration
        work = multipliers[slot] + values[slot + 1, 2 * left - 1]
        if started and state == WAITING:
            work += job.interruption
        wait = values[slot + 1, 2 * left] + (job.wip if started else 0.0)
        state = WAITING
        if owner == index or (owner == OPEN and slot >= job.release and work <= wait):
            use[slot] += 1
            left, state = left - 1, RUNNING
        slot += 1
    resuming = 0.0
    while values[slot, state] < _ending_cost(job, slot, off_fee) + resuming:
        slot, state, resuming = slot + 1, WAITING, job.interruption
    return slot


@bare_kernel
def solve_subproblem(
    grid: Grid, multipliers: Floats, summed: Floats, off_fee: float, values: Floats, use: Floats
) -> tuple[float, int]:
    """Add every job's cheapest way to `use`. Returns what they pay and how many are off time."""
    paid, off_time = 0.0, 0
    for index in range(len(grid.jobs)):
        job, least, end, length = grid.jobs[index], np.inf, 0, 0
        for floating in range(1 + job.floats):
            tried = 1 if floating else job.duration
            cost, ends = _cheapest_piece(grid, job, tried, summed, off_fee)
            if cost + floating * job.interruption < least:
                least, end, length = cost + floating * job.interruption, ends, tried
        if grid.splits and not job.floats and least > job.interruption:
            opens, closes = _window(job, len(multipliers), least)
            fill_values(grid, index, multipliers, off_fee, opens, closes, values, _FIRST)
            least, length = values[opens, 2 * job.duration], 0
            if least < np.inf:
                end = _follow(grid, index, multipliers, off_fee, values, opens, use)
        for slot in range(end - length, end):
            use[slot] += 1
        paid += least
        off_time += not job.early_due <= end <= job.late_due
    return paid, off_time
