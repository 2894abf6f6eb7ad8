"""The distribution of a factor, from a row of `uncertainty`."""

from collections.abc import Callable
from typing import NamedTuple

from shopwright.tables.faults import InputError
from shopwright.tables.numbers import number_readings
from shopwright.tables.parsed import Tables
from shopwright.tables.wording import quoted, show_number

_MOST_SPREAD = 10
_MOST_FACTOR = 1_000


class Distribution(NamedTuple):
    name: str
    low: float = 1.0
    high: float = 1.0
    spread: float = 0.0


class _End(NamedTuple):
    """`low` or `high` as typed. A workbook hands over a cell that shows -20% as the number -0.2."""

    value: float
    is_percent: bool
    is_signed: bool


def read_distribution(tables: Tables, index: int) -> Distribution:
    row = tables["uncertainty"][index]
    name = row["distribution"]

    def refusal(message: str, column: str) -> InputError:
        return InputError([tables.fault(message, "uncertainty", index, column)])

    takes = ("spread",) if name == "lognormal" else ("low", "high")
    for column in (*takes, "low", "high", "spread"):
        if (row[column] is None) == (column in takes):
            advice = "Fill this in." if column in takes else "Leave this blank."
            raise refusal(f"A {name} factor is given by {' and '.join(takes)}. {advice}", column)
    if name == "lognormal":
        if (spread := row["spread"]) > _MOST_SPREAD:
            raise refusal(
                f"The spread is at most {_MOST_SPREAD}. For a percentage, write {spread}%.", "spread"
            )
        return Distribution(name, spread=spread)
    typed = _end(row["low"], "low", refusal), _end(row["high"], "high", refusal)
    low, high = _factors(*typed)
    if low < 0:
        raise refusal(f"{quoted(row['low'])} takes off more than all. Use -100% or more.", "low")
    span = f"The factor would run from {show_number(low)} to {show_number(high)}"
    if not low <= high <= _MOST_FACTOR:
        raise refusal(f"{span}. Give a high between the low and {_MOST_FACTOR:,}, as 1.5 or +50%.", "high")
    if name == "triangular" and not low <= 1 <= high:
        message = f"{span}, but a triangular one is likeliest at 1. Give a range such as 0.8 to 1.5."
        raise refusal(message, "low" if low > 1 else "high")
    if _is_doubtful(*typed, high):
        message = f"This is read as a factor from {show_number(low)} to {show_number(high)}. Check that."
        tables.notice(message, "uncertainty", index, "high")
    return Distribution(name, low, high)


def _end(text: str, column: str, refusal: Callable[[str, str], InputError]) -> _End:
    readings = number_readings(text.strip().lstrip("x×")).values()
    if not readings:
        raise refusal(f"{quoted(text)} is no factor, such as 0.8, and no percentage, such as -20%.", column)
    value = min(readings, key=abs)
    is_percent = any(sign in text for sign in "%٪％")
    return _End(value, is_percent, value < 0 or (is_percent and text.lstrip()[0] == "+"))


def _factors(low: _End, high: _End) -> tuple[float, float]:
    """A percentage is a change, as in `--vary`, unless the pair reads like 80% to 120%."""
    if low.is_signed and not low.is_percent:
        return 1 + low.value, 1 + high.value
    if not low.is_signed and not high.is_signed and 0 < low.value <= 1 <= high.value:
        return low.value, high.value
    return low.value + (low.is_percent or low.is_signed), high.value + (high.is_percent or high.is_signed)


def _is_doubtful(low: _End, high: _End, greatest: float) -> bool:
    if high.is_percent or high.is_signed:
        return not low.is_signed and not high.is_signed and low.value > 0
    return high.value > 1 if low.is_signed and not low.is_percent else greatest < 1 and low.value < 0.5
