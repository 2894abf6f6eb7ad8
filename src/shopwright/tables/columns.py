"""Typing a frame, one column at a time."""

from collections.abc import Collection
from dataclasses import replace
from functools import cache, partial
from itertools import repeat
from typing import Any

from shopwright.tables.bulk import read_in_bulk
from shopwright.tables.cells import Bad
from shopwright.tables.context import Context
from shopwright.tables.conventions import Conventions
from shopwright.tables.conversion import converted
from shopwright.tables.disguises import unmask
from shopwright.tables.findings import Findings
from shopwright.tables.frame import Frame
from shopwright.tables.names import fold, is_blank
from shopwright.tables.schema import Column, Kind, Row
from shopwright.tables.values import TICKS, read_value

Columns = dict[str, list[Any]]  # typed values, with a Bad for each cell that has a fault

_PLAIN_TYPES = {str, int, float, type(None)}


def type_frame(frame: Frame, context: Context, conventions: Conventions, findings: Findings) -> Columns:
    columns = [replace(column, past=frame.table.past(column)) for column in frame.table.columns]
    return {column.name: type_column(frame, column, context, conventions, findings) for column in columns}


def type_column(
    frame: Frame, column: Column, context: Context, conventions: Conventions, findings: Findings
) -> list[Any]:
    if column.name not in frame.cells:
        return [Bad("", None) if column.required else column.default] * len(frame.rows)
    unmask(frame, column, context.calendar, findings)
    cells = frame.cells[column.name]
    if column.kind is Kind.FLAG and _is_ticked(cells):
        column = replace(column, default=False)
    context = replace(
        context,
        decimal_mark=cache(partial(conventions.decimal_mark, frame, column)),
        date_order=cache(partial(conventions.date_order, frame, column)),
    )
    if frame.sheet.mapped and (conversion := frame.sheet.mapped.conversions.get(column.name)):
        cells = [converted(cell, conversion, context) for cell in cells]
    types = set(map(type, cells))
    if clean := read_in_bulk(column, context, cells, types):
        return clean
    # Columns repeat their values, so each is read once. True would pass for 1, and lists do not hash.
    if types <= _PLAIN_TYPES or types <= {bool, type(None)}:
        typed = {cell: read_value(column, context, cell) for cell in set(cells)}
        values = list(map(typed.__getitem__, cells))
        distinct: Any = typed.values()
    else:
        distinct = values = [read_value(column, context, cell) for cell in cells]
    if Bad in set(map(type, distinct)):
        faulty = [index for index, value in enumerate(values) if isinstance(value, Bad) and value.message]
        findings.add_each(faulty, lambda index: frame.fault(values[index].message, index, column.name))
    return values


def _is_ticked(cells: list[Any]) -> bool:
    """Among ticks a blank means no, whatever the column's default."""
    filled = (cell for cell in cells if not is_blank(cell))
    ticks = (isinstance(cell, str) and fold(cell) in TICKS for cell in filled)
    return next(ticks, False) and all(ticks)


def drop_rows(frame: Frame, typed: Columns, indexes: Collection[int]) -> None:
    if not indexes:
        return
    kept = sorted(set(range(len(frame.rows))).difference(indexes))
    frame.rows = [frame.rows[index] for index in kept]
    parts: list[dict[str, Any]] = [frame.cells, frame.misspelt, frame.own, frame.moved, typed]
    for columns in parts:
        columns.update({name: [cells[index] for index in kept] for name, cells in columns.items()})


def as_rows(columns: Columns) -> list[Row]:
    return list(map(dict, map(zip, repeat(list(columns)), zip(*columns.values(), strict=True))))
