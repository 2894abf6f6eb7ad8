"""Shortcuts for large, clean columns. Each gives what reading cell by cell would, or None."""

import math
import re
from typing import Any

from shopwright.tables import limits
from shopwright.tables.cells import Bad
from shopwright.tables.context import Context
from shopwright.tables.names import trim
from shopwright.tables.schema import FIGURES, Column, Kind
from shopwright.tables.values import read_value

_NOT_PLAIN_NUMBER = re.compile(r"[^0-9.\n-]")
_THREE_DECIMALS = re.compile(r"\.[0-9]{3}$", re.MULTILINE)
_NOT_PLAIN_NAME = re.compile(r"[#\ud800-\udfff]|Err:")
_BLANKS = ("", None)


def read_in_bulk(column: Column, context: Context, cells: list[Any], types: set[type]) -> list[Any] | None:
    if column.kind is Kind.NAME and types == {str}:
        return _names(cells)
    if column.kind not in FIGURES or not types <= {str, int, float, type(None)}:
        return None
    has_blanks = type(None) in types or (str in types and "" in cells)
    filled = [cell for cell in cells if cell not in _BLANKS] if has_blanks else cells
    if not filled or (column.required and len(filled) < len(cells)):
        return None
    numbers = _numbers(column, context, filled)
    if numbers is None or len(numbers) == len(cells):
        return numbers
    rest = iter(numbers)
    return [column.default if cell in _BLANKS else next(rest) for cell in cells]


def _names(cells: list[str]) -> list[str] | None:
    if max(map(len, cells)) > limits.MOST_CHARACTERS:
        return None
    names = list(map(trim, cells))
    return None if "" in names or _NOT_PLAIN_NAME.search(" ".join(names)) else names


def _numbers(column: Column, context: Context, cells: list[Any]) -> list[Any] | None:
    types = set(map(type, cells))
    if str in types and (len(types) > 1 or not _are_plain(cells)):
        return None
    try:
        numbers = cells if types == {int} else list(map(float, cells))
        if not math.isfinite(sum(numbers)):
            return None
    except (ValueError, OverflowError):
        return None
    if any(isinstance(read_value(column, context, end(numbers)), Bad) for end in (min, max)):
        return None
    if types == {int}:
        return list(numbers)
    if all(map(float.is_integer, numbers)):
        return list(map(int, numbers))
    if column.kind in (Kind.WHOLE, Kind.PERIOD):
        return None
    return [int(number) if number.is_integer() else number for number in numbers]


def _are_plain(texts: list[str]) -> bool:
    joined = "\n".join(texts)
    if _NOT_PLAIN_NUMBER.search(joined) or max(map(len, texts)) > 30:
        return False
    # With a number such as 0.5 among them, 1.250 can only have a decimal point.
    return joined.count(".") > len(_THREE_DECIMALS.findall(joined)) or "." not in joined
