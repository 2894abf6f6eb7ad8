"""A problem's tables found and typed, with whatever faults they have."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any

from shopwright.tables.book import Book, Sheet
from shopwright.tables.cells import Bad
from shopwright.tables.columns import Columns, type_column, type_frame
from shopwright.tables.context import Context
from shopwright.tables.conventions import Conventions
from shopwright.tables.dates import Calendar
from shopwright.tables.findings import Findings
from shopwright.tables.frame import Frame
from shopwright.tables.layout import lay_out
from shopwright.tables.lengths import since_midnight
from shopwright.tables.names import is_blank
from shopwright.tables.new_names import ignore_other_meanings, ignore_unsupported, without_namesakes
from shopwright.tables.own_columns import spell_column_names, with_own_columns
from shopwright.tables.past import fill_one_day_spans
from shopwright.tables.schema import DUE_AT, Schema, Table
from shopwright.tables.settings import overrides_frame, settings_frame
from shopwright.tables.sheets import find_sheets, missing_table, review_others
from shopwright.tables.solar import SOLAR_HIJRI
from shopwright.tables.wording import show_list
from shopwright.tables.year_labels import date_year_labels


@dataclass
class Draft:
    schema: Schema  # with the user's own columns
    findings: Findings
    frames: dict[str, Frame] = field(default_factory=dict)  # the settings first, as a table of one row
    typed: dict[str, Columns] = field(default_factory=dict)
    context: Context = field(default_factory=Context)
    unread: set[str] = field(default_factory=set)  # tables that a fault keeps from being read
    misspelt: dict[str, str] = field(default_factory=dict)  # sheets, and the tables they were meant for


def draft_problem(book: Book, schema: Schema, overrides: Mapping[str, Any]) -> Draft:
    findings = Findings(notices=list(book.notices))
    draft = Draft(schema, findings)
    book = without_namesakes(book, schema, findings)
    sheets = find_sheets(book, ["settings", *(table.name for table in schema.tables)], findings)
    draft.misspelt = review_others(book, schema, sheets, findings)
    draft.unread = set(draft.misspelt.values())
    settings = Table("settings", "", schema.settings)
    sheet = sheets.get("settings") or Sheet("settings", book.file, from_code=True)
    draft.frames["settings"] = settings_frame(sheet, settings, [schema.name], findings)
    overridden = overrides_frame({**book.settings, **overrides}, settings, findings)
    draft.schema = with_own_columns(schema, sheets)
    for table in draft.schema.tables:
        _lay_out(draft, book, table, sheets.get(table.name))
    ignore_unsupported(draft.frames, findings)
    conventions = Conventions(draft.frames.values(), findings)
    _type_settings(draft, schema, overridden, conventions)
    date_year_labels(draft.frames.values(), draft.context.calendar, findings, bare=True)
    for name, frame in draft.frames.items():
        if name != "settings":
            draft.typed[name] = type_frame(frame, draft.context, conventions, findings)
            spell_column_names(frame.table, draft.typed[name], draft.schema)
            fill_one_day_spans(frame, draft.typed[name], draft.context, findings)
    ignore_other_meanings(draft.frames, draft.typed, overridden.cells, findings)
    return draft


def _lay_out(draft: Draft, book: Book, table: Table, sheet: Sheet | None) -> None:
    if sheet is None:
        if not table.optional and table.name not in draft.unread:
            columns = show_list(column.name for column in table.columns if column.required)
            draft.findings.faults.append(missing_table(book, table.name, f"the columns {columns}"))
            draft.unread.add(table.name)
        return
    before = len(draft.findings.faults)
    frame = lay_out(sheet, table, draft.findings)
    if frame:
        draft.frames[table.name] = frame
    if frame and not frame.rows and not table.optional and len(draft.findings.faults) == before:
        draft.findings.notices.append(frame.fault("This table has no rows, though the plan is made from it."))
    if frame is None or (not frame.rows and len(draft.findings.faults) > before):
        draft.unread.add(table.name)


def _type_settings(draft: Draft, schema: Schema, overridden: Frame, conventions: Conventions) -> None:
    """The calendar's own settings come first, since the others may be dates."""
    frame, findings = draft.frames["settings"], draft.findings
    is_whole = bool(frame.rows) and not frame.misspelt and "settings" not in draft.unread
    frame.rows = [0]

    def typed(name: str) -> list[Any]:
        column = frame.table.by_name[name]
        source = overridden if name in overridden.cells else frame
        if column.required and is_blank(source.cells.get(name, [None])[0]):
            if is_whole:
                findings.faults.append(
                    source.fault(f"The setting {name} needs a value. {column.help}", 0, name)
                )
            return [Bad("", None)]
        return type_column(source, column, draft.context, conventions, findings)

    first = {"problem": [schema.name], "dates": typed("dates")}
    is_solar = first["dates"] == [SOLAR_HIJRI]
    draft.context = Context(is_solar=is_solar)
    first |= {"start_date": typed("start_date"), "time_unit": typed("time_unit")}
    (start,), (unit,) = first["start_date"], first["time_unit"]
    is_faulty = not is_whole or Bad in (type(start), type(unit))
    draft.context = replace(
        draft.context, time_unit=unit if isinstance(unit, str) else None, calendar_is_faulty=is_faulty
    )
    if isinstance(start, str) and isinstance(unit, str):
        draft.context = replace(
            draft.context, calendar=Calendar(datetime.fromisoformat(start), unit, is_solar)
        )
    elif isinstance(start, str) and unit is None:
        message = "The plan shows no dates until the setting time_unit is given too."
        findings.notices.append(frame.fault(message, 0, "start_date"))
    if DUE_AT.name in frame.table.by_name:
        first[DUE_AT.name] = typed(DUE_AT.name)
        if isinstance(due_at := first[DUE_AT.name][0], str):
            draft.context = replace(draft.context, due_at=since_midnight(due_at))
    draft.typed["settings"] = {name: first.get(name) or typed(name) for name in frame.table.by_name}
    for name, cells in overridden.cells.items():
        frame.cells[name], frame.moved[name] = cells, [(None, name)]
