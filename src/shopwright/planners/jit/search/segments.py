"""A schedule as a list of segments, each a piece of a job or idle time, and the cost of a stretch of it.

The list runs in open time: closed stretches are cut out and leave seams. Segments lie end to end, and
neighbours never belong to one job. A job's cost is spread over its segments so that a change within a
stretch alters the costs of that stretch alone.
"""

from typing import NamedTuple

import numpy as np

from shopwright.engine.arrays import Records
from shopwright.engine.kernels import pasted_kernel
from shopwright.planners.jit.machine import IDLE, JOB, NEVER, Machine, Schedule

# `faults` counts interruptions where none is allowed.
SEGMENT = np.dtype(
    [("job", "i8"), ("start", "i8"), ("end", "i8"), ("cost", "f8"), ("off", "i4"), ("faults", "i4")]
)
# `closed` is the closed time before the seam; `left` and `right` are the jobs locked against its sides.
SEAM = np.dtype([(name, "i8") for name in ("at", "closed", "left", "right")])
# In open time: the due time, and the job's span in the list. Then its outer segments in a draft.
_PLACES = ("aim", "first", "last", "first_drafted", "last_drafted")
PLACED_JOB = np.dtype(JOB.descr + [(name, "i8") for name in _PLACES])


class Instance(NamedTuple):
    jobs: Records
    seams: Records  # ends with one that is never reached
    preemption: bool
    splits: bool  # whether interrupting is allowed and can pay


def instance_of(machine: Machine) -> Instance:
    jobs = np.zeros(len(machine.jobs), PLACED_JOB)
    for name in JOB.names or ():
        jobs[name] = machine.jobs[name]
    jobs["aim"] = machine.open_before(jobs["due"])
    starting = {start: job for job, start, _ in machine.kept.tolist()}
    ending = {end: job for job, _, end in machine.kept.tolist()}
    seams = np.zeros(len(machine.closed) + 1, SEAM)
    seams["at"], seams["closed"] = np.r_[machine.seams[0], NEVER], machine.seams[1]
    seams["left"][:-1] = [starting.get(start, IDLE) for start in machine.closed[:, 0].tolist()]
    seams["right"][:-1] = [ending.get(end, IDLE) for end in machine.closed[:, 1].tolist()]
    return Instance(jobs, seams, machine.model.preemption, machine.splits)


def to_segments(machine: Machine, schedule: Schedule) -> Records:
    job, start, end = schedule.pieces.T
    length = machine.open_before(np.array([max(machine.caps.makespan, schedule.makespan)]))
    edges = np.r_[0, np.column_stack([machine.open_before(start), machine.open_before(end)]).ravel(), length]
    owners = np.r_[IDLE, np.column_stack([job, np.full_like(job, IDLE)]).ravel()]
    filled = edges[1:] > edges[:-1]
    owners, starts = owners[filled], edges[:-1][filled]
    fresh = np.r_[True, owners[1:] != owners[:-1]]
    starts = starts[fresh]
    segments = np.zeros(len(starts), SEGMENT)
    segments["job"], segments["start"], segments["end"] = owners[fresh], starts, np.r_[starts[1:], length]
    return segments


def from_segments(machine: Machine, segments: Records) -> Schedule:
    seams = machine.seams[0]
    edges = np.union1d(np.r_[segments["start"], segments["end"][-1]], seams[seams < segments["end"][-1]])
    owners = segments["job"][np.searchsorted(segments["start"], edges[:-1], side="right") - 1]
    ends = machine.real_end(edges[1:])
    return machine.measure(np.column_stack([owners, ends - np.diff(edges), ends])[owners != IDLE])


@pasted_kernel
def seam_from(seams: Records, time: int) -> int:
    """The first seam at or after an open time."""
    low, high = 0, len(seams) - 1
    while low < high:
        middle = (low + high) // 2
        if seams[middle].at < time:
            low = middle + 1
        else:
            high = middle
    return low


@pasted_kernel
def price(jobs: Records, seams: Records, preemption: bool, draft: Records, size: int) -> float:
    """Price the segments that are to replace the same stretch of the list; inf if one starts too soon."""
    for at in range(size):
        if draft[at].job != IDLE:
            jobs[draft[at].job].last_drafted = at
        if draft[size - 1 - at].job != IDLE:
            jobs[draft[size - 1 - at].job].first_drafted = size - 1 - at
    opens, closes = draft[0].start, draft[size - 1].end
    seam, total = seam_from(seams, opens), 0.0
    for at in range(size):
        segment = draft[at]
        segment.cost, segment.off, segment.faults = 0.0, 0, 0
        if segment.job == IDLE:
            continue
        job = jobs[segment.job]
        while seams[seam].at < segment.start:
            seam += 1
        pieces = 1
        if seams[seam].at == segment.start:
            pieces -= seams[seam].right == segment.job
            seam += 1
        start = segment.start + seams[seam].closed
        while seams[seam].at < segment.end:
            pieces += 1 - (seams[seam].left == segment.job) - (seams[seam].right == segment.job)
            seam += 1
        if seams[seam].at == segment.end:
            pieces -= seams[seam].left == segment.job
        if start < job.release:
            return np.inf
        cost = 0.0
        if job.first_drafted == at and job.first >= opens:
            pieces += job.kept_pieces - 1
            cost += job.wip * (job.due - job.duration - min(start, job.kept_start))
        if job.last_drafted == at and job.last <= closes:
            late = max(segment.end + seams[seam].closed, job.kept_end) - job.due
            cost += job.wip * late + max(job.tardiness * late, -job.earliness * late)
            cost += job.late_fee * (late > 0) + job.early_fee * (late < 0)
            segment.off = late != 0
        segment.cost = cost + job.interruption * pieces
        segment.faults = 0 if preemption else pieces
        total += segment.cost
    return total
