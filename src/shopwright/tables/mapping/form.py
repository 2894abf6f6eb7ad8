"""A mapping, and the JSON in which people keep and edit it."""

import json
import os
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, fields
from fractions import Fraction
from pathlib import Path
from typing import Any

from shopwright.tables.faults import Fault, InputError
from shopwright.tables.lengths import SECONDS, UNIT_OF_WORD
from shopwright.tables.schema import Row
from shopwright.tables.wording import did_you_mean, quoted, show_list

FORMAT = 1
TODAY = "today"  # as a start_date
MapSource = str | os.PathLike[str] | Mapping[str, Any]

_MOST_BYTES = 1_000_000
_KINDS = {
    str: "text in quotes",
    bool: "true or false",
    list: "a list of names in [ ]",
    dict: "an object in { }",
}


@dataclass(frozen=True)
class Feed:
    """What fills one of our columns: a column of theirs, perhaps converted, or one value."""

    heading: str | None = None
    value: Any = None
    conversion: Fraction | str | None = None  # a factor, or the unit of time that the figures are in

    def to_json(self) -> str | Row:
        if self.heading is None:
            return {"value": self.value}
        if self.conversion is None:
            return self.heading
        if isinstance(self.conversion, str):
            return {"from": self.heading, "unit": self.conversion}
        is_exact = Fraction(str(float(self.conversion))) == self.conversion
        return {"from": self.heading, "times": float(self.conversion) if is_exact else str(self.conversion)}


@dataclass(frozen=True)
class TableMap:
    sheet: str
    columns: dict[str, Feed]
    where: str = ""
    distinct: bool = False  # rows that say the same count once
    grid: bool = False  # the columns that are not listed hold a period each
    keep: list[str] = field(default_factory=list)
    ignore: list[str] = field(default_factory=list)

    @property
    def fed_from(self) -> list[str]:
        return list(dict.fromkeys(feed.heading for feed in self.columns.values() if feed.heading))

    def to_json(self) -> Row:
        columns = {name: feed.to_json() for name, feed in self.columns.items()}
        given = {name: value for name, value in vars(self).items() if value}
        return {"sheet": self.sheet, "columns": columns} | given | {"columns": columns}


@dataclass(frozen=True)
class Map:
    problem: str
    settings: Row
    tables: dict[str, TableMap]
    ignore: list[str] = field(default_factory=list)  # sheets
    file: str | None = None

    def to_json(self) -> Row:
        tables = {name: table.to_json() for name, table in self.tables.items()}
        head = {"format": FORMAT, "problem": self.problem, "settings": self.settings, "tables": tables}
        return head | ({"ignore": self.ignore} if self.ignore else {})

    def to_text(self) -> str:
        return json.dumps(self.to_json(), ensure_ascii=False, indent=2) + "\n"

    def fault(self, place: str, message: str) -> Fault:
        return Fault(f"In the mapping, at {place}: {message}", self.file)


def load_map(source: MapSource) -> Map:
    """From its file or its object. Whether it suits the planner and the export is seen when it is applied."""
    if isinstance(source, Mapping):
        return _Parser(None).map(dict(source))
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"Give the mapping as a path or a dict, not a {type(source).__name__}.")
    try:
        with Path(source).open("rb") as stream:
            return parse_map(stream.read(_MOST_BYTES + 1), str(source))
    except OSError as error:
        raise InputError([Fault(f"The mapping cannot be read: {error.strerror}.", str(source))]) from None


def parse_map(text: str | bytes, file: str | None = None) -> Map:
    try:
        found = json.loads(text) if len(text) <= _MOST_BYTES else None
    except json.JSONDecodeError as error:
        message = (
            f"The mapping is not valid JSON: {error.msg} at line {error.lineno}, character {error.colno}."
        )
        raise InputError([Fault(message, file)]) from None
    except (ValueError, RecursionError):
        found = None
    return _Parser(file).map(found)


class _Parser:
    def __init__(self, file: str | None) -> None:
        self._file = file

    def map(self, found: Any) -> Map:
        if not isinstance(found, dict) or "format" not in found or "tables" not in found:
            message = "This is not a mapping, which has a format and tables. shopwright map proposes one."
            raise InputError([Fault(message, self._file)])
        if found["format"] != FORMAT:
            raise self._error(
                "format", f"This Shopwright knows format {FORMAT}, not {quoted(found['format'])}."
            )
        self._only(found, ("format", "problem", "settings", "tables", "ignore"), "the top")
        tables = self._of(dict, found["tables"], "tables")
        return Map(
            self._of(str, found.get("problem"), "problem"),
            self._of(dict, found.get("settings", {}), "settings"),
            {str(name): self._table(table, f"tables.{name}") for name, table in tables.items()},
            self._of(list, found.get("ignore", []), "ignore"),
            self._file,
        )

    def _table(self, found: Any, place: str) -> TableMap:
        self._only(self._of(dict, found, place), [each.name for each in fields(TableMap)], place)
        columns = self._of(dict, found.get("columns"), f"{place}.columns")
        kinds: dict[str, type] = {"where": str, "distinct": bool, "grid": bool, "keep": list, "ignore": list}
        return TableMap(
            self._of(str, found.get("sheet"), f"{place}.sheet"),
            {str(name): self._feed(feed, f"{place}.columns.{name}") for name, feed in columns.items()},
            **{
                key: self._of(kind, found[key], f"{place}.{key}")
                for key, kind in kinds.items()
                if key in found
            },
        )

    def _feed(self, found: Any, place: str) -> Feed:
        if isinstance(found, str):
            return Feed(found)
        if isinstance(found, dict):
            self._only(found, ("from", "value", "unit", "times"), place)
            if list(found) == ["value"] and isinstance(found["value"], str | int | float):
                return Feed(value=found["value"])
            if isinstance(found.get("from"), str) and "value" not in found and len(found) <= 2:
                return Feed(found["from"], conversion=self._conversion(found, place))
        ways = '"Time", {"value": 5}, {"from": "Time", "unit": "minute"} or {"from": "Time", "times": 0.01}'
        raise self._error(place, f"For a column called Time, write {ways}.")

    def _conversion(self, found: Row, place: str) -> Fraction | str | None:
        if "unit" in found:
            if (unit := UNIT_OF_WORD.get(str(found["unit"]).lower())) not in SECONDS:
                units = show_list(SECONDS, joint="or")
                raise self._error(place, f"The unit is one of {units}. For others, give a factor as times.")
            return unit
        if "times" not in found:
            return None
        try:
            above, _, below = str(found["times"]).partition("/")
            factor = Fraction(str(float(above))) / Fraction(str(float(below or 1)))
        except (ValueError, ZeroDivisionError):
            factor = Fraction(0)
        if not 1e-15 <= abs(factor) <= 1e15:
            raise self._error(place, f"{quoted(found['times'])} is not a factor. Write one as 0.01 or 1/60.")
        return factor

    def _of(self, kind: type, value: Any, place: str) -> Any:
        if not isinstance(value, kind) or (isinstance(value, list) and not set(map(type, value)) <= {str}):
            raise self._error(place, f"This needs {_KINDS[kind]}.")
        return value

    def _only(self, found: Row, keys: Collection[str], place: str) -> None:
        for key in found:
            if key not in keys:
                raise self._error(place, f"There is no key {quoted(key)}. {did_you_mean(str(key), keys)}")

    def _error(self, place: str, message: str) -> InputError:
        return InputError([Map("", {}, {}, file=self._file).fault(place, message)])
