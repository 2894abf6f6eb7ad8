"""From a file or a dict to typed tables."""

import csv
import json
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from fractions import Fraction
from math import lcm
from pathlib import Path
from typing import Any

from shopwright.tables.dates import Calendar
from shopwright.tables.faults import Fault, InputError
from shopwright.tables.parsed import Tables
from shopwright.tables.schema import Column, Data, Kind, Plan, Row, Schema
from shopwright.tables.wording import did_you_mean


@dataclass
class Book:
    data: Data


def canonical(name: str) -> str:
    return re.sub(r"[\s_-]+", "_", re.sub(r"[(\[].*[)\]]", "", name).strip().casefold())


def load(source: str | os.PathLike | Mapping, encoding: str | None = None) -> Book:
    if isinstance(source, Mapping):
        return Book(dict(source))
    path = Path(source)
    if not path.exists():
        raise InputError([Fault("There is no such file.", str(path))])
    if path.suffix == ".json":
        return Book(json.loads(path.read_bytes()))
    grids: dict[str, list]
    if path.is_dir():
        grids = {f.stem: list(csv.reader(f.read_text("utf-8-sig").splitlines())) for f in path.glob("*.csv")}
    else:
        from python_calamine import CalamineWorkbook

        workbook = CalamineWorkbook.from_path(path)
        grids = {name: workbook.get_sheet_by_name(name).to_python() for name in workbook.sheet_names}
    data: Data = {n: [dict(zip(g[0], row, strict=False)) for row in g[1:]] for n, g in grids.items()}
    data["settings"] = {row["key"]: row["value"] for row in data.get("settings", [])}
    return Book(data)


def planner_name(book: Book, known: Sequence[str], overrides: Mapping[str, Any] | None = None) -> str:
    name = str({**book.data.get("settings", {}), **(overrides or {})}.get("problem"))
    if name not in known:
        raise InputError(f"No planner is called {name}. {did_you_mean(name, known)}")
    return name


def parse_value(column: Column, raw: Any) -> Any:
    if raw is None or raw == "":
        if column.required:
            raise InputError(f"{column.name} needs a value.")
        return column.default
    if column.kind is Kind.NAMES:
        return tuple(
            str(name).strip() for name in (raw if isinstance(raw, list | tuple) else str(raw).split(","))
        )
    if column.kind is Kind.FLAG:
        return str(raw).lower() in ("yes", "true", "1", "1.0", "x")
    if column.kind in (Kind.NAME, Kind.TEXT, Kind.CHOICE, Kind.DATE):
        return str(int(raw) if isinstance(raw, float) and raw.is_integer() else raw)
    try:
        number = float(raw)
    except ValueError:
        raise InputError(f"{column.name} must be a number, not {raw}.") from None
    return int(number) if number.is_integer() else number


def _row(columns: Sequence[Column], raw: Row) -> Row:
    return {column.name: parse_value(column, raw.get(column.name)) for column in columns}


def read_tables(book: Book, schema: Schema, overrides: Mapping[str, Any] | None = None) -> Tables:
    settings = _row(schema.settings, {**book.data.get("settings", {}), **(overrides or {})})
    given = [table for table in schema.tables if table.name in book.data]
    rows = {table.name: [_row(table.columns, raw) for raw in book.data[table.name]] for table in given}
    calendar, step = None, Fraction(1)
    if settings["start_date"] and settings["time_unit"]:
        calendar = Calendar(datetime.fromisoformat(settings["start_date"]), settings["time_unit"])
    if schema.stepped:
        groups = [(schema.settings, [settings]), *((table.columns, rows[table.name]) for table in given)]
        timed = (Kind.MOMENT, Kind.DURATION)
        times = {row[c.name] for columns, some in groups for c in columns if c.kind in timed for row in some}
        step = Fraction(1, lcm(*(Fraction(str(time)).denominator for time in times if time)))
        step = Fraction(str(settings["time_step"])) if settings["time_step"] else step
    return Tables(schema, settings, rows, calendar=calendar, time_step=step)


def read_plan(book: Book, tables: Tables) -> Plan:
    data = book.data.get("plan", book.data)
    return {
        table.name: [
            _row(table.columns, raw) | ({"locked": True} if raw.get("locked") else {})
            for raw in data.get(table.name, [])
        ]
        for table in tables.schema.plan
    }


def raw_data(book: Book, schema: Schema) -> Data:
    return book.data
