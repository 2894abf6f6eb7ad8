"""A first plan: always work on the ready job whose deadline, or a later job's, comes first.

Without locks this meets the deadlines and the horizon whenever any plan does (Blazewicz, 1976).
"""

import heapq
import math
from bisect import bisect_right
from collections.abc import Sequence

from shopwright.planners.jit.shop.problem import Shop
from shopwright.planners.jit.shop.schedule import Placement
from shopwright.shopfloor.precedence import in_order
from shopwright.shopfloor.working_time import merged

Piece = tuple[int, int, int]  # job, start, end


def earliest_deadline_first(shop: Shop, kept: Sequence[Placement], until: int) -> list[Piece]:
    """The pieces beside the kept ones. They may break deadlines and caps."""
    closed = merged([(0, until), *shop.machines[0].downtime, *(each[:2] for each in kept)])
    reopens = [end for _, end in closed]
    left, ends = [operation.modes[0].duration for operation in shop.operations], [0] * len(shop.jobs)
    for each in kept:
        left[each.operation] -= each.end - each.start
        ends[each.operation] = max(ends[each.operation], each.end)
    urgency, followers = _urgency(shop, kept)
    waits_for = [len(job.after) for job in shop.jobs]
    coming = sorted((job.release, index) for index, job in enumerate(shop.jobs) if not job.after)
    ready: list[tuple[float, float, int]] = []
    pieces: list[Piece] = []
    must_go_first = next(
        (at for at, each in enumerate(shop.operations) if each.running and left[at] > 0), None
    )
    now = 0
    while coming or ready:
        now = now if ready else max(now, coming[0][0])
        stop = bisect_right(reopens, now)
        if stop < len(closed) and closed[stop][0] <= now:
            now, stop = closed[stop][1], stop + 1
        while coming and coming[0][0] <= now:
            index = heapq.heappop(coming)[1]
            heapq.heappush(ready, (*urgency[index], index))
        job, length = ready[0][2], math.inf
        if must_go_first not in (None, job) and not any(each.start < now for each in kept):
            job, length = must_go_first or 0, 1
        must_go_first = None
        changes = (coming[0][0] if coming else math.inf, closed[stop][0] if stop < len(closed) else math.inf)
        if (end := int(min(now + min(left[job], length), *changes))) > now:
            begun = pieces.pop()[1] if pieces and pieces[-1][::2] == (job, now) else now
            pieces.append((job, begun, end))
            left[job], ends[job], now = left[job] - (end - now), max(ends[job], end), end
        while ready and left[done := ready[0][2]] <= 0:
            heapq.heappop(ready)
            for later in followers[done]:
                waits_for[later] -= 1
                if not waits_for[later]:
                    release = max(shop.jobs[later].release, *(ends[at] for at in shop.jobs[later].after))
                    heapq.heappush(coming, (release, later))
    return pieces


def _urgency(shop: Shop, kept: Sequence[Placement]) -> tuple[list[tuple[float, float]], list[list[int]]]:
    """Each job's deadline and due time, made no later than those of the jobs that come after it."""
    urgency = [
        (math.inf if job.deadline is None else job.deadline, math.inf if job.due is None else job.due)
        for job in shop.jobs
    ]
    kept_start = {each.operation: each.start for each in sorted(kept, reverse=True)}
    followers: list[list[int]] = [[] for _ in shop.jobs]
    for later in reversed(in_order({index: job.after for index, job in enumerate(shop.jobs)})):
        deadline, due = min(urgency[later][0], kept_start.get(later, math.inf)), urgency[later][1]
        for earlier in shop.jobs[later].after:
            followers[earlier].append(later)
            urgency[earlier] = (min(urgency[earlier][0], deadline), min(urgency[earlier][1], due))
    return urgency, followers
