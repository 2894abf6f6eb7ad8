"""A cell to a number within its column's range."""

import math
from datetime import datetime
from typing import Any

from shopwright.tables import limits
from shopwright.tables.cells import Bad, as_json, bad
from shopwright.tables.context import Context
from shopwright.tables.lengths import length_of
from shopwright.tables.names import fold
from shopwright.tables.numbers import number_readings
from shopwright.tables.schema import Column, Kind, Past
from shopwright.tables.wording import quoted

_EXAMPLES = {
    Kind.WHOLE: "a whole number",
    Kind.PERIOD: "a period such as 3 or a date such as {}",
    Kind.MOMENT: "a number or a date such as {}",
}


def read_number(column: Column, context: Context, cell: Any) -> int | float | Bad:
    number = _number_in_text(column, context, cell) if isinstance(cell, str) else cell
    if isinstance(number, Bad):
        return number
    if (length := length_of(number)) is not None:
        return bad(
            as_json(length),
            f"is in hours and minutes, which this column does not take. {_what_to_type(column, context)}",
        )
    if isinstance(number, datetime) and column.kind in (Kind.NUMBER, Kind.WHOLE, Kind.DURATION):
        return bad(
            context.shown(number), "is a date, not a number. Format the cell as a number and retype it."
        )
    if isinstance(number, bool) or not isinstance(number, int | float):
        return bad(cell, f"is not a number. {_what_to_type(column, context)}")
    if not abs(number) <= limits.LARGEST_NUMBER:
        finite = isinstance(number, int) or math.isfinite(number)
        reason = f"is beyond the limit of {limits.LARGEST_NUMBER:.0e}" if finite else "is not a finite number"
        return bad(cell, f"{reason}. {_what_to_type(column, context)}")
    whole = round(number)
    needs_whole = column.kind in (Kind.WHOLE, Kind.PERIOD)
    if number == whole or (needs_whole and abs(number - whole) < 1e-9):  # a formula's rounding noise
        number = whole
    elif needs_whole:
        return bad(number, "is not a whole number. Round it.")
    return in_range(column, number)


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
        return bad(text, f"is not a {'finite ' * endless}number. {_what_to_type(column, context)}")
    return readings[mark] if mark else values[0]


def _what_to_type(column: Column, context: Context) -> str:
    example = _EXAMPLES.get(column.kind, "a number").format(context.example)
    blank = column.blank or ("" if column.required else quoted(column.default))
    return f"Type {example}, or leave it blank ({blank})." if blank else f"Type {example}."


def in_range(column: Column, number: int | float) -> int | float | Bad:
    if column.kind is Kind.PERIOD and not 1 <= number <= limits.MOST_PERIODS:
        return bad(number, f"is not a period: they count from 1 to a limit of {limits.MOST_PERIODS:,}.")
    if column.positive and number <= 0:
        return bad(number, f"is {'negative' if number else 'too small'}. Use a number above 0.")
    if column.minimum is not None and number < column.minimum and column.past is not Past.KEPT:
        return bad(number, f"is {'negative' if number < 0 else 'too small'}. Use {column.minimum:,} or more.")
    if column.maximum is not None and number > column.maximum:
        percent = f" For a percentage, write {number}%." if column.maximum == 1 and number <= 100 else ""
        return bad(number, f"is too large. Use at most {quoted(column.maximum)}.{percent}")
    return number
