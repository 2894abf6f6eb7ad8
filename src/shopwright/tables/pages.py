"""Tables made ready for writing: a header, rows of plain cells, and a name that any format accepts."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import chain
from typing import Any

from shopwright.tables.cells import native
from shopwright.tables.date_text import iso_text
from shopwright.tables.delimited import FORMULA_LIKE
from shopwright.tables.schema import Column, Kind, Row, Table
from shopwright.tables.wording import quoted, show_list

Cell = str | int | float | None

_NEEDS_QUOTES = re.compile(r'[",;|\t\r\n]|^\s|\s$')
_FORBIDDEN_IN_NAMES = re.compile(r"""[\[\]:*?/\\<>|"\x00-\x1f]|^[.'~]|'$""")
_LONGEST_NAME = 31  # of a worksheet


@dataclass(frozen=True)
class Page:
    name: str
    header: list[str]
    lines: list[list[Cell]]
    table: Table | None = None  # None for a derived table
    handed_out: bool = False  # printed apart for each value of its first column


def page_of(name: str, rows: Sequence[Row], table: Table | None = None, header: Iterable[str] = ()) -> Page:
    keys = list(dict.fromkeys(chain(header, chain.from_iterable(rows))))
    return Page(name, list(map(str, keys)), [[cell_of(row.get(key)) for key in keys] for row in rows], table)


def cell_of(value: Any) -> Cell:
    if type(value) is int or value is None:
        return value
    if isinstance(value, str):
        return str(value) if value.isascii() else value.encode(errors="replace").decode()
    value = native(value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return value if math.isfinite(value) else str(value)
    if isinstance(value, list | tuple):
        return ", ".join(_listed(str(cell_of(part))) for part in value) or None
    if isinstance(value, datetime):
        return iso_text(value)
    return value if value is None or isinstance(value, int) else str(value)


def _listed(name: str) -> str:
    return _in_quotes(name) if re.search('[",;،؛\r\n]', name) else name


def _in_quotes(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def safe_names(names: Iterable[str]) -> list[str]:
    """Names that are fit for worksheets and files, and differ in any letter case."""
    taken: dict[str, str] = {}
    for name in names:
        safe = stem = _FORBIDDEN_IN_NAMES.sub("_", name[:_LONGEST_NAME]) or "table"
        copies = 1
        while safe.casefold() in taken:
            copies += 1
            safe = f"{stem[: _LONGEST_NAME - 4]} {copies}"
        taken[safe.casefold()] = safe
    return list(taken.values())


def csv_bytes(page: Page) -> bytes:
    """With the byte-order mark by which Excel knows UTF-8."""
    lines: list[Sequence[Cell]] = [page.header, *page.lines]
    return "".join(",".join(map(_csv_cell, line)) + "\r\n" for line in lines).encode(
        "utf-8-sig", errors="replace"
    )


def _csv_cell(cell: Cell) -> str:
    if not isinstance(cell, str):
        return "" if cell is None else str(cell)
    text = "'" + cell if FORMULA_LIKE.match(cell) else cell
    return _in_quotes(text) if _NEEDS_QUOTES.search(text) else text


def column_help(column: Column) -> str:
    """All that a person filling in the column needs, as a few sentences."""
    sentences = [column.help.replace("`", "")]
    if column.unit:
        sentences.append(f"Unit: {column.unit}.")
    if column.choices:
        sentences.append(f"One of {show_list(column.choices, 12, 'or')}.")
    if tables := dict.fromkeys(target.split(".")[0] for target in column.refers):
        sentences.append(f"As named in {show_list(tables, joint='or')}.")
    sentences += _HOW_TO_TYPE.get(column.kind, ())
    sentences.append("Required." if column.required else f"If blank: {blank_meaning(column)}.")
    return " ".join(sentences)


def blank_meaning(column: Column) -> str:
    default = None if column.required else cell_of(column.default)
    meaning = column.blank or ("none" if default is None else quoted(default).strip('"'))
    return "required" if column.required else meaning.replace("`", "")


_HOW_TO_TYPE = {
    Kind.NAMES: ["Separate names with commas."],
    Kind.WHOLE: ["A whole number."],
    Kind.FLAG: ["Yes or no."],
    Kind.PERIOD: ["A number from 1, or a date if start_date and time_unit are set."],
    Kind.MOMENT: ["Time since the start, or a date if start_date and time_unit are set."],
    Kind.DATE: ["Write it as 2027-03-15."],
    Kind.TIME_OF_DAY: ["Write it as 07:30."],
}
