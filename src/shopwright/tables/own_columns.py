"""Columns that the user adds to a table, such as a customer's name.

All are kept beside the rows, where no planner sees them. One that a cell names, as in `items.volume`, is
typed as numbers and joins the rows too.
"""

from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime
from typing import Any

from shopwright.tables.book import Sheet
from shopwright.tables.cells import as_json, native
from shopwright.tables.columns import Columns, as_rows
from shopwright.tables.context import Context
from shopwright.tables.findings import Findings
from shopwright.tables.frame import Frame
from shopwright.tables.layout import lay_out, preview
from shopwright.tables.names import Vocabulary, canonical
from shopwright.tables.schema import Column, Kind, Row, Schema, Table


def with_own_columns(schema: Schema, sheets: Mapping[str, Sheet]) -> Schema:
    """The schema, with a column of numbers for each that a cell names and a sheet has."""
    tables = {table.name: table for table in schema.tables}
    for cell in _naming_cells(schema, sheets):
        table, name = _target(cell, tables)
        if table is None or table.name not in sheets or not name or name in table.by_name:
            continue
        own = Column(name, Kind.NUMBER, "A figure of your own.", 0, minimum=None, own=True)
        wider = replace(table, columns=(*table.columns, own))
        frame = preview(sheets[table.name], wider)
        if frame and name in frame.cells:
            tables[table.name] = wider
    return (
        schema if tuple(tables.values()) == schema.tables else replace(schema, tables=tuple(tables.values()))
    )


def own_rows(frame: Frame, typed: Columns, context: Context) -> list[Row]:
    """The user's own cells of each row, as JSON values. No rows if there are no such columns."""
    columns = {column.name: typed[column.name] for column in frame.table.columns if column.own}
    return as_rows(columns | own_cells(frame, context))


def own_cells(frame: Frame, context: Context) -> Columns:
    return {name: [_as_typed(cell, context) for cell in cells] for name, cells in frame.own.items()}


def _as_typed(cell: Any, context: Context) -> Any:
    cell = native(cell)
    if isinstance(cell, float) and (cell != cell or cell.is_integer()):
        return None if cell != cell else as_json(int(cell))
    return context.shown(cell) if isinstance(cell, datetime) else as_json(cell)


def spell_column_names(table: Table, typed: Columns, schema: Schema) -> None:
    """Spell each cell that names a column as the schema does."""
    tables = {other.name: other for other in schema.tables}
    for values in (typed[column.name] for column in table.columns if column.names_column):
        for index, value in enumerate(values):
            target, name = _target(value, tables)
            if target and name in target.by_name:
                values[index] = f"{target.name}.{name}"


def _naming_cells(schema: Schema, sheets: Mapping[str, Sheet]) -> list[Any]:
    cells: list[Any] = []
    for table in schema.tables:
        names = [column.name for column in table.columns if column.names_column]
        if names and table.name in sheets and (frame := lay_out(sheets[table.name], table, Findings())):
            cells += [cell for name in names for cell in frame.cells.get(name, ()) if isinstance(cell, str)]
    return list(dict.fromkeys(cells))


def _target(cell: Any, tables: Mapping[str, Table]) -> tuple[Table | None, str]:
    before, _, after = cell.partition(".") if isinstance(cell, str) else ("", "", "")
    table = tables.get(Vocabulary(tables).find(before) or "")
    return table, (table and Vocabulary(table.by_name).find(after)) or canonical(after)
