"""Values that are legal but probably not what was meant."""

import re
from collections.abc import Iterable
from datetime import date, datetime
from statistics import median_low
from typing import Any

from shopwright.tables.cells import Bad, as_json, name_text, native
from shopwright.tables.columns import Columns
from shopwright.tables.context import Context
from shopwright.tables.date_text import SPREADSHEET_EPOCH, date_readings, month_number, zone_of
from shopwright.tables.dates import Calendar
from shopwright.tables.findings import Findings
from shopwright.tables.frame import Frame
from shopwright.tables.lengths import length_of
from shopwright.tables.numbers import currency_of
from shopwright.tables.schema import Kind
from shopwright.tables.wording import quoted, show_list, show_number

_OUTLYING = 100_000  # times the column's median
_NOT_A_FIGURE = re.compile(r"[^\d.,\s%-]")
# What a spreadsheet leaves in a CSV file of the names 3-1 and 123456789012.
_CONVERTED = re.compile(
    r"^(?:\d\d?[-. ]+{0}|{0}[- ]\d\d|\d[.,]\d+E\+\d\d)$".format(
        "(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)"
    ),
    re.MULTILINE,
)


def review(frame: Frame, typed: Columns, context: Context, findings: Findings) -> None:
    for name, cells in frame.cells.items():
        kind = frame.table.by_name[name].kind
        if kind is Kind.NUMBER:
            _outlier(frame, name, typed[name], findings)
            _mixed_currencies(frame, name, cells, findings)
        if kind in (Kind.NAME, Kind.NAMES):
            _converted_names(frame, name, cells, findings)
        if kind in (Kind.MOMENT, Kind.PERIOD) and context.calendar:
            _swapped_dates(frame, name, cells, findings)
            if context.time_unit == "month":
                _months_of_next_year(frame, name, cells, context.calendar, findings)
        if kind is Kind.MOMENT:
            _without_dates(frame, name, cells, typed[name], findings)
            if context.calendar:
                _date_numbers(frame, name, context.calendar, typed[name], findings)
            else:
                _dates_without_calendar(frame, name, typed[name], findings)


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


def _converted_names(frame: Frame, name: str, cells: list[Any], findings: Findings) -> None:
    if set(map(type, cells)) == {str} and not _CONVERTED.search("\n".join(cells)):
        return
    converted = [
        index
        for index, cell in enumerate(cells)
        if isinstance(cell, date) or (isinstance(cell, str) and _CONVERTED.fullmatch(cell))
    ]
    message = (
        "The name {} looks like one that a spreadsheet has turned into a date or a number. "
        "If so, format the column as text and type it again."
    )
    findings.note_first(
        converted, lambda i: frame.fault(message.format(quoted(name_text(cells[i]))), i, name)
    )


def _without_dates(frame: Frame, name: str, cells: list[Any], values: list[Any], findings: Findings) -> None:
    """Point out how moments were read that are neither numbers nor real dates."""
    if set(map(type, cells)) <= {int, float}:
        return
    never = [index for index, time in enumerate(values) if time is None and native(cells[index]) is not None]
    findings.note_first(
        never, lambda i: frame.fault(f"{quoted(as_json(cells[i]))} is read as never.", i, name)
    )
    clocks = [
        index
        for index, cell in enumerate(cells)
        if (type(cell) is not str or ":" in cell) and length_of(native(cell)) is not None
        if not isinstance(values[index], Bad)
    ]
    message = "{} has no date, so it is read as that long after the start."
    findings.note_first(
        clocks, lambda i: frame.fault(message.format(as_json(length_of(native(cells[i])))), i, name)
    )


def review_zones(frames: Iterable[Frame], findings: Findings) -> None:
    places: dict[str, tuple[Frame, int, str]] = {}
    for frame in frames:
        for name, cells in frame.cells.items():
            if frame.table.by_name[name].kind in (Kind.DATE, Kind.MOMENT, Kind.PERIOD):
                for index, cell in enumerate(cells):
                    if (":" in cell if type(cell) is str else isinstance(cell, datetime)) and (
                        zone := zone_of(cell)
                    ):
                        places.setdefault(zone, (frame, index, name))
    if len(places) > 1:
        frame, index, name = list(places.values())[1]
        message = (
            f"The dates have different time zones, {show_list(places)}. Zones are ignored, and each clock "
            "time counts as written. Give them all in the plant's own time."
        )
        findings.notices.append(frame.fault(message, index, name))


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


def _months_of_next_year(
    frame: Frame, name: str, cells: list[Any], calendar: Calendar, findings: Findings
) -> None:
    named = (index for index, cell in enumerate(cells) if isinstance(cell, str) and cell[:1].isalpha())
    index = next((index for index in named if 0 < month_number(cells[index]) < calendar.start.month), None)
    if index is not None:
        message = (
            f"{quoted(cells[index])} is read as of {calendar.start.year + 1}, the first after the start_date."
        )
        findings.notices.append(frame.fault(message, index, name))


def _date_numbers(frame: Frame, name: str, calendar: Calendar, values: list[Any], findings: Findings) -> None:
    """A date that has lost its format is a count of days since 1900."""
    first, unit = (calendar.start - SPREADSHEET_EPOCH).days, calendar.unit
    times = [(index, time) for index, time in enumerate(values) if isinstance(time, int | float) and time]
    alike = [(index, time) for index, time in times if first - 365 <= time <= first + 3_660]
    if not alike or (len(alike) < len(times) and unit == "minute"):
        _far_off(frame, name, calendar, times, findings)
        return
    index, time = alike[0]
    message = f"{quoted(time)} looks like a spreadsheet's number for a date, not a count of {unit}s."
    if unit in ("minute", "hour") or len(alike) < len(times) or max(time for _, time in alike) < first:
        findings.notices.append(frame.fault(f"{message} It is read as {unit}s.", index, name))
    else:
        findings.faults.append(frame.fault(f"{message} Format the column as dates.", index, name))


def _far_off(
    frame: Frame, name: str, calendar: Calendar, times: list[tuple[int, float]], findings: Findings
) -> None:
    index, time = max(times, key=lambda pair: pair[1], default=(0, 0))
    if calendar.date(time).year > calendar.start.year + 100:
        message = (
            f"{quoted(time)} {calendar.unit}s is over a century. If it is a date, write it as 2027-03-15."
        )
        findings.notices.append(frame.fault(message, index, name))


def _dates_without_calendar(frame: Frame, name: str, values: list[Any], findings: Findings) -> None:
    large = [time for time in set(values) if isinstance(time, int) and time >= 20_000_000]
    if large and all(time < 21_000_000 and date_readings(str(time)) for time in large):
        message = (
            f"{large[0]} is read as a number. To be a date, it needs the settings start_date and time_unit."
        )
        findings.notices.append(frame.fault(message, values.index(large[0]), name))
