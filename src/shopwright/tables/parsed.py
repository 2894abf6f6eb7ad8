"""A problem's tables once they are read and typed."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import dataclass, field
from datetime import datetime
from fractions import Fraction
from typing import Any

from shopwright.tables import solar
from shopwright.tables.date_text import date_text
from shopwright.tables.dates import Calendar
from shopwright.tables.faults import Fault
from shopwright.tables.schema import Column, Data, Kind, Row, Schema


@dataclass(frozen=True)
class Origin:
    """Where a table's rows came from."""

    file: str | None
    sheet: str
    rows: Sequence[int]
    # For columns that do not stand as declared (in a grid, or as settings): each cell's row and column.
    moved: Mapping[str, Sequence[tuple[int | None, str]]] = field(default_factory=dict)
    headings: Mapping[str, str] = field(default_factory=dict)  # the user's, where a mapping renamed them

    def fault(self, message: str, index: int | None, column: str | None, value: Any = None) -> Fault:
        row = None
        if index is not None and column and column in self.moved:
            row, column = self.moved[column][index]
        elif index is not None and self.sheet != "settings":
            row = self.rows[index] if self.rows else index + 1
        return Fault(
            message, self.file, self.sheet, row or None, self.headings.get(column or "", column), value
        )


@dataclass(frozen=True)
class Tables:
    """Typed rows with every declared column filled in, unique keys and names that resolve.

    A name that refers to another table is spelt as that table spells it.
    """

    schema: Schema
    settings: dict[str, Any]
    rows: dict[str, list[Row]]  # only the tables that were given
    origins: dict[str, Origin] = field(default_factory=dict)
    notices: list[Fault] = field(default_factory=list)
    calendar: Calendar | None = None
    time_step: Fraction = Fraction(1)
    # For each column that takes `due_at` and has a date with no clock time: table, first such row, column.
    bare_due_dates: list[tuple[str, int, str]] = field(default_factory=list)
    # By plan column, all the names it may hold, where no table lists them. The planner fills it in.
    derived_names: dict[str, Collection[str]] = field(default_factory=dict)
    # For each table with columns of the user's own, their cells in each of its rows.
    own: dict[str, list[Row]] = field(default_factory=dict)

    def __getitem__(self, table: str) -> list[Row]:
        return self.rows.get(table, [])

    def steps(self, time: float) -> int:
        """A moment or duration as a count of time steps."""
        return round(time / self.time_step)

    def time(self, steps: int) -> float:
        """A count of time steps in the user's unit; an int where it is whole."""
        time = int(steps) * self.time_step
        return int(time) if time.denominator == 1 else float(time)

    def fault(self, message: str, table: str, index: int | None = None, column: str | None = None) -> Fault:
        """A complaint about row `index` of `self[table]`, or about the setting `column`."""
        origin = self.origins.get(table, Origin(None, table, ()))
        if table == "settings":
            return origin.fault(message, 0, column, self.settings.get(column or ""))
        value = None if index is None else self[table][index].get(column or "")
        return origin.fault(message, index, column, value)

    def notice(self, message: str, table: str, index: int | None = None, column: str | None = None) -> None:
        """Point out data that is legal but suspicious."""
        self.notices.append(self.fault(message, table, index, column))

    def to_data(self) -> Data:
        """A fresh copy in the JSON shape, without blanks."""
        data: Data = {"settings": _filled([self.settings], self.schema.settings)[0]}
        for name, rows in self.rows.items():
            data[name] = _filled(rows, self.schema.table(name).columns)
            for row, own in zip(data[name], self.own.get(name, ()), strict=False):
                row |= {column: copy(cell) for column, cell in own.items() if cell is not None}
        if solar.is_chosen(self.settings):
            show_solar_dates(data, self.schema)
        return data


def show_solar_dates(data: Data, schema: Schema) -> None:
    """Rewrite the dates, which are typed as ISO text. Faulty cells stay as they are."""
    parts = [
        ([data["settings"]], schema.settings),
        *((data.get(t.name, []), t.columns) for t in schema.tables),
    ]
    for rows, columns in parts:
        for name in (column.name for column in columns if column.kind is Kind.DATE):
            for row in rows:
                with suppress(KeyError, TypeError, ValueError):
                    if (date := datetime.fromisoformat(row[name])).year not in solar.YEARS:
                        row[name] = date_text(date, True)


def _filled(rows: list[Row], columns: Sequence[Column]) -> list[Row]:
    """An added column stays out unless some row uses it."""
    added = (column for column in columns if column.added or column.needs)
    unused = {c.name for c in added if all(row.get(c.name, c.default) == c.default for row in rows)}
    return [
        {
            name: list(value) if isinstance(value, tuple) else value
            for name, value in row.items()
            if value is not None and value != () and name not in unused
        }
        for row in rows
    ]
