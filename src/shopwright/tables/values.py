"""One cell to the typed value that its column declares."""

import csv
import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from shopwright.tables import limits
from shopwright.tables.cells import Bad, as_json, error_message, is_error, name_text, native, period_label
from shopwright.tables.date_text import DAY_FIRST, MONTH_FIRST, clock_length, date_readings, iso_text
from shopwright.tables.dates import Calendar, in_units
from shopwright.tables.names import fold, trim, without_unit
from shopwright.tables.numbers import number_readings
from shopwright.tables.schema import REQUIRED, TIME_UNITS, Column, Kind
from shopwright.tables.wording import did_you_mean, quoted

TICKS = ("x", "✓", "✔", "☑", "×")
_YES = {"yes", "y", "true", "1", "on", "ja", "wahr", "oui", "vrai", "да", "истина", "بله", "نعم", *TICKS}
_NO = {"no", "n", "false", "0", "off", "nein", "falsch", "non", "faux", "нет", "ложь", "خیر", "لا", "☐"}
_EXAMPLES = {
    Kind.WHOLE: "a whole number",
    Kind.PERIOD: "a period such as 3 or a date such as 2027-03-15",
    Kind.MOMENT: "a number or a date such as 2027-03-15",
}
_SHORT_MONTH = re.compile(r"^([A-Za-z]{3})[- ](\d\d)$")
_SURROGATE = re.compile(r"[\ud800-\udfff]")
_SPREADSHEET_EPOCH = datetime(1899, 12, 30)


@dataclass(frozen=True)
class Context:
    """What the rest of the input says about a column. The questions are asked only when in doubt."""

    calendar: Calendar | None = None
    time_unit: str | None = None
    calendar_is_faulty: bool = False
    decimal_mark: Callable[[], str | None] = lambda: None
    date_order: Callable[[], str | None] = lambda: None


def read_value(column: Column, context: Context, cell: Any) -> Any:
    """The typed value, or a `Bad` that says why there is none."""
    if type(cell) not in (int, float):
        cell = native(cell)
        if cell is None:
            missing = column.default is REQUIRED
            return Bad(f"This is blank but needs a value. {column.help}", None) if missing else column.default
        if is_error(cell):
            return Bad(error_message(cell), cell)
    return _READERS[column.kind](column, context, cell)


def _bad(cell: Any, complaint: str) -> Bad:
    return Bad(f"{quoted(cell)} {complaint}", as_json(cell))


def _name(column: Column, context: Context, cell: Any) -> str | Bad:
    text = cell if type(cell) is str else name_text(cell)
    if text is None:
        return Bad(f"{quoted(cell)} cannot be a name. Type a word or a number.", "#VALUE!")
    if len(text) > limits.MOST_CHARACTERS:
        return _bad(cell, f"is longer than the limit of {limits.MOST_CHARACTERS:,} characters.")
    if not text.isascii() and _SURROGATE.search(text):
        return Bad(f"{quoted(cell)} holds half of a character. Type it again.", "#VALUE!")
    return text


def _names(column: Column, context: Context, cell: Any) -> tuple[str, ...] | Bad:
    if isinstance(cell, str) and len(cell) <= limits.MOST_CHARACTERS:
        text = " ".join(cell.splitlines()) if '"' in cell else re.sub(r"[;،؛\r\n]", ",", cell)
        cell = next(csv.reader([text], skipinitialspace=True))
    parts = [native(part) for part in (cell if isinstance(cell, list | tuple) else [cell])]
    names = [_name(column, context, part) for part in parts if part is not None]
    texts = tuple(name for name in names if isinstance(name, str))
    return texts if len(texts) == len(names) else _bad(cell, "is not a list of names, such as a, b.")


def _flag(column: Column, context: Context, cell: Any) -> bool | Bad:
    word = fold(name_text(cell) or "")
    return (
        word in _YES
        if word in _YES or word in _NO
        else _bad(cell, "is neither yes nor no. Use one of those.")
    )


def _choice(column: Column, context: Context, cell: Any) -> str | Bad:
    word = fold(name_text(cell) or "").rstrip(".")
    for choice in column.choices:
        if word in (fold(choice), fold(choice) + "s"):
            return choice
    return _bad(cell, f"is not a choice here. {did_you_mean(word, column.choices)}")


def _number(column: Column, context: Context, cell: Any) -> int | float | Bad:
    number = _number_in_text(column, context, cell) if isinstance(cell, str) else cell
    if isinstance(number, Bad):
        return number
    if isinstance(number, datetime) and column.kind in (Kind.NUMBER, Kind.WHOLE, Kind.DURATION):
        return _bad(iso_text(number), "is a date, not a number. Format the cell as a number and retype it.")
    if isinstance(number, bool) or not isinstance(number, int | float):
        return _bad(cell, f"is not a number. {_what_to_type(column)}")
    if not abs(number) <= limits.LARGEST_NUMBER:
        finite = isinstance(number, int) or math.isfinite(number)
        reason = f"is beyond the limit of {limits.LARGEST_NUMBER:.0e}" if finite else "is not a finite number"
        return _bad(cell, f"{reason}. {_what_to_type(column)}")
    whole = round(number)
    needs_whole = column.kind in (Kind.WHOLE, Kind.PERIOD)
    if number == whole or (needs_whole and abs(number - whole) < 1e-9):  # a formula's rounding noise
        number = whole
    elif needs_whole:
        return _bad(number, "is not a whole number. Round it.")
    return _in_range(column, number)


def _number_in_text(column: Column, context: Context, text: str) -> float | Bad:
    # A question mark keeps a number doubtful once it has left the file that made it so.
    readings = number_readings(text.removesuffix("?"))
    values = sorted(set(readings.values()), key=abs)
    mark = context.decimal_mark() if len(values) > 1 and not text.endswith("?") else None
    if len(values) > 1 and mark is None:
        small, large = (quoted(value) for value in values)
        message = f"{quoted(text)} could be {small} or {large}, and no other number settles which."
        return Bad(f"{message} Write {values[0]:.4f} or {large}.", text.removesuffix("?") + "?")
    if not values or (len(values) == 1 and text.endswith("?")):
        endless = fold(text).strip("_+") in ("nan", "inf", "infinity", "∞")
        return _bad(text, f"is not a {'finite ' * endless}number. {_what_to_type(column)}")
    return readings[mark] if mark else values[0]


def _what_to_type(column: Column) -> str:
    example = _EXAMPLES.get(column.kind, "a number")
    blank = column.blank or ("" if column.required else quoted(column.default))
    return f"Type {example}, or leave it blank ({blank})." if blank else f"Type {example}."


def _in_range(column: Column, number: int | float) -> int | float | Bad:
    if column.kind is Kind.PERIOD and not 1 <= number <= limits.MOST_PERIODS:
        return _bad(number, f"is not a period: they count from 1 to a limit of {limits.MOST_PERIODS:,}.")
    if column.positive and number <= 0:
        return _bad(number, f"is {'negative' if number else 'too small'}. Use a number above 0.")
    if column.minimum is not None and number < column.minimum:
        return _bad(
            number, f"is {'negative' if number < 0 else 'too small'}. Use {column.minimum:,} or more."
        )
    if column.maximum is not None and number > column.maximum:
        percent = f" For a percentage, write {number}%." if column.maximum == 1 and number <= 100 else ""
        return _bad(number, f"is too large. Use at most {quoted(column.maximum)}.{percent}")
    return number


def _duration(column: Column, context: Context, cell: Any) -> int | float | Bad:
    length = clock_length(cell) if isinstance(cell, str) else cell
    if not isinstance(length, timedelta):
        return _number(column, context, cell)
    units = in_units(length, context.time_unit)
    if units is None:
        return _bad(
            as_json(length), "is in hours and minutes. Type a number, or set time_unit to hour or minute."
        )
    return _number(column, context, units)


def _time(column: Column, context: Context, cell: Any) -> int | float | Bad:
    """A moment or a period: a number, or a date on the problem's calendar."""
    if isinstance(cell, str) and column.kind is Kind.PERIOD and (label := period_label(without_unit(cell))):
        if context.time_unit not in (None, label[0]) and label[0] in TIME_UNITS:
            return _bad(cell, f"is not a period, since the time_unit is {context.time_unit}.")
        return _in_range(column, label[1])
    if isinstance(cell, str) and context.time_unit == "month":
        cell = _SHORT_MONTH.sub(r"\1 20\2", cell)
    is_text_date = isinstance(cell, str) and not number_readings(cell) and date_readings(cell)
    if not (is_text_date or isinstance(cell, datetime)):
        return _number(column, context, cell)
    date = _settled_date(context, cell)
    if isinstance(date, Bad):
        return date
    if context.calendar is None:
        complaint = (
            "is a date, which needs the settings start_date and time_unit. Give those, or type a number."
        )
        return Bad("", iso_text(date)) if context.calendar_is_faulty else _bad(iso_text(date), complaint)
    if date < context.calendar.start and column.minimum is not None:
        return _bad(iso_text(date), f"is before the start_date, {iso_text(context.calendar.start)}.")
    moment = context.calendar.moment(date)
    return _number(column, context, math.floor(moment) + 1 if column.kind is Kind.PERIOD else moment)


def _date(column: Column, context: Context, cell: Any) -> str | Bad:
    text = name_text(cell) or quoted(cell)
    if re.fullmatch(r"[2-7]\d{4}(\.\d+)?", text):
        meant = iso_text(_SPREADSHEET_EPOCH + timedelta(days=int(text[:5])))
        return _bad(
            cell, f"is a number, not a date. If it is a spreadsheet's number for {meant}, write that."
        )
    date = _settled_date(context, text)
    return date if isinstance(date, Bad) else iso_text(date)


def _settled_date(context: Context, cell: str | datetime) -> datetime | Bad:
    if isinstance(cell, datetime):
        return cell if cell.year < 9999 else _bad(iso_text(cell), "is too far off. Leave it blank for never.")
    readings = date_readings(trim(cell))
    if not readings:
        return _bad(cell, "is not a date of the Gregorian calendar. Write it as 2027-03-15.")
    if len(set(readings.values())) == 1:
        return next(iter(readings.values()))
    if order := context.date_order():
        return readings[order]
    either = " or ".join(iso_text(readings[order]) for order in (DAY_FIRST, MONTH_FIRST))
    return _bad(
        cell, f"could be {either}: no other date settles the order of day and month. Write one of those."
    )


_READERS: dict[Kind, Callable[[Column, Context, Any], Any]] = {
    Kind.NAME: _name,
    Kind.NAMES: _names,
    Kind.TEXT: _name,
    Kind.NUMBER: _number,
    Kind.WHOLE: _number,
    Kind.FLAG: _flag,
    Kind.CHOICE: _choice,
    Kind.PERIOD: _time,
    Kind.MOMENT: _time,
    Kind.DURATION: _duration,
    Kind.DATE: _date,
}
