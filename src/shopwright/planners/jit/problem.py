"""A just-in-time problem, validated."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from shopwright.shopfloor.reading import size_faults, span_faults
from shopwright.shopfloor.working_time import merged
from shopwright.tables.faults import InputError
from shopwright.tables.parsed import Tables
from shopwright.tables.wording import counted, show_number

NEVER = 2**60
MOST_JOBS = 20_000
MOST_STOPS = 20_000
_MOST_NOTICES = 5


@dataclass(frozen=True)
class JustInTime:
    """Times here count time steps; those in `tables` are in the user's unit."""

    tables: Tables
    objective: str
    preemption: bool
    downtime: tuple[tuple[int, int], ...]  # in order, none touching another
    horizon: int | None
    default_horizon: int  # no rule, but without locks some best plan ends by then
    max_makespan: int | None
    max_cost: float | None
    max_off_time: int | None

    @property
    def latest_end(self) -> int:
        return min(limit for limit in (self.horizon, self.max_makespan, NEVER) if limit is not None)


def build(tables: Tables) -> JustInTime:
    too_many = size_faults(tables, {"jobs": MOST_JOBS, "downtime": MOST_STOPS})
    if faults := too_many + span_faults(tables, "downtime", "stop"):
        raise InputError(faults)
    settings = tables.settings
    downtime = merged((tables.steps(row["start"]), tables.steps(row["end"])) for row in tables["downtime"])
    horizon, max_makespan = (
        None if settings[name] is None else tables.steps(settings[name])
        for name in ("horizon", "max_makespan")
    )
    _add_notices(tables)
    return JustInTime(
        tables=tables,
        objective=settings["objective"],
        preemption=settings["preemption"] is not False,
        downtime=downtime,
        horizon=horizon,
        default_horizon=_default_horizon(tables, downtime),
        max_makespan=max_makespan,
        max_cost=settings["max_cost"],
        max_off_time=settings["max_off_time"],
    )


def room_after(time: int, work: int, stops: Iterable[Sequence[int]]) -> int:
    """The end of the first unbroken stretch from `time` on that holds all the work. `stops` are in order."""
    for start, end in stops:
        if start < time + work:
            time = max(time, end)
    return time + work


def _default_horizon(tables: Tables, downtime: tuple[tuple[int, int], ...]) -> int:
    work = sum(tables.steps(job["duration"]) for job in tables["jobs"])
    latest = max((max(job["due"], job["release"]) for job in tables["jobs"]), default=0)
    return room_after(tables.steps(latest), work, downtime)


def _add_notices(tables: Tables) -> None:
    jobs = tables["jobs"]
    doomed = [
        index
        for index, job in enumerate(jobs)
        if job["due"] > 0 and tables.steps(job["release"] + job["duration"]) > tables.steps(job["due"])
    ]
    for index in doomed[:_MOST_NOTICES]:
        job = jobs[index]
        message = (
            f"{job['job']} is late in every plan: it is due at {show_number(job['due'])} "
            f"and cannot end before {show_number(job['release'] + job['duration'])}."
        )
        if index == doomed[:_MOST_NOTICES][-1] and len(doomed) > _MOST_NOTICES:
            message += f" The same holds for {counted(len(doomed) - _MOST_NOTICES, 'more job')}."
        tables.notice(message, "jobs", index, "due")
    priced = ("earliness_cost", "tardiness_cost", "early_fee", "late_fee")
    if jobs and tables.settings["objective"] == "cost" and not any(j[c] for j in jobs for c in priced):
        tables.notice("No job has a cost for ending early or late, so due times have no effect.", "jobs")
