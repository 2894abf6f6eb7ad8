"""Carries the user's own columns from a problem's rows to the rows of a plan that refer to them."""

from collections import defaultdict
from collections.abc import Callable, Collection
from functools import cache
from itertools import chain
from typing import Any

from shopwright.tables.names import Vocabulary, fold
from shopwright.tables.parsed import Tables
from shopwright.tables.schema import LOCKED, Kind, Plan, Row, Table

_TIMES = (Kind.PERIOD, Kind.MOMENT)
_Cell = Callable[[Row], Any]  # finds, for a row of the plan, one part of another table's key


def with_own_cells(tables: Tables, plan: Plan) -> Plan:
    """Each table of the plan, with the own columns of the problem's tables whose key it holds."""
    return {name: _widened(tables, name, rows) for name, rows in plan.items()} if tables.own else plan


def _widened(tables: Tables, name: str, rows: list[Row]) -> list[Row]:
    columns = list(dict.fromkeys(chain.from_iterable(rows)))
    carried: dict[str, list[Any]] = {}
    for source in map(tables.schema.table, tables.own):
        key = _key_cells(tables, source, columns)
        if not key or _is_namesake(tables, source, name):
            continue
        find = _finder(tables, source, list(key))
        found = [find(tuple(cell(row) for cell in key.values())) for row in rows]
        for heading in tables.own[source.name][0]:
            cells = [own.get(heading) for own in found]
            is_there = heading in columns and cells == [row.get(heading) for row in rows]
            if not is_there and any(cell is not None for cell in cells):
                carried[_free_name(tables, source, heading, [*columns, *carried])] = cells
    if not carried:
        return rows
    return [row | {name: cells[at] for name, cells in carried.items()} for at, row in enumerate(rows)]


def _is_namesake(tables: Tables, source: Table, name: str) -> bool:
    """A purchase of an item in some period is not the demand for it then."""
    is_timed = any(
        source.by_name[part].kind in _TIMES and source.by_name[part].required for part in source.key
    )
    is_decision = any(table.name == name and source.name not in table.rows_of for table in tables.schema.plan)
    return is_decision and is_timed and len(source.key) > 1


def _key_cells(tables: Tables, source: Table, columns: Collection[str]) -> dict[str, _Cell]:
    """How a plan's row gives each part of the key. Nothing if it lacks a part that tells rows apart."""
    key = {part: _own_cell(part) for part in source.key if part in columns}
    for part in source.key:
        if key and part not in key and source.by_name[part].required:
            if (cell := _cell_by_way_of(tables, part, columns)) is None:
                return {}
            key[part] = cell
    return key


def _own_cell(name: str) -> _Cell:
    return lambda row: row.get(name)


def _cell_by_way_of(tables: Tables, part: str, columns: Collection[str]) -> _Cell | None:
    """A row that names a job also names, through it, the job's product."""
    for table in tables.schema.tables:
        if len(table.key) == 1 and table.key[0] in columns and part in table.by_name:
            (name,) = table.key
            cells = {row[name]: row[part] for row in tables[table.name]}
            return lambda row: cells.get(row.get(name))
    return None


def _finder(tables: Tables, source: Table, parts: list[str]) -> Callable[[tuple[Any, ...]], Row]:
    """The own cells for a key: of the row that matches it best, or what equally good ones agree on."""
    needed = [at for at, part in enumerate(parts) if source.by_name[part].required]
    timed = [at for at, part in enumerate(parts) if source.by_name[part].kind in _TIMES]
    groups = defaultdict(list)
    for row, own in zip(tables[source.name], tables.own[source.name], strict=True):
        groups[tuple(row[parts[at]] for at in needed)].append(([row[part] for part in parts], own))

    @cache
    def find(key: tuple[Any, ...]) -> Row:
        by_fit = defaultdict(list)
        for cells, own in groups.get(tuple(key[at] for at in needed), ()):
            # A blank holds for all. Another name may be that of a group of machines, and fits least.
            others = [at for at, cell in enumerate(cells) if cell is not None and cell != key[at]]
            if not others or (needed and set(others).isdisjoint(timed)):
                by_fit[len(others), cells.count(None)].append(own)
        first, *rest = by_fit[min(by_fit)] if by_fit else [{}]
        return {name: cell for name, cell in first.items() if all(own[name] == cell for own in rest)}

    return find


def _free_name(tables: Tables, source: Table, heading: str, taken: list[str]) -> str:
    """One that no reader of the plan takes for a column of its own."""
    declared = [column.name for table in tables.schema.plan for column in table.columns]
    reserved = Vocabulary([*declared, *(f"{name}_date" for name in declared), LOCKED.name])
    is_taken = reserved.find(heading) or fold(heading) in map(fold, taken)
    return f"{source.name}.{heading}" if is_taken else heading
