"""An earlier plan against a problem that has moved on: a later start_date, cancelled work."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import Any

from shopwright.tables.cells import Early, name_text, native
from shopwright.tables.columns import Columns, drop_rows
from shopwright.tables.date_text import date_readings
from shopwright.tables.dates import Calendar
from shopwright.tables.faults import Fault
from shopwright.tables.findings import Findings
from shopwright.tables.frame import Frame
from shopwright.tables.names import fold, is_blank
from shopwright.tables.parsed import Tables
from shopwright.tables.past import early_rows
from shopwright.tables.schema import Column, Kind, Table
from shopwright.tables.wording import counted, quoted, show_list

_MOST_VOTES = 200  # rows of a column that are asked when the plan began


def _timed(table: Table) -> list[Column]:
    return [column for column in table.columns if column.kind in (Kind.MOMENT, Kind.PERIOD)]


def with_date_columns(table: Table) -> Table:
    """With the dates that a written plan shows beside its times."""
    dates = (Column(f"{column.name}_date", Kind.TEXT, "", None, added=True) for column in _timed(table))
    return replace(table, columns=(*table.columns, *dates))


def rebase(read: list[tuple[Frame, Columns]], calendar: Calendar, changes: Findings) -> None:
    """Count the plan's times from this start_date, if most of its dates agree that it had another."""
    votes = Counter(vote for frame, typed in read for vote in _origins(frame, typed, calendar))
    for frame, typed in read:
        for column in _timed(frame.table):
            del typed[f"{column.name}_date"]
    origin, count = votes.most_common(1)[0] if votes else (calendar.start, 0)
    if origin == calendar.start or 2 * count <= votes.total():
        return
    for frame, typed in read:
        for column in _timed(frame.table):
            values = typed[column.name]
            for index in _counted(frame, column, values):
                values[index] = _shifted(
                    values[index], column.kind, replace(calendar, start=origin), calendar
                )
    message = (
        f"The starting plan counts from {calendar.short(origin)} and the problem from "
        f"{calendar.short(calendar.start)}, so its rows keep their dates and get new times."
    )
    changes.notices.append(Fault(message, read[0][0].sheet.file))


def _counted(frame: Frame, column: Column, values: list[Any]) -> Iterator[int]:
    """The rows whose time is typed as a count, not as a date."""
    for index, cell in enumerate(frame.cells.get(column.name, ())):
        is_date = type(cell) not in (int, float) and date_readings(name_text(cell) or "")
        if isinstance(values[index], int | float) and not is_date and not is_blank(cell):
            yield index


def _origins(frame: Frame, typed: Columns, calendar: Calendar) -> Iterator[Any]:
    """The date of time 0 according to each row."""
    for column in _timed(frame.table):
        values, shown = typed[column.name], frame.cells.get(f"{column.name}_date")
        for _, index in zip(
            range(_MOST_VOTES), _counted(frame, column, values) if shown else (), strict=False
        ):
            time = values[index] - (column.kind is Kind.PERIOD)
            for date in set(date_readings(name_text(native(shown and shown[index])) or "").values()):
                yield (
                    calendar.start
                    if calendar.date(time) == date
                    else replace(calendar, start=date).date(-time)
                )


def _shifted(time: float, kind: Kind, before: Calendar, now: Calendar) -> float | Early:
    is_period = kind is Kind.PERIOD
    date = before.date(time - is_period)
    moment = round(now.moment(date)) if is_period else time + now.moment(before.start)
    moment = round(moment) if abs(moment - round(moment)) < 1e-9 else moment
    return moment + is_period if moment >= 0 else Early(moment + is_period, now.short(date))


def drop_outdated(
    frame: Frame, typed: Columns, tables: Tables, names: Mapping[str, Collection[str]], changes: Findings
) -> None:
    """Leave out the rows that lie before the start, or name what the problem no longer has."""
    _drop_past(frame, typed, changes)
    for column in frame.table.columns:
        known = tables.derived_names.get(column.name)
        if column.refers and set(column.refers) <= set(names):
            known = [name for target in column.refers for name in names[target] if name is not None]
        if known is not None and column.kind is Kind.NAME:
            folded, values = set(map(fold, known)), typed[column.name]
            gone = {name for name in set(values) if isinstance(name, str) and fold(name) not in folded}
            labels = {i: f"{column.name} {quoted(name)}" for i, name in enumerate(values) if name in gone}
            _drop_gone(frame, typed, labels, changes)
    for name in frame.table.rows_of:
        _drop_gone(frame, typed, _unmatched(typed, tables, tables.schema.table(name)), changes)


def _drop_past(frame: Frame, typed: Columns, changes: Findings) -> None:
    if frame.table.span:
        starts, ends = (typed[name] for name in frame.table.span)
        begun = [i for i in early_rows(starts) if isinstance(ends[i], int | float) and ends[i] > 0]
        for index in begun:
            starts[index] = 0
        message = "This row of the starting plan begins before the start_date, so it counts from time 0."
        changes.note_first(begun, lambda index: frame.fault(message, index))
    over = sorted({index for column in _timed(frame.table) for index in early_rows(typed[column.name])})
    message = "This row of the starting plan lies before the start_date, so it is left out."
    changes.note_first(over, lambda index: frame.fault(message, index))
    drop_rows(frame, typed, over)


def _unmatched(typed: Columns, tables: Tables, table: Table) -> dict[int, str]:
    """The rows that match no key of `table`, on the columns that both fill."""
    rows = tables[table.name]
    shared = [name for name in table.key if name in typed and all(row[name] is not None for row in rows)]
    known: dict[tuple[str, ...], set[tuple[Any, ...]]] = {}
    labels = {}
    for index, key in enumerate(zip(*(typed[name] for name in shared), strict=True)):
        filled = {name: value for name, value in zip(shared, key, strict=True) if value is not None}
        if (columns := tuple(filled)) not in known:
            known[columns] = {tuple(row[name] for name in columns) for row in rows}
        if filled and tuple(filled.values()) not in known[columns]:
            labels[index] = " with ".join(f"{name} {quoted(value)}" for name, value in filled.items())
    return labels


def _drop_gone(frame: Frame, typed: Columns, labels: dict[int, str], changes: Findings) -> None:
    if labels:
        verb = "are" if len(labels) > 1 else "is"
        message = (
            f"The problem no longer has {show_list(dict.fromkeys(labels.values()), joint='or')}, so "
            f"{counted(len(labels), 'row')} of the starting plan {verb} dropped."
        )
        changes.notices.append(frame.fault(message))
        drop_rows(frame, typed, labels)
