"""Finding a table's header among titles, also where it takes several rows."""

from collections.abc import Sequence
from datetime import date
from itertools import islice, zip_longest
from typing import Any, NamedTuple

from shopwright.tables import limits
from shopwright.tables.cells import is_time_label
from shopwright.tables.names import Vocabulary, is_blank, is_empty
from shopwright.tables.numbers import number_readings
from shopwright.tables.schema import Table
from shopwright.tables.units import is_unit

Lines = Sequence[Sequence[Any]]
_MOST_ROWS = 3


class Header(NamedTuple):
    cells: list[Any]
    first: int  # indexes of its lines
    last: int


def find_header(lines: Lines, table: Table) -> Header | None:
    vocabulary = Vocabulary(table.by_name)
    first = last = _best_line(lines, table, vocabulary)
    if first < 0:
        return None
    cells = list(lines[first])
    if first:
        joined = _joined(lines[first - 1], cells, vocabulary)
        if _named(joined, vocabulary) > _named(cells, vocabulary):
            cells, first = joined, first - 1
    for line in lines[last + 1 : first + _MOST_ROWS]:
        if not _continues(cells, line, vocabulary):
            break
        cells, last = _joined(cells, line, vocabulary), last + 1
    return Header(cells, first, last)


def _named(line: Sequence[Any], vocabulary: Vocabulary) -> set[str]:
    return {name for name in map(vocabulary.find, line) if name}


def _best_line(lines: Lines, table: Table, vocabulary: Vocabulary) -> int:
    """Of the first rows, the one that names the most columns, and among those the first widest."""
    required = {column.name for column in table.columns if column.required}
    filled = (index for index, line in enumerate(lines) if not is_empty(line))
    scores = {}
    for index in islice(filled, limits.MOST_TITLE_ROWS + 1):
        named = _named(lines[index], vocabulary)
        if len(named) > 1 and required <= named:
            return index
        # The width up to the last cell, since a grid's header may have a blank corner.
        width = max(at for at, cell in enumerate(lines[index]) if not is_blank(cell))
        scores[index] = (len(named), width)
    return max(scores, key=scores.__getitem__, default=-1)


def _continues(header: list[Any], line: Sequence[Any], vocabulary: Vocabulary) -> bool:
    """Whether `line` is more of the header. Under the first column's name it then holds no value."""
    pairs = list(zip_longest(header, line))
    below_names = [(upper, lower) for upper, lower in pairs if vocabulary.find(upper)]
    if not below_names:
        return False
    is_merged = below_names[0][0] == below_names[0][1]
    if not is_merged and not is_blank(below_names[0][1]):
        return False
    if is_merged and len(pairs) > 1 and all(upper == lower or is_unit(lower) for upper, lower in below_names):
        return True
    others = [(upper, lower) for upper, lower in pairs if not is_blank(lower) and lower != upper]
    has_figures = any(_is_figure(lower) for _, lower in others)
    labels = [lower for _, lower in others if str(lower).lower() != "total"]
    if all(map(is_time_label, labels)) and any(is_blank(upper) for upper, _ in others):
        return bool(labels) and (is_merged or not has_figures)
    return not has_figures and _named(_joined(header, line, vocabulary), vocabulary) > _named(
        header, vocabulary
    )


def _is_figure(cell: Any) -> bool:
    return bool(number_readings(cell)) if isinstance(cell, str) else not isinstance(cell, date)


def _joined(upper: Sequence[Any], lower: Sequence[Any], vocabulary: Vocabulary) -> list[Any]:
    """One heading for each column. An upper cell also stands over the blanks to its right."""
    pairs = list(zip_longest(upper, lower))
    groups: list[Any] = []
    for above, _ in pairs:
        groups.append(groups[-1] if groups and is_blank(above) else above)
    return [
        _heading(above, group, below, vocabulary) for (above, below), group in zip(pairs, groups, strict=True)
    ]


def _heading(above: Any, group: Any, below: Any, vocabulary: Vocabulary) -> Any:
    if is_blank(below) or below == above:
        return above
    if isinstance(group, str) and isinstance(below, str):
        words = (group, group.strip().removesuffix("s"))
        for both in (both for word in words for both in (f"{word} {below}", f"{below} {word}")):
            if vocabulary.find(both) and vocabulary.find(both) != vocabulary.find(group):
                return both
    if not is_blank(above) and is_unit(below):
        return f"{above} ({below.strip('()[] ')})"
    return above if vocabulary.find(above) and not (vocabulary.find(below) or is_time_label(below)) else below
