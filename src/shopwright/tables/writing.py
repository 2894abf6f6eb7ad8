"""Problems, plans and plain tables to files."""

import csv
import json
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from shopwright.tables.faults import InputError
from shopwright.tables.schema import Data, Plan, Row, Schema


@contextmanager
def replacing(path: str | os.PathLike) -> Iterator[Path]:
    target = Path(path)
    draft = target.with_name(f".{target.stem}-{os.getpid()}{target.suffix}")
    try:
        yield draft
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def write_text(path: str | os.PathLike, text: str) -> None:
    with replacing(path) as draft:
        draft.write_text(text, encoding="utf-8")


def write_sheets(path: str | os.PathLike, sheets: dict[str, list[Row]]) -> None:
    path = Path(path)
    if path.suffix == ".json":
        return write_text(path, json.dumps(sheets))
    grids = {}
    for name, rows in sheets.items():
        header = list(dict.fromkeys(key for row in rows for key in row))
        cells = [[row.get(key) for key in header] for row in rows]
        grids[name] = [
            header,
            *([", ".join(c) if isinstance(c, list | tuple) else c for c in r] for r in cells),
        ]
    if path.suffix == ".xlsx":
        import xlsxwriter

        with replacing(path) as draft, xlsxwriter.Workbook(draft, {"strings_to_formulas": False}) as workbook:
            for name, grid in grids.items():
                sheet = workbook.add_worksheet(name)
                for index, line in enumerate(grid):
                    sheet.write_row(index, 0, line)
        return None
    path.mkdir(exist_ok=True)
    for name, grid in grids.items():
        with replacing(path / f"{name}.csv") as draft, draft.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(grid)
    return None


def write_problem(path: str | os.PathLike, schema: Schema, data: Data, intro: str = "") -> None:
    if Path(path).suffix == ".json":
        return write_sheets(path, data)
    return write_sheets(
        path, data | {"settings": [{"key": k, "value": v} for k, v in data["settings"].items()]}
    )


def write_plan(path: str | os.PathLike, schema: Schema, tables: Plan, summary: list[tuple[str, Any]]) -> None:
    write_sheets(path, {"summary": [{"label": label, "value": value} for label, value in summary], **tables})


def ensure_writable(path: str | os.PathLike, inputs: Iterable[Path]) -> None:
    if any(Path(path).resolve() == Path(source).resolve() for source in inputs):
        raise InputError(f"{path} is an input. Choose another name for the output.")
