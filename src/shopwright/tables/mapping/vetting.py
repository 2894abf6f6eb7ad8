"""Whether a mapping suits its planner, whatever export it meets."""

from collections.abc import Iterator

from shopwright.tables.faults import Fault, InputError
from shopwright.tables.grids import grid_value
from shopwright.tables.mapping.filters import parse_filters
from shopwright.tables.mapping.form import Feed, Map, TableMap
from shopwright.tables.names import Vocabulary
from shopwright.tables.reading import parse_value
from shopwright.tables.schema import FIGURES, Column, Kind, Schema, Table
from shopwright.tables.wording import did_you_mean, quoted

TIMED = (Kind.DURATION, Kind.MOMENT)
_ON_CALENDAR = (*TIMED, Kind.PERIOD, Kind.DATE)


def faults_in(mapping: Map, schema: Schema) -> Iterator[Fault]:
    settings, tables = [column.name for column in schema.settings], [table.name for table in schema.tables]
    for name in mapping.settings:
        if not Vocabulary(settings).find(name):
            yield mapping.fault(
                "settings", f"There is no setting {quoted(name)}. {did_you_mean(str(name), settings)}"
            )
    for name, mapped in mapping.tables.items():
        if name not in tables:
            yield mapping.fault(
                "tables", f"{schema.name} has no table {quoted(name)}. {did_you_mean(name, tables)}"
            )
            continue
        for place, message in _complaints(mapped, schema.table(name)):
            yield mapping.fault(f"tables.{name}.{place}", message)


def unfed(mapping: Map, schema: Schema) -> Iterator[Fault]:
    """For each required column that nothing fills."""
    for name, mapped in mapping.tables.items():
        for column in () if mapped.grid else schema.table(name).columns:
            if column.required and column.name not in mapped.columns:
                message = f"Give {column.name} one of your columns, or a constant. {column.help}"
                yield mapping.fault(f"tables.{name}.columns", message)


def _complaints(mapped: TableMap, table: Table) -> Iterator[tuple[str, str]]:
    for name, feed in mapped.columns.items():
        if name not in table.by_name:
            advice = f"{did_you_mean(name, table.by_name)} A column of your own goes under keep."
            yield "columns", f"{table.name} has no column {quoted(name)}. {advice}"
        elif complaint := _complaint(feed, table.by_name[name]):
            yield f"columns.{name}", complaint
    if mapped.grid and grid_value(table) is None:
        yield "grid", f"{table.name} cannot be a grid."
    try:
        parse_filters(mapped.where)
    except InputError as error:
        yield "where", error.faults[0].message


def _complaint(feed: Feed, column: Column) -> str | None:
    if isinstance(feed.conversion, str) and column.kind not in TIMED:
        return "Only a duration or a time takes a unit. Give a factor as times."
    if feed.conversion and column.kind not in FIGURES:
        return "Only a figure can be multiplied."
    try:
        if feed.heading is None and column.kind not in _ON_CALENDAR:
            parse_value(column, feed.value)
    except InputError as error:
        return error.faults[0].message.removeprefix(f"{column.name}: ")
    return None
