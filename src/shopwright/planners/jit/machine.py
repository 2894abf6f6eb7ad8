"""The problem as the solvers see it: arrays in time steps, with the locked pieces in place."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from shopwright.engine.arrays import Flags, Floats, Ints, Records
from shopwright.engine.tolerance import budget, grid_of
from shopwright.planners.jit.problem import NEVER, JustInTime, room_after
from shopwright.shopfloor.working_time import merged
from shopwright.tables.schema import Plan, Row

IDLE = -1  # in place of a job

_TIMES = ("duration", "due", "release")
_RATES = {"earliness": "earliness_cost", "tardiness": "tardiness_cost", "wip": "wip_cost"}  # a step
_FEES = {"interruption": "interruption_cost", "early_fee": "early_fee", "late_fee": "late_fee"}
# `work` is the part of the duration that is not locked.
_LOCKED = ("work", "kept_start", "kept_end", "kept_pieces")
JOB = np.dtype([(name, "i8") for name in (*_TIMES, *_LOCKED)] + [(name, "f8") for name in _RATES | _FEES])


class Caps(NamedTuple):
    makespan: int
    cost: float
    off_time: int


class Schedule(NamedTuple):
    pieces: Ints  # job, start, end of the work that is not locked, in order of time
    makespan: int
    cost: float
    off_time: int
    interruptions: int
    costs: Floats  # of each job


@dataclass(frozen=True)
class Machine:
    model: JustInTime
    jobs: Records
    kept: Ints  # job, start, end of each locked piece, in order of time
    closed: Ints  # start, end of each stretch that takes no new work: down, frozen or locked
    down: Ints  # start, end of each downtime
    cost_unit: float  # every plan's cost is a multiple of this, but for the rounding of floats
    floating: Flags | bool = False  # in a part: jobs whose work, but for one step, may be done elsewhere
    origin: int = 0
    kept_rows: tuple[Row, ...] = ()  # as they were typed, perhaps rounded

    @cached_property
    def caps(self) -> Caps:
        """The user's, cut to where a best plan lies: after the last fixed time, idling gains nothing."""
        model, jobs = self.model, self.jobs
        fixed = max(jobs["due"].max(), jobs["release"].max(), jobs["kept_end"].max(), 0)
        useful = room_after(
            0 if self.sooner_is_better else int(fixed), int(jobs["work"].sum()), self.closed.tolist()
        )
        cost = math.inf if model.max_cost is None else budget(model.max_cost)
        off_time = len(jobs) if model.max_off_time is None else min(len(jobs), model.max_off_time)
        return Caps(min(model.latest_end - self.origin, useful), cost, off_time)

    @cached_property
    def is_plain(self) -> bool:
        """Only the cost counts, and every job can start at any time."""
        counts_off_time = self.model.objective != "cost" or self.model.max_off_time is not None
        return not (counts_off_time or len(self.closed) or self.jobs["release"].any())

    @cached_property
    def sooner_is_better(self) -> bool:
        """Then neither idling nor interrupting gains anything."""
        return self.is_plain and not (self.jobs["earliness"].any() or self.jobs["early_fee"].any())

    @property
    def splits(self) -> bool:
        return self.model.preemption and not self.sooner_is_better

    @cached_property
    def seams(self) -> tuple[Ints, Ints]:
        """Where each closed stretch falls in open time, and the closed time before each, and in all."""
        closed_before = np.r_[0, np.cumsum(self.closed[:, 1] - self.closed[:, 0])]
        return self.closed[:, 0] - closed_before[:-1], closed_before

    def open_before(self, times: Ints) -> Ints:
        """Real times as open time, which stands still while the machine is closed."""
        seams, closed_before = self.seams
        passed = np.searchsorted(self.closed[:, 1], times, side="right")
        return np.minimum(times - closed_before[passed], np.r_[seams, NEVER][passed])

    def real_end(self, open_times: Ints) -> Ints:
        seams, closed_before = self.seams
        return open_times + closed_before[np.searchsorted(seams, open_times)]

    @cached_property
    def may_float(self) -> Flags:
        """The jobs that can do all but their last step long before, and wait for free."""
        jobs = self.jobs
        has_room = (jobs["duration"] > 1) & (jobs["release"] + 2 * jobs["duration"] <= jobs["due"])
        return has_room & (jobs["wip"] == 0) & (jobs["kept_pieces"] == 0) & self.splits

    def part(self, members: Ints, origin: int) -> "Machine":
        """A relaxation: these jobs, in rising order, alone on the machine. Its time 0 is `origin`."""
        jobs, kept = self.jobs[members], self.kept[np.isin(self.kept[:, 0], members)]
        kept = np.column_stack([np.searchsorted(members, kept[:, 0]), kept[:, 1:] - origin])
        for name in ("due", "kept_start"):
            jobs[name] -= origin
        for name in ("release", "kept_end"):
            jobs[name] = np.maximum(0, jobs[name] - origin)
        closed, down = (
            np.maximum(0, each[each[:, 1] > origin] - origin) for each in (self.closed, self.down)
        )
        return replace(
            self,
            jobs=jobs,
            kept=kept,
            closed=closed,
            down=down,
            floating=self.may_float[members],
            origin=origin,
        )

    def counting_off_time(self) -> "Machine":
        """The same machine, on which a plan costs its number of jobs that are early or late."""
        jobs = self.jobs.copy()
        for name in _RATES | _FEES:
            jobs[name] = name.endswith("_fee")
        return replace(self, jobs=jobs, cost_unit=1.0)

    def measure(self, pieces: Ints) -> Schedule:
        jobs, every = self.jobs, np.concatenate([pieces, self.kept])
        job, start, end = every[np.lexsort((every[:, 1], every[:, 0]))].T
        firsts = np.flatnonzero(np.r_[True, job[1:] != job[:-1]])
        ends = np.maximum.reduceat(end, firsts)
        resumed = job[1:][(job[1:] == job[:-1]) & (start[1:] > end[:-1])]
        waits = ends - start[firsts] - jobs["duration"]
        costs = ending_costs(jobs, ends) + jobs["wip"] * waits
        costs += jobs["interruption"] * np.bincount(resumed, minlength=len(jobs))
        off_time = int((ends != jobs["due"]).sum())
        return Schedule(
            _joined(pieces),
            int(ends.max()),
            float(costs.sum()),
            off_time,
            len(resumed),
            costs,
        )

    def allows(self, schedule: Schedule, caps: Caps) -> bool:
        return (
            schedule.makespan <= caps.makespan
            and schedule.cost <= caps.cost
            and schedule.off_time <= caps.off_time
            and (self.model.preemption or schedule.interruptions == 0)
        )

    def in_sequence(self, order: Ints, start: int = 0) -> Schedule:
        """Whole jobs, one straight after the other."""
        durations = self.jobs["duration"][order]
        ends = start + np.cumsum(durations)
        return self.measure(np.column_stack([order, ends - durations, ends]))

    def to_plan(self, schedule: Schedule) -> Plan:
        tables = self.model.tables
        names = [job["job"] for job in tables["jobs"]]
        time = int if tables.time_step == 1 else tables.time
        rows = [{"job": names[j], "start": time(s), "end": time(e)} for j, s, e in schedule.pieces.tolist()]
        return {"schedule": sorted([*rows, *self.kept_rows], key=lambda row: row["start"])}

    def from_plan(self, plan: Plan) -> Schedule:
        """Of a feasible plan that keeps the locks."""
        pieces = pieces_of(self.model, plan["schedule"])
        return self.measure(pieces[~np.isin(pieces[:, 1], self.kept[:, 1])])


def _joined(pieces: Ints) -> Ints:
    """In order of time, with pieces of one job that touch made one."""
    job, start, end = pieces[np.argsort(pieces[:, 1])].T
    apart = np.ones(len(job) + 1, bool)
    apart[1:-1] = (job[1:] != job[:-1]) | (start[1:] > end[:-1])
    return np.column_stack([job[apart[:-1]], start[apart[:-1]], end[apart[1:]]])


def ending_costs(jobs: Records, ends: Ints) -> Floats:
    late = ends - jobs["due"]
    early_cost = jobs["early_fee"] - jobs["earliness"] * late
    return np.where(late < 0, early_cost, (late > 0) * (jobs["late_fee"] + jobs["tardiness"] * late))


def typical(values: Floats) -> float:
    """A mean that one huge value does not sway."""
    positive = values[values > 0]
    return float(np.minimum(values, 10 * np.median(positive)).mean()) if len(positive) else 0.0


def pieces_of(model: JustInTime, rows: list[dict[str, Any]]) -> Ints:
    steps = model.tables.steps
    index = {job["job"]: at for at, job in enumerate(model.tables["jobs"])}
    pieces = {(index[row["job"]], steps(row["start"]), steps(row["end"])) for row in rows}
    return np.array(sorted(pieces, key=lambda piece: piece[1:]), np.int64).reshape(-1, 3)


def build_machine(model: JustInTime, kept: Ints, frozen_until: int = 0) -> Machine:
    """`kept` breaks no rule by itself."""
    rows, step = model.tables["jobs"], model.tables.time_step
    jobs = np.zeros(len(rows), JOB)
    for name in _TIMES:
        jobs[name] = np.rint(np.array([row[name] for row in rows], float) / float(step))
    for name, column in (_RATES | _FEES).items():
        jobs[name] = np.array([row[column] for row in rows], float) * float(step if name in _RATES else 1)
    jobs["work"], jobs["kept_start"] = jobs["duration"], NEVER
    for job, start, end in kept.tolist():
        own = jobs[job]
        own["kept_pieces"] += own["kept_pieces"] == 0 or own["kept_end"] < start
        own["kept_start"], own["kept_end"] = min(own["kept_start"], start), end
        own["work"] -= end - start
    taken = merged([*model.downtime, *map(tuple, kept[:, 1:].tolist()), (0, frozen_until)])
    closed, down = (np.array(each, np.int64).reshape(-1, 2) for each in (taken, model.downtime))
    return Machine(model, jobs, kept, closed, down, _cost_unit(jobs))


def costs_of(jobs: Records) -> Floats:
    """The distinct rates and fees above 0, in rising order."""
    costs = np.unique([jobs[name] for name in _RATES | _FEES])
    return costs[costs > 0]


def _cost_unit(jobs: Records) -> float:
    """Found from the ratios of the costs, so it scales with them. Too small to count if they share none."""
    costs = costs_of(jobs)
    return float(costs[0] / (grid_of((costs / costs[0]).tolist()) or 2**50)) if len(costs) else 1.0
