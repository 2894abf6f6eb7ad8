"""What a run came to."""

from typing import Any

from pydantic import ConfigDict

from shopwright.web.models.common import Chart, Figure, Plan, Refusal, Reply, Rows, Strict


class Result(Reply):
    """The object of `shopwright solve --json`."""

    model_config = ConfigDict(extra="allow")

    format: int
    problem: str
    status: str
    objective: float | None
    bound: float | None
    gap: float | None
    seconds: float
    costs: dict[str, float]
    plan: Plan | None
    interrupted: bool


class Study(Reply):
    """The object of `shopwright sweep --json`."""

    format: int
    runs: Rows
    base: dict[str, Any] | None
    interrupted: bool


class Heading(Reply):
    label: str
    numeric: bool


class ShownTable(Reply):
    name: str
    label: str
    columns: list[Heading]
    rows: list[list[str]]


class Front(Reply):
    points: int
    point: int
    caption: str
    charts: list[Chart]


class View(Reply):
    """A result, a sweep or a comparison in words, charts and tables. Its wording may change."""

    headline: str
    figures: list[Figure]
    sentences: list[str]
    notices: list[str]
    costs: list[Figure]
    total: str | None
    other_figures: list[Figure]
    charts: list[Chart]
    tables: list[ShownTable]
    front: Front | None
    plan: Plan | None
    """The decisions alone, to edit. Times are dates if the problem has shifts, or dates of its own."""
    time_unit: str | None = None
    outdated: bool = False


class PlanToCheck(Strict):
    plan: Plan


class Violation(Reply):
    rule: str
    message: str
    table: str | None
    index: int | None
    """Of the row in that table as it was sent, from 0."""


class Change(Figure):
    change: str
    """Against the run's own plan."""


class Verdict(Refusal):
    """As `shopwright check --json`. A plan with cells that cannot be read has `errors` and no price."""

    format: int
    problem: str
    feasible: bool
    objective: float | None
    costs: dict[str, float]
    figures: dict[str, float]
    violations: list[Violation]
    notices: list[str]
    lines: list[Change]
    """The objective, then the cost lines and figures, as people read them."""
