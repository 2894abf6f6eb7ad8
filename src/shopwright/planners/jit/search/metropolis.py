"""Metropolis steps on a list of segments, at one temperature.

Every segment carries its cost, and every job its span; a step prices only the stretch that it changes. Caps
are met by penalties, and the best list that keeps them all is recorded.
"""

from typing import NamedTuple

import numpy as np

from shopwright.engine.annealing import accepts
from shopwright.engine.arrays import Records
from shopwright.engine.kernels import RandomState, bare_kernel, pasted_kernel, random_below, random_unit
from shopwright.planners.jit.machine import IDLE, NEVER
from shopwright.planners.jit.search.moves import draft_move, propose, segment_at, worth_pricing
from shopwright.planners.jit.search.segments import Instance, price

# The number of segments and the figures of their schedule. Its makespan is in open time.
TOTALS = np.dtype([("count", "i8"), ("makespan", "i8"), ("cost", "f8"), ("off_time", "i8"), ("faults", "i8")])
NOW, BEST = 0, 1
BY_MAKESPAN, BY_OFF_TIME = 0, 2  # places in MEASURES


class Walk(NamedTuple):
    segments: Records
    draft: Records
    best: Records
    totals: Records  # of NOW and of BEST, whose count is 0 until there is one
    rng: RandomState


class Penalties(NamedTuple):
    """What the walk is drawn towards, and at what price for each unit that it is away."""

    temperature: float
    makespan: int
    makespan_weight: float
    off_time: int
    off_time_weight: float
    fault_weight: float
    segment_weight: float  # or a high temperature would shatter jobs that are cheap to interrupt
    focus: int  # the first of the segments that are moved
    focus_size: int


class Ranking(NamedTuple):
    """Which schedules may be recorded, and which figure ranks them before the cost."""

    by: int
    makespan: int
    cost: float
    off_time: int
    kept_end: int  # no makespan counts as less than that of the locked pieces


@bare_kernel
def walk_steps(instance: Instance, walk: Walk, penalties: Penalties, ranking: Ranking, steps: int) -> None:
    """With 0 steps, price a fresh list. Its totals then hold its cost and off_time already."""
    jobs, seams, now = instance.jobs, instance.seams, walk.totals[NOW]
    segments, draft, rng = walk.segments, walk.draft, walk.rng
    for _ in range(max(steps, 1)):
        pull = penalties.fault_weight * (now.faults > 0)
        pull += penalties.off_time_weight * (now.off_time > penalties.off_time)
        pull += np.inf if now.makespan > penalties.makespan else 0.0
        if steps == 0:
            low, high, size = 0, now.count, now.count
            _copy(segments, 0, draft, 0, size)
            for job in range(len(jobs)):
                jobs[job].first, jobs[job].last = NEVER, 0
        else:
            picked = _pick(jobs, segments, now.count, penalties, rng)
            move = propose(jobs, instance.splits, segments, now.count, picked, rng)
            most = 8 * penalties.temperature + 2 * pull
            if not worth_pricing(jobs, segments, now.count, move, most, rng):
                continue
            low, high, size = draft_move(segments, now.count, move, draft)
            if now.count + size - (high - low) + 4 > len(segments):
                continue
        cost = price(jobs, seams, instance.preemption, draft, size)
        off_time, faults = now.off_time, now.faults
        if cost == np.inf:
            continue
        for at in range(size):
            off_time += draft[at].off
            faults += draft[at].faults
        for at in range(low, high):
            cost -= segments[at].cost
            off_time -= segments[at].off
            faults -= segments[at].faults
        makespan = now.makespan
        if high == now.count:
            makespan = draft[size - 1].start if draft[size - 1].job == IDLE else draft[size - 1].end
        if steps == 0:
            cost, off_time = 0.0, now.off_time
        elif makespan > penalties.makespan >= now.makespan:
            continue
        else:
            rise = cost + penalties.fault_weight * (faults - now.faults)
            rise += penalties.segment_weight * (size - (high - low))
            rise += penalties.makespan_weight * _further(makespan, now.makespan, penalties.makespan)
            rise += penalties.off_time_weight * _further(off_time, now.off_time, penalties.off_time)
            if not accepts(rise, penalties.temperature, rng):
                continue
        _splice(jobs, segments, now.count, low, high, draft, size)
        now.count += size - (high - low)
        now.makespan, now.cost, now.off_time, now.faults = makespan, now.cost + cost, off_time, faults
        if _is_record(walk.totals, ranking):
            _copy(segments, 0, walk.best, 0, now.count)
            walk.totals[BEST] = now


@pasted_kernel
def _pick(jobs: Records, segments: Records, count: int, penalties: Penalties, rng: RandomState) -> int:
    """A segment in focus, or now and then the first piece of its job, wherever that lies."""
    size = min(penalties.focus_size, count)
    at = min(penalties.focus, count - size) + random_below(rng, size)
    if size < count and segments[at].job != IDLE and random_unit(rng) < 0.15:
        return segment_at(segments, count, at, jobs[segments[at].job].first)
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
def _splice(
    jobs: Records, segments: Records, count: int, low: int, high: int, draft: Records, size: int
) -> None:
    if size != high - low:
        _copy(segments, high, segments, low + size, count - high)
    _copy(draft, 0, segments, low, size)
    for at in range(size):
        if draft[at].job != IDLE:
            job = jobs[draft[at].job]
            if job.first_drafted == at and job.first >= draft[0].start:
                job.first = draft[at].start
            if job.last_drafted == at and job.last <= draft[size - 1].end:
                job.last = draft[at].end


@pasted_kernel
def _is_record(totals: Records, ranking: Ranking) -> bool:
    now, best = totals[NOW], totals[BEST]
    is_within = now.makespan <= ranking.makespan and now.off_time <= ranking.off_time
    if now.faults or not is_within or now.cost > ranking.cost:
        return False
    if best.count == 0:
        return True
    ahead = 0
    if ranking.by == BY_MAKESPAN:
        ahead = max(best.makespan, ranking.kept_end) - max(now.makespan, ranking.kept_end)
    elif ranking.by == BY_OFF_TIME:
        ahead = best.off_time - now.off_time
    return ahead > 0 or (ahead == 0 and now.cost < best.cost - 1e-10 * abs(best.cost))
