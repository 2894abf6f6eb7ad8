"""Telling a row of totals from a row of data."""

import math
import re
from collections.abc import Collection
from functools import lru_cache
from itertools import accumulate
from typing import Any

from shopwright.tables.block import Block
from shopwright.tables.book import UNSAVED
from shopwright.tables.names import Vocabulary, is_blank, plain, trim
from shopwright.tables.numbers import COMMA, POINT, number_readings
from shopwright.tables.schema import Table

_WORDS = (
    r"(?:grand |sub[- ]?)?total[es]?|sum|summe|gesamt(?:summe)?|totaal|suma|toplam"
    r"|итого?|всего|جمع(?: کل)?|(?:ال)?مجموع|الإجمالی|合计|合計|Σ"
)
_LABEL = re.compile(rf"(?:{_WORDS}) ?:?", re.IGNORECASE)
_IN_LABEL = re.compile(rf"\b(?:{_WORDS})\b", re.IGNORECASE)
_LATIN_STEMS = ("tota", "sum", "gesamt", "toplam")
_LAST_ROWS = 3


def is_total_label(cell: Any) -> bool:
    return isinstance(cell, str) and bool(_LABEL.fullmatch(plain(trim(cell))))


def totals_rows(block: Block, table: Table, names: Collection[str]) -> tuple[list[int], list[int]]:
    """The rows that add up those above, and the rows only labelled so. No label is among `names`."""
    count = len(block.rows)
    if count < 2:
        return [], []
    last = range(max(1, count - _LAST_ROWS), count)
    labels = {cell for cell in _suspects(block.columns[0]) if _has_label(cell, names)}
    first = enumerate(block.columns[0] if labels else ())
    labelled = {index for index, cell in first if isinstance(cell, str) and cell in labels}
    labelled |= {index for index in last for column in block.columns if _has_label(column[index], names)}
    required = Vocabulary(column.name for column in table.columns if column.required)
    if is_blank(block.columns[0][-1]) and required.find(block.header[0]):
        labelled.add(count - 1)
    sums = _Sums(block)
    totals: list[int] = []
    doubtful = []
    for index in sorted(labelled - {0}):
        if _is_total(block, sums, index):
            totals.append(index)
            sums.leave_out(index)
        elif any(is_total_label(column[index]) for column in block.columns):
            doubtful.append(index)
    return totals, doubtful


def _suspects(cells: list[Any]) -> set[str]:
    """The texts that may hold a label. In most columns one look at all of them together rules that out."""
    texts = {cell for cell in cells if isinstance(cell, str)}
    joined = " ".join(texts).lower()
    return texts if not joined.isascii() or any(stem in joined for stem in _LATIN_STEMS) else set()


def _has_label(cell: Any, names: Collection[str]) -> bool:
    return isinstance(cell, str) and bool(_IN_LABEL.search(plain(cell))) and trim(cell) not in names


def _is_total(block: Block, sums: "_Sums", index: int) -> bool:
    cells = [column[index] for column in block.columns]
    texts = [
        cell for cell in cells if not is_blank(cell) and cell != UNSAVED and _figure(cell, POINT) is None
    ]
    if len(texts) > 1 or not all(_has_label(text, ()) for text in texts):
        return False
    figures = [at for at, cell in enumerate(cells) if _figure(cell, POINT)]
    adding_up = sum(sums.adds_up(at, index) for at in figures)
    if any(map(is_total_label, texts)):  # some of its figures may be averages
        return 2 * adding_up >= len(figures) and bool(figures or UNSAVED in cells or _is_bare(cells))
    return index - sums.section_start > 1 and adding_up == len(figures) > 0


def _is_bare(cells: list[Any]) -> bool:
    return sum(not is_blank(cell) for cell in cells) == 1 < len(cells)


class _Sums:
    """Running sums of the columns, less the totals met so far."""

    def __init__(self, block: Block) -> None:
        self._columns = block.columns
        self._running: dict[tuple[int, str], list[float]] = {}
        self._left_out: dict[tuple[int, str], tuple[int, float]] = {}
        self._totals: list[int] = []
        self.section_start = 0

    def leave_out(self, index: int) -> None:
        self._totals.append(index)
        self.section_start = index + 1

    def adds_up(self, at: int, index: int) -> bool:
        return any(self._adds_up(at, index, mark) for mark in (POINT, COMMA))

    def _adds_up(self, at: int, index: int, mark: str) -> bool:
        column = self._columns[at]
        if (at, mark) not in self._running:
            self._running[at, mark] = [0.0, *accumulate(_figure(cell, mark) or 0.0 for cell in column)]
        running = self._running[at, mark]
        counted, left_out = self._left_out.get((at, mark), (0, 0.0))
        left_out += sum(running[total + 1] - running[total] for total in self._totals[counted:])
        self._left_out[at, mark] = len(self._totals), left_out
        candidates = (running[index] - left_out, running[index] - running[self.section_start])
        figure = _figure(column[index], mark) or 0.0
        return any(math.isclose(figure, total, rel_tol=1e-3) for total in candidates)


def _figure(cell: Any, mark: str) -> float | None:
    if isinstance(cell, str):
        return _text_figure(cell, mark)
    return (
        cell if isinstance(cell, int | float) and not isinstance(cell, bool) and abs(cell) < 1e300 else None
    )


@lru_cache(maxsize=4096)
def _text_figure(text: str, mark: str) -> float | None:
    readings = number_readings(text)
    return readings.get(mark, next(iter(readings.values()), None))
