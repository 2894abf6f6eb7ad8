"""Old files keep opening, though they use a name that a table or column has since taken.

What cannot be meant in the new way is ignored, as it used to be, and a notice says why.
"""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from shopwright.tables.book import Book, Sheet
from shopwright.tables.cells import Bad, name_text
from shopwright.tables.columns import Columns
from shopwright.tables.faults import Fault
from shopwright.tables.findings import Findings
from shopwright.tables.frame import Frame
from shopwright.tables.layout import preview
from shopwright.tables.names import Vocabulary, fold, is_blank, is_slip
from shopwright.tables.numbers import number_readings
from shopwright.tables.references import Names
from shopwright.tables.schema import FIGURES, Column, Kind, Schema, Table
from shopwright.tables.sheets import table_name
from shopwright.tables.wording import quoted, show_list

_MOST_COMPARED = 200  # unknown names that are searched for a slip


def without_namesakes(book: Book, schema: Schema, findings: Findings) -> Book:
    """Without the sheets that have an added table's name but none of its required columns."""
    added = Vocabulary(table.name for table in schema.tables if table.added)
    kept = []
    for sheet in book.sheets:
        name = added.find(table_name(sheet))
        if name is None or _could_be(sheet, schema.table(name)):
            kept.append(sheet)
        elif sheet.lines or sheet.records or sheet.fault:
            columns = show_list(_telling_columns(schema.table(name)))
            message = f"This table is ignored: {quoted(sheet.name)}. To count as {name}, it needs {columns}."
            findings.notices.append(Fault(message, sheet.file))
    return replace(book, sheets=kept)


def _telling_columns(table: Table) -> list[str]:
    return [column.name for column in table.columns if column.required] or list(table.by_name)


def _could_be(sheet: Sheet, table: Table) -> bool:
    if sheet.fault or (sheet.from_code and not sheet.lines and not sheet.records):
        return not (sheet.fault and sheet.from_code)
    frame = preview(replace(sheet, records=sheet.records and sheet.records[:500]), table)
    return frame is None or any(name in frame.cells for name in _telling_columns(table))


def ignore_unsupported(frames: Mapping[str, Frame], findings: Findings) -> None:
    """A column that needs a table or column which is not given is only one of the user's own."""
    for frame in frames.values():
        for column in frame.table.columns:
            if not column.needs or any(_is_given(frames, target) for target in column.needs):
                continue
            cells = frame.cells.pop(column.name, [])
            if not all(map(is_blank, cells)):
                frame.own[column.name] = cells
                needed = show_list((_in_words(target) for target in column.needs), joint="or")
                message = f"This {_noun(frame)} is ignored, as it counts only with {needed}."
                findings.notices.append(frame.fault(message, None, column.name))


def _is_given(frames: Mapping[str, Frame], target: str) -> bool:
    table, _, column = target.partition(".")
    if table not in frames:
        return False
    return not all(map(is_blank, frames[table].cells.get(column, ()))) if column else bool(frames[table].rows)


def _in_words(target: str) -> str:
    table, _, column = target.partition(".")
    return f"{column} in {table}" if column else f"the table {table}"


def _noun(frame: Frame) -> str:
    return "setting" if frame.table.name == "settings" else "column"


def ignore_other_meanings(
    frames: Mapping[str, Frame], typed: Mapping[str, Columns], overridden: Collection[str], findings: Findings
) -> None:
    """Blank each added column that holds something else, such as remarks, unless the file is a new one."""
    if _is_new(frames, typed):
        return
    for name, frame in frames.items():
        for column in frame.table.columns:
            is_old = column.added and not column.required and column.name in frame.cells
            if not is_old or (name == "settings" and column.name in overridden):
                continue
            values = typed[name][column.name]
            found = _unreadable(column, frame.cells[column.name], values) or _unrelated(column, values, typed)
            if found:
                index, reason = found
                notice = frame.fault(f"The whole {_noun(frame)} is ignored: {reason}", index, column.name)
                findings.withdraw(notice)
                findings.notices.append(notice)
                values[:] = [column.default] * len(values)
                del frame.cells[column.name]


def _is_new(frames: Mapping[str, Frame], typed: Mapping[str, Columns]) -> bool:
    """Whether the file fills an added table or setting, so that its added columns are meant as such too."""
    settings = [(c, typed["settings"][c.name][0]) for c in frames["settings"].table.columns if c.added]
    has_setting = any(value != column.default and not isinstance(value, Bad) for column, value in settings)
    return has_setting or any(
        frame.sheet.mapped or (frame.table.added and frame.rows) for frame in frames.values()
    )


def _unreadable(column: Column, cells: list[Any], values: list[Any]) -> tuple[int, str] | None:
    """The first cell that is of another kind. A number out of range, or a slip, is a mistake instead."""
    for index, value in enumerate(values):
        if isinstance(value, Bad) and value.message:
            text = name_text(cells[index]) or ""
            is_figure = column.kind in FIGURES and number_readings(text)
            is_clock = column.kind is Kind.TIME_OF_DAY and ":" in text
            if not (is_figure or is_clock or any(is_slip(fold(text), choice) for choice in column.choices)):
                return index, value.message
    return None


def _unrelated(column: Column, values: list[Any], typed: Mapping[str, Columns]) -> tuple[int, str] | None:
    """The first of the names that resemble nothing they should refer to, if those are phrases or the rule."""
    targets = [target.split(".") for target in column.refers]
    if not targets or any(typed.get(table, {}).get(name) is values for table, name in targets):
        return None
    known = Names(name for table, target in targets for name in typed.get(table, {}).get(target, ()))
    cells = [(value,) if isinstance(value, str) else value for value in values]
    used = [(index, name) for index, names in enumerate(cells) if isinstance(names, tuple) for name in names]
    unknown = [(index, name) for index, name in used if not known.find(name)]
    folded = list(map(fold, known.exact))
    for _, name in unknown[:_MOST_COMPARED]:
        if any(is_slip(fold(name), other) for other in folded):
            return None
    has_phrases = any(" " in name for _, name in unknown) and not any(" " in name for name in known.exact)
    if not has_phrases and 2 * len(unknown) <= len(used):
        return None
    places = show_list(dict.fromkeys(table for table, _ in targets), joint="or")
    return unknown[0][0], f"{quoted(unknown[0][1])} is not in {places}."
