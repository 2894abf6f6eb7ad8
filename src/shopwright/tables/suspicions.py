"""Values that are legal but probably not what was meant."""

import re
from datetime import date, datetime
from statistics import median_low
from typing import Any

from shopwright.tables.columns import Columns
from shopwright.tables.context import Context
from shopwright.tables.date_text import date_readings
from shopwright.tables.findings import Findings
from shopwright.tables.frame import Frame
from shopwright.tables.numbers import currency_of
from shopwright.tables.schema import Kind
from shopwright.tables.wording import quoted, show_list, show_number

_OUTLYING = 100_000  # times the column's median
_NOT_A_FIGURE = re.compile(r"[^\d.,\s%-]")
_UNIT_WORDS = {
    "second": ("s", "sec", "secs", "second", "seconds"),
    "minute": ("min", "mins", "minute", "minutes"),
    "hour": ("h", "hr", "hrs", "hour", "hours"),
    "day": ("d", "day", "days"),
    "week": ("wk", "week", "weeks"),
    "month": ("month", "months"),
}


def review(frame: Frame, typed: Columns, context: Context, findings: Findings) -> None:
    for name, cells in frame.cells.items():
        kind = frame.table.by_name[name].kind
        if kind is Kind.NUMBER:
            _outlier(frame, name, typed[name], findings)
            _mixed_currencies(frame, name, cells, findings)
        if kind in (Kind.MOMENT, Kind.DURATION) and context.time_unit:
            _other_unit(frame, name, context.time_unit, findings)
        if kind in (Kind.MOMENT, Kind.PERIOD) and context.calendar:
            _swapped_dates(frame, name, cells, findings)
        if kind is Kind.MOMENT and context.calendar:
            _date_numbers(frame, name, context.calendar.start, context.calendar.unit, typed[name], findings)


def _outlier(frame: Frame, name: str, values: list[Any], findings: Findings) -> None:
    distinct = [abs(value) for value in set(values) if isinstance(value, int | float) and value]
    if not distinct or max(distinct) < _OUTLYING * min(distinct):
        return
    sizes = [abs(value) if isinstance(value, int | float) else 0 for value in values]
    largest, usual = max(distinct), median_low(size for size in sizes if size)
    if largest >= _OUTLYING * usual:
        times = float(f"{min(largest / usual, 1e30):.2g}")
        message = (
            f"{show_number(largest)} is about {times:,.0f} times the usual {name}, {show_number(usual)}. "
            "Check its unit and its decimal mark."
        )
        findings.notices.append(frame.fault(message, sizes.index(largest), name))


def _mixed_currencies(frame: Frame, name: str, cells: list[Any], findings: Findings) -> None:
    if str not in set(map(type, cells)):
        return
    texts = {cell for cell in cells if isinstance(cell, str)}
    signs = set(filter(None, map(currency_of, texts))) if _NOT_A_FIGURE.search("".join(texts)) else set()
    if len(signs) > 1:
        message = f"The column mixes {show_list(sorted(signs))}. All are read as one currency."
        findings.notices.append(frame.fault(message, None, name))


def _other_unit(frame: Frame, name: str, time_unit: str, findings: Findings) -> None:
    for unit, words in _UNIT_WORDS.items():
        if unit != time_unit and frame.units.get(name) in words:
            message = f"The name says {unit}s, but its numbers are read in the time_unit, {time_unit}."
            findings.notices.append(frame.fault(message, None, name))


def _swapped_dates(frame: Frame, name: str, cells: list[Any], findings: Findings) -> None:
    """A spreadsheet set to the other order converts 03/04 wrongly and leaves 13/04 as text."""
    dates = [cell for cell in cells if isinstance(cell, date)]
    if not dates or any(cell.day > 12 for cell in dates) or all(cell.day == cell.month for cell in dates):
        return
    texts = [cell for cell in cells if isinstance(cell, str) and len(date_readings(cell)) == 1]
    if texts:
        message = (
            f"Some dates are text, such as {quoted(texts[0])}, and others are date cells. "
            "Check that the spreadsheet has not swapped day and month in those."
        )
        findings.notices.append(frame.fault(message, None, name))


def _date_numbers(
    frame: Frame, name: str, start: datetime, unit: str, values: list[Any], findings: Findings
) -> None:
    """A date that has lost its format is a count of days since 1900."""
    first = (start - datetime(1899, 12, 30)).days
    times = [(index, time) for index, time in enumerate(values) if isinstance(time, int | float) and time]
    if times and all(first <= time <= first + 3_660 for _, time in times):
        index, time = times[0]
        message = f"{quoted(time)} looks like a spreadsheet's number for a date, not a count of {unit}s."
        if unit in ("minute", "hour"):
            findings.notices.append(frame.fault(f"{message} It is read as {unit}s.", index, name))
        else:
            findings.faults.append(frame.fault(f"{message} Format the column as dates.", index, name))
