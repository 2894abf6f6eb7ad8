"""What the database's migrations cannot say in SQL. Each function takes and gives stored JSON."""

import json
import sqlite3

from shopwright.planners import planner_named
from shopwright.tables import reading
from shopwright.tables.dated import all_dated
from shopwright.tables.faults import InputError
from shopwright.tables.schema import FIGURES, Data, Kind, Schema
from shopwright.web.encoding import to_json
from shopwright.web.fingerprints import fingerprint


def add_functions(connection: sqlite3.Connection) -> None:
    connection.create_function("settled", 2, _settled)
    connection.create_function("fingerprint", 1, lambda text: text and fingerprint(json.loads(text)))


def _settled(kind: str, text: str | None) -> str | None:
    """Tables in which no cell's meaning hangs on another: `1,5` is 1.5, and times on a calendar are dates.

    The first release kept no record of which times were typed as dates, so all become dates.
    """
    if text is None:
        return None
    schema, tables = planner_named(kind).schema, {"settings": {}} | json.loads(text)
    try:
        settled = all_dated(schema, _as_understood(schema, tables))
    except InputError:
        return text
    is_same = settled == tables or _meaning(schema, settled) == _meaning(schema, tables)
    return to_json(settled) if is_same else text


def _as_understood(schema: Schema, tables: Data) -> Data:
    raw = reading.raw_data(reading.load(tables), schema)
    understood = dict(tables)
    for name, columns in [
        ("settings", schema.settings),
        *((each.name, each.columns) for each in schema.tables),
    ]:
        rows, read = ([data[name]] if name == "settings" else data.get(name, []) for data in (tables, raw))
        figures = [column.name for column in columns if column.kind in (*FIGURES, Kind.DATE)]
        if rows and len(rows) == len(read):
            rows = [
                row | {each: typed.get(each) for each in figures if isinstance(row.get(each), str)}
                for row, typed in zip(rows, read, strict=True)
            ]
            understood[name] = rows[0] if name == "settings" else rows
    return understood


def _meaning(schema: Schema, tables: Data) -> Data | None:
    try:
        return reading.read_tables(reading.load(tables), schema).to_data()
    except InputError:
        return None
