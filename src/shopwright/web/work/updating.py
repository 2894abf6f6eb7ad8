"""Today's file against yesterday's problem: the tables that it would replace, and how they differ."""

from dataclasses import replace
from typing import NamedTuple

from shopwright._library.mapping import likeness, through
from shopwright.planners import NAMES, planner_named
from shopwright.tables import layout, reading
from shopwright.tables.book import Book, Sheet
from shopwright.tables.faults import InputError
from shopwright.tables.findings import Findings
from shopwright.tables.mapping.form import TODAY, Map, load_map
from shopwright.tables.mapping.sheets import exports_for, find_exports
from shopwright.tables.names import fold
from shopwright.tables.schema import Data, Row, Schema, Table
from shopwright.tables.sheets import GUIDE, find_sheets
from shopwright.tables.wording import show_list
from shopwright.web.encoding import to_json
from shopwright.web.saved_mappings import SavedMappings
from shopwright.web.store import Store
from shopwright.web.work.changes import changes_in, filled_rows, key_of
from shopwright.web.work.problems import review, take_in
from shopwright.web.work.uploads import Files, as_exported, mapping_of

_LEAST_LIKENESS = 0.5  # of a saved mapping that is taken unasked


class Wishes(NamedTuple):
    encoding: str | None
    map: str | None
    start_date: str | None
    keep_columns: bool


def previewed(store: Store, number: int, files: Files, wishes: Wishes) -> str:
    problem = store.problems.get(number)
    schema, stored = planner_named(problem["kind"]).schema, {"settings": {}} | problem["tables"]
    with as_exported(files, wishes.encoding) as upload:
        saved = None if wishes.map else _saved_mapping_for(store, problem, upload.book)
        given = wishes.map or saved
        book = _mapped(mapping_of(store, given), upload.book, stored["settings"]) if given else upload.book
        book, sheets = _completed(book, schema, stored)
        dated = {"start_date": wishes.start_date} if wishes.start_date else {}
        _, read, findings = take_in(replace(book, settings={**book.settings, **dated}), schema.name)
    _refuse_another_unit(stored, read["settings"].get("time_unit"), sheets)
    declared = [Table("settings", "", schema.settings, key=("problem",))]
    declared += [table for table in schema.tables if table.name in sheets]
    tables = {table.name: read.get(table.name, []) for table in declared}
    before = _understood(schema, stored)
    lacking = {table: _lacking(table, sheets[table.name], before) for table in declared[1:] if table.key}
    if wishes.keep_columns:
        tables |= {
            each.name: _with_kept_cells(each, names, before, tables) for each, names in lacking.items()
        }
    after = _understood(schema, stored | tables)
    changes = [changes_in(table, filled_rows(table, before), filled_rows(table, after)) for table in declared]
    changes = [each for each in changes if each["rows"]]
    answer = {
        "revision": problem["revision"],
        "mapping": saved,
        "start_date": tables["settings"].get("start_date"),
        "tables": {each["table"]: tables[each["table"]] for each in changes},
        "changes": changes,
        "lacking": [f"{table.name}.{name}" for table, names in lacking.items() for name in names],
        "notices": upload.placed(findings)["notices"],
    }
    return to_json(review(schema.name, stored | tables) | answer)


def _saved_mapping_for(store: Store, problem: Row, book: Book) -> str | None:
    """Of those that fit the files, the one that made the problem, or else the closest."""
    if find_sheets(book, [GUIDE], Findings()):  # a workbook that was written here
        return None
    own = (problem["upload"] or {}).get("mapping")
    schema = planner_named(problem["kind"]).schema
    sheets = _sheets(book, schema)
    is_ours = any(_fits(table, sheets.get(table.name)) for table in schema.tables)
    fits = {}
    for each in SavedMappings(store.file).listed():
        mapping = load_map(each["mapping"])
        if reading.canonical(mapping.problem) == schema.name:
            share = likeness(_narrowed(mapping, book), book)
            # A file that can be read as it is needs a mapping only if it is plainly that mapping's export.
            if share == 1 if is_ours else share > _LEAST_LIKENESS:
                fits[each["name"]] = (each["name"] == own, share)
    return max(fits, key=fits.__getitem__, default=None)


def _narrowed(mapping: Map, book: Book) -> Map:
    """To the tables that these files hold, if any."""
    found = find_exports(exports_for(book, mapping), mapping)
    return replace(mapping, tables={name: mapping.tables[name] for name in found or mapping.tables})


def _mapped(mapping: Map, book: Book, settings: Row) -> Book:
    """The problem's settings stand, but for the mapping's unit of time and a start of `today`."""
    kept = {
        "problem",
        "time_unit",
        *["start_date"] * (fold(str(mapping.settings.get("start_date"))) == TODAY),
    }
    mapped = through(_narrowed(mapping, book), book)
    return replace(
        mapped,
        settings={
            name: cell for name, cell in mapped.settings.items() if name in kept or name not in settings
        },
    )


def _sheets(book: Book, schema: Schema) -> dict[str, Sheet]:
    return find_sheets(book, ["settings", *(table.name for table in schema.tables)], Findings())


def _fits(table: Table, sheet: Sheet | None) -> bool:
    frame = None if sheet is None else layout.preview(sheet, table)
    return frame is not None and all(each.name in frame.cells for each in table.columns if each.required)


def _completed(book: Book, schema: Schema, stored: Data) -> tuple[Book, dict[str, Sheet]]:
    """The book with the problem's tables for those that it lacks, and the sheets that it brought."""
    try:
        kind = reading.planner_name(book, NAMES)
    except InputError:
        kind = schema.name
    if kind != schema.name:
        raise InputError(f"This file is for {kind}, and the problem for {schema.name}. Open it from Start.")
    if not _sheets(book, schema) and len(book.sheets) == 1:
        book = replace(book, sheets=[_named_by_its_columns(book.sheets[0], schema)])
    sheets = _sheets(book, schema)
    if not sheets:
        names = show_list((table.name for table in schema.tables), 20, "or")
        raise InputError(f"No table of this problem is here. Name each sheet or CSV file {names}.")
    rest = {name: table for name, table in stored.items() if name not in sheets and table}
    return replace(book, sheets=[*book.sheets, *(reading.load(rest).sheets if rest else [])]), sheets


def _named_by_its_columns(sheet: Sheet, schema: Schema) -> Sheet:
    """An export is often called by its date. It is the table that knows most of its columns."""
    frames = [layout.preview(sheet, table) for table in schema.tables if _fits(table, sheet)]
    known = {frame.table.name: len(frame.cells) for frame in frames if frame and not frame.moved}
    best = [name for name, count in known.items() if count == max(known.values()) > 1]
    return replace(sheet, name=best[0]) if len(best) == 1 else sheet


def _refuse_another_unit(stored: Data, unit: str | None, sheets: dict[str, Sheet]) -> None:
    """The figures of the tables that stay would silently come to mean something else."""
    was = stored["settings"].get("time_unit")
    staying = [name for name, rows in stored.items() if rows and name not in ("settings", *sheets)]
    if staying and was and unit and unit != was:
        raise InputError(
            f"The time_unit of these files is {unit}, but the problem counts {was}s in {show_list(staying)}. "
            f"Make it {was} in their settings or mapping, or bring all the tables."
        )


def _understood(schema: Schema, tables: Data) -> Data:
    return reading.raw_data(reading.load(tables), schema)


def _lacking(table: Table, sheet: Sheet, before: Data) -> list[str]:
    """The columns that the problem fills and the sheet does not have."""
    frame = layout.lay_out(sheet, table, Findings())
    if frame is None or not frame.rows:
        return []
    had = {*map(fold, (*frame.cells, *frame.own, *table.key))}
    filled = dict.fromkeys(name for row in filled_rows(table, before) for name in row)
    return [name for name in filled if fold(name) not in had]


def _with_kept_cells(table: Table, names: list[str], before: Data, after: Data) -> list[Row]:
    def keyed(data: Data) -> list[tuple[object, Row]]:
        keys = (key_of(table, row) for row in filled_rows(table, data))
        return list(zip(keys, data.get(table.name, []), strict=True))

    cells = {key: {name: row[name] for name in names if name in row} for key, row in keyed(before)}
    return [row | cells.get(key, {}) for key, row in keyed(after)]
