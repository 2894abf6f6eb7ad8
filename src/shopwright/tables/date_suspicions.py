"""Times and dates that are legal, but may have been read otherwise than was meant."""

from collections.abc import Iterable
from datetime import date
from typing import Any

from shopwright.tables.cells import Bad, are_plain_numbers, as_json, native
from shopwright.tables.date_text import SPREADSHEET_EPOCH, date_readings, zone_of
from shopwright.tables.dates import Calendar
from shopwright.tables.findings import Findings
from shopwright.tables.frame import Frame
from shopwright.tables.lengths import length_of
from shopwright.tables.schema import Kind
from shopwright.tables.wording import quoted, show_list


def review_times(
    frame: Frame, name: str, values: list[Any], calendar: Calendar | None, findings: Findings
) -> None:
    cells, is_moment = frame.cells[name], frame.table.by_name[name].kind is Kind.MOMENT
    if not are_plain_numbers(cells):
        if is_moment:
            _without_dates(frame, name, cells, values, findings)
        if calendar:
            _swapped_dates(frame, name, cells, findings)
        if calendar and calendar.unit == "month":
            _months_of_next_year(frame, name, cells, calendar, findings)
    if is_moment and calendar:
        _date_numbers(frame, name, calendar, values, findings)
    elif is_moment:
        _dates_without_calendar(frame, name, values, findings)


def _without_dates(frame: Frame, name: str, cells: list[Any], values: list[Any], findings: Findings) -> None:
    """Point out how moments were read that are neither numbers nor real dates."""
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
                for index, cell in enumerate(() if are_plain_numbers(cells) else cells):
                    if zone := zone_of(cell):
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
    year, month, _ = calendar.parts(calendar.start)
    index = next((index for index in named if 0 < calendar.month_named(cells[index]) < month), None)
    if index is not None:
        message = f"{quoted(cells[index])} is read as of {year + 1}, the first after the start_date."
        findings.notices.append(frame.fault(message, index, name))


def _date_numbers(frame: Frame, name: str, calendar: Calendar, values: list[Any], findings: Findings) -> None:
    """A date that has lost its format is a count of days since 1900."""
    first, unit = (calendar.start - SPREADSHEET_EPOCH).days, calendar.unit
    times = [time for time in set(values) if type(time) in (int, float) and time]
    alike = [time for time in times if first - 365 <= time <= first + 3_660]
    if not alike or (len(alike) < len(times) and unit == "minute"):
        _far_off(frame, name, calendar, values, max(times, default=0), findings)
        return
    index = values.index(min(alike))
    message = f"{quoted(values[index])} looks like a spreadsheet's number for a date, not a count of {unit}s."
    if unit in ("minute", "hour") or len(alike) < len(times) or max(alike) < first:
        findings.notices.append(frame.fault(f"{message} It is read as {unit}s.", index, name))
    else:
        findings.faults.append(frame.fault(f"{message} Format the column as dates.", index, name))


def _far_off(
    frame: Frame, name: str, calendar: Calendar, values: list[Any], time: float, findings: Findings
) -> None:
    if calendar.date(time).year > calendar.start.year + 100:
        example = calendar.day(calendar.start)
        message = (
            f"{quoted(time)} {calendar.unit}s is over a century. If it is a date, write it as {example}."
        )
        findings.notices.append(frame.fault(message, values.index(time), name))


def _dates_without_calendar(frame: Frame, name: str, values: list[Any], findings: Findings) -> None:
    large = [time for time in set(values) if isinstance(time, int) and time >= 20_000_000]
    if large and all(time < 21_000_000 and date_readings(str(time)) for time in large):
        message = (
            f"{large[0]} is read as a number. To be a date, it needs the settings start_date and time_unit."
        )
        findings.notices.append(frame.fault(message, values.index(large[0]), name))
