"""A cell to a duration, a moment, a period, a date or a time of day."""

import math
import re
from datetime import datetime, timedelta
from fractions import Fraction
from typing import Any

from shopwright.tables import solar
from shopwright.tables.cells import Bad, Early, as_json, bad, name_text, period_label
from shopwright.tables.context import Context
from shopwright.tables.date_text import (
    DAY_FIRST,
    MONTH_FIRST,
    SPREADSHEET_EPOCH,
    date_readings,
    has_short_year,
    is_bare_date,
    iso_text,
    month_number,
    year_in,
)
from shopwright.tables.figures import in_range, read_number
from shopwright.tables.lengths import SECONDS, length_of, length_parts, time_of_day
from shopwright.tables.names import plain, trim, without_unit
from shopwright.tables.numbers import number_readings
from shopwright.tables.schema import TIME_UNITS, Column, Kind, Past
from shopwright.tables.wording import quoted

_SHORT_MONTH = re.compile(r"^([A-Za-z]{3})[- ](\d\d)$")
_FIRST_NEVER = 2999  # year
_MOST_YEARS_OVERDUE = 10
_FIGURE = Column("figure", Kind.NUMBER, "")


def read_duration(column: Column, context: Context, cell: Any) -> int | float | Bad:
    if (length := length_of(cell)) is not None:
        if context.time_unit not in SECONDS:
            complaint = "is in hours and minutes. Type a number, or set time_unit to hour or minute."
            return bad(as_json(length), complaint)
        return read_number(column, context, round(length.total_seconds(), 3) / SECONDS[context.time_unit])
    if isinstance(cell, str) and (parts := length_parts(cell)):
        total = _sum_of_parts(context, cell, parts)
        return total if isinstance(total, Bad) else read_number(column, context, total)
    return read_number(column, context, cell)


def _sum_of_parts(context: Context, text: str, parts: list[tuple[str, str]]) -> float | Bad:
    total, time_unit = Fraction(0), context.time_unit
    for typed, unit in parts:
        figure = read_number(_FIGURE, context, typed)
        if isinstance(figure, Bad):
            return Bad(figure.message, text)
        if time_unit is None:
            return bad(text, "has a unit, which needs the setting time_unit. Give that, or type a number.")
        if unit != time_unit and "month" in (unit, time_unit):
            return bad(text, f"cannot be counted in {time_unit}s, as months differ in length. Type a number.")
        total += Fraction(str(figure)) * SECONDS.get(unit, 1) / SECONDS.get(time_unit, 1)
    return float(total)


def read_time(column: Column, context: Context, cell: Any) -> int | float | Early | Bad | None:
    """A moment or a period: a number, or a date on the problem's calendar."""
    if column.kind is Kind.MOMENT and _is_never(cell):
        complaint = "is too far off for a date. If it stands for never, this column needs a real one."
        return None if column.default is None else bad(as_json(cell), complaint)
    if column.kind is Kind.MOMENT and (
        length_of(cell) is not None or (isinstance(cell, str) and length_parts(cell))
    ):
        return _since_start(column, context, cell)
    if isinstance(cell, str) and column.kind is Kind.PERIOD and (label := period_label(without_unit(cell))):
        return _labelled_period(column, context, cell, *label)
    if isinstance(cell, str) and (month_number(cell) or solar.month_named(cell)):
        return _named_month(column, context, cell)
    if isinstance(cell, str) and context.time_unit == "month":
        cell = _SHORT_MONTH.sub(r"\1 20\2", cell)
    is_text = isinstance(cell, str) and not number_readings(cell)
    if not (isinstance(cell, datetime) or (is_text and (date_readings(cell) or year_in(cell) is not None))):
        return read_number(column, context, cell)
    date = _settled_date(context, cell)
    return date if isinstance(date, Bad) else _on_calendar(column, context, date, is_bare_date(cell))


def _named_month(column: Column, context: Context, text: str) -> int | Bad:
    calendar = context.calendar
    if calendar is None or context.time_unit != "month":
        return bad(text, "is a month, which needs a start_date and the time_unit month. Or type a date.")
    if not (month := calendar.month_named(text)):
        return bad(text, "is a month of another calendar than the setting dates names. Change one of them.")
    return (month - calendar.parts(calendar.start)[1]) % 12 + (column.kind is Kind.PERIOD)


def _is_never(cell: Any) -> bool:
    """Business systems write 31.12.9999 for no date."""
    if isinstance(cell, datetime):
        return cell.year >= _FIRST_NEVER
    if isinstance(cell, str):
        return (year_in(cell) or 0) >= _FIRST_NEVER and (cell.isdigit() or not number_readings(cell))
    return False


def _since_start(column: Column, context: Context, cell: Any) -> int | float | Bad:
    """Hours and minutes with no date. From a start at midnight, the clock and the time elapsed agree."""
    length, calendar = length_of(cell), context.calendar
    if calendar and not is_bare_date(calendar.start) and length is not None and length <= timedelta(days=1):
        date = f"{calendar.day(calendar.start)} {time_of_day(cell) or '14:30'}"
        complaint = f"could be a time of day or the time since the start. Add its date, as in {date}."
        return bad(as_json(length), complaint)
    return read_duration(column, context, cell)


def _labelled_period(
    column: Column, context: Context, text: str, word: str, number: int
) -> int | float | Bad:
    if word in ("cw", "kw"):  # those that the calendar has were given their dates before
        return bad(
            text, "needs the time_unit week and a start_date whose year has that week. Or type a date."
        )
    if context.time_unit not in (None, word) and word in TIME_UNITS:
        return bad(text, f"is not a period, since the time_unit is {context.time_unit}.")
    return in_range(column, number)


def _on_calendar(
    column: Column, context: Context, date: datetime, is_bare: bool
) -> int | float | Early | Bad:
    text, calendar = context.shown(date), context.calendar
    if calendar is None:
        complaint = (
            "is a date, which needs the settings start_date and time_unit. Give those, or type a number."
        )
        return Bad("", text) if context.calendar_is_faulty else bad(text, complaint)
    moment = calendar.moment(date + context.due_at if column.takes_due_at and is_bare else date)
    time = math.floor(moment) + 1 if column.kind is Kind.PERIOD else moment
    if column.past is Past.KEPT and date.year < calendar.start.year - _MOST_YEARS_OVERDUE:
        return bad(text, f"is over {_MOST_YEARS_OVERDUE} years before the start_date. Check its year.")
    if moment >= 0 or column.past is Past.KEPT or column.minimum is None:
        return read_number(column, context, time)
    if column.past in (Past.MOVED, Past.DROPPED):
        return Early(time, text)
    return bad(text, f"is before the start_date, {calendar.short(calendar.start)}.")


def read_time_of_day(column: Column, context: Context, cell: Any) -> str | Bad:
    return time_of_day(cell) or bad(as_json(cell), "is not a time of day. Write it as 07:30, up to 24:00.")


def read_date(column: Column, context: Context, cell: Any) -> str | Bad:
    text = name_text(cell) or quoted(cell)
    if re.fullmatch(r"[2-7]\d{4}(\.\d+)?", text):
        meant = context.shown(SPREADSHEET_EPOCH + timedelta(days=int(text[:5])))
        return bad(cell, f"is a number, not a date. If it is a spreadsheet's number for {meant}, write that.")
    if context.is_solar and (digits := re.fullmatch(r"(1[3-7]\d\d)(\d\d)(\d\d)", plain(text))):
        text = "/".join(digits.groups())
    date = _settled_date(context, text)
    return date if isinstance(date, Bad) else iso_text(date)


def _settled_date(context: Context, cell: str | datetime) -> datetime | Bad:
    if isinstance(cell, datetime):
        is_real = 1 < cell.year < 9999
        return cell if is_real else bad(iso_text(cell), "is too far off. Leave it blank for never.")
    readings = date_readings(trim(cell))
    if not context.is_solar and (not readings or solar.has_solar_year(cell)):
        advice = " For Solar Hijri dates, set dates to solar_hijri." * bool(readings)
        return bad(cell, f"is not a date of the Gregorian calendar. Type a date such as 2027-03-15.{advice}")
    if not readings or (context.is_solar and has_short_year(cell)):
        return bad(cell, "is not a date of the Solar Hijri calendar. Type a date such as 1406/01/02.")
    if len(set(readings.values())) == 1:
        return next(iter(readings.values()))
    if order := context.date_order():
        return readings[order]
    either = " or ".join(context.shown(readings[order]) for order in (DAY_FIRST, MONTH_FIRST))
    return bad(
        cell, f"could be {either}: no other date settles the order of day and month. Write one of those."
    )
