"""Dates before the start: what is overdue, has begun or is over."""

from datetime import timedelta
from typing import Any

from shopwright.tables.cells import Early, name_text, native
from shopwright.tables.columns import Columns, drop_rows
from shopwright.tables.context import Context
from shopwright.tables.date_text import is_bare_date
from shopwright.tables.findings import Findings
from shopwright.tables.frame import Frame
from shopwright.tables.schema import Column, Kind, Past
from shopwright.tables.wording import show_number


def fill_one_day_spans(frame: Frame, typed: Columns, context: Context, findings: Findings) -> None:
    """From a date to the same date means that whole day."""
    span, calendar = frame.table.span, context.calendar
    if calendar is None or not span or not set(span) <= set(frame.cells):
        return
    starts, ends = (typed[name] for name in span)
    days = {
        index: calendar.date(start.time if isinstance(start, Early) else start)
        for index, start in enumerate(starts)
        if start == ends[index] and all(is_bare_date(native(frame.cells[name][index])) for name in span)
    }
    for index, day in days.items():
        end = calendar.moment(day + timedelta(days=1))
        ends[index] = Early(end, calendar.short(day)) if end <= 0 else int(end) if end == int(end) else end
    message = "This starts and ends on {}, so it is read as that whole day."
    if len(days) < len(starts):
        message += " Any other end without a clock time is the midnight at which its day begins."
    findings.note_first(
        list(days), lambda i: frame.fault(message.format(calendar.short(days[i])), i, span[1])
    )


def settle_past(frame: Frame, typed: Columns, findings: Findings) -> None:
    """Leave no `Early` in the table."""
    timed = [c for c in frame.table.columns if c.kind in (Kind.MOMENT, Kind.PERIOD) and c.name in frame.cells]
    for past, settle in ((Past.DROPPED, _drop), (Past.MOVED, _move), (Past.KEPT, _point_out)):
        for column in timed:
            if frame.table.past(column) is past:
                settle(frame, column, typed, findings)


def early_rows(values: list[Any]) -> list[int]:
    if Early not in set(map(type, values)):
        return []
    return [index for index, value in enumerate(values) if isinstance(value, Early)]


def _note(frame: Frame, name: str, values: list[Any], outcome: str, findings: Findings) -> list[int]:
    early = early_rows(values)
    message = "{} is before the start_date, so " + outcome
    findings.note_first(early, lambda index: frame.fault(message.format(values[index].date), index, name))
    return early


def _drop(frame: Frame, column: Column, typed: Columns, findings: Findings) -> None:
    drop_rows(frame, typed, _note(frame, column.name, typed[column.name], "the row is left out.", findings))


def _move(frame: Frame, column: Column, typed: Columns, findings: Findings) -> None:
    values, is_period = typed[column.name], column.kind is Kind.PERIOD
    outcome = "it counts in period 1." if is_period else "it counts as time 0."
    moved = _note(frame, column.name, values, outcome, findings)
    for index in moved:
        values[index] = int(is_period)
    if moved and column.name in frame.table.key and "quantity" in typed:
        _add_up(frame, typed, set(moved))


def _add_up(frame: Frame, typed: Columns, moved: set[int]) -> None:
    """Each moved row joins one that now differs from it only in its quantity."""
    quantities = typed["quantity"]
    rows = list(zip(*(values for name, values in typed.items() if name != "quantity"), strict=True))
    first = {row: index for index, row in enumerate(rows) if index not in moved}
    joined = []
    for index in sorted(moved):
        other = first.setdefault(rows[index], index)
        if other != index and all(isinstance(quantities[at], int | float) for at in (index, other)):
            quantities[other] += quantities[index]
            joined.append(index)
            for cells in frame.own.values():
                both = dict.fromkeys(filter(None, (name_text(cells[other]), name_text(cells[index]))))
                cells[other] = ", ".join(both) or None
    drop_rows(frame, typed, joined)


def _point_out(frame: Frame, column: Column, typed: Columns, findings: Findings) -> None:
    values = typed[column.name]
    if set(map(type, values)) <= {int, float} and min(values, default=0) >= 0:
        return
    overdue = [index for index, time in enumerate(values) if isinstance(time, int | float) and time < 0]
    message = "This is time {}, before the start, so it is late already. Lateness counts from then."
    findings.note_first(
        overdue, lambda i: frame.fault(message.format(show_number(values[i])), i, column.name)
    )
