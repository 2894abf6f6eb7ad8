"""Times as dates again, for people to edit: a shop that works shifts does not think in minutes since 0."""

import math
from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Any

from shopwright.tables.dates import Calendar
from shopwright.tables.lengths import since_midnight
from shopwright.tables.schema import DUE_AT, Column, Data, Kind, Row, Schema, Table

_YEARS = range(1950, 2100)


def with_dates(schema: Schema, data: Data) -> Data:
    """Data that reads the same, and keeps its dates when the start_date moves. Without shifts, as it is."""
    dated = {
        table.name: dated_rows(schema, data, table, data[table.name])
        for table in schema.tables
        if table.name in data
    }
    settings = dated_rows(schema, data, Table("settings", "", schema.settings), [data["settings"]])
    return data | dated | {"settings": settings[0]}


def dated_rows(schema: Schema, data: Data, table: Table, rows: Sequence[Row]) -> list[Row]:
    """The rows of one table of the problem `data`, or of its plan."""
    settings, moments = data["settings"], [column for column in table.columns if column.kind is Kind.MOMENT]
    has_shifts = any(
        data.get(each.name) and any(column.kind is Kind.TIME_OF_DAY for column in each.columns)
        for each in schema.tables
    )
    if not (has_shifts and moments) or (calendar := Calendar.of(settings)) is None:
        return list(rows)
    try:
        due_at = since_midnight(settings[DUE_AT.name]) if settings.get(DUE_AT.name) else None
    except (KeyError, TypeError, ValueError):  # faulty settings, which the reader reports
        return list(rows)
    return [
        row
        | {each.name: _shown(each, row[each.name], calendar, due_at) for each in moments if each.name in row}
        for row in rows
    ]


def _shown(column: Column, time: Any, calendar: Calendar, due_at: timedelta | None) -> Any:
    if not isinstance(time, int | float):
        return time
    if time == column.default:
        return None
    date = calendar.date(time)
    if date.year not in _YEARS or not math.isclose(calendar.moment(date), time, rel_tol=1e-12):
        return time
    if column.takes_due_at and due_at is not None and (date - due_at).time() == datetime.min.time():
        return calendar.day(date - due_at)
    return calendar.minute(date)
