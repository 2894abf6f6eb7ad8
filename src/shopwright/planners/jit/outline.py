"""Schedules from outlines: pieces that may overlap, and that leave out most work of the floating jobs."""

import heapq

import numpy as np

from shopwright.engine.arrays import Ints
from shopwright.planners.jit.first import OpenTime
from shopwright.planners.jit.machine import NEVER, Machine, Schedule

Piece = tuple[int, int, int]


def timely_outline(machine: Machine, floats: bool = True) -> Ints:
    """The jobs in order of due time, at the best times for that order. They may float where that pays."""
    order = np.argsort(machine.jobs["due"], kind="stable")
    order = order[machine.jobs["work"][order] > 0]
    jobs = machine.jobs[order]
    due = machine.open_before(jobs["due"])
    pays = floats & (jobs["interruption"] < jobs["work"] * (jobs["earliness"] + jobs["tardiness"]) / 2)
    lengths = np.where(machine.may_float[order] & pays & (np.cumsum(jobs["work"]) <= due), 1, jobs["work"])
    done = np.cumsum(lengths)
    idle = _best_idling((due - done).tolist(), jobs["earliness"].tolist(), jobs["tardiness"].tolist())
    spare = machine.open_before(np.array([machine.caps.makespan]))[0] - done[-1]
    ends = machine.real_end(done + np.maximum(0, np.minimum(idle, spare)))
    return np.column_stack([order, ends - lengths, ends])


def _best_idling(wanted: list[int], earliness: list[float], tardiness: list[float]) -> Ints:
    """The idle time up to each job, which never falls: isotonic regression, by a heap of the cost's kinks."""
    kinks: list[tuple[int, float]] = []
    best = []
    for idle, early, late in zip(wanted, earliness, tardiness, strict=True):
        heapq.heappush(kinks, (-idle, early + late))
        while kinks and kinks[0][1] <= late:
            late -= heapq.heappop(kinks)[1]
        if kinks:
            heapq.heapreplace(kinks, (kinks[0][0], kinks[0][1] - late))
        best.append(-kinks[0][0] if kinks else 0)
    return np.minimum.accumulate(best[::-1])[::-1]


def from_outline(machine: Machine, outline: Ints) -> Schedule:
    """Push overlapping pieces later, then fit the missing work into the gaps. It may break the caps."""
    jobs, open_time, whole = machine.jobs, OpenTime(machine), not machine.model.preemption
    pieces: list[Piece] = []
    missing, releases = jobs["work"].tolist(), jobs["release"].tolist()
    now, last_start = 0, {}
    for job, start, end in outline[np.argsort(outline[:, 1] + outline[:, 2], kind="stable")].tolist():
        pieces += open_time.fill(job, max(now, start, releases[job]), end - start, whole)
        _, last_start[job], now = pieces[-1]
        missing[job] -= end - start
    gaps = _Gaps(np.concatenate([np.array(pieces, np.int64).reshape(-1, 3)[:, 1:], machine.closed]))
    for job in sorted(last_start, key=last_start.__getitem__):
        pieces += gaps.fit(job, releases[job], last_start[job], missing[job])
    return machine.measure(np.array(pieces, np.int64).reshape(-1, 3))


class _Gaps:
    def __init__(self, taken: Ints) -> None:
        taken = taken[np.argsort(taken[:, 0])]
        starts, ends = np.r_[0, taken[:, 1]], np.r_[taken[:, 0], NEVER]
        self._starts, self._ends = starts[ends > starts], ends[ends > starts]

    def fit(self, job: int, earliest: int, latest: int, work: int) -> list[Piece]:
        """Into the snuggest gap before `latest`, else the widest ones, else the first ones after it."""
        pieces = []
        while work > 0:
            starts = np.maximum(self._starts, earliest)
            room = self._ends - starts
            before = np.where(self._ends <= latest, room, 0)
            if before.max() >= work:
                gap = np.where(before >= work, before, NEVER).argmin()
            else:
                gap = before.argmax() if before.max() > 0 else (room > 0).argmax()
            length = int(min(work, room[gap]))
            pieces.append((job, int(starts[gap]), int(starts[gap]) + length))
            self._starts[gap], work = starts[gap] + length, work - length
        return pieces
