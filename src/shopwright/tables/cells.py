"""What a loose cell holds, whatever column it stands in."""

import re
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Any

from shopwright.tables.book import MERGED, UNSAVED
from shopwright.tables.date_text import date_readings, iso_text, month_number
from shopwright.tables.names import plain, trim, without_unit
from shopwright.tables.solar import month_named
from shopwright.tables.wording import quoted

_ERROR = re.compile(r"#(?:[A-ZА-Я¡¿][A-ZА-Я0/_]+[!?]|N/?[AVD]|Н/Д|GETTING_DATA|##+)|Err:\d+")
_NOT_IN_NUMBERS = re.compile(r"[^0-9. ]|\.[0-9]*\.|\. [0-9]+\. ")
_PERIOD = re.compile(r"(?:(period|week|day|month|hour|wk|cw|kw|[pwtdm])[ ._-]*)?(\d{1,9})", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Bad:
    """Stands in a typed column for a cell that cannot be read."""

    message: str  # empty where another fault is the cause
    kept: Any  # a JSON value that is wrong in the same way


@dataclass(frozen=True)
class Early:
    """Stands in a typed column for a date before the start, until `past` has dealt with it."""

    time: float  # below 0, or a period below 1
    date: str


def native(cell: Any) -> Any:
    """As one of Python's own types: arrays, frames and databases bring theirs."""
    if isinstance(cell, str):
        return trim(cell) or None
    if type(cell).__name__ in ("NaTType", "NAType"):
        return None
    if isinstance(cell, Decimal | Fraction):
        return float(str(cell).replace("sNaN", "NaN") if isinstance(cell, Decimal) else cell)
    if isinstance(cell, datetime):
        rounds_up = cell.microsecond >= 500_000 and cell.year < 9999
        return datetime(*cell.timetuple()[:6]) + timedelta(seconds=rounds_up)
    if isinstance(cell, date):
        return datetime(cell.year, cell.month, cell.day)
    if isinstance(cell, time):
        return timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second + cell.microsecond / 1e6)
    if hasattr(cell, "dtype") and hasattr(cell, "tolist"):
        if cell.dtype.kind in "Mm":
            cell = cell.astype(f"{cell.dtype.kind}8[s]")
        # A float32 of 0.1 is 0.1, not the 0.10000000149 that widening gives.
        return float(str(cell)) if cell.dtype.kind == "f" and not cell.shape else native(cell.tolist())
    return cell


def name_text(cell: Any) -> str | None:
    """A cell as a name: the number 7.0 is "7". None if it cannot be one."""
    cell = native(cell)
    if isinstance(cell, str):
        return cell
    if isinstance(cell, datetime):
        return iso_text(cell)
    if isinstance(cell, int | float) and abs(cell) < 1e100:
        return str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)
    return None


def as_json(cell: Any) -> Any:
    cell = native(cell)
    if isinstance(cell, datetime):
        return iso_text(cell)
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if isinstance(cell, str):
        return cell.encode(errors="backslashreplace").decode()
    if isinstance(cell, int | float):
        return cell if abs(cell) < 1e100 else "NaN" if cell != cell else "Infinity"
    if isinstance(cell, list | tuple):
        return [as_json(name_text(part)) or "#VALUE!" for part in cell]
    return None if cell is None else "#VALUE!"


def bad(cell: Any, complaint: str) -> Bad:
    return Bad(f"{quoted(cell)} {complaint}", as_json(cell))


def are_plain_numbers(cells: list[Any]) -> bool:
    """A quick look at a whole column, which spares most a search for dates. Blanks pass."""
    types = set(map(type, cells))
    return (
        not _NOT_IN_NUMBERS.search(" ".join(cells)) if types == {str} else types <= {int, float, type(None)}
    )


def is_error(cell: Any) -> bool:
    return isinstance(cell, str) and cell.startswith(("#", "Err:")) and bool(_ERROR.fullmatch(cell))


def error_message(cell: str) -> str:
    if cell == UNSAVED:
        return (
            "This is a formula with no saved value. "
            "Open the workbook in Excel, or in LibreOffice and recalculate all with Ctrl+Shift+F9, "
            "and save it. Or type the value."
        )
    if cell == MERGED:
        return "This cell is merged with the figure on its left. Unmerge them and give each its own value."
    return f"This cell shows the spreadsheet error {cell}. Repair the formula, or type the value."


def period_label(text: str) -> tuple[str, int] | None:
    """The word and the number of `Week 3`, `P3` or `3`."""
    found = _PERIOD.fullmatch(plain(trim(text)))
    return found and ((found[1] or "").lower(), int(found[2]))


def is_time_label(cell: Any) -> bool:
    """Whether it could head a grid's column for one period."""
    if isinstance(cell, str):
        return bool(
            period_label(without_unit(cell)) or date_readings(cell) or month_number(cell) or month_named(cell)
        )
    return isinstance(cell, int | float | date)
