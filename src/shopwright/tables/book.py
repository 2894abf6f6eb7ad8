"""Input as it was found, before any planner's declaration is applied."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from shopwright.tables.faults import Fault

# Stand-ins for workbook cells that would otherwise pass for blanks. They read like error cells.
UNSAVED = "#UNCALCULATED!"
MERGED = "#MERGED!"


@dataclass(frozen=True)
class Mapped:
    """What a mapping says of a sheet that it has put under our column names."""

    table: str
    headings: Mapping[str, str]  # the user's own, for messages
    conversions: Mapping[str, Fraction | str]  # a factor, or the unit of time that the figures are in
    unfiltered: Mapping[str, Sequence[Any]]  # all rows show how dates and numbers are written


@dataclass(frozen=True)
class Sheet:
    """A worksheet, a CSV file, a data frame, or a key of a JSON object."""

    name: str
    file: str | None = None
    lines: Sequence[Sequence[Any]] = ()  # cells row by row, header and titles among them
    first_row: int = 1  # the number that the user knows `lines[0]` by
    records: Sequence[Mapping[Any, Any]] | None = None  # in place of `lines`: one mapping a row
    separator: str = ""  # of a CSV file
    from_code: bool = False  # JSON or Python, not a spreadsheet
    fault: Fault | None = None  # why it cannot be read, which matters only if it is needed
    mapped: Mapped | None = None


@dataclass(frozen=True)
class Book:
    sheets: list[Sheet]
    file: str | None = None
    plan: "Book | None" = None  # the tables held under "plan"
    notices: list[Fault] = field(default_factory=list)
    settings: Mapping[str, Any] = field(default_factory=dict)  # a mapping's, which replace the sheet's
