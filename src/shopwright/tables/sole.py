"""Columns that may be left out where they could hold only one value, such as the only plant."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from shopwright.tables.cells import Bad
from shopwright.tables.columns import Columns
from shopwright.tables.findings import Findings
from shopwright.tables.frame import Frame
from shopwright.tables.names import fold
from shopwright.tables.parsed import Tables
from shopwright.tables.schema import Column, Kind, Schema

Values = Callable[[str, str], Iterable[Any]]  # of a problem's table and column


def fill_problem(
    schema: Schema, frames: Mapping[str, Frame], typed: Mapping[str, Columns], findings: Findings
) -> None:
    for name, frame in frames.items():
        _fill(
            schema, lambda table, column: typed.get(table, {}).get(column, ()), frame, typed[name], findings
        )


def fill_plan(tables: Tables, frame: Frame, typed: Columns, findings: Findings) -> None:
    _fill(tables.schema, lambda table, column: (row[column] for row in tables[table]), frame, typed, findings)


def _fill(schema: Schema, values: Values, frame: Frame, typed: Columns, findings: Findings) -> None:
    for column in frame.table.columns:
        if column.sole is not None and None in typed[column.name]:
            only = _only(schema, values, column)
            if only is None:
                _refuse(frame, column, typed[column.name], findings)
                only = Bad("", None)
            typed[column.name][:] = [only if value is None else value for value in typed[column.name]]


def _only(schema: Schema, values: Values, column: Column) -> Any:
    """None if there are several."""
    columns = [(table.name, each) for table in schema.tables for each in table.columns]
    alike = [(table, each.name) for table, each in columns if each.name == column.name and each.sole]
    given = [value for place in alike for value in values(*place) if isinstance(value, str | int)]
    if column.kind is not Kind.NAME:
        return column.sole if set(given) <= {column.sole} else None
    if not given:  # the name may still stand where it is referred to, as a plant's does in its lanes
        for table, each in columns:
            targets = [(target.split(".")[0], target.split(".")[1]) for target in each.refers]
            if not set(alike).isdisjoint(targets):
                others = set(map(fold, _names(name for target in targets for name in values(*target))))
                given += [name for name in _names(values(table, each.name)) if fold(name) not in others]
    names = _names(given)
    return None if len(set(map(fold, names))) > 1 else next(iter(names), column.sole)


def _names(values: Iterable[Any]) -> list[str]:
    return list(dict.fromkeys(value for value in values if isinstance(value, str)))


def _refuse(frame: Frame, column: Column, values: list[Any], findings: Findings) -> None:
    reason = f"may be left out only if the problem has just one {column.name}."
    if column.name in frame.cells:
        blanks = [index for index, value in enumerate(values) if value is None]
        findings.add_each(
            blanks, lambda index: frame.fault(f"A value is needed: it {reason}", index, column.name)
        )
    else:
        findings.faults.append(frame.fault(f"The column {column.name} is missing. It {reason}"))
