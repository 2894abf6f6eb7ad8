"""Finding the rectangle of a sheet that holds a table: its header and the rows below."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import chain, islice, zip_longest
from typing import Any

from shopwright.tables import limits
from shopwright.tables.book import Sheet
from shopwright.tables.faults import Fault
from shopwright.tables.findings import Findings
from shopwright.tables.names import Vocabulary, is_blank
from shopwright.tables.schema import Table
from shopwright.tables.wording import quoted

_UNIT = re.compile(
    r"-|[(\[]\D*[)\]]|\D*[/%$€£]\D*|(?:unit|piece|pc|kg|minute|min|hour|h|day|week|month)s?|m|EUR|USD",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Block:
    header: list[Any]
    columns: list[list[Any]]
    rows: Sequence[int]
    header_row: int | None = None

    def without(self, indexes: Collection[int]) -> "Block":
        if not indexes:
            return self
        kept = sorted(set(range(len(self.rows))).difference(indexes))
        columns = [[column[index] for index in kept] for column in self.columns]
        return Block(self.header, columns, [self.rows[index] for index in kept], self.header_row)

    def blank_rows(self, columns: Sequence[list[Any]]) -> Sequence[int]:
        indexes: Sequence[int] = range(len(self.rows))
        for column in columns:
            blanks = (index for index in indexes if is_blank(column[index]))
            indexes = list(blanks) if indexes and _may_have_blanks(column) else []
        return indexes


def _may_have_blanks(cells: list[Any]) -> bool:
    """Quicker than asking each cell: among ASCII texts, padding sorts before all else."""
    types = set(map(type, cells))
    if types == {str}:
        return min(cells)[:1] <= " " or not "".join(cells).isascii()
    return not types <= {int, float}


def is_empty(cells: Sequence[Any]) -> bool:
    return all(map(is_blank, cells))


def find_block(sheet: Sheet, table: Table, findings: Findings) -> Block:
    block = _from_lines(sheet, table, findings) if sheet.records is None else _from_records(sheet)
    block = block.without(block.blank_rows(block.columns))
    if sheet.records is None and len(block.rows) > 1 and _is_units([column[0] for column in block.columns]):
        findings.notices.append(Fault("This row of units is ignored.", sheet.file, sheet.name, block.rows[0]))
        return block.without([0])
    return block


def _is_units(line: list[Any]) -> bool:
    cells = [cell for cell in line if not is_blank(cell)]
    return is_blank(line[0]) and all(isinstance(cell, str) and _UNIT.fullmatch(cell) for cell in cells)


def _from_records(sheet: Sheet) -> Block:
    records = sheet.records or ()
    header = list(dict.fromkeys(chain.from_iterable(records)))
    limits.limit_table(len(records), len(header), sheet.file, sheet.name)
    return Block(header, [[row.get(key) for row in records] for key in header], range(1, len(records) + 1))


def _from_lines(sheet: Sheet, table: Table, findings: Findings) -> Block:
    top = _header_index(sheet, table)
    if top is None:
        return Block([], [], ())
    header, body = list(sheet.lines[top]), sheet.lines[top + 1 :]
    header_row = sheet.first_row + top
    rows = range(header_row + 1, header_row + 1 + len(body))
    limits.limit_table(len(body), max(map(len, sheet.lines)), sheet.file, sheet.name)
    columns = [list(column) for column in zip_longest(*body)]
    if sheet.separator and len(columns) > len(header):
        _refuse_overlong(sheet, body, rows, len(header), findings)
        del columns[len(header) :]
    columns += [[None] * len(body) for _ in header[len(columns) :]]
    header += [None] * (len(columns) - len(header))
    if top and _looks_like_data(sheet.lines[top - 1], header):
        message = "This row stands above the header and is taken for a title. If it is data, move it below."
        findings.notices.append(Fault(message, sheet.file, sheet.name, header_row - 1))
    used = [at for at, column in enumerate(columns) if not (is_blank(header[at]) and is_empty(column))]
    return Block([header[at] for at in used], [columns[at] for at in used], rows, header_row or None)


def _header_index(sheet: Sheet, table: Table) -> int | None:
    """Of the first rows, the one that names the most columns, and among those the first widest."""
    vocabulary = Vocabulary(table.by_name)
    required = {column.name for column in table.columns if column.required}
    filled = (index for index, line in enumerate(sheet.lines) if not is_empty(line))
    scores = {}
    for index in islice(filled, limits.MOST_TITLE_ROWS + 1):
        named = set(map(vocabulary.find, sheet.lines[index])) - {None}
        if len(named) > 1 and required <= named:
            return index
        # The width up to the last cell, since a grid's header may have a blank corner.
        width = max(at for at, cell in enumerate(sheet.lines[index]) if not is_blank(cell))
        scores[index] = (len(named), width)
    return max(scores, key=scores.__getitem__, default=None)


def _looks_like_data(line: Sequence[Any], header: list[Any]) -> bool:
    cells = [cell for cell in line if not is_blank(cell)]
    has_figure = any(str(cell).replace(".", "").isdigit() for cell in cells)
    return has_figure and len(cells) >= max(2, sum(not is_blank(name) for name in header) - 1)


def _refuse_overlong(
    sheet: Sheet, body: Sequence[Sequence[Any]], rows: range, width: int, findings: Findings
) -> None:
    """An unquoted separator inside a value shifts every cell after it."""

    def fault(index: int) -> Fault:
        line = sheet.separator.join(body[index])
        message = (
            f"The row {quoted(line)} has {len(body[index])} cells and the header has {width}. "
            f"Put quotes around any value that holds {quoted(sheet.separator)}."
        )
        return Fault(message, sheet.file, sheet.name, rows[index], value=line)

    findings.add_each([index for index, line in enumerate(body) if not is_empty(line[width:])], fault)
