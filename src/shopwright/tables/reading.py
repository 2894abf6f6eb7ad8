"""From a file or a dict to typed tables: the face of the reader.

A source is loaded as raw sheets (`sources`), each sheet is laid out under its declared columns (`layout`),
the cells are typed (`values`), and then names, keys and time steps are checked across tables.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import islice
from typing import Any

from shopwright.tables.book import Book, Sheet
from shopwright.tables.cells import Bad, Early, are_plain_numbers, as_json, name_text, native
from shopwright.tables.collector import collector_paused
from shopwright.tables.columns import Columns, as_rows, type_column
from shopwright.tables.context import Context
from shopwright.tables.conventions import Conventions
from shopwright.tables.date_suspicions import review_zones
from shopwright.tables.date_text import is_bare_date
from shopwright.tables.dated import typed_dates
from shopwright.tables.dates import Calendar
from shopwright.tables.draft import draft_problem
from shopwright.tables.faults import Fault, InputError
from shopwright.tables.findings import Findings
from shopwright.tables.frame import Frame
from shopwright.tables.names import Vocabulary, canonical, is_blank
from shopwright.tables.own_columns import own_cells, own_rows
from shopwright.tables.parsed import Tables, show_solar_dates
from shopwright.tables.past import settle_past
from shopwright.tables.plans import read_plan, read_start
from shopwright.tables.references import Speller, refuse_duplicates
from shopwright.tables.schema import COMMON_SETTINGS, Column, Data, Row, Schema, Table
from shopwright.tables.settings import overrides_frame, settings_frame
from shopwright.tables.sheets import find_sheets, missing_table
from shopwright.tables.sole import fill_problem
from shopwright.tables.sources import load
from shopwright.tables.steps import find_time_step
from shopwright.tables.suspicions import review
from shopwright.tables.units import review_units
from shopwright.tables.wording import did_you_mean, quoted, show_list

__all__ = [
    "Book",
    "canonical",
    "load",
    "parse_value",
    "planner_name",
    "raw_data",
    "read_plan",
    "read_start",
    "read_tables",
]


def planner_name(book: Book, known: Sequence[str], overrides: Mapping[str, Any] | None = None) -> str:
    """Which of the `known` planners the setting `problem` names."""
    table, findings = Table("settings", "", COMMON_SETTINGS), Findings()
    frame = overrides_frame({**book.settings, **(overrides or {})}, table, Findings())
    choices = show_list(known, len(known), "or")
    if "problem" not in frame.cells:
        sheet = find_sheets(book, ["settings"], findings).get("settings")
        if sheet is None:
            raise InputError([_no_settings(book, choices)])
        frame = settings_frame(sheet, table, known, findings)
    value = frame.cells.get("problem", [None])[0]
    if is_blank(value):
        findings.refuse_any()
        raise InputError([frame.fault(f"The setting problem needs a value: {choices}.", 0, "problem")])
    typed = name_text(value) or ""
    name = Vocabulary(known).find(typed)
    if name is None:
        message = f"There is no planner called {quoted(value)}. {did_you_mean(canonical(typed), known)}"
        raise InputError([frame.fault(message, 0, "problem")])
    return name


def _no_settings(book: Book, choices: str) -> Fault:
    for sheet in book.sheets:
        if Vocabulary(["settings"]).meant(sheet.name, ["settings"]):
            return Fault(
                f"There is no table {quoted(sheet.name)}. Did you mean settings?", sheet.file, sheet.name
            )
    fault = missing_table(book, "settings", f"the setting problem, which is one of {choices}")
    advice = " For another system's export, make a mapping with: shopwright map KIND FILE"
    return replace(fault, message=fault.message + advice * bool(book.file))


@collector_paused()
def read_tables(book: Book, schema: Schema, overrides: Mapping[str, Any] | None = None) -> Tables:
    """A problem's typed tables, or an InputError with all its faults. `overrides` replace settings."""
    draft = draft_problem(book, schema, overrides or {})
    frames, typed, findings = draft.frames, draft.typed, draft.findings
    fill_problem(draft.schema, frames, typed, findings)
    Speller(frames, typed, draft.unread, findings).respell_all()
    for name, frame in frames.items():
        settle_past(frame, typed[name], findings)
        refuse_duplicates(frame, typed[name], findings)
        review(frame, typed[name], draft.context, findings)
    review_units(frames.values(), draft.context.time_unit, findings)
    review_zones(frames.values(), findings)
    time_step = (
        find_time_step(frames, typed, draft.context.calendar, findings) if schema.stepped else Fraction(1)
    )
    findings.refuse_any()
    rows = {name: as_rows(columns) for name, columns in typed.items()}
    (settings,) = rows.pop("settings")
    origins = {name: frame.origin for name, frame in frames.items()}
    calendar, bare = draft.context.calendar, _bare_due_dates(frames)
    own = {name: kept for name in rows if (kept := own_rows(frames[name], typed[name], draft.context))}
    return Tables(draft.schema, settings, rows, origins, findings.notices, calendar, time_step, bare, own=own)


def _bare_due_dates(frames: Mapping[str, Frame]) -> list[tuple[str, int, str]]:
    found = []
    for name, frame in frames.items():
        for column in (column.name for column in frame.table.columns if column.takes_due_at):
            cells = frame.cells.get(column, [])
            dated = enumerate(() if are_plain_numbers(cells) else cells)
            bare = (index for index, cell in dated if is_bare_date(native(cell)))
            found += [(name, index, column) for index in islice(bare, 1)]
    return found


def parse_value(column: Column, raw: Any, calendar: Calendar | None = None) -> Any:
    """One loose value, such as an option of the command line. With a `calendar`, a time may be a date."""
    frame = Frame(Table("", "", (column,)), Sheet("", from_code=True), [0], {column.name: [raw]})
    context, findings = Context.on(calendar, calendar.unit if calendar else None), Findings()
    (value,) = type_column(frame, column, context, Conventions([], findings), findings)
    if isinstance(value, Bad):
        raise InputError([Fault(f"{column.name}: {value.message}", value=raw)])
    return value


def raw_data(book: Book, schema: Schema) -> Data:
    """Faulty input in the JSON shape, for an editor: typed where it parses, as found where not.

    Dates stay dates. Misspelt names stay in, so that the result is refused as the book is.
    """
    draft = draft_problem(book, schema, {})
    for name, frame in draft.frames.items():
        for column in (column for column in frame.table.columns if column.name in frame.cells):
            cells, values = frame.cells[column.name], draft.typed[name][column.name]
            values[:] = typed_dates(column, cells, values, draft.context.calendar)
    data: Data = {
        name: _raw_rows(frame, draft.typed[name], draft.context) for name, frame in draft.frames.items()
    }
    data["settings"] = {"problem": schema.name} | data["settings"][0]
    if draft.context.is_solar:
        show_solar_dates(data, draft.schema)
    return data | {name: [] for name in draft.misspelt}


def _raw_rows(frame: Frame, typed: Columns, context: Context) -> list[Row]:
    rows: list[Row] = [{} for _ in frame.rows]
    for column in frame.table.columns:
        for row, cell, value in zip(rows, frame.cells.get(column.name, ()), typed[column.name], strict=False):
            if isinstance(value, Bad):
                row[column.name] = value.kept
            elif isinstance(value, Early):
                row[column.name] = value.date
            elif not is_blank(cell) or value != column.default:
                row[column.name] = list(value) if isinstance(value, tuple) else value
    for name, cells in frame.misspelt.items():
        for row, cell in zip(rows, cells, strict=True):
            row[as_json(name)] = as_json(cell)
    for name, cells in own_cells(frame, context).items():
        for row, cell in zip(rows, cells, strict=True):
            row |= {} if cell is None else {name: cell}
    return rows
