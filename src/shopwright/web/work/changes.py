"""What is new, changed and gone between two states of a table."""

from collections import defaultdict, deque
from collections.abc import Callable, Hashable

from shopwright.report.words import label
from shopwright.tables.names import fold
from shopwright.tables.pages import cell_of
from shopwright.tables.schema import DUE_AT, Column, Data, Kind, Row, Table

_MOST_LISTED = 200


def filled_rows(table: Table, data: Data) -> list[Row]:
    """As text that is equal where the meaning is: a default counts as blank."""
    rows = [data["settings"]] if table.name == "settings" else data.get(table.name, [])
    has_due_at = bool(data["settings"].get(DUE_AT.name))
    return [
        {
            name: text
            for name, cell in row.items()
            if (text := _text(table.by_name.get(name), cell, has_due_at))
        }
        for row in rows
    ]


def key_of(table: Table, row: Row) -> Hashable:
    return tuple(fold(row.get(name, "")) for name in table.key)


def changes_in(table: Table, before: list[Row], after: list[Row]) -> Row:
    """Of `filled_rows`. Rows are the same if they have the same key, wherever they stand."""
    _, gone, new = _paired(before, after, lambda row: frozenset(row.items()))
    pairs, gone, new = _paired(gone, new, lambda row: key_of(table, row)) if table.key else ([], gone, new)
    rows = [
        *({"change": "new", **_whole(table, row)} for row in new[:_MOST_LISTED]),
        *({"change": "changed", **_differing(table, *pair)} for pair in pairs[:_MOST_LISTED]),
        *({"change": "gone", **_whole(table, row)} for row in gone[:_MOST_LISTED]),
    ]
    counts = {"new": len(new), "changed": len(pairs), "gone": len(gone)}
    return {"table": table.name, "label": label(table.name), **counts, "rows": rows}


def _text(column: Column | None, cell: object, has_due_at: bool) -> str:
    if cell is None or (column and cell == column.default):
        return ""
    text = cell_of(cell)
    if column and column.kind in (Kind.MOMENT, Kind.PERIOD) and not (column.takes_due_at and has_due_at):
        return str(text).removesuffix(" 00:00")
    return "" if text is None else str(text)


def _paired(
    before: list[Row], after: list[Row], signature: Callable[[Row], Hashable]
) -> tuple[list[tuple[Row, Row]], list[Row], list[Row]]:
    """The pairs, and what is left of each side."""
    waiting: dict[Hashable, deque[Row]] = defaultdict(deque)
    for row in before:
        waiting[signature(row)].append(row)
    pairs, left = [], []
    for row in after:
        if alike := waiting.get(signature(row)):
            pairs.append((alike.popleft(), row))
        else:
            left.append(row)
    return pairs, [row for rows in waiting.values() for row in rows], left


def _named(table: Table, row: Row) -> str:
    return "" if table.name == "settings" else ", ".join(row[name] for name in table.key if name in row)


def _whole(table: Table, row: Row) -> Row:
    cells = (f"{name} {cell}" for name, cell in row.items() if name not in table.key)
    return {"row": _named(table, row), "cells": ", ".join(cells)}


def _differing(table: Table, before: Row, after: Row) -> Row:
    names = (name for name in before | after if before.get(name) != after.get(name))
    cells = (f"{name} from {before.get(name, 'blank')} to {after.get(name, 'blank')}" for name in names)
    return {"row": _named(table, after), "cells": ", ".join(cells)}
