"""From the rows of `limits` to limits whose tables, columns and names exist."""

import dataclasses
import itertools
import math
from collections.abc import Callable
from typing import Any, TypeVar

from shopwright.engine.planner import Planner
from shopwright.limits.limit import AMOUNTS, Key, Limit, Times
from shopwright.tables.conditions import Condition, all_hold, known_name, parse_conditions
from shopwright.tables.faults import Fault, InputError
from shopwright.tables.parsed import Tables
from shopwright.tables.reading import parse_value
from shopwright.tables.schema import FIGURES, Column, Kind, Row, Table
from shopwright.tables.wording import show_list, show_number

MOST_SUMS = 200_000
_Value = TypeVar("_Value")


def read_limits(planner: Planner, tables: Tables, model: Any) -> tuple[Limit, ...]:
    limits: list[Limit] = []
    faults: list[Fault] = []
    for index in range(len(tables["limits"])):
        try:
            limits.append(_Reader(planner, tables, model, index).limit())
        except InputError as error:
            faults += error.faults
    if limits and planner.goal(model).front:
        names = show_list(limit.name for limit in limits)
        message = f"A front cannot honour limits ({names}). Choose one objective, or remove them."
        faults.append(tables.fault(message, "limits", 0, "limit"))
    if faults:
        raise InputError(faults)
    return tuple(limits)


class _Reader:
    def __init__(self, planner: Planner, tables: Tables, model: Any, index: int) -> None:
        self._planner, self._tables, self._model, self._index = planner, tables, model, index
        self._row = row = tables["limits"][index]
        summed = {table.name: table for table in planner.summed}
        self._table = summed[self._at("table", known_name, row["table"], summed, "A limit cannot sum over")]
        self._columns = {name: each for name, each in self._table.by_name.items() if name not in AMOUNTS}
        self._factors = planner.possible(model, self._table.name)

    def limit(self) -> Limit:
        row, calendar = self._row, self._tables.calendar
        where = self._at("where", parse_conditions, row["where"], self._columns, self._names_of, calendar)
        complaint = f"{self._table.name} has no column"
        per = tuple(
            dict.fromkeys(self._at("per", known_name, n, self._columns, complaint) for n in row["per"])
        )
        self._at("at_most", self._refuse_void_bounds)
        sums = self._at("per", self._sums, where, per)
        times = self._at("times", self._times, where)
        if row["cost"] is not None and not self._planner.prices_limits:
            message = f"A limit in {self._planner.name} must hold, and cannot have a cost. Leave this blank."
            raise InputError([self._tables.fault(message, "limits", self._index, "cost")])
        bounds = row["at_least"], row["at_most"], row["cost"]
        return Limit(row["limit"], self._table.name, where, times, per, sums, *bounds)

    def _at(self, column: str, read: Callable[..., _Value], *arguments: Any) -> _Value:
        """Gives a complaint its place."""
        try:
            return read(*arguments)
        except InputError as error:
            fault = self._tables.fault(error.faults[0].message, "limits", self._index, column)
            raise InputError([fault]) from None

    def _notice(self, message: str, column: str) -> None:
        self._tables.notice(message, "limits", self._index, column)

    def _cells_of(self, column: str) -> list[Any]:
        return [row[column] for factor in self._factors for row in factor if column in row]

    def _names_of(self, column: str) -> list[Any]:
        """A name that the problem defines is sound even on a day when no plan can hold it."""
        places = [place.split(".") for place in self._columns[column].refers]
        defined = [row[name] for table, name in places for row in self._tables.rows.get(table, [])]
        return self._cells_of(column) + defined

    def _refuse_void_bounds(self) -> None:
        least, most = self._row["at_least"], self._row["at_most"]
        if least is None and most is None:
            raise InputError("A limit needs at_least, at_most or both.")
        if least is not None and most is not None and least > most:
            raise InputError(f"at_most is below at_least, which is {show_number(least)}.")

    def _sums(self, where: tuple[Condition, ...], per: tuple[str, ...]) -> tuple[Key, ...]:
        choices = [
            dict.fromkeys(
                tuple((name, row[name]) for name in per if name in row)
                for row in factor
                if all_hold(where, row)
            )
            for factor in self._factors
        ]
        if (count := math.prod(map(len, choices))) > MOST_SUMS:
            raise InputError(f"This makes {count:,} sums, and the limit is {MOST_SUMS:,}.")
        if not count:
            self._notice(f"No plan has a row of {self._table.name} that this limit counts.", "where")
        merged = (dict(itertools.chain(*parts)) for parts in itertools.product(*choices))
        return tuple(tuple(cells[name] for name in per) for cells in merged) if per else ((),)

    def _times(self, where: tuple[Condition, ...]) -> Times:
        text = self._row["times"]
        if text is None:
            return Times()
        table_name, dot, column_name = str(text).strip().partition(".")
        if not table_name[:1].isalpha():
            return Times(parse_value(Column("times", Kind.NUMBER, ""), text))
        if not dot:
            raise InputError(f"Give a number, or a table and its column, as in TABLE.{table_name}.")
        tables = {table.name: table for table in self._tables.schema.tables if table.name != "limits"}
        table = tables[known_name(table_name, tables, "There is no table")]
        figures = [column.name for column in table.columns if column.kind in FIGURES]
        name = known_name(column_name, figures, f"{table.name} has no column of numbers called")
        rows = self._tables[table.name]
        if looked_up := self._planner.lookups(self._model).get(table.name):
            key = tuple(column for column in self._columns if column in looked_up[0])
            rows, table = looked_up, dataclasses.replace(table, key=key or table.key)
        if not any(row.get(name) is not None for row in rows):
            raise InputError(f"{table.name}.{name} is blank throughout, so this limit would count nothing.")
        if any((row.get(name) or 0) < 0 for row in rows):
            raise InputError(f"{table.name}.{name} has a value below 0, which a limit cannot count.")
        weights = {tuple(row.get(part) for part in table.key): row.get(name) or 0 for row in rows}
        times = Times(columns=tuple(self._referring(table, part) for part in table.key), weights=weights)
        self._tell_of_blanks(table, [row for row in rows if row.get(name) is None], name, times, where)
        return times

    def _referring(self, table: Table, key: str) -> str:
        """The column of the summed table that names this part of another table's key."""
        if key in self._columns:
            return key
        found = [name for name, column in self._columns.items() if f"{table.name}.{key}" in column.refers]
        if len(found) != 1:
            raise InputError(f"A row of {self._table.name} does not name one row of {table.name}.")
        return found[0]

    def _tell_of_blanks(
        self, table: Table, blank: list[Row], name: str, times: Times, where: tuple[Condition, ...]
    ) -> None:
        possible = {column: set(self._cells_of(column)) | {None} for column in times.columns}
        keys = [dict(zip(times.columns, map(row.get, table.key), strict=True)) for row in blank]
        counted = [
            " ".join(str(cell) for cell in key.values() if cell is not None)
            for key in keys
            if all_hold(where, key) and all(cell in possible[column] for column, cell in key.items())
        ]
        if counted:
            self._notice(f"{table.name}.{name} is blank for {show_list(counted)}, and counts as 0.", "times")
