"""A table's cells under their declared names, not yet typed."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from shopwright.tables.book import Sheet
from shopwright.tables.faults import Fault
from shopwright.tables.parsed import Origin
from shopwright.tables.schema import Table


@dataclass
class Frame:
    table: Table
    sheet: Sheet
    rows: Sequence[int]  # the user's number for each row
    cells: dict[str, list[Any]]  # only the columns that were found
    misspelt: dict[str, list[Any]] = field(default_factory=dict)  # columns refused for their names
    own: dict[str, list[Any]] = field(default_factory=dict)  # the user's other columns, by their headings
    units: dict[str, str] = field(default_factory=dict)  # from brackets in the header
    moved: dict[str, Sequence[tuple[int | None, str]]] = field(default_factory=dict)  # see Origin

    @property
    def origin(self) -> Origin:
        if mapped := self.sheet.mapped:
            return Origin(self.sheet.file, self.sheet.name, self.rows, self.moved, mapped.headings)
        name = self.table.name if self.sheet.from_code else self.sheet.name
        return Origin(self.sheet.file, name, self.rows, self.moved)

    def fault(self, message: str, index: int | None = None, column: str | None = None) -> Fault:
        value = self.cells[column][index] if index is not None and column in self.cells else None
        return self.origin.fault(message, index, column, value)
