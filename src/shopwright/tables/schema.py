"""What a planner declares about its tables.

Reading, validation, templates, web forms and the manual's column reference all derive from it.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum, StrEnum
from functools import cached_property
from typing import Any

Row = dict[str, Any]
Plan = dict[str, list[Row]]
# A problem in its JSON shape: `settings` is an object, every other key a list of rows.
Data = dict[str, Any]


class Kind(StrEnum):
    NAME = "name"  # str
    NAMES = "names"  # tuple of str, typed as "a, b"
    TEXT = "text"  # str, kept as typed
    NUMBER = "number"  # int or float, finite
    WHOLE = "whole"  # int
    FLAG = "flag"  # bool
    CHOICE = "choice"  # one of `choices`
    PERIOD = "period"  # int from 1; may be typed as a date
    MOMENT = "moment"  # time since 0 in the user's unit; may be typed as a date
    DURATION = "duration"  # length of time in the user's unit
    DATE = "date"  # ISO 8601 str
    TIME_OF_DAY = "time of day"  # str, from "00:00" to "24:00"


FIGURES = (Kind.NUMBER, Kind.WHOLE, Kind.PERIOD, Kind.MOMENT, Kind.DURATION)


class Past(Enum):
    """What becomes of a date before the `start_date`."""

    REFUSED = "refused"
    KEPT = "kept"  # a negative time, as of a job that is overdue
    MOVED = "moved"  # to time 0 or period 1; rows that then share their key add up their `quantity`
    DROPPED = "dropped"  # with its row


class _Required(Enum):
    REQUIRED = "required"


REQUIRED = _Required.REQUIRED


@dataclass(frozen=True)
class Column:
    """A column of a table, a setting, or a size of a generator."""

    name: str
    kind: Kind
    help: str
    default: Any = REQUIRED
    blank: str = ""  # what a blank means where the default is None: "no limit"
    unit: str = ""
    minimum: float | None = 0
    maximum: float | None = None
    positive: bool = False  # zero is refused too
    choices: tuple[str, ...] = ()
    refers: tuple[str, ...] = ()  # "table.column": the name must stand in one of these
    past: Past | None = None  # None leaves it to `Table.past`
    takes_due_at: bool = False  # a date typed without a clock time is at the setting `due_at`
    any_length: bool = False  # a duration that need not be a whole number of time steps
    may_rank: bool = False  # a weight that may be meant to dwarf the others in its column
    names_column: bool = False  # a cell may say "table.column", even of a column that the user added
    added: bool = False  # since the first release, whose files may use the name for something else
    sole: Any = None  # a blank is the problem's only value of this name, or else this one
    needs: tuple[str, ...] = ()  # "table" or "table.column": with none of these filled, it is ignored
    own: bool = False  # the user's column, not the planner's

    @property
    def required(self) -> bool:
        return self.default is REQUIRED


@dataclass(frozen=True)
class Table:
    name: str
    help: str
    columns: tuple[Column, ...]
    key: tuple[str, ...] = ()  # no two rows of a problem table agree on all of these
    optional: bool = False
    clock: str | None = None  # plan tables: the column that `--freeze-until` compares
    begun: str | None = None  # an optional column for a row that begins before its `clock`
    added: bool = False  # as for a column; its own columns need no mark
    span: tuple[str, ...] = ()  # the columns that start and end a stretch of time
    grid: tuple[str, ...] = ()  # optional columns that a grid's cells may hold, the usual one first
    added_key: tuple[str, ...] = ()  # plan tables: what tells rows apart in a plan with added columns
    rows_of: tuple[str, ...] = ()  # plan tables: problem tables whose key each row must match

    @cached_property
    def by_name(self) -> dict[str, Column]:
        return {column.name: column for column in self.columns}

    def time(self, row: Row) -> float:
        """When a plan's row begins, which is what a freeze compares."""
        return row.get(self.begun or "") or row[self.clock or ""]

    def cells(self, row: Row, names: Iterable[str]) -> tuple[Any, ...]:
        """For comparing rows: to begin at the clock is to leave `begun` blank."""
        blank = self.begun if self.begun and self.time(row) == row[self.clock or ""] else None
        return tuple(None if name == blank else row.get(name) for name in names)

    def past(self, column: Column) -> Past:
        """Unless declared, what was wanted in a past period is overdue, and what held in it is over."""
        if column.past:
            return column.past
        if column.name in self.span:
            return Past.MOVED if column.name == self.span[0] else Past.DROPPED
        if column.kind is Kind.PERIOD:
            describes_period = self.key == (column.name,) or not column.required
            return Past.DROPPED if describes_period and "quantity" not in self.by_name else Past.MOVED
        return Past.REFUSED


TIME_UNITS = ("minute", "hour", "day", "week", "month")

COMMON_SETTINGS = (
    Column("problem", Kind.NAME, "The planner that reads these tables."),
    Column("about", Kind.TEXT, "What the data is and where it comes from.", None, blank="no note"),
    Column("start_date", Kind.DATE, "The date of time 0 and of period 1.", None, blank="no dates"),
    Column(
        "time_unit",
        Kind.CHOICE,
        "The length of one time unit or period, for dates.",
        None,
        blank="no dates",
        choices=TIME_UNITS,
    ),
    Column(
        "dates",
        Kind.CHOICE,
        "The calendar in which dates are read and shown.",
        None,
        blank="gregorian",
        choices=("gregorian", "solar_hijri"),
        added=True,
    ),
)

TIME_STEP = Column(
    "time_step",
    Kind.NUMBER,
    "Plans move in whole steps of this length.",
    None,
    blank="the largest fraction of 1 that divides every time",
    positive=True,
)

DUE_AT = Column(
    "due_at",
    Kind.TIME_OF_DAY,
    "The clock time of due dates and deadlines that are typed without one, such as 17:00 or 24:00.",
    None,
    blank="the midnight at which the day begins",
    added=True,
)

LOCKED = Column("locked", Kind.FLAG, "Whether a solve that starts from this plan must keep the row.", False)


@dataclass(frozen=True)
class Schema:
    """All tables of one planner: its problem, and the decisions that make a plan."""

    name: str
    own_settings: tuple[Column, ...]
    tables: tuple[Table, ...]
    plan: tuple[Table, ...]
    stepped: bool = False  # every moment and duration is a whole number of `time_step`
    handed_out: tuple[str, ...] = ()  # derived tables that print apart for each value of their first column

    @cached_property
    def settings(self) -> tuple[Column, ...]:
        problem, *others = COMMON_SETTINGS
        return (problem, *self.own_settings, *([TIME_STEP] if self.stepped else []), *others)

    def table(self, name: str) -> Table:
        return next(table for table in self.tables if table.name == name)

    def plan_table(self, name: str) -> Table:
        return next(table for table in self.plan if table.name == name)
