"""The planning board and the dispatch lists. A board's times count time steps from time 0."""

from typing import Annotated, Any

from pydantic import Field

from shopwright.web.models.common import LARGEST_ID, Plan, Reply, Strict
from shopwright.web.models.results import Heading, Verdict

_Count = Annotated[int, Field(ge=0, le=LARGEST_ID)]
_Stretches = list[tuple[int, int]]


class Move(Strict):
    row: _Count
    """Of the board's table as it is sent, from 0."""
    lane: _Count
    start: _Count
    """The work starts then, or as soon after as shifts and downtime allow."""
    behind: _Count | None = None
    """A row in that lane to leave room for the changeover from."""


class PlanToShow(Strict):
    plan: Plan
    moves: list[Move] = Field(default=[], max_length=1_000)
    lay_out: bool = True
    """Without the layout, the price comes sooner."""


class Clock(Reply):
    step: float
    """In the problem's `unit`."""
    unit: str | None
    step_seconds: float | None
    origin: str | None
    """The date and clock time of time 0."""
    solar_hijri: bool


class Lane(Reply):
    name: str
    rota: int
    downtime: _Stretches
    alike: int | None
    """Lanes with the same number are bays that a plan does not tell apart."""


class Bar(Reply):
    row: int
    lane: int
    start: int
    end: int
    owner: str
    name: str
    rota: int
    changeover: _Stretches
    options: list[tuple[int, int, int, bool]]
    """Each lane that can do it, with the working time there, the rota, and whether it can pause."""
    after: list[int]
    """The rows that it follows."""
    wait: int
    """From its end until those that follow may start."""


class Owner(Reply):
    """A job or a product."""

    name: str
    release: int
    due: int | None
    about: list[tuple[str, str]]


class Gantt(Reply):
    table: str
    noun: str
    clock: Clock
    until: int
    lanes: list[Lane]
    bars: list[Bar]
    owners: list[Owner]
    rotas: list[_Stretches | None]
    """Working time up to `until`. Null works always."""


class Tile(Reply):
    row: int
    name: str
    detail: str
    colour: str
    warnings: list[str]
    is_broken: bool


class Strip(Reply):
    table: str
    column: str
    tiles: list[Tile]


class Layout(Reply):
    """A schedule has a `gantt`, a sequence a `strip`, and a plan with unreadable cells neither."""

    verdict: Verdict
    gantt: Gantt | None
    strip: Strip | None


class RunBoard(Layout):
    plan: Plan


class MovedRow(Reply):
    row: int
    cells: dict[str, Any]


class EditedBoard(Layout):
    changes: list[MovedRow]
    """What the moves change. The verdict and the layout include it."""


class LaneList(Reply):
    name: str
    rows: list[list[str]]


class Lists(Reply):
    noun: str
    columns: list[Heading]
    days: list[str]
    """Those of the first column, in order, if the problem has dates."""
    lanes: list[LaneList]
