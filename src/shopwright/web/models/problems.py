"""Stored problems."""

from datetime import datetime
from typing import Any, Literal, Self

from pydantic import Field, model_validator

from shopwright.web.models.common import Fault, Name, Refusal, Reply, Rows, Strict

Tables = dict[str, dict[str, Any] | Rows]


class NewProblem(Strict):
    """Give `tables`, or a planner's `kind` to start from its example."""

    name: Name = ""
    tables: Tables | None = None
    """As in a problem's JSON file."""
    kind: str | None = None
    example: str | None = None
    """By default the planner's first."""

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if (self.tables is None) == (self.kind is None) or (self.example and not self.kind):
            raise ValueError("give either tables, or a kind and perhaps an example")
        return self


class ProblemChange(Strict):
    name: Name | None = None
    tables: dict[str, dict[str, Any] | Rows | None] = Field(default={})
    """Each replaces the table of its name, or as null removes it."""


class ProblemEntry(Reply):
    id: int
    name: str
    kind: str
    updated: datetime


class Upload(Refusal):
    """What the command line says of the uploaded file, with the file's own sheets and rows."""

    file: str
    mapping: str | None = None
    """The name of the saved mapping that it was read through."""
    notices: list[Fault]


class Review(ProblemEntry, Refusal):
    """A problem with errors is kept, and cannot be solved until they are corrected."""

    notices: list[Fault]
    revision: int
    """It rises with each change. In quotes, it is the problem's `ETag`."""


class Problem(Review):
    tables: Tables
    upload: Upload | None


class RowChange(Reply):
    change: Literal["new", "changed", "gone"]
    row: str
    """Its key."""
    cells: str
    """Its cells, or how they change, in words."""


class TableChanges(Reply):
    table: str
    label: str
    new: int
    changed: int
    gone: int
    rows: list[RowChange]
    """The first 200 of each kind."""


class Update(Refusal):
    """What some files would make of a problem. `errors` are those that it would then have."""

    tables: Tables
    """Those that differ. To take them, `PATCH` the problem with them."""
    revision: int
    """Of the problem that they were compared with."""
    changes: list[TableChanges]
    mapping: str | None
    """The saved mapping that was found to fit the files."""
    start_date: Any
    lacking: list[str]
    """As `table.column`: what the problem fills and the files do not have."""
    notices: list[Fault]
