"""The Lagrangian dual, with a multiplier for each slot and one for the cap on jobs off time."""

import math
from collections.abc import Iterator

import numpy as np

from shopwright.engine.arrays import Floats
from shopwright.engine.search import Search
from shopwright.engine.subgradient import Ascent, Relaxed, diminishing_steps
from shopwright.planners.jit.bound.subproblem import CLOSED, OPEN, SLOT_JOB, Grid, solve_subproblem
from shopwright.planners.jit.machine import NEVER, Caps, Machine, typical

# Cells of the dynamic programmes in one subproblem.
_FINE_CELLS = 8_000_000
_MOST_CELLS = 400_000_000
_MOST_SLOTS = 200_000
_SLOTS_A_JOB = 5  # fewer would lose much of each duration to rounding
_FIRST_STEP, _LAST_STEP = 0.6, 0.02  # in each ascent, as shares of a typical multiplier
_DEFLECTION = 0.05
_REPORT_EVERY = 25  # rounds


class Lagrangian:
    """For the plans within some caps. `bound` is valid at every moment."""

    def __init__(self, machine: Machine, caps: Caps) -> None:
        self.grid = _grid(machine, caps.makespan)
        self.most_off_time = caps.off_time
        self.counts_off_time = caps.off_time < len(machine.jobs)
        slots, longest = len(self.grid.owners), self.grid.jobs["duration"].max(initial=0)
        self._values = np.empty((slots + 1, 2 * longest + 2) if self.grid.splits else (1, 1))
        self._pace, self._rate = 1.0, _typical_rate(self.grid)
        self._ceiling = 1.001 * _dearest_plan(self.grid) + 1e-6 * self._rate
        self._ascent = Ascent(self._subproblem, np.zeros(slots + 1), _DEFLECTION)
        self._ascent.evaluate()

    @property
    def bound(self) -> float:
        return self._ascent.value

    @property
    def of_slots(self) -> Floats:
        return self._ascent.multipliers[:-1]

    @property
    def of_off_time(self) -> float:
        return float(self._ascent.multipliers[-1])

    def start_from(self, other: "Lagrangian") -> None:
        first, shared = np.zeros(len(self.of_slots) + 1), min(len(self.of_slots), len(other.of_slots))
        first[:shared], first[-1] = other.of_slots[:shared], other.of_off_time * self.counts_off_time
        self._ascent.evaluate(first)

    def ascend(self, search: Search, rounds: int, enough: float, share: float = 0.5) -> Iterator[float]:
        """Yields the bound now and then. Ends once it passes `enough`, or in a `share` of the time left."""
        if self._pace < 0.02:
            return
        ascent, before, mean = self._ascent, self.bound, self._ascent.multipliers.copy()
        ascent.trial, ascent.direction = ascent.multipliers, np.zeros_like(mean)
        sizes = diminishing_steps(search, _FIRST_STEP, _LAST_STEP, rounds, share * search.remaining)
        for done, size in enumerate(sizes, 1):
            if self.bound > enough or self.bound == math.inf:
                break
            ascent.evaluate()
            slots = ascent.trial[:-1]
            ascent.step(self._pace * size * max(self._rate, slots @ slots / (slots.sum() + 1e-300)))
            mean += (ascent.trial - mean) * min(1.0, 20 / done)
            if done % _REPORT_EVERY == 0:
                yield self.bound
        ascent.evaluate(mean)
        gain = (self.bound - before) / max(abs(self.bound), 1e-9 * self._rate)
        self._pace *= 1.0 if gain > 0.1 else 0.5 if gain > 1e-4 else 0.2
        yield self.bound

    def _subproblem(self, multipliers: Floats) -> Relaxed:
        """The subgradient is cut to a root mean square of at most 1."""
        slots, off = multipliers[:-1], multipliers[-1]
        excess, summed = np.full_like(multipliers, -1.0), np.concatenate([[0.0], np.cumsum(slots)])
        paid, off_time = solve_subproblem(self.grid, slots, summed, off, self._values, excess[:-1])
        if self.counts_off_time:  # scaled to weigh like a slot
            excess[-1] = (off_time - self.most_off_time) * 5 / math.sqrt(max(1, len(self.grid.jobs)))
        bound = float(paid * (1 - 1e-12) - summed[-1] - off * self.most_off_time)
        excess /= max(1.0, math.sqrt(excess @ excess / len(excess)))
        return Relaxed(math.inf if bound > self._ceiling else bound, excess)


def _typical_rate(grid: Grid) -> float:
    jobs = grid.jobs
    rates = jobs["earliness"] + jobs["tardiness"] + (jobs["early_fee"] + jobs["late_fee"]) / jobs["duration"]
    return typical(rates / 2) or typical(jobs["interruption"] + jobs["wip"]) or 1.0


def _dearest_plan(grid: Grid) -> float:
    """A bound above this shows that there is no plan."""
    jobs, slots = grid.jobs, len(grid.owners)
    early, late = np.maximum(0, jobs["early_due"]), slots - np.minimum(0, jobs["late_due"])
    fees = jobs["interruption"] * jobs["duration"] + jobs["early_fee"] + jobs["late_fee"]
    return float((jobs["earliness"] * early + jobs["tardiness"] * late + jobs["wip"] * slots + fees).sum())


def _grid(machine: Machine, horizon: int) -> Grid:
    """On a coarse grid, everything is rounded in the plan's favour, and the locks are dropped."""
    size = _slot_size(machine, horizon)
    source = machine.jobs[machine.jobs["duration"] >= size]
    jobs = np.zeros(len(source), SLOT_JOB)
    jobs["duration"], jobs["release"] = source["duration"] // size, source["release"] // size
    jobs["early_due"], jobs["late_due"] = source["due"] // size, -(-source["due"] // size)
    for name in ("earliness", "tardiness", "wip"):
        jobs[name] = source[name] * size
    for name in ("interruption", "early_fee", "late_fee"):
        jobs[name] = source[name]
    owners = np.full(-(-horizon // size), OPEN, np.int64)
    for start, end in (machine.closed if size == 1 else machine.down).tolist():
        owners[-(-start // size) : end // size] = CLOSED
    jobs["kept_start"] = NEVER
    if size == 1:
        jobs["kept"], jobs["floats"] = source["duration"] - source["work"], machine.floating
        jobs["kept_start"], jobs["kept_end"] = source["kept_start"], source["kept_end"]
        for job, start, end in machine.kept.tolist():
            owners[start:end] = job
    if jobs["floats"].any():
        owners = np.r_[owners, OPEN]  # such a job is seen to have ended only a slot later
    return Grid(jobs, owners, np.r_[0, np.cumsum(owners != OPEN)], machine.splits, size > 1)


def _slot_size(machine: Machine, horizon: int) -> int:
    """The time steps in a slot: 1 where that is affordable, and else one that divides the times."""
    jobs, durations = machine.jobs, machine.jobs["duration"]

    def size_for(cells: int) -> float:
        if machine.splits:
            return math.sqrt(horizon * float(durations.sum()) / cells)
        return horizon * len(jobs) / cells / 4

    wanted = min(size_for(_FINE_CELLS), float(durations.mean()) / _SLOTS_A_JOB)
    table = math.sqrt(horizon * float(durations.max()) / _FINE_CELLS) if machine.splits else 0.0
    size = math.ceil(max(1, wanted // 1, size_for(_MOST_CELLS), horizon / _MOST_SLOTS, table))
    common = int(np.gcd.reduce(np.r_[durations, jobs["due"], jobs["release"]]))
    if size > 1 and common >= size:
        return next((exact for exact in range(size, min(common, 8 * size) + 1) if common % exact == 0), size)
    return size
