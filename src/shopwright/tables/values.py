"""One cell to the typed value that its column declares."""

import csv
import re
from collections.abc import Callable
from typing import Any

from shopwright.tables import limits
from shopwright.tables.cells import Bad, bad, error_message, is_error, name_text, native
from shopwright.tables.context import Context
from shopwright.tables.figures import read_number
from shopwright.tables.names import fold
from shopwright.tables.schema import REQUIRED, Column, Kind
from shopwright.tables.times import read_date, read_duration, read_time, read_time_of_day
from shopwright.tables.wording import did_you_mean, quoted

TICKS = ("x", "✓", "✔", "☑", "×")
_YES = {"yes", "y", "true", "1", "on", "ja", "wahr", "oui", "vrai", "да", "истина", "بله", "نعم", *TICKS}
_NO = {"no", "n", "false", "0", "off", "nein", "falsch", "non", "faux", "нет", "ложь", "خیر", "لا", "☐"}
_SURROGATE = re.compile(r"[\ud800-\udfff]")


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


def _name(column: Column, context: Context, cell: Any) -> str | Bad:
    text = cell if type(cell) is str else name_text(cell)
    if text is None:
        return Bad(f"{quoted(cell)} cannot be a name. Type a word or a number.", "#VALUE!")
    if len(text) > limits.MOST_CHARACTERS:
        return bad(cell, f"is longer than the limit of {limits.MOST_CHARACTERS:,} characters.")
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
    return texts if len(texts) == len(names) else bad(cell, "is not a list of names, such as a, b.")


def _flag(column: Column, context: Context, cell: Any) -> bool | Bad:
    word = fold(name_text(cell) or "")
    return (
        word in _YES if word in _YES or word in _NO else bad(cell, "is neither yes nor no. Use one of those.")
    )


def _choice(column: Column, context: Context, cell: Any) -> str | Bad:
    word = fold(name_text(cell) or "").rstrip(".")
    for choice in column.choices:
        if word in (fold(choice), fold(choice) + "s"):
            return choice
    return bad(cell, f"is not a choice here. {did_you_mean(word, column.choices)}")


_READERS: dict[Kind, Callable[[Column, Context, Any], Any]] = {
    Kind.NAME: _name,
    Kind.NAMES: _names,
    Kind.TEXT: _name,
    Kind.NUMBER: read_number,
    Kind.WHOLE: read_number,
    Kind.FLAG: _flag,
    Kind.CHOICE: _choice,
    Kind.PERIOD: read_time,
    Kind.MOMENT: read_time,
    Kind.DURATION: read_duration,
    Kind.DATE: read_date,
    Kind.TIME_OF_DAY: read_time_of_day,
}
