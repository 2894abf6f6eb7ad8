"""Times that would pass for something else: 20270316 and 46463 as dates, 02:30 as minutes and seconds."""

import re
from datetime import date, datetime, timedelta
from typing import Any

from shopwright.tables.cells import are_plain_numbers, name_text, native
from shopwright.tables.date_text import SPREADSHEET_EPOCH, date_readings
from shopwright.tables.dates import Calendar
from shopwright.tables.findings import Findings
from shopwright.tables.frame import Frame
from shopwright.tables.lengths import length_of
from shopwright.tables.schema import Column, Kind
from shopwright.tables.solar import has_solar_year
from shopwright.tables.wording import quoted

_LONG_NUMBER = re.compile(r"(\d{5,14})(?:[.,](\d+))?")
_MINUTES_SECONDS = re.compile(r"(?:mm?|mins?|minutes)_?:_?(?:ss?|secs?|seconds)")
_COUNT = re.compile(r"[1-9][\d.]*")
_TWO_PARTS = re.compile(r"(\d{1,6}):([0-5]\d(?:[.,]\d+)?)")
_YEARS_AROUND = 10  # within which digits that spell a date are taken for one
_MARGIN = timedelta(days=730)  # around a column's dates, within which a count of days is taken for another


def unmask(frame: Frame, column: Column, calendar: Calendar | None, findings: Findings) -> None:
    """Replace such cells of the column with what they stand for."""
    if column.kind in (Kind.MOMENT, Kind.PERIOD) and calendar:
        _dates_in_numbers(frame, column, calendar, findings)
    if column.kind in (Kind.MOMENT, Kind.DURATION) and _MINUTES_SECONDS.search(
        frame.units.get(column.name, "")
    ):
        _minutes_and_seconds(frame, column.name, findings)


def _dates_in_numbers(frame: Frame, column: Column, calendar: Calendar, findings: Findings) -> None:
    cells = frame.cells[column.name]
    if are_plain_numbers(cells) and not _may_be_dates(cells, column, calendar):
        return
    numbers = {
        index: found
        for index, cell in enumerate(cells)
        if not isinstance(cell, date) and (found := _LONG_NUMBER.fullmatch(name_text(cell) or ""))
    }
    spelt = {
        i: text for i, found in numbers.items() if not found[2] and (text := _spelt_date(found[1], calendar))
    }
    counts = {i: float(f"{found[1]}.{found[2] or 0}") for i, found in numbers.items() if len(found[1]) == 5}
    counted = _counted_dates(cells, counts, column, calendar)
    for dates, reason in ((spelt, ""), (counted, ", which has lost its format in the spreadsheet")):
        _replace(frame, column.name, dates, "{} is read as the date {}" + reason + ".", findings)


def _may_be_dates(cells: list[Any], column: Column, calendar: Calendar) -> bool:
    digits = 8 if calendar.unit == "minute" and column.kind is Kind.MOMENT else 5
    largest = max(filter(None, cells), key=len if str in set(map(type, cells)) else abs, default=0)
    return len(str(largest)) >= digits


def _spelt_date(digits: str, calendar: Calendar) -> str | None:
    """Digits with the marks of a date put back, if that is a date near the start."""
    texts = []
    if digits == "99991231":
        return "9999-12-31"
    if len(digits) in (8, 12, 14):
        clock = ":".join(re.findall("..", digits[8:]))
        texts.append(f"{digits[:4]}-{digits[4:6]}-{digits[6:8]} {clock}".strip())
    if len(digits) in (7, 8) and calendar.unit != "minute":
        texts.append(f"{digits[:-6]:0>2}/{digits[-6:-4]}/{digits[-4:]}")
    if len(digits) == 6 and calendar.unit in ("week", "month"):
        texts.append(f"{digits[:4]}-{'W' * (calendar.unit == 'week')}{digits[4:]}")
    for text in texts:
        if has_solar_year(text):
            text = text.replace("-", "/") if calendar.is_solar else ""
        if any(
            abs(date.year - calendar.start.year) <= _YEARS_AROUND for date in date_readings(text).values()
        ):
            return text
    return None


def _counted_dates(
    cells: list[Any], counts: dict[int, float], column: Column, calendar: Calendar
) -> dict[int, str]:
    """The numbers that are a spreadsheet's count of days, where the rest of the column bears that out."""
    if not counts:
        return {}
    readings = {text: date_readings(text) for text in set(map(name_text, cells)) if text}
    known = [date for found in readings.values() for date in found.values()]
    first, last = min([calendar.start, *known]) - _MARGIN, max([calendar.start, *known]) + _MARGIN
    dates = {i: SPREADSHEET_EPOCH + timedelta(minutes=round(days * 1440)) for i, days in counts.items()}
    near = {index: calendar.short(date) for index, date in dates.items() if first <= date <= last}
    others = (name_text(cell) or "0" for index, cell in enumerate(cells) if index not in near)
    has_counts = any(_COUNT.fullmatch(text) and not readings[text] for text in others)
    if calendar.unit == "minute":  # so many minutes are only a month
        return near if known and not has_counts else {}
    return near if known or column.kind is Kind.PERIOD or (calendar.unit == "hour" and not has_counts) else {}


def _minutes_and_seconds(frame: Frame, name: str, findings: Findings) -> None:
    cells = frame.cells[name]
    unit = frame.units[name]
    if re.match(r"h", unit):  # hh:mm:ss
        return
    lengths = {}
    for index, cell in enumerate(map(native, cells)):
        if isinstance(cell, str) and (found := _TWO_PARTS.fullmatch(cell)):
            lengths[index] = timedelta(minutes=int(found[1]), seconds=float(found[2].replace(",", ".")))
    frame.cells[name] = [lengths.get(index, cell) for index, cell in enumerate(cells)]
    # A spreadsheet stores a typed 02:30 as hours and minutes, and then no cell has seconds.
    stored = {
        i: length for i, cell in enumerate(cells) if i not in lengths and (length := length_of(native(cell)))
    }
    shown_in_hours = any(
        length >= timedelta(hours=1) and not isinstance(cells[index], timedelta | datetime)
        for index, length in stored.items()
    )
    if shown_in_hours and not any(length.seconds % 60 for length in stored.values()):
        message = "The spreadsheet took {} for hours and minutes. As the header says, it is read as {}."
        _replace(frame, name, {index: length / 60 for index, length in stored.items()}, message, findings)


def _replace(frame: Frame, name: str, meant: dict[int, Any], message: str, findings: Findings) -> None:
    if meant:
        cells = frame.cells[name]
        findings.note_first(
            list(meant), lambda i: frame.fault(message.format(quoted(cells[i]), meant[i]), i, name)
        )
        frame.cells[name] = [meant.get(index, cell) for index, cell in enumerate(cells)]
