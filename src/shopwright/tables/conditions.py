"""Chooses rows by text such as `item=drum|fuser, period=2..4`. It is parsed, and never evaluated as code."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from shopwright.tables.dates import Calendar
from shopwright.tables.faults import InputError
from shopwright.tables.reading import canonical, parse_value
from shopwright.tables.schema import FIGURES, Column, Kind, Row
from shopwright.tables.wording import did_you_mean


@dataclass(frozen=True)
class Condition:
    """A cell must be one of `values`, or lie in one of `ranges`."""

    column: str
    values: frozenset[Any]
    ranges: tuple[tuple[float, float], ...]

    def admits(self, cell: Any) -> bool:
        return cell in self.values or (cell is not None and any(a <= cell <= b for a, b in self.ranges))


def all_hold(conditions: Iterable[Condition], row: Row) -> bool:
    """A condition on a column that the row lacks is passed over."""
    return all(each.admits(row[each.column]) for each in conditions if each.column in row)


def parse_conditions(
    text: str | None,
    columns: Mapping[str, Column],
    cells_of: Callable[[str], Iterable[Any]],
    calendar: Calendar | None,
) -> tuple[Condition, ...]:
    """`cells_of` gives the cells of a column, among which a name must stand."""
    conditions = []
    for part in split_conditions(text or ""):
        name, equals, wanted = part.partition("=")
        if not equals or name.rstrip().endswith(("<", ">", "!")):
            raise InputError(f"Cannot read [{text}]. Choose rows as in [item=drum|fuser,period=2..4].")
        column = columns[known_name(name, columns, "The table has no column")]
        words = [word.strip() for word in wanted.split("|")]
        spans = [word for word in words if column.kind in FIGURES and ".." in word]
        values = [_meant(word, column, cells_of, calendar) for word in words if word not in spans]
        ranges = tuple(_range(span, column, calendar) for span in spans)
        conditions.append(Condition(column.name, frozenset().union(*values), ranges))
    return tuple(conditions)


def known_name(name: str, known: Iterable[str], complaint: str) -> str:
    for each in known:
        if canonical(each) == canonical(name):
            return each
    raise InputError(f"{complaint} {name.strip()}. {did_you_mean(name.strip(), known)}")


def split_conditions(text: str) -> list[str]:
    """A comma parts two conditions, unless no = follows it: then it belongs to a name."""
    parts: list[str] = []
    for piece in filter(str.strip, text.split(",")):
        if "=" in piece or not parts or "<" in piece or ">" in piece:
            parts.append(piece)
        else:
            parts[-1] += f",{piece}"
    return parts


def _range(word: str, column: Column, calendar: Calendar | None) -> tuple[float, float]:
    low, high = (parse_value(column, end, calendar) for end in word.split("..", 1))
    if low is None or high is None or low > high:
        raise InputError(f"The range {word} of {column.name} holds nothing. Write it from low to high.")
    return low, high


def _meant(
    word: str, column: Column, cells_of: Callable[[str], Iterable[Any]], calendar: Calendar | None
) -> list[Any]:
    if "," in word and column.kind in (Kind.PERIOD, Kind.CHOICE):
        raise InputError(f"Cannot read {column.name}={word}. Set values apart with |, as in 1|2.")
    wanted = parse_value(column, word, calendar)
    if column.kind is not Kind.NAME or wanted is None:
        return [wanted]
    names = dict.fromkeys(cell for cell in cells_of(column.name) if cell is not None)
    alike = [wanted] if wanted in names else [name for name in names if canonical(name) == canonical(wanted)]
    if not alike:
        advice = "Set names apart with |." if "," in word else did_you_mean(wanted, names) if names else ""
        raise InputError(f"No row has the {column.name} {wanted}. {advice}".strip())
    return alike
