"""Times as dates, for people to edit. Unlike a count, a date keeps its meaning when the start_date moves."""

import math
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from functools import cache, partial
from typing import Any

from shopwright.tables.cells import Early, are_plain_numbers, native
from shopwright.tables.date_text import date_readings, is_bare_date
from shopwright.tables.dates import Calendar
from shopwright.tables.lengths import since_midnight
from shopwright.tables.numbers import number_readings
from shopwright.tables.schema import DUE_AT, Column, Data, Kind, Row, Schema, Table

_YEARS = range(1950, 2100)
_TIMES = (Kind.MOMENT, Kind.PERIOD)


def typed_dates(
    column: Column, cells: Sequence[Any], values: list[Any], calendar: Calendar | None
) -> list[Any]:
    """The typed `values` of a column, with the date in place of each whose cell is one."""
    if calendar is None or column.kind not in _TIMES or are_plain_numbers(list(cells)):
        return values

    @cache
    def as_typed(cell: str | datetime, time: float) -> str | None:
        meant = calendar.date(time - (column.kind is Kind.PERIOD))
        dates = (
            [cell]
            if isinstance(cell, datetime)
            else []
            if number_readings(cell)
            else date_readings(cell).values()
        )
        if not dates:
            is_month = calendar.month_named(str(cell)) or calendar.month_named(str(cell)[:3])
            return calendar.short(meant) if is_month else None
        date = min(dates, key=lambda each: abs(each - meant))  # the order of day and month that was taken
        return calendar.day(date) if is_bare_date(cell) else calendar.minute(date)

    def kept(cell: Any, value: Any) -> Any:
        time = value.time if isinstance(value, Early) else value
        is_read = isinstance(cell, str | datetime) and isinstance(time, int | float)
        return (is_read and as_typed(cell, time)) or value

    return list(map(kept, map(native, cells), values))


def with_typed_dates(schema: Schema, data: Data, raw: Data) -> Data:
    """`data` with the dates that `raw` has. A table that lost rows for lying in the past is taken whole."""
    dated = dict(data)
    for table, rows in _tables(schema, raw):
        dates = [_dates_in(table, row) for row in rows]
        if table.name == "settings":
            dated["settings"] = data["settings"] | dates[0]
        elif any(dates):
            read = data.get(table.name, [])
            dated[table.name] = list(map(dict.__or__, read, dates)) if len(read) == len(rows) else rows
    return dated


def with_dates(schema: Schema, data: Data) -> Data:
    """A shop that works shifts does not think in minutes since 0. Other data stays as it is."""
    return all_dated(schema, data) if _has_shifts(schema, data) else data


def all_dated(schema: Schema, data: Data) -> Data:
    """Data that reads the same, with a date for every time and period that has one."""
    dated = {table.name: dated_rows(data["settings"], table, rows) for table, rows in _tables(schema, data)}
    return data | dated | {"settings": dated["settings"][0]}


def is_in_dates(schema: Schema, data: Data) -> bool:
    """Whether the people who keep this data would edit its plan in dates."""
    cells = (
        cell
        for table, rows in _tables(schema, data)
        for row in rows
        for cell in _dates_in(table, row).values()
    )
    return _has_shifts(schema, data) or any(map(date_readings, cells))


def dated_rows(settings: Mapping[str, Any], table: Table, rows: Sequence[Row]) -> list[Row]:
    """The rows of one table of a problem, or of its plan."""
    calendar = Calendar.of(settings)
    try:
        due_at = since_midnight(settings[DUE_AT.name]) if settings.get(DUE_AT.name) else None
    except (AttributeError, TypeError, ValueError):  # faulty settings, which the reader reports
        calendar = None
    if calendar is None:
        return list(rows)
    shown = {
        each.name: partial(_shown, each, calendar, due_at) for each in table.columns if each.kind in _TIMES
    }
    return [row | {name: show(row[name]) for name, show in shown.items() if name in row} for row in rows]


def _tables(schema: Schema, data: Data) -> Iterator[tuple[Table, list[Row]]]:
    yield Table("settings", "", schema.settings), [data.get("settings", {})]
    yield from ((table, data[table.name]) for table in schema.tables if table.name in data)


def _dates_in(table: Table, row: Row) -> dict[str, str]:
    timed = (column.name for column in table.columns if column.kind in _TIMES)
    return {name: row[name] for name in timed if isinstance(row.get(name), str)}


def _has_shifts(schema: Schema, data: Data) -> bool:
    return any(
        data.get(table.name) and any(column.kind is Kind.TIME_OF_DAY for column in table.columns)
        for table in schema.tables
    )


def _shown(column: Column, calendar: Calendar, due_at: timedelta | None, time: Any) -> Any:
    if type(time) not in (int, float) or not math.isfinite(time):
        return time
    if time == column.default:
        return None
    moment = time - (column.kind is Kind.PERIOD)
    date = calendar.date(moment)
    is_faulty = column.kind is Kind.PERIOD and (moment < 0 or moment % 1)
    if is_faulty or date.year not in _YEARS or not math.isclose(calendar.moment(date), moment, rel_tol=1e-12):
        return time
    if column.takes_due_at and due_at is not None:
        day = date - due_at
        return calendar.day(day) if is_bare_date(day) else calendar.minute(date)
    is_by_the_clock = calendar.unit in ("minute", "hour")
    return calendar.minute(date) if is_by_the_clock else calendar.short(date)
