"""Telling a row of totals from a row of data."""

import math
import re
from collections.abc import Collection
from dataclasses import replace
from functools import lru_cache
from typing import Any

from shopwright.tables.block import Block
from shopwright.tables.book import UNSAVED
from shopwright.tables.cells import name_text
from shopwright.tables.names import Vocabulary, fold, is_blank, plain, trim
from shopwright.tables.numbers import COMMA, POINT, number_readings
from shopwright.tables.schema import Kind, Table

_WORDS = (
    r"(?:grand |sub[- ]?)?total[es]?|sum|summe|gesamt(?:summe)?|(?:gesamt|teil)?ergebnis"
    r"|zwischensumme|totaal|suma|toplam"
    r"|итого?|всего|جمع(?: کل)?|(?:ال)?مجموع|الإجمالی|合计|合計|Σ"
)
_LABEL = re.compile(rf"(?:{_WORDS}) ?:?", re.IGNORECASE)
_IN_LABEL = re.compile(rf"\b(?:{_WORDS})\b", re.IGNORECASE)
_LATIN_STEMS = ("tota", "sum", "gesamt", "toplam", "ergebnis")
_KEY_KINDS = (Kind.NAME, Kind.CHOICE, Kind.PERIOD)
_LAST_ROWS = 3


def is_total_label(cell: Any) -> bool:
    return isinstance(cell, str) and bool(_LABEL.fullmatch(plain(trim(cell))))


def totals_rows(block: Block, table: Table, names: Collection[str]) -> tuple[list[int], list[int]]:
    """The rows that add up others, and the rows only labelled so. No label is among `names`."""
    count = len(block.rows)
    if count < 2:
        return [], []
    declared = [table.by_name.get(Vocabulary(table.by_name).find(heading) or "") for heading in block.header]
    keys = [at for at, column in enumerate(declared) if not at or (column and column.kind in _KEY_KINDS)]
    last = range(max(1, count - _LAST_ROWS), count)
    labelled = {index for index in last for column in block.columns if _has_label(column[index], names)}
    for cells in (block.columns[at] for at in keys):
        labels = {cell for cell in _suspects(cells) if _has_label(cell, names)}
        labelled |= {
            i for i, cell in enumerate(cells if labels else ()) if isinstance(cell, str) and cell in labels
        }
    if is_blank(block.columns[0][-1]) and declared[0] and declared[0].required:
        labelled.add(count - 1)
    totals = _closing_rows(block, sorted(labelled), keys)
    if 0 in labelled:  # then the totals may stand above what they add up
        upturned = replace(block, columns=[column[::-1] for column in block.columns])
        heading = _closing_rows(upturned, sorted(count - 1 - index for index in labelled), keys)
        totals = max(totals, sorted(count - 1 - index for index in heading), key=len)
    others = sorted(labelled.difference(totals, [0]))
    return totals, [
        index for index in others if any(is_total_label(column[index]) for column in block.columns)
    ]


def _closing_rows(block: Block, labelled: list[int], keys: list[int]) -> list[int]:
    sums = _Sums(block)
    for index in labelled:
        if index and _is_total(block, sums, index, keys):
            sums.leave_out(index)
    return sums.totals


def _suspects(cells: list[Any]) -> set[str]:
    """The texts that may hold a label. In most columns one look at all of them together rules that out."""
    texts = {cell for cell in cells if isinstance(cell, str)}
    joined = " ".join(texts).lower()
    return texts if not joined.isascii() or any(stem in joined for stem in _LATIN_STEMS) else set()


def _has_label(cell: Any, names: Collection[str]) -> bool:
    return isinstance(cell, str) and bool(_IN_LABEL.search(plain(cell))) and trim(cell) not in names


def _is_total(block: Block, sums: "_Sums", index: int, keys: list[int]) -> bool:
    cells = [column[index] for column in block.columns]
    above = sums.last_data(index)
    # A subtotal names its group, in a cell of its own or in its label: `P1, Total` or `P1 Total`.
    groups = [at for at in keys if above >= 0 and _names_group(cells[at], block.columns[at][above])]
    own = [None if at in groups and not _has_label(cell, ()) else cell for at, cell in enumerate(cells)]
    texts = [cell for cell in own if not is_blank(cell) and cell != UNSAVED and _figure(cell, POINT) is None]
    if len(texts) > 1 or not all(_has_label(text, ()) for text in texts) or (groups and not texts):
        return False
    figures = [at for at, cell in enumerate(own) if _figure(cell, POINT)]
    if any(map(is_total_label, texts)) or any(_has_label(cells[at], ()) for at in groups):
        starts = [0, sums.section_start, *(sums.group_start(at, above) for at in groups)]
        adding_up = sum(sums.adds_up(at, index, starts) for at in figures)  # some may be averages
        return 2 * adding_up >= len(figures) and bool(figures or UNSAVED in cells or _is_bare(cells))
    if groups or not figures or index - sums.section_start < 2:
        return False
    return all(sums.adds_up(at, index, [0, sums.section_start]) for at in figures)


def _names_group(cell: Any, above: Any) -> bool:
    name, text = name_text(above), name_text(cell)
    if not name or not text or _has_label(above, ()):
        return False
    return fold(name) == fold(_IN_LABEL.sub("", text).strip(" :"))


def _is_bare(cells: list[Any]) -> bool:
    return sum(not is_blank(cell) for cell in cells) == 1 < len(cells)


class _Sums:
    """Running sums of the columns, less the totals met so far."""

    def __init__(self, block: Block) -> None:
        self._columns = block.columns
        self._running: dict[tuple[int, str], list[float]] = {}
        self._is_total: set[int] = set()
        self._groups: dict[int, list[int]] = {}
        self.totals: list[int] = []
        self.section_start = 0

    def leave_out(self, index: int) -> None:
        self.totals.append(index)
        self._is_total.add(index)
        self.section_start = index + 1

    def last_data(self, index: int) -> int:
        return next((above for above in range(index - 1, -1, -1) if above not in self._is_total), -1)

    def group_start(self, at: int, index: int) -> int:
        """Where the run of rows begins that have this row's name in column `at`."""
        column, starts = self._columns[at], self._groups.setdefault(at, [0])
        for row in range(len(starts), index + 1):
            starts.append(
                starts[-1] if column[row] == column[self.last_data(row)] or row in self._is_total else row
            )
        return starts[index]

    def adds_up(self, at: int, index: int, starts: list[int]) -> bool:
        """Whether the cell is the sum of those above it from one of `starts` on."""
        column = self._columns[at]
        for mark in (POINT, COMMA):
            running = self._running.setdefault((at, mark), [0.0])
            for row in range(len(running) - 1, index):
                running.append(
                    running[-1] + ((row not in self._is_total and _figure(column[row], mark)) or 0.0)
                )
            figure = _figure(column[index], mark) or 0.0
            if any(math.isclose(figure, running[index] - running[start], rel_tol=1e-3) for start in starts):
                return True
        return False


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
