"""What the mapping screen shows: a saved, proposed or edited mapping, and what it makes of some files."""

from shopwright._library.files import known_planner
from shopwright._library.mapping import likeness, preview, schema_of
from shopwright.planners import NAMES, planner_named
from shopwright.tables import layout
from shopwright.tables.book import Book
from shopwright.tables.cells import as_json
from shopwright.tables.faults import InputError
from shopwright.tables.findings import Findings
from shopwright.tables.mapping.exports import Export
from shopwright.tables.mapping.form import Map, load_map
from shopwright.tables.mapping.proposing import Proposal, propose
from shopwright.tables.mapping.sheets import completed, exports_for
from shopwright.tables.mapping.vetting import faults_in
from shopwright.tables.names import is_blank
from shopwright.tables.reading import planner_name
from shopwright.tables.schema import Row, Schema
from shopwright.tables.sheets import find_sheets, review_others
from shopwright.web.encoding import refusal, to_json
from shopwright.web.saved_mappings import SavedMappings
from shopwright.web.store import Store
from shopwright.web.work.uploads import Files, as_exported, mapping_of

_ROWS_SHOWN, _CELLS_SHOWN = 5, 3
_LEAST_LIKENESS = 0.5  # of a saved mapping that is offered


def save(store: Store, name: str, given: Row) -> str:
    mapping = load_map(given)
    if faults := list(faults_in(mapping, schema_of(mapping))):
        raise InputError(faults)
    return to_json(SavedMappings(store.file).put(name, mapping.to_json()))


def previewed(
    store: Store, files: Files, encoding: str | None, kind: str | None, map: str | None, if_needed: bool
) -> str:
    with as_exported(files, encoding) as upload:
        book, doubts = upload.book, list[str]()
        named = _planner_of(book)
        if if_needed and named and _has_our_tables(book, planner_named(named).schema):
            return to_json(None)
        saved = None if map or kind else _likeliest_saved(store, book)
        if given := map or saved:
            mapping = mapping_of(store, given)
        else:
            mapping, doubts, _ = _proposal(book, kind or named)
        exports = exports_for(book, mapping)
        whole = completed(mapping, exports, schema_of(mapping))
        # What is new since a mapping was saved is pointed out, and counts as seen once it is saved again.
        seen = preview(mapping if saved else whole, book)
    # Files that name their planner are more often ours with a slip, which the editor puts right.
    if if_needed and not saved and (not mapping.tables or (named and seen.error)):
        return to_json(None)
    findings = upload.placed(refusal(seen.error) | {"notices": [vars(notice) for notice in seen.notices]})
    tables = {name: {"count": len(rows), "rows": rows[:_ROWS_SHOWN]} for name, rows in seen.tables.items()}
    sheets = [_sheet(export) for export in exports if export.headings]
    shown = {"mapping": whole.to_json(), "saved": saved, "doubts": doubts, "sheets": sheets, "tables": tables}
    return to_json(shown | findings)


def _planner_of(book: Book) -> str | None:
    try:
        return planner_name(book, NAMES)
    except InputError:
        return None


def _has_our_tables(book: Book, schema: Schema) -> bool:
    """Or a slip for one of them, as far as the first rows show."""
    findings = Findings()
    sheets = find_sheets(book, ["settings", *(table.name for table in schema.tables)], findings)
    misspelt = review_others(book, schema, sheets, findings).values()
    for table in (table for table in schema.tables if not table.optional and table.name not in misspelt):
        if table.name not in sheets:
            return False
        frame = layout.preview(sheets[table.name], table)
        if (
            frame
            and not frame.misspelt
            and any(each.required and each.name not in frame.cells for each in table.columns)
        ):
            return False
    return True


def _likeliest_saved(store: Store, book: Book) -> str | None:
    saved: dict[str, Map] = {
        each["name"]: load_map(each["mapping"]) for each in SavedMappings(store.file).listed()
    }
    alike = {name: likeness(mapping, book) for name, mapping in saved.items()}
    return max((name for name in alike if alike[name] > _LEAST_LIKENESS), key=alike.__getitem__, default=None)


def _proposal(book: Book, kind: str | None) -> Proposal:
    planners = [known_planner(kind)] if kind else map(planner_named, NAMES)
    return max((propose(book, planner.schema) for planner in planners), key=lambda proposal: proposal.score)


def _sheet(export: Export) -> Row:
    samples = {
        heading: [as_json(cell) for cell in export.cells(heading)[:50] if not is_blank(cell)][:_CELLS_SHOWN]
        for heading in export.headings
    }
    return {
        "name": export.label,
        "columns": [{"heading": name, "cells": cells} for name, cells in samples.items()],
    }
