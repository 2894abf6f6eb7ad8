"""Chooses an export's rows by text such as `Status!=closed|held, Qty>0`. It is parsed, never run as code.

The cells have no declared kind, so each is compared as what the condition names: a number, a date or a name.
"""

import operator
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from shopwright.tables.cells import name_text
from shopwright.tables.conditions import split_conditions
from shopwright.tables.date_text import date_readings, is_bare_date
from shopwright.tables.faults import InputError
from shopwright.tables.findings import Findings
from shopwright.tables.mapping.exports import Export
from shopwright.tables.names import fold
from shopwright.tables.numbers import POINT, number_readings
from shopwright.tables.wording import quoted

_CONDITION = re.compile(r"(.+?)(!=|<>|<=|>=|==?|<|>)(.*)", re.DOTALL)
_COMPARE = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "=": operator.eq}


@dataclass(frozen=True)
class _Bound:
    sign: str
    limit: Any  # a number or a date
    whole_days: bool = False

    def readings(self, text: str) -> Mapping[str, Any]:
        return date_readings(text) if isinstance(self.limit, datetime) else number_readings(text)

    def admits(self, value: Any) -> bool:
        if self.whole_days:
            value -= (value - self.limit) % timedelta(days=1)
        return _COMPARE[self.sign](value, self.limit)


@dataclass(frozen=True)
class Filter:
    """A cell must be one of `names`, or keep all bounds of one of `ranges`."""

    heading: str
    names: tuple[str, ...]
    ranges: tuple[tuple[_Bound, ...], ...]
    negated: bool = False


def parse_filters(text: str) -> list[Filter]:
    filters = []
    for part in split_conditions(text):
        if (found := _CONDITION.fullmatch(part.strip())) is None:
            raise InputError(f"Cannot read {quoted(part)}. Choose rows as in Status=open|started, Qty>0.")
        heading, sign, wanted = (each.strip() for each in found.groups())
        if sign in ("<", "<=", ">", ">="):
            filters.append(Filter(heading, (), ((_bound(sign, wanted),),)))
            continue
        words = [word.strip() for word in wanted.split("|")]
        spans = [word.split("..", 1) for word in words if ".." in word]
        ranges: list[tuple[_Bound, ...]] = [(_bound(">=", low), _bound("<=", high)) for low, high in spans]
        ranges += [(_bound("=", word),) for word in words if number_readings(word) or date_readings(word)]
        names = tuple(word for word in words if ".." not in word)
        filters.append(Filter(heading, names, tuple(ranges), sign in ("!=", "<>")))
    return filters


def _bound(sign: str, text: str) -> _Bound:
    if numbers := number_readings(text.strip()):
        return _Bound(sign, numbers.get(POINT, next(iter(numbers.values()))))
    if len(dates := set(date_readings(text.strip()).values())) == 1:
        return _Bound(sign, dates.pop(), is_bare_date(text.strip()))
    raise InputError(f"Cannot compare with {quoted(text)}. Give a number, or a date such as 2027-03-15.")


def passing(export: Export, wanted: Filter, findings: Findings) -> set[int]:
    """The indexes of the rows that the filter lets through."""
    cells = export.cells(wanted.heading)
    texts = [_text(cell) for cell in cells]
    distinct, names = set(texts), set(map(fold, wanted.names))
    tests = [_test(bounds, cells) for bounds in wanted.ranges]
    outcomes = {text: [{fold(text) in names}, *(test(text) for test in tests)] for text in distinct}
    holds = {text for text, found in outcomes.items() if {True} in found}
    unclear = {text for text, found in outcomes.items() if text not in holds and {True, False} in found}
    message = "The mapping's filter cannot tell whether {} passes. Write it as 1250, 1.25 or 2027-03-15."
    findings.add_each(
        [index for index, text in enumerate(texts) if text in unclear],
        lambda index: export.fault(message.format(quoted(texts[index])), index, wanted.heading),
    )
    if absent := [name for name in wanted.names if name[:1].isalpha() and fold(name) not in map(fold, holds)]:
        message = f"No row has {quoted(absent[0])}, which the mapping's filter names."
        findings.notices.append(export.fault(message, None, wanted.heading))
    return {index for index, text in enumerate(texts) if (text in holds) != wanted.negated}


def _text(cell: Any) -> str:
    """A number cell gets enough decimals to be read one way."""
    return f"{cell:.12f}" if isinstance(cell, float) and not cell.is_integer() else name_text(cell) or ""


def _test(bounds: tuple[_Bound, ...], cells: list[Any]) -> Callable[[str], set[bool]]:
    """Gives a text's outcome under each way to read it that the rest of the column allows."""
    read = bounds[0].readings
    if len({type(bound.limit) for bound in bounds}) > 1:
        raise InputError("A range goes from a number to a number, or from a date to a date.")
    ways = map(read, {cell for cell in cells if isinstance(cell, str)})
    votes = {way for found in ways if len(found) == 1 for way in found}

    def test(text: str) -> set[bool]:
        found = read(text)
        if not found:  # a blank lies in no range, and any other text may
            return {False} if not text or bounds[0].sign == "=" else {True, False}
        values = [value for way, value in found.items() if way in votes] or list(found.values())
        return {all(bound.admits(value) for bound in bounds) for value in values}

    return test
