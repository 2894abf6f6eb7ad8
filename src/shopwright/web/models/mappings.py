"""Mappings from another system's export to our tables."""

from datetime import datetime
from typing import Annotated, Any

from pydantic import StringConstraints

from shopwright.web.models.common import Fault, Refusal, Reply, Rows, Strict


class NewMapping(Strict):
    name: Annotated[str, StringConstraints(strip_whitespace=True, max_length=200, pattern=r"^\s*[^{\s]")]
    mapping: dict[str, Any]
    """As in a mapping's file."""


class SavedMapping(Reply):
    id: int
    name: str
    updated: datetime
    mapping: dict[str, Any]


class ExportedColumn(Reply):
    heading: str
    cells: list[Any]
    """The first few."""


class ExportedSheet(Reply):
    name: str
    columns: list[ExportedColumn]


class MappedTable(Reply):
    count: int
    rows: Rows
    """The first few, as they are understood."""


class MappingPreview(Refusal):
    mapping: dict[str, Any]
    """With all that it leaves unused listed under `ignore`."""
    saved: str | None
    """The name of the saved mapping that was found to suit the files."""
    doubts: list[str]
    """What a proposal is least sure of."""
    sheets: list[ExportedSheet]
    tables: dict[str, MappedTable]
    notices: list[Fault]
