"""Problems, plans and plain tables to files: the face of the writer.

Every function replaces its file whole or not at all, and raises OSError where it cannot write.
"""

import json
import math
import os
import textwrap
from collections.abc import Mapping
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any

from shopwright.tables.cells import native
from shopwright.tables.dated import with_dates
from shopwright.tables.faults import Fault, InputError
from shopwright.tables.files import (
    ensure_writable,
    names_folder,
    replacing,
    write_bytes,
    write_folder,
    write_text,
)
from shopwright.tables.pages import Page, cell_of, column_help, csv_bytes, page_of, safe_names
from shopwright.tables.schema import LOCKED, Data, Plan, Row, Schema, Table
from shopwright.tables.wording import show_list

__all__ = ["ensure_writable", "replacing", "write_plan", "write_problem", "write_sheets", "write_text"]

_README, _README_OPENING = "README.txt", "Shopwright tables: "


def write_problem(path: str | os.PathLike, schema: Schema, data: Data, intro: str = "") -> None:
    """As a guiding workbook, as JSON, or as a folder of CSV files."""
    path = Path(path)
    kind = _format(path, ".xlsx", ".json")
    if kind == ".json":
        return write_text(path, _json_text(data))
    data = with_dates(schema, {"settings": {}} | data)
    values = dict.fromkeys(column.name for column in schema.settings) | {"problem": schema.name}
    lines = [[cell_of(key), cell_of(value)] for key, value in (values | data.get("settings", {})).items()]
    settings = Page("settings", ["key", "value"], lines)
    pages = [page_of(table.name, data.get(table.name) or [], table, table.by_name) for table in schema.tables]
    if kind == ".xlsx":
        from shopwright.tables.workbooks.template import problem_workbook

        return write_bytes(path, problem_workbook(schema, settings, pages, intro, path.name))
    readme = path / _README
    is_ours = not readme.exists() or readme.read_bytes().startswith(_README_OPENING.encode())
    guide = {_README: _readme(schema, intro).encode()} if is_ours else {}
    return write_folder(path, _csv_files([settings, *pages]) | guide)


def write_plan(path: str | os.PathLike, schema: Schema, tables: Plan, summary: list[tuple[str, Any]]) -> None:
    """The summary, the plan's own tables and then the derived ones, as a workbook or a CSV folder."""
    path = Path(path)
    kind = _format(path, ".xlsx")
    declared = {table.name: table for table in schema.plan}
    shown = [table for table in schema.plan if not table.added or table.name in tables]
    pages = [_plan_page(table, tables.get(table.name) or []) for table in shown]
    pages += [
        replace(page_of(name, rows), handed_out=name in schema.handed_out)
        for name, rows in tables.items()
        if name not in declared and rows
    ]
    first = Page(
        "summary", ["label", "value"], [[cell_of(label), cell_of(value)] for label, value in summary]
    )
    if kind == ".xlsx":
        from shopwright.tables.workbooks.results import result_workbook

        return write_bytes(path, result_workbook(pages, first))
    return write_folder(path, _csv_files([first, *pages]), "plan")


def write_sheets(path: str | os.PathLike, sheets: dict[str, list[Row]]) -> None:
    """Any tables, as a workbook, JSON, a CSV folder, or one .csv file of the first."""
    path = Path(path)
    kind = _format(path, ".xlsx", ".json", ".csv")
    if kind == ".json":
        return write_text(path, _json_text(sheets))
    pages = [page_of(name, rows) for name, rows in sheets.items()]
    if kind == ".csv":
        return write_bytes(path, csv_bytes(pages[0]) if pages else b"")
    if kind == ".xlsx":
        from shopwright.tables.workbooks.results import result_workbook

        return write_bytes(path, result_workbook(pages))
    return write_folder(path, _csv_files(pages), "sheets")


def _format(path: Path, *suffixes: str) -> str:
    """One of `suffixes`, or "" for a folder."""
    if names_folder(path):
        return ""
    if path.suffix.lower() not in suffixes:
        message = (
            f"End the name in {show_list(suffixes, joint='or')}, or in no suffix for a folder of CSV files."
        )
        raise InputError([Fault(message, str(path))])
    return path.suffix.lower()


def _plan_page(table: Table, rows: list[Row]) -> Page:
    """The rows' own order of columns is kept, since derived ones stand beside what they explain."""
    usual = (column.name for column in table.columns if not column.added)
    keys = dict.fromkeys(chain(chain.from_iterable(rows), usual))
    header = [*(key for key in keys if key != LOCKED.name), LOCKED.name]
    return page_of(table.name, rows, replace(table, columns=(*table.columns, LOCKED)), header)


def _csv_files(pages: list[Page]) -> dict[str, bytes]:
    names = safe_names(page.name for page in pages)
    return {f"{name}.csv": csv_bytes(page) for name, page in zip(names, pages, strict=True)}


def _json_text(tables: Mapping[str, Any]) -> str:
    """One row a line, so that it reads and compares well."""
    encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False, default=_plain).encode

    def line(value: Any) -> str:
        try:
            return encode(value)
        except ValueError:  # JSON has no infinity
            return encode(
                {k: None if isinstance(v, float) and not math.isfinite(v) else v for k, v in value.items()}
            )

    def block(value: Any) -> str:
        if isinstance(value, list | tuple) and value:
            return "[\n    " + ",\n    ".join(map(line, value)) + "\n  ]"
        return line(value)

    return "{\n" + ",\n".join(f"  {line(name)}: {block(value)}" for name, value in tables.items()) + "\n}\n"


def _plain(value: Any) -> Any:
    found = native(value)
    return found if isinstance(found, int | float | list) else cell_of(found)


def _readme(schema: Schema, intro: str) -> str:
    settings = Table("settings", "One setting a row, as key and value.", schema.settings)
    paragraphs = [
        _README_OPENING + schema.name,
        textwrap.fill(
            f"{intro} Each CSV file is one table. Run shopwright solve on this folder.".strip(), 100
        ),
    ]
    for table in (settings, *schema.tables):
        heading = f"{table.name}.csv{' (optional)' * table.optional}: {table.help.replace('`', '')}"
        lines = [heading, *(f"  {column.name}: {column_help(column)}" for column in table.columns)]
        paragraphs.append("\n".join(textwrap.fill(line, 100, subsequent_indent="      ") for line in lines))
    return "\n\n".join(paragraphs) + "\n"
