"""Tables laid out as a grid: one key runs across the header and the cells hold the value."""

import re
from dataclasses import dataclass
from typing import Any

from shopwright.tables.block import Block
from shopwright.tables.cells import is_error, is_time_label, name_text, native
from shopwright.tables.frame import Frame
from shopwright.tables.names import Vocabulary, is_blank, is_empty
from shopwright.tables.schema import Column, Kind, Table
from shopwright.tables.totals import is_total_label

_FIGURES = (Kind.NUMBER, Kind.WHOLE, Kind.DURATION, Kind.MOMENT)
_TIMES = (Kind.PERIOD, Kind.MOMENT)
_NOTHING = (None, "-", "–", "—")


@dataclass(frozen=True)
class Grid:
    across: Column
    value: Column
    named: dict[str, int]  # where each ordinary column stands in the block
    headings: list[int]  # where the columns of values stand


def grid_value(table: Table) -> Column | None:
    """The column that a grid's cells would hold, if the table can be a grid."""
    if table.grid:
        return table.by_name[table.grid[0]]
    others = [column for column in table.columns if column.name not in table.key]
    values = [column for column in others if column.required]
    values = values or [column for column in others if column.name == "quantity"]
    return values[0] if len(table.key) > 1 and len(values) == 1 and values[0].kind in _FIGURES else None


def find_grid(block: Block, table: Table, named: dict[str, int]) -> Grid | None:
    value = grid_value(table)
    if value is None or not block.header:
        return None
    if table.grid and table.key[-1] not in named:
        value, named = _value_in_corner(block, table, named) or (value, named)
    if value.name in named:
        return None
    missing = [table.by_name[name] for name in table.key if name not in named]
    if corner := _corner(block, table, named, missing):
        down, at = corner
        named = {down.name: at, **named}
        missing.remove(down)
    others = [at for at in range(len(block.header)) if at not in named.values()]
    across = _across(missing, [block.header[at] for at in others])
    if across is None:
        return None
    headings = [at for at in others if _is_heading(block.header[at], block.columns[at], across)]
    if not headings or _is_misnamed_list([block.header[at] for at in others], len(headings), across, value):
        return None
    return Grid(across, value, named, headings)


def _value_in_corner(
    block: Block, table: Table, named: dict[str, int]
) -> tuple[Column, dict[str, int]] | None:
    """Where the cells could hold either of two figures, the corner may say which: `cost`, `from (cost)`."""
    *outer, down, _ = table.key
    at = named.get(down, sum(name in named for name in outer))
    words = re.findall(r"[a-z]+", str(block.header[at]).lower()) if at < len(block.header) else []
    name = next((name for name in table.grid if name in words or f"{name}s" in words), None)
    if name is None:
        return None
    return table.by_name[name], {other: place for other, place in named.items() if place != at} | {down: at}


def _across(missing: list[Column], headings: list[Any]) -> Column | None:
    """The key that runs across: the one that cannot be left out, or else the one that the headings suit."""
    if required := [key for key in missing if key.required]:
        return required[0] if len(required) == 1 else None
    suited = [key for key in missing if (key.kind in _TIMES) == _are_times(headings)]
    return next(iter(suited or missing), None)


def _is_misnamed_list(others: list[Any], headings: int, across: Column, value: Column) -> bool:
    """Whether the other columns are just the key and the value under wrong names, as `shop_id, hours`."""
    if across.kind in _TIMES or headings > 2:
        return False
    names = [across.name, value.name]
    meant = [Vocabulary(names).meant(str(heading), names) for heading in others]
    remarks = sum(not is_total_label(heading) for heading in others) - headings
    return (
        value.name in meant or (len(others) > 1 and meant.count(across.name) == 1) or headings == 1 <= remarks
    )


def _corner(
    block: Block, table: Table, named: dict[str, int], missing: list[Column]
) -> tuple[Column, int] | None:
    """The key that runs down under a blank corner or one like `item / period`, and where it stands."""
    at = next((at for at in range(len(block.header)) if at not in named.values()), None)
    if at is None or len(missing) < 2:
        return None
    if not is_blank(block.header[at]):
        first = Vocabulary(table.by_name).find(
            re.split(r"[/\\|→>]|-+>| to$", str(block.header[at]), flags=re.I)[0]
        )
        return next(((key, at) for key in missing if key.name == first), None)
    if at and not table.grid:
        return None
    keys = [key for key in missing if key.required]
    spare = [key for key in missing if not key.required and not key.added]
    if len(keys) < 2:
        has_times = _are_times(block.header[at + 1 :]) or _are_times(block.columns[at])
        spare.sort(key=lambda key: (key.kind in _TIMES) == has_times and not table.grid)
        keys = [key for key in missing if key in keys + spare[len(keys) - 2 :]]
    if len(keys) != 2:
        return None
    timed = [key for key in keys if key.kind in _TIMES]
    runs_across = _are_times(block.header[at + 1 :])
    return next(key for key in keys if not timed or (key is timed[0]) != runs_across), at


def _are_times(cells: list[Any]) -> bool:
    labels = [cell for cell in cells if not is_total_label(cell)]
    return 2 * sum(map(is_time_label, labels)) > len(labels)


def _is_heading(heading: Any, cells: list[Any], across: Column) -> bool:
    """Whether a column holds values, and is not one of totals or remarks."""
    if is_blank(heading) or is_total_label(heading) or (str(heading)[0] == "#" and not is_error(heading)):
        return False
    if across.kind in _TIMES and is_time_label(heading):
        return True
    has_figures = any(is_error(cell) or re.match(r"\W*\d", str(cell)) for cell in cells)
    if across.kind in _TIMES:
        return has_figures and any(letter.isdigit() for letter in str(heading))
    return has_figures or is_empty(cells)


def unfold(frame: Frame, block: Block, grid: Grid) -> None:
    """Give `frame` a row for each filled cell of the grid."""
    nothing: tuple[Any, ...] = (*_NOTHING, 0, "0") if grid.value.positive else _NOTHING
    nothing += ("x", "X") if frame.table.grid else ()  # as the diagonal is often crossed out
    filled = [
        (index, at)
        for index in range(len(block.rows))
        for at in grid.headings
        if native(block.columns[at][index]) not in nothing
    ]
    labels = {at: name_text(block.header[at]) or "" for at in grid.headings}
    in_header = {at: (block.header_row, label) for at, label in labels.items()}
    frame.rows = [block.rows[index] for index, _ in filled]
    for part in (frame.cells, frame.misspelt, frame.own):
        part.update({name: [cells[index] for index, _ in filled] for name, cells in part.items()})
    frame.cells[grid.across.name] = [block.header[at] for _, at in filled]
    frame.cells[grid.value.name] = [block.columns[at][index] for index, at in filled]
    frame.units[grid.value.name] = next(filter(None, map(block.unit, [*grid.headings, 0])), "")
    frame.moved[grid.across.name] = [in_header[at] for _, at in filled]
    frame.moved[grid.value.name] = [(block.rows[index], labels[at]) for index, at in filled]
