"""How well a column of an export suits one of ours, by its heading and by what it holds."""

import re
import unicodedata
from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property, lru_cache
from typing import Any

from rapidfuzz import fuzz

from shopwright.tables.cells import Bad, name_text, native, period_label
from shopwright.tables.context import Context
from shopwright.tables.date_text import date_readings
from shopwright.tables.lengths import SECONDS, UNIT_OF_WORD, length_of, length_parts
from shopwright.tables.mapping import synonyms
from shopwright.tables.names import fold, is_blank, plain, without_unit
from shopwright.tables.numbers import number_readings
from shopwright.tables.schema import Column, Kind
from shopwright.tables.units import units_in
from shopwright.tables.values import read_value

LIKELY = 0.7  # the least likeness that counts
_SAMPLE = 60
_SUITED = 0.7  # the share of a column's cells that must be of the right kind
_SORTS = {
    Kind.NAME: {"text", "whole"},
    Kind.NAMES: {"text", "whole"},
    Kind.NUMBER: {"whole", "fraction"},
    Kind.WHOLE: {"whole"},
    Kind.DURATION: {"whole", "fraction", "length"},
    Kind.MOMENT: {"date", "whole", "fraction"},
    Kind.PERIOD: {"date", "whole", "label"},
    Kind.DATE: {"date"},
}


@dataclass(frozen=True)
class Offered:
    """A column of an export."""

    heading: str
    cells: list[Any]
    said_unit: str  # in brackets, or in a row of units

    @cached_property
    def sample(self) -> list[Any]:
        filled = [cell for cell in self.cells if not is_blank(cell)]
        return [native(cell) for cell in filled[:: len(filled) // _SAMPLE + 1]]

    @cached_property
    def names(self) -> list[str]:
        return [fold(name_text(cell) or "") for cell in self.cells]

    @cached_property
    def dates(self) -> list[datetime]:
        """Each of the sample's, as early as it can be read."""
        readings = (date_readings(name_text(cell) or "") for cell in self.sample)
        return [min(found.values()) for found in readings if found]

    @cached_property
    def time_unit(self) -> str | None:
        last = re.split(r"[\s_]+", _spaced(self.heading).lower().strip(" ."))[-2:]
        words = self.said_unit or " ".join(last) * (last[-1] in UNIT_OF_WORD and last[-1] not in ("s", "d"))
        units = [unit.name for unit in units_in(words) if unit.measure == "time" and unit.name in SECONDS]
        return units[-1] if units else None

    @cached_property
    def _sorts(self) -> list[set[str]]:
        return list(map(_sorts_of, self.sample))

    def holds(self, *sorts: str) -> bool:
        return bool(self.sample) and sum(not each.isdisjoint(sorts) for each in self._sorts) >= _SUITED * len(
            self.sample
        )

    def suits(self, column: Column) -> bool:
        if not self.sample:
            return not column.required or not self.cells
        if column.kind in _SORTS:
            return self.holds(*_SORTS[column.kind])
        read = [read_value(column, Context(), cell) for cell in self.sample]
        return sum(not isinstance(value, Bad) for value in read) >= _SUITED * len(read)


def _sorts_of(cell: Any) -> set[str]:
    text = name_text(cell) or ""
    if length_of(cell) is not None:
        return {"length"}
    sorts = {"whole" if number.is_integer() else "fraction" for number in number_readings(text).values()}
    if date_readings(text):
        return sorts | {"date"}
    return sorts or {"text"} | ({"label"} if period_label(text) else set()) | (
        {"length"} if length_parts(text) else set()
    )


def column_likeness(offered: Offered, table: str, column: Column) -> float:
    """From 0 to 1."""
    others = synonyms.COLUMNS.get(f"{table}.{column.name}") or synonyms.COLUMNS.get(column.name, "")
    likeness = _likeness(offered.heading, column.name, others)
    return likeness if likeness >= LIKELY and offered.suits(column) else 0


def sheet_likeness(sheet: str, table: str) -> float:
    likeness = _likeness(re.sub(r"\d+", " ", sheet), table, synonyms.TABLES.get(table, ""))
    return likeness if likeness >= LIKELY else 0


def _likeness(theirs: str, ours: str, others: str) -> float:
    """Synonyms count a little less than our own name, and later ones than earlier."""
    aliases = enumerate(others.split(", "))
    ranked = (
        _closeness(_words(theirs), _words(alias)) * max(0.88, 0.96 - 0.004 * at) for at, alias in aliases
    )
    return max(_closeness(_words(theirs), _words(ours)), *ranked)


def _closeness(theirs: Collection[str], ours: Collection[str]) -> float:
    if not theirs or not ours:
        return 0
    spelt = max(
        fuzz.ratio("".join(theirs), "".join(ours)), fuzz.token_sort_ratio(" ".join(theirs), " ".join(ours))
    )
    further = len(theirs) - len(ours)
    within = 0.86 - 0.05 * further if further > 0 and set(ours) <= set(theirs) else 0
    return max(spelt / 100 if spelt >= 84 else 0, within)


def _spaced(name: str) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)


@lru_cache(maxsize=4096)
def _words(name: str) -> tuple[str, ...]:
    bare = unicodedata.normalize("NFKD", plain(_spaced(without_unit(name[:200]))).casefold())
    words = re.findall(r"[^\W_]+", "".join(letter for letter in bare if not unicodedata.combining(letter)))
    spelt = " ".join(synonyms.SPELT_OUT.get(word, word) for word in words).split()
    return tuple(word for word in spelt if word not in synonyms.FILLERS)
