"""Finding the rectangle of a sheet that holds a table: its header and the rows below."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from itertools import chain, zip_longest
from typing import Any

from shopwright.tables import limits
from shopwright.tables.book import Sheet
from shopwright.tables.faults import Fault
from shopwright.tables.findings import Findings
from shopwright.tables.headers import find_header
from shopwright.tables.names import fold, is_blank, is_empty, unit_of
from shopwright.tables.schema import Table
from shopwright.tables.units import is_unit
from shopwright.tables.wording import quoted


@dataclass(frozen=True)
class Block:
    header: list[Any]
    columns: list[list[Any]]
    rows: Sequence[int]
    header_row: int | None = None
    units: Sequence[Any] = ()  # from a row of units under the header

    def unit(self, at: int) -> str:
        below = self.units[at] if self.units else None
        return unit_of(str(self.header[at])) or ("" if is_blank(below) else fold(str(below).strip("()[] ")))

    def without(self, indexes: Collection[int]) -> "Block":
        if not indexes:
            return self
        kept = sorted(set(range(len(self.rows))).difference(indexes))
        columns = [[column[index] for index in kept] for column in self.columns]
        return replace(self, columns=columns, rows=[self.rows[index] for index in kept])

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


def find_block(sheet: Sheet, table: Table, findings: Findings) -> Block:
    block = _from_lines(sheet, table, findings) if sheet.records is None else _from_records(sheet)
    block = block.without(block.blank_rows(block.columns))
    if sheet.records is None and len(block.rows) > 1 and _is_units([column[0] for column in block.columns]):
        findings.notices.append(Fault("This row of units is ignored.", sheet.file, sheet.name, block.rows[0]))
        return replace(block.without([0]), units=[column[0] for column in block.columns])
    return block


def _is_units(line: list[Any]) -> bool:
    cells = [cell for cell in line if not is_blank(cell)]
    has_label = len(cells) > 2 and str(line[0]).lower() in ("-", "unit", "units") and "-" not in cells[1:]
    return (is_blank(line[0]) or has_label) and all(map(is_unit, cells))


def _from_records(sheet: Sheet) -> Block:
    records = sheet.records or ()
    header = list(dict.fromkeys(chain.from_iterable(records)))
    limits.limit_table(len(records), len(header), sheet.file, sheet.name)
    return Block(header, [[row.get(key) for row in records] for key in header], range(1, len(records) + 1))


def _from_lines(sheet: Sheet, table: Table, findings: Findings) -> Block:
    found = find_header(sheet.lines, table)
    if found is None:
        return Block([], [], ())
    header, top, last = found
    body, header_row = sheet.lines[last + 1 :], sheet.first_row + last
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
        findings.notices.append(Fault(message, sheet.file, sheet.name, sheet.first_row + top - 1))
    used = [at for at, column in enumerate(columns) if not (is_blank(header[at]) and is_empty(column))]
    return Block([header[at] for at in used], [columns[at] for at in used], rows, header_row or None)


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
