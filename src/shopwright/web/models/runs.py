"""Solves and sweeps."""

from datetime import datetime
from typing import Literal, Self

from pydantic import Field, model_validator

from shopwright.web.models.common import Chart, Figure, Id, Name, Plan, Reply, Strict

Task = Literal["solve", "sweep", "edit"]
State = Literal["queued", "running", "stopping", "finished", "interrupted", "cancelled", "failed"]


class Options(Strict):
    """As on the command line."""

    time_limit: float = 60.0
    """Seconds. In a sweep, for each of its solves."""
    gap: float | None = None
    threads: int | None = None
    seed: int = 0
    method: str = "auto"
    alternatives: bool = True
    """Whether a solve also prices the planner's own what-ifs."""
    robust: bool = False
    """Whether a solve seeks the least mean cost under uncertainty."""
    freeze_until: float | str | None = None
    vary: list[str] = Field(default=[])
    """What a sweep changes, such as `periods.capacity=-20%,0%,+20%`."""
    grid: bool = False


class NewRun(Strict):
    problem: Id
    task: Task = "solve"
    """`edit` solves nothing: it keeps `start` as a run, if that breaks no rule."""
    name: Name = ""
    options: Options = Options()
    start: Id | Plan | None = None
    """A plan to start from, or the run that has it. Its `locked` rows are kept."""
    tables_of: Id | None = None
    """A run of this problem whose tables to take, in place of the present ones."""
    start_of: Id | None = None
    """The run on whose calendar the plan in `start` counts its times, in case the start date has moved."""
    revision: int | None = None
    """The problem's revision as last seen. If it has changed since, the answer is 412."""

    @model_validator(mode="after")
    def _fits_its_task(self) -> Self:
        rules = {
            "a sweep needs options.vary, and no other task takes it": (self.task == "sweep")
            == bool(self.options.vary),
            "a sweep takes no start": self.task != "sweep" or self.start is None,
            "an edit needs its plan as start": self.task != "edit" or self.start is not None,
            "freezing needs a start": self.options.freeze_until is None or self.start is not None,
        }
        if broken := [rule for rule, holds in rules.items() if not holds]:
            raise ValueError(broken[0])
        return self


class RunChange(Strict):
    name: Name | None = None
    point: int | str | None = None
    """The point of a front to show and download: its number, or wishes such as `cost<=80`."""


class Progress(Reply):
    phase: Literal["searching", "compiling", "finishing"]
    share: float
    """How much of the time limit, or of a sweep's solves, is behind it."""
    seconds: float
    objective: float | None = None
    bound: float | None = None
    gap: float | None = None
    points: int = 0
    figures: list[Figure]
    chart: Chart | None = None


class RunEntry(Reply):
    id: int
    name: str
    problem: int
    problem_name: str
    kind: str
    task: Task
    options: Options
    created: datetime
    state: State
    ahead: int | None
    """While it is queued, how many runs come first."""
    status: Literal["optimal", "feasible", "infeasible", "no_plan"] | None
    outcome: str
    """In a few words."""
    point: int | None
    outdated: bool
    """Whether its problem's data has changed since."""


class Run(RunEntry):
    progress: Progress | None
    """While it runs."""
