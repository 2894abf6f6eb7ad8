"""What is uncertain in a problem: the rows of `uncertainty`, and the machines that break down."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from shopwright.engine.planner import Risk
from shopwright.risk.distributions import Distribution, read_distribution
from shopwright.tables.conditions import all_hold, known_name, parse_conditions
from shopwright.tables.faults import Fault, InputError
from shopwright.tables.parsed import Tables
from shopwright.tables.wording import quoted, show_list

_CELLS = re.compile(r"([^.\[=]+)(?:\[(.*)\])?\.([^\[=]+)(?:\[(.*)\])?")
_MOST_NAMED_MACHINES = 12  # among the drivers


class Source(NamedTuple):
    """One uncertainty. Without a distribution, the breakdowns of these rows."""

    what: str
    table: str
    column: str
    rows: tuple[int, ...]
    distribution: Distribution | None = None
    together: bool = False


@dataclass(frozen=True)
class Uncertainty:
    tables: Tables
    sources: tuple[Source, ...] = ()

    def touches(self, table: str, column: str) -> bool:
        return any((source.table, source.column) == (table, column) for source in self.sources)


def read_uncertainty(risk: Risk | None, tables: Tables) -> Uncertainty:
    if risk is None:
        return Uncertainty(tables)
    sources: list[Source] = []
    faults: list[Fault] = []
    for index, row in enumerate(tables["uncertainty"]):
        cells = _gathering(faults, _cells, risk, tables, index)
        distribution = _gathering(faults, read_distribution, tables, index)
        if cells and distribution:
            sources.append(cells._replace(distribution=distribution, together=row["together"]))
    if risk.breakdowns:
        sources += _breakdowns(tables, risk.breakdowns, faults)
    if faults:
        raise InputError(faults)
    return Uncertainty(tables, tuple(sources))


def _gathering(faults: list[Fault], read: Callable[..., Any], *arguments: Any) -> Any:
    try:
        return read(*arguments)
    except InputError as error:
        faults += error.faults
        return None


def _cells(risk: Risk, tables: Tables, index: int) -> Source:
    try:
        source = _chosen(risk, tables, tables["uncertainty"][index]["what"].strip())
    except InputError as error:
        raise InputError([tables.fault(error.faults[0].message, "uncertainty", index, "what")]) from None
    if not any(tables[source.table][at][source.column] for at in source.rows):
        message = f"{source.what} is blank or 0 throughout, so a factor changes nothing."
        tables.notice(message, "uncertainty", index, "what")
    return source


def _chosen(risk: Risk, tables: Tables, what: str) -> Source:
    allowed = [f"{table}.{column}" for table, columns in risk.uncertain.items() for column in columns.split()]
    choices = f"Use {show_list(allowed, len(allowed), 'or')}."
    if (found := _CELLS.fullmatch(what)) is None:
        raise InputError(f"Cannot read {quoted(what)}. Write TABLE.COLUMN or TABLE[ROWS].COLUMN. {choices}")
    columns_of = {table.name: table.by_name for table in tables.schema.tables}
    columns_of["settings"] = {column.name: column for column in tables.schema.settings}
    table = known_name(found[1], columns_of, "There is no table")
    column = known_name(found[3], columns_of[table], f"{table} has no column")
    if f"{table}.{column}" not in allowed:
        raise InputError(f"{table}.{column} cannot be uncertain. {choices}")
    rows, choice = tables[table], found[2] or found[4]
    where = parse_conditions(choice, columns_of[table], lambda name: (r[name] for r in rows), tables.calendar)
    chosen = tuple(at for at, row in enumerate(rows) if all_hold(where, row))
    name = f"{table}[{choice}].{column}" if choice else f"{table}.{column}"
    if not chosen:
        raise InputError(f"{name} chooses no cell: {table} has no {'such ' * bool(choice)}rows.")
    return Source(name, table, column, chosen)


def _breakdowns(tables: Tables, table: str, faults: list[Fault]) -> list[Source]:
    rows, key = tables[table], tables.schema.table(table).key[0]
    for index, row in enumerate(rows):
        if (row["mtbf"] is None) != (row["mttr"] is None):
            blank = "mtbf" if row["mtbf"] is None else "mttr"
            message = "Breakdowns need both mtbf and mttr. Fill this in, or leave both blank."
            faults.append(tables.fault(message, table, index, blank))
    failing = tuple(index for index, row in enumerate(rows) if row["mtbf"] and row["mttr"])
    if len(failing) > _MOST_NAMED_MACHINES or len(failing) == len(rows) == 1:
        return [Source(f"{table}.mtbf", table, "mtbf", failing)]
    return [Source(f"{table}[{key}={rows[at][key]}].mtbf", table, "mtbf", (at,)) for at in failing]
