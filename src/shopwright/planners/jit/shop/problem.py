"""A shop, validated, with routings expanded, groups resolved and finished work left out.

Times count time steps, and rates are money per time step. Machines, jobs, operations, families, calendars
and crews refer to one another by their index in `Shop`.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from shopwright.shopfloor.working_time import Crew, Stretch, WorkCalendar
from shopwright.tables.parsed import Tables


class Mode(NamedTuple):
    """One way to do an operation."""

    machine: int
    duration: int  # working time, at least 1
    wait: int = 0  # clock time from its end to the job's next operation; 0 on a job's last
    can_pause: bool = True
    crew: int | None = None
    people: int = 0  # 0 without a crew


class Operation(NamedTuple):
    job: int
    step: float  # as the user numbers it
    modes: tuple[Mode, ...]  # at least one, and at most one for each machine
    due: int | None = None  # its own, priced beside the job's; it does not count for `off_time`
    earliness_cost: float = 0
    tardiness_cost: float = 0
    running: bool = False  # it has one mode, and comes first on that machine, with no changeover


class Job(NamedTuple):
    name: str
    operations: range  # in the order of work; never empty
    release: int  # 0 or later
    due: int | None  # negative if overdue; None: never early or late
    deadline: int | None
    after: tuple[int, ...]  # jobs that end before this one starts; there is no circle
    family: int | None
    earliness_cost: float
    tardiness_cost: float
    wip_cost: float
    early_fee: float
    late_fee: float
    interruption_cost: float


class Changeover(NamedTuple):
    time: int  # of the machine's working time, outside its downtime
    cost: float


NO_CHANGEOVER = Changeover(0, 0)
# By (from, to), where a `from` of None stands for any other family.
ChangeoverRows = Mapping[tuple[int | None, int], Changeover]


@dataclass(frozen=True)
class Machine:
    name: str
    group: str | None
    calendar: int | None  # None: it always works
    initial_family: int | None
    downtime: tuple[Stretch, ...]  # merged; no operation's start-to-end overlaps one
    changeovers: tuple[ChangeoverRows, ...]  # its own, its group's, every machine's; none is empty

    def changeover(self, before: int | None, after: int | None) -> Changeover:
        """Between operations of these families. Next to one without a family there is none."""
        if before is not None and after is not None:
            for rows in self.changeovers:
                if (before, after) in rows:
                    return rows[before, after]
                if before != after and (None, after) in rows:
                    return rows[None, after]
        return NO_CHANGEOVER


@dataclass(frozen=True)
class Shop:
    tables: Tables
    objective: str  # cost, makespan, off_time or front
    machines: tuple[Machine, ...]
    jobs: tuple[Job, ...]
    operations: tuple[Operation, ...]  # job by job
    families: tuple[str, ...]
    calendars: tuple[WorkCalendar, ...]
    crews: tuple[Crew, ...]
    horizon: int | None  # None: no limit
    max_makespan: int | None
    max_cost: float | None
    max_off_time: int | None
    has_steps: bool  # whether plans have the column `step`
    has_machines: bool  # and `machine`
    preemption: bool = False  # only on one machine without shifts, operations or changeovers

    def calendars_of(self, mode: Mode) -> tuple[int | None, int | None]:
        """The machine's and the crew's. The work goes on only while both do."""
        return self.machines[mode.machine].calendar, None if mode.crew is None else self.crews[
            mode.crew
        ].calendar

    @property
    def latest_end(self) -> int | None:
        return min((cap for cap in (self.horizon, self.max_makespan) if cap is not None), default=None)
