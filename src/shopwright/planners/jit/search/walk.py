"""Metropolis steps on a tape, at one temperature.

Every segment of the tape carries its price, and every job its span; a step prices only the stretch that
it changes. Caps are met by penalties, and the best tape that keeps them all is recorded.
"""

import math
from typing import NamedTuple

import numpy as np

from shopwright.engine.arrays import Records
from shopwright.engine.kernels import RandomState, bare_kernel, pasted_kernel, random_below, random_unit
from shopwright.planners.jit.machine import IDLE, NEVER
from shopwright.planners.jit.search.moves import draft_move, propose, segment_at, worth_pricing
from shopwright.planners.jit.search.tape import Shop, price

# The number of segments and the figures of a tape. Its makespan is in open time.
TOTALS = np.dtype([("count", "i8"), ("makespan", "i8"), ("cost", "f8"), ("off_time", "i8"), ("faults", "i8")])
NOW, BEST = 0, 1
BY_COST, BY_MAKESPAN, BY_OFF_TIME = 0, 1, 2


class Walk(NamedTuple):
    tape: Records
    draft: Records
    best: Records
    totals: Records  # of NOW and of BEST, whose count is 0 until there is one
    rng: RandomState


class Steering(NamedTuple):
    """What the walk is drawn towards, and at what price for each unit that it is away."""

    temperature: float
    makespan: int
    makespan_weight: float
    off_time: int
    off_time_weight: float
    fault_weight: float
    segment_weight: float  # or heat would shatter jobs that are cheap to interrupt
    focus: int  # the first of the segments that are moved
    focus_size: int


class Judge(NamedTuple):
    """Which tapes may be recorded, and which figure ranks them before the cost."""

    by: int
    makespan: int
    cost: float
    off_time: int
    kept_end: int  # no makespan counts as less than that of the locked pieces


@bare_kernel
def walk_steps(shop: Shop, walk: Walk, steering: Steering, judge: Judge, steps: int) -> None:
    """With 0 steps, price a fresh tape. Its totals then hold its cost and off_time already."""
    jobs, seams, tape, draft, rng, now = (
        shop.jobs,
        shop.seams,
        walk.tape,
        walk.draft,
        walk.rng,
        walk.totals[NOW],
    )
    for _ in range(max(steps, 1)):
        pull = steering.fault_weight * (now.faults > 0) + steering.off_time_weight * (
            now.off_time > steering.off_time
        )
        pull += np.inf if now.makespan > steering.makespan else 0.0
        if steps == 0:
            low, high, size = 0, now.count, now.count
            _copy(tape, 0, draft, 0, size)
            for job in range(len(jobs)):
                jobs[job].first, jobs[job].last = NEVER, 0
        else:
            move = propose(
                jobs, shop.splits, tape, now.count, _pick(jobs, tape, now.count, steering, rng), rng
            )
            most = 8 * steering.temperature + 2 * pull
            if not worth_pricing(jobs, tape, now.count, move, most, rng):
                continue
            low, high, size = draft_move(tape, now.count, move, draft)
            if now.count + size - (high - low) + 4 > len(tape):
                continue
        cost, off_time, faults = price(jobs, seams, shop.preemption, draft, size), now.off_time, now.faults
        if cost == np.inf:
            continue
        for at in range(size):
            off_time += draft[at].off
            faults += draft[at].faults
        for at in range(low, high):
            cost -= tape[at].cost
            off_time -= tape[at].off
            faults -= tape[at].faults
        makespan = now.makespan
        if high == now.count:
            makespan = draft[size - 1].start if draft[size - 1].job == IDLE else draft[size - 1].end
        if steps == 0:
            cost, off_time = 0.0, now.off_time
        elif makespan > steering.makespan >= now.makespan:
            continue
        else:
            rise = cost + steering.fault_weight * (faults - now.faults)
            rise += steering.segment_weight * (size - (high - low))
            rise += steering.makespan_weight * _further(makespan, now.makespan, steering.makespan)
            rise += steering.off_time_weight * _further(off_time, now.off_time, steering.off_time)
            heat = steering.temperature
            if rise > 0 and (rise > 12 * heat or random_unit(rng) > math.exp(-rise / heat)):
                continue
        _splice(jobs, tape, now.count, low, high, draft, size)
        now.count += size - (high - low)
        now.makespan, now.cost, now.off_time, now.faults = makespan, now.cost + cost, off_time, faults
        if _is_record(walk.totals, judge):
            _copy(tape, 0, walk.best, 0, now.count)
            walk.totals[BEST] = now


@pasted_kernel
def _pick(jobs: Records, tape: Records, count: int, steering: Steering, rng: RandomState) -> int:
    """A segment in focus, or now and then the first piece of its job, wherever that lies."""
    size = min(steering.focus_size, count)
    at = min(steering.focus, count - size) + random_below(rng, size)
    if size < count and tape[at].job != IDLE and random_unit(rng) < 0.15:
        return segment_at(tape, count, at, jobs[tape[at].job].first)
    return at


@pasted_kernel
def _further(new: int, old: int, aim: int) -> int:
    return max(new, aim) - max(old, aim)


@pasted_kernel
def _copy(source: Records, start: int, target: Records, to: int, count: int) -> None:
    """Safe within one array too."""
    if to <= start:
        for at in range(count):
            target[to + at] = source[start + at]
    else:
        for at in range(count - 1, -1, -1):
            target[to + at] = source[start + at]


@pasted_kernel
def _splice(jobs: Records, tape: Records, count: int, low: int, high: int, draft: Records, size: int) -> None:
    if size != high - low:
        _copy(tape, high, tape, low + size, count - high)
    _copy(draft, 0, tape, low, size)
    for at in range(size):
        if draft[at].job != IDLE:
            job = jobs[draft[at].job]
            if job.first_drafted == at and job.first >= draft[0].start:
                job.first = draft[at].start
            if job.last_drafted == at and job.last <= draft[size - 1].end:
                job.last = draft[at].end


@pasted_kernel
def _is_record(totals: Records, judge: Judge) -> bool:
    now, best = totals[NOW], totals[BEST]
    if now.faults or now.makespan > judge.makespan or now.cost > judge.cost or now.off_time > judge.off_time:
        return False
    if best.count == 0:
        return True
    ahead = 0
    if judge.by == BY_MAKESPAN:
        ahead = max(best.makespan, judge.kept_end) - max(now.makespan, judge.kept_end)
    elif judge.by == BY_OFF_TIME:
        ahead = best.off_time - now.off_time
    return ahead > 0 or (ahead == 0 and now.cost < best.cost - 1e-10 * abs(best.cost))
