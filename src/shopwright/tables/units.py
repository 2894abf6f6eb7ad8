"""Units in headers. No figure is converted by them, so those that disagree are pointed out."""

import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

from shopwright.tables.findings import Findings
from shopwright.tables.frame import Frame
from shopwright.tables.lengths import UNIT_OF_WORD
from shopwright.tables.schema import FIGURES, Column, Kind

_TIMES = UNIT_OF_WORD | dict.fromkeys(("year", "years", "yr"), "year")
_RATES = {"hourly": "hour", "daily": "day", "weekly": "week", "monthly": "month", "yearly": "year"}
_SIGNS = {"€": "EUR", "euro": "EUR", "euros": "EUR", "$": "USD", "£": "GBP", "¥": "JPY"}
_CURRENCIES = _SIGNS | {code.lower(): code for code in (*_SIGNS.values(), "CHF", "CNY", "INR", "IRR", "RUB")}
_MEASURES = {
    "mass": {"g": "g", "kg": "kg", "t": "t", "tonnes": "t", "lb": "lb", "lbs": "lb"},
    "length": {unit: unit for unit in ("mm", "cm", "m", "km", "ft")},
    "money": _CURRENCIES
    | {scale + sign: scale + code for sign, code in _CURRENCIES.items() for scale in "km"},
}
_PLAIN = re.compile(
    r"-|[(\[]\D*[)\]]|\D*[/%$€£]\D*|per \D+|[hms]+(?::[ms]+)+|(?:unit|piece|pc|date)s?", re.IGNORECASE
)


class Unit(NamedTuple):
    measure: str  # "time", "per time", or a key of _MEASURES
    name: str


def is_unit(cell: object) -> bool:
    if not isinstance(cell, str):
        return False
    word = cell.strip().lower().rstrip(".")
    return bool(_PLAIN.fullmatch(word)) or any(word in known for known in (_TIMES, *_MEASURES.values()))


def units_in(text: str) -> Iterator[Unit]:
    """The units that a remark such as `€/day` or `kg per piece` speaks of."""
    is_per = False
    for word in re.findall(r"/|[^\s_/,.*·]+", text.lower()):
        is_per = is_per or word in ("/", "per", "pro", "a")
        if word in _RATES or word in _TIMES:
            yield Unit("per time" if is_per or word in _RATES else "time", (_RATES | _TIMES)[word])
        yield from (Unit(measure, known[word]) for measure, known in _MEASURES.items() if word in known)


def are_at_odds(one: str, other: str) -> bool:
    first, second = dict(units_in(one)), dict(units_in(other))
    return any(second.get(measure, name) != name for measure, name in first.items())


def review_units(frames: Collection[Frame], time_unit: str | None, findings: Findings) -> None:
    has_periods = any(column.kind is Kind.PERIOD for frame in frames for column in frame.table.columns)
    first = {"calendar": (f"the time_unit is {time_unit}", time_unit)} if time_unit else {}
    for frame in frames:
        for name, text in frame.units.items():
            column = frame.table.by_name[name]
            for unit in units_in(text) if column.kind in FIGURES and name in frame.cells else ():
                shown = (
                    f"per {unit.name}"
                    if unit.measure == "per time"
                    else unit.name + "s" * (unit.measure == "time")
                )
                own = (f"{name} in {frame.table.name} says {shown}", unit.name)
                other, its_unit = first.setdefault(_scale(unit, column, has_periods), own)
                if its_unit != unit.name:
                    message = f"The header says {shown}, but {other}. No figure is converted."
                    findings.notices.append(frame.fault(f"{message} Give both in one unit.", None, name))


def _scale(unit: Unit, column: Column, has_periods: bool) -> str:
    """Which units must agree. Where there are periods, work is timed apart: in minutes, within weeks."""
    if unit.measure in _MEASURES:
        return unit.measure
    is_work = "time unit" in column.unit if unit.measure == "per time" else column.kind is Kind.NUMBER
    return "work" if has_periods and is_work else "calendar"
