"""A first plan and first bounds, without compiled code."""

import bisect
import heapq

import numpy as np

from shopwright.engine.arrays import Ints
from shopwright.planners.jit.machine import NEVER, Caps, Machine, Schedule, ending_costs


class OpenTime:
    """The stretches in which the machine can still take work."""

    def __init__(self, machine: Machine) -> None:
        self._starts = [0, *machine.closed[:, 1].tolist()]
        self._ends = [*machine.closed[:, 0].tolist(), NEVER]

    def fill(self, job: int, earliest: int, work: int, whole: bool) -> list[tuple[int, int, int]]:
        """The soonest pieces that hold `work`; with `whole`, the soonest single piece."""
        pieces = []
        stretch = bisect.bisect_right(self._ends, earliest)
        while work > 0:
            start = max(earliest, self._starts[stretch])
            length = min(work, self._ends[stretch] - start)
            if length == work or (length > 0 and not whole):
                pieces.append((job, start, start + length))
                work -= length
            stretch += 1
        return pieces

    def room_before(self, time: int) -> int:
        stretch = bisect.bisect_left(self._ends, time)
        return max(0, time - self._starts[stretch])

    def take(self, start: int, end: int) -> bool:
        """Close a stretch, if all of it is open."""
        stretch = bisect.bisect_left(self._ends, end)
        if self._starts[stretch] > start:
            return False
        self._ends.insert(stretch, start)
        self._starts.insert(stretch + 1, end)
        return True


def first_schedule(machine: Machine) -> Schedule | None:
    """Never idles while a job waits, and takes the one due first. It may break the caps.

    None proves that a partly locked job cannot be finished in one piece.
    """
    jobs, open_time, whole = machine.jobs, OpenTime(machine), not machine.model.preemption
    pieces = around_locked_pieces(machine, open_time) if whole else []
    if pieces is None:
        return None
    unplanned = (jobs["work"] > 0) & ~(whole & (jobs["kept_pieces"] > 0))
    columns = [jobs[name][unplanned].tolist() for name in ("release", "due", "work")]
    coming = sorted(zip(*columns, np.flatnonzero(unplanned).tolist(), strict=True), reverse=True)
    waiting: list[tuple[int, int, int]] = []
    now = 0
    while coming or waiting:
        now = now if waiting else max(now, coming[-1][0])
        while coming and coming[-1][0] <= now:
            heapq.heappush(waiting, coming.pop()[1:])
        _, work, job = heapq.heappop(waiting)
        pieces += open_time.fill(job, now, work, whole)
        now = pieces[-1][2]
    return machine.measure(np.array(pieces, np.int64).reshape(-1, 3))


def around_locked_pieces(machine: Machine, open_time: OpenTime) -> list[tuple[int, int, int]] | None:
    """Grow each partly locked job into one piece, as early as it goes: that leaves the next most room."""
    pieces = []
    for job in dict.fromkeys(machine.kept[:, 0].tolist()):
        own, kept = machine.jobs[job], machine.kept[machine.kept[:, 0] == job]
        first, last = int(own["kept_start"]), int(own["kept_end"])
        spare = int(own["duration"]) - (last - first)
        ahead = min(spare, open_time.room_before(first), first - int(own["release"]))
        starts, ends = [first - ahead, *kept[:, 2].tolist()], [*kept[:, 1].tolist(), last + spare - ahead]
        gaps = [(start, end) for start, end in zip(starts, ends, strict=True) if end > start]
        if spare < 0 or not all(open_time.take(start, end) for start, end in gaps):
            return None
        pieces += [(job, start, end) for start, end in gaps]
    return pieces


def lower_bounds(machine: Machine) -> Caps:
    """Values that no plan can beat, from each job alone and from the sum of the work."""
    jobs, soonest = machine.jobs, _soonest_ends(machine)
    ends = np.where(jobs["work"] > 0, np.maximum(soonest, jobs["due"]), soonest)
    on_time = len(np.unique(jobs["due"][ends == jobs["due"]]))
    return Caps(_least_makespan(machine), float(ending_costs(jobs, ends).sum()), len(jobs) - on_time)


def _soonest_ends(machine: Machine) -> Ints:
    jobs = machine.jobs
    ends = machine.real_end(machine.open_before(jobs["release"]) + jobs["work"])
    return np.maximum(np.where(jobs["work"] > 0, ends, 0), jobs["kept_end"])


def _least_makespan(machine: Machine) -> int:
    """Exact where jobs may be interrupted, or the machine never closes."""
    jobs = np.sort(machine.jobs[machine.jobs["work"] > 0], order="release")[::-1]
    open_end = (machine.open_before(jobs["release"]) + np.cumsum(jobs["work"])).max(initial=0)
    return int(max(machine.real_end(np.array([open_end]))[0], machine.jobs["kept_end"].max()))
