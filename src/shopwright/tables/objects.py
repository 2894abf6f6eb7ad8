"""JSON text, dicts and data frames to sheets."""

import json
import re
from collections.abc import Mapping
from typing import Any

from shopwright.tables import limits
from shopwright.tables.book import Book, Sheet
from shopwright.tables.decoding import Decoder, marked_encoding
from shopwright.tables.faults import Fault, InputError
from shopwright.tables.wording import quoted

_NOT_STRUCTURE = bytes(byte for byte in range(256) if byte not in b'"{}[],')


def read_json(data: bytes, file: str, encoding: str | None) -> Book:
    decoder = Decoder([data], encoding)
    if marked_encoding(data) not in (None, "utf-8-sig"):
        data = decoder.text(data, file).encode()
    _limit_structure(data, file)
    try:
        found = json.loads(decoder.text(data, file), object_pairs_hook=_without_repeats)
    except InputError as error:
        raise InputError(Fault(fault.message, file, row=fault.row) for fault in error.faults) from None
    except json.JSONDecodeError as error:
        near = quoted(error.doc[max(0, error.pos - 15) : error.pos + 15].strip())
        message = (
            f"This is not valid JSON: {error.msg.removesuffix(' at')} at line {error.lineno}, "
            f"character {error.colno}, near {near}. JSON allows no comments and no comma after a last item."
        )
        raise InputError([Fault(message, file)]) from None
    except (ValueError, RecursionError):
        raise InputError([Fault("A number is too long, or the nesting too deep, to read.", file)]) from None
    if not isinstance(found, dict):
        message = 'The file must hold one object of tables, such as {"settings": {...}, "jobs": [...]}.'
        raise InputError([Fault(message, file)])
    book = read_mapping(found, file)
    book.notices.extend(decoder.notices)
    return book


def _limit_structure(data: bytes, file: str) -> None:
    """Count rows, cells and depth on the brackets and commas that stand outside strings."""
    marks = (
        data.replace(b"\\\\", b"").replace(b'\\"', b"").translate(None, _NOT_STRUCTURE).replace(b'""', b"")
    )
    limits.limit_count(marks.count(b'"') // 2, limits.MOST_CELLS, "cells", file)
    marks = re.sub(rb'"[^"]*"', b"", marks)
    limits.limit_table(marks.count(b"{"), 1, file, None)
    limits.limit_count(marks.count(b",") + marks.count(b"["), limits.MOST_CELLS, "cells", file)
    brackets = marks.translate(bytes.maketrans(b"{}", b"[]"), b",")
    for _ in range(limits.MOST_NESTING):
        brackets = brackets.replace(b"[]", b"")
    if b"[]" in brackets or b"[" * (limits.MOST_NESTING + 1) in brackets:
        message = (
            f"The nesting is deeper than the limit of {limits.MOST_NESTING} levels. "
            "A table is a list of flat row objects."
        )
        raise InputError([Fault(message, file)])


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        key = next(key for (key, _), first in zip(pairs, [*found, None], strict=False) if key != first)
        raise InputError(f"The key {quoted(key)} stands twice in the object {quoted(found)}. Keep one.")
    return found


def read_mapping(tables: Mapping[Any, Any], file: str | None = None) -> Book:
    plan = tables.get("plan")
    inner = Book(_sheets(plan, file), file) if isinstance(plan, Mapping) else None
    return Book(_sheets(tables, file), file, inner)


def _sheets(tables: Mapping[Any, Any], file: str | None) -> list[Sheet]:
    limits.limit_count(len(tables), limits.MOST_SHEETS, "tables", file)
    sheets = []
    for name, table in tables.items():
        try:
            sheets += [] if table is None else [_sheet(str(name), table, file)]
        except InputError as error:
            sheets.append(Sheet(str(name), file, from_code=True, fault=error.faults[0]))
    return sheets


def _sheet(name: str, table: Any, file: str | None) -> Sheet:
    if hasattr(table, "collect"):  # a lazy polars frame
        table = table.collect()
    if hasattr(table, "columns") and hasattr(table, "shape"):
        limits.limit_table(table.shape[0], table.shape[1], file, name)
        return Sheet(name, file, _frame_lines(table), first_row=0, from_code=True)
    if hasattr(table, "dropna"):  # a pandas series of settings
        table = table.dropna().to_dict()
    if isinstance(table, Mapping):
        if table and all(isinstance(column, list | tuple) for column in table.values()):
            return Sheet(name, file, _column_lines(name, table, file), first_row=0, from_code=True)
        table = [table]
    if not isinstance(table, list | tuple):
        raise InputError([Fault(f"A table is a list of rows, not {quoted(table)}.", file, name)])
    limits.limit_table(len(table), 1, file, name)
    kinds = set(map(type, table))
    if all(issubclass(kind, Mapping) for kind in kinds):
        return Sheet(name, file, records=table, from_code=True)
    if all(issubclass(kind, list | tuple) for kind in kinds):
        return Sheet(name, file, table, first_row=0, from_code=True)
    index, row = next((index, row) for index, row in enumerate(table, 1) if not isinstance(row, Mapping))
    message = f"A row is an object of column names and values, not {quoted(row)}."
    raise InputError([Fault(message, file, name, index)])


def _frame_lines(frame: Any) -> list[Any]:
    if not hasattr(frame, "notna"):
        return [frame.columns, *frame.rows()]
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index()
    # In pandas, NaN is how a blank is spelt.
    return [list(frame.columns), *frame.astype(object).where(frame.notna(), None).to_numpy().tolist()]


def _column_lines(name: str, columns: Mapping[Any, Any], file: str | None) -> list[Any]:
    if len({len(column) for column in columns.values()}) > 1:
        raise InputError(
            [Fault("The columns differ in length. Give each a value for every row.", file, name)]
        )
    return [list(columns), *zip(*columns.values(), strict=True)]
