"""Merged cells, whose value is stored in their top left corner only."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from shopwright.tables.book import MERGED


class Area(NamedTuple):
    top: int
    left: int
    bottom: int
    right: int


def spread(lines: list[list[Any]], areas: Iterable[Area], top: int = 0, left: int = 0) -> None:
    """A value merged downwards holds for each row. A figure merged sideways could be each one's or all's."""
    for area in areas:
        first, column = area.top - top, area.left - left
        if not (0 <= first < len(lines) and 0 <= column < len(lines[first])):
            continue
        value = lines[first][column]
        across = area.right - area.left if isinstance(value, int | float) else 0
        cells = [value, *[MERGED] * min(across, len(lines[first]) - column - 1)]
        for line in lines[first : area.bottom - top + 1]:
            line.extend([""] * (column - len(line)))
            line[column : column + len(cells)] = cells
