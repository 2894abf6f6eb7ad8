"""Which tables and columns a method knows, so that it never meets a rule that it would ignore."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from shopwright.tables.parsed import Tables
from shopwright.tables.schema import COMMON_SETTINGS, TIME_STEP, Column, Row, Schema

Place = tuple[str, Column]  # with its table, or "settings"

_NO_RULES = {column.name for column in (*COMMON_SETTINGS, TIME_STEP)}


@dataclass(frozen=True)
class Coverage:
    """Each maps a table to its columns, set apart by spaces. All but `honours` may say "*" for a whole table.

    A method is used only where the problem fills no column beyond `honours`. What it `yields` is left to the
    general path. So is what it `relaxes`: rules that only forbid plans or make them worse, so that its bound
    on the problem without them still holds.
    """

    honours: Mapping[str, str]
    yields: Mapping[str, str] = field(default_factory=dict)
    relaxes: Mapping[str, str] = field(default_factory=dict)
    needs: Mapping[str, str] = field(default_factory=dict)  # honoured only if no row leaves them blank

    def unknown(self, schema: Schema, tables: Tables) -> list[Place]:
        """The columns that the problem fills and the method does not honour, or needs and finds blank."""
        return [
            (table, column)
            for table, column in places(schema)
            if (
                column.name not in self.honours.get(table, "").split()
                and any(_is_filled(row, column) for row in _rows(tables, table))
            )
            or (
                _lists(self.needs, (table, column))
                and not all(_is_filled(row, column) for row in _rows(tables, table))
            )
        ]

    def undeclared(self, schema: Schema) -> list[Place]:
        declarations = (self.honours, self.yields, self.relaxes)
        return [place for place in places(schema) if not any(_lists(each, place) for each in declarations)]

    def is_relaxation(self, dropped: list[Place]) -> bool:
        return all(_lists(self.relaxes, place) for place in dropped)


def places(schema: Schema) -> Iterator[Place]:
    yield from (("settings", column) for column in schema.settings if column.name not in _NO_RULES)
    rules = (table for table in schema.tables if table.name != "uncertainty")  # only simulations read that
    yield from ((table.name, column) for table in rules for column in table.columns)


def _lists(declaration: Mapping[str, str], place: Place) -> bool:
    return not {place[1].name, "*"}.isdisjoint(declaration.get(place[0], "").split())


def _rows(tables: Tables, table: str) -> list[Row]:
    return [tables.settings] if table == "settings" else tables[table]


def _is_filled(row: Row, column: Column) -> bool:
    return row.get(column.name) not in (column.default, None, ())
