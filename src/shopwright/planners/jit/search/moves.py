"""The one move of the search: two ranges of time trade places, and what lies between them slides.

With one range empty this inserts, with whole segments it swaps, with ranges of one length nothing else
moves, and a range that ends within a segment splits a job or joins its pieces. Ranges are cut from
lengths and due times that occur in the schedule, so a move costs the same however fine the time steps.
"""

from shopwright.engine.arrays import Records
from shopwright.engine.kernels import RandomState, pasted_kernel, random_below, random_unit
from shopwright.planners.jit.machine import IDLE

_NEAR = 7  # segments
_FAR = 400

Move = tuple[int, int, int, int, int]  # a segment near it, then the start and end of each range


@pasted_kernel
def segment_at(segments: Records, count: int, near: int, time: int) -> int:
    low, high = max(near - _NEAR, 0), min(near + _NEAR, count - 1)
    if segments[low].start <= time < segments[high].end:
        while segments[near].start > time:
            near -= 1
        while segments[near].end <= time:
            near += 1
        return near
    low, high = 0, count - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if segments[middle].end <= time else (low, middle)
    return low


@pasted_kernel
def _lateness(jobs: Records, segments: Records, at: int) -> int:
    return 0 if segments[at].job == IDLE else abs(segments[at].end - jobs[segments[at].job].aim)


@pasted_kernel
def _mover(
    jobs: Records, splits: bool, segments: Records, count: int, at: int, other: int, rng: RandomState
) -> tuple[int, int]:
    """A segment, a part of it, or it and its next neighbours."""
    start, end, idle = segments[at].start, segments[at].end, segments[at].job == IDLE
    draw = random_unit(rng)
    if draw > 0.85:
        return start, segments[min(count - 1, at + 1 + (draw > 0.95))].end
    if end - start == 1 or draw > (0.75 if idle else 0.5 if splits else -1.0):
        return start, end
    kind = random_below(rng, 8)
    if kind < 2:
        amount = 1
    elif kind < 4 and not idle:
        return start, end - 1
    elif kind < 6:
        amount = _lateness(jobs, segments, min(at, other) + random_below(rng, abs(other - at) + 1))
    elif kind == 6:
        amount = segments[other].end - segments[other].start
    else:
        amount = 0
    if not 0 < amount < end - start:
        amount = 1 + int((end - start - 1) * random_unit(rng) ** 2)
    forwards = (other > at) == (random_unit(rng) < 0.8)
    return (end - amount, end) if forwards else (start, start + amount)


@pasted_kernel
def propose(jobs: Records, splits: bool, segments: Records, count: int, at: int, rng: RandomState) -> Move:
    """A move of segment `at`, or of a part of it. Ranges that overlap are no move."""
    draw = random_unit(rng)
    far = draw < 0.15
    reach = min(count, _FAR) if far else _NEAR
    distance = 1 + int(reach * random_unit(rng) * (1.0 if far else random_unit(rng)))
    forwards = random_unit(rng) < 0.5
    other = min(at + distance, count - 1) if forwards else max(at - distance, 0)
    start, end = _mover(jobs, splits, segments, count, at, other, rng)
    point = segments[other].end if forwards else segments[other].start
    shape = 2 if far and random_unit(rng) < 0.8 else random_below(rng, 3)
    if draw > 0.8 and segments[at].job != IDLE:
        job = jobs[segments[at].job]
        point = job.aim if draw > 0.88 else job.last if draw > 0.84 else job.first
        point = min(point, segments[count - 1].end)
        other = segment_at(segments, count, at, point - 1)
        if draw > 0.88 and shape == 0 and point < end:
            point -= end - start
        elif 0.84 < draw <= 0.88:
            point = segments[other].start
        forwards = True
    if shape == 0:
        low, high = point, point
    elif shape == 1 and not far and segments[other].job != IDLE:
        low, high = segments[other].start, segments[other].end
    else:
        low, high = (point - (end - start), point) if forwards else (point, point + end - start)
    low, high = max(low, 0), min(max(high, 0), segments[count - 1].end)
    if not splits:
        low, high = _snapped(segments, count, other, low), _snapped(segments, count, other, high)
    if high > end:
        return at, start, end, (high if low < end else low), high
    return at, low, (low if high > start else high), start, end


@pasted_kernel
def _snapped(segments: Records, count: int, near: int, time: int) -> int:
    segment = segments[segment_at(segments, count, near, time)]
    if segment.job == IDLE:
        return time
    return segment.start if time - segment.start < segment.end - time else segment.end


@pasted_kernel
def worth_pricing(
    jobs: Records, segments: Records, count: int, move: Move, most: float, rng: RandomState
) -> bool:
    """Pricing takes time in proportion to a move's reach, so most long moves are turned down unpriced."""
    near, first_start, first_end, second_start, second_end = move
    lengths = (first_end - first_start, second_end - second_start)
    if first_end > second_start or (lengths[0] > 0) + (lengths[1] > 0) + (second_start > first_end) < 2:
        return False
    first = segment_at(segments, count, near, first_start)
    second = segment_at(segments, count, near, second_start)
    if second - first <= 2 * _NEAR:
        return True
    if lengths[0] != lengths[1] and random_unit(rng) * (second - first) > _NEAR:
        return False
    rise = _rough_rise(jobs, segments, first, first_start, first_end, second_end - first_end)
    rise += _rough_rise(jobs, segments, second, second_start, second_end, first_start - second_start)
    return rise <= most


@pasted_kernel
def _rough_rise(jobs: Records, segments: Records, at: int, start: int, end: int, shift: int) -> float:
    """An optimistic guess at what the jobs in a range pay more if it is shifted."""
    rise = 0.0
    while start < end:
        until = min(end, segments[at].end)
        if segments[at].job != IDLE:
            job = jobs[segments[at].job]
            whole = start == job.first and until == job.last
            if whole or until + shift > job.last:
                new, old = until + shift - job.aim, job.last - job.aim
                rise += max(job.tardiness * new, -job.earliness * new)
                rise -= max(job.tardiness * old, -job.earliness * old)
            if not whole:
                first = until if start == job.first and until < segments[at].end else job.first
                longer = max(job.first - start - shift, until + shift - job.last, 0)
                rise += job.wip * (longer - (shift if start == first and shift > 0 else 0))
        start, at = until, at + 1
    return rise


@pasted_kernel
def append(segments: Records, near: int, start: int, end: int, draft: Records, size: int) -> int:
    """Copy a range that starts in segment `near` to the end of the draft. Returns the draft's size."""
    while start < end:
        length = min(end, segments[near].end) - start
        if draft[size - 1].job != segments[near].job:
            draft[size].job = segments[near].job
            draft[size].start = draft[size].end = draft[size - 1].end
            size += 1
        draft[size - 1].end += length
        start += length
        near += 1
    return size


@pasted_kernel
def draft_move(segments: Records, count: int, move: Move, draft: Records) -> tuple[int, int, int]:
    """Write the stretch as the move leaves it. Returns the segments it replaces, and its size."""
    near, first_start, first_end, second_start, second_end = move
    first = segment_at(segments, count, near, first_start)
    middle = segment_at(segments, count, first, first_end)
    second = segment_at(segments, count, middle, second_start)
    rest = segment_at(segments, count, second, second_end)
    low = segment_at(segments, count, first, first_start - 1)
    draft[0].job = (
        segments[low].job
        if first_start > 0
        else segments[second if second_end > second_start else middle].job
    )
    draft[0].start, draft[0].end = segments[low].start, first_start
    size = append(segments, second, second_start, second_end, draft, 1)
    size = append(segments, middle, first_end, second_start, draft, size)
    size = append(segments, first, first_start, first_end, draft, size)
    return low, rest + 1, append(segments, rest, second_end, segments[rest].end, draft, size)
