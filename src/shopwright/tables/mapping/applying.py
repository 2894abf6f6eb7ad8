"""Puts an export's sheets under our names. Rows keep their numbers, so that every fault is found there."""

from dataclasses import replace
from datetime import date
from typing import Any

from shopwright.tables.book import Book, Mapped, Sheet
from shopwright.tables.cells import is_time_label, name_text
from shopwright.tables.faults import Fault, InputError
from shopwright.tables.findings import Findings
from shopwright.tables.mapping.exports import Export
from shopwright.tables.mapping.filters import parse_filters, passing
from shopwright.tables.mapping.form import TODAY, Map, TableMap
from shopwright.tables.mapping.sheets import exports_for, find_exports, is_ours, needed, review_sheets
from shopwright.tables.mapping.vetting import faults_in, unfed
from shopwright.tables.names import Vocabulary, fold, is_blank
from shopwright.tables.numbers import POINT, number_readings
from shopwright.tables.schema import FIGURES, Column, Row, Schema, Table
from shopwright.tables.sheets import table_name
from shopwright.tables.wording import counted, quoted, show_list


def mapped_book(book: Book, mapping: Map, schema: Schema, findings: Findings) -> Book:
    """With as many of the mapping's tables as can be made. `findings` gets the faults of the others."""
    if faults := list(faults_in(mapping, schema)):
        raise InputError(faults)
    exports = exports_for(book, mapping)
    found = find_exports(exports, mapping)
    review_sheets(exports, found, mapping, findings)
    findings.faults += unfed(mapping, schema)
    whole = {name: each for name, each in found.items() if all(map(each.find, needed(mapping.tables[name])))}
    chosen = {name: _filtered(export, name, mapping.tables[name], findings) for name, export in whole.items()}
    _drop_orphans(chosen, whole, mapping, schema, findings)
    sheets = [
        _sheet(each, mapping.tables[name], schema.table(name), chosen[name]) for name, each in whole.items()
    ]
    sheets += _others(
        [each for each in exports if all(each is not used for used in found.values())],
        mapping,
        schema,
        findings,
    )
    return Book(sheets, book.file, None, book.notices + findings.notices, _settings(mapping, schema))


def _settings(mapping: Map, schema: Schema) -> Row:
    today = {"start_date": date.today().isoformat()}
    is_today = fold(str(mapping.settings.get("start_date"))) == TODAY
    return mapping.settings | (today if is_today else {}) | {"problem": schema.name}


def _others(exports: list[Export], mapping: Map, schema: Schema, findings: Findings) -> list[Sheet]:
    """Sheets that have our names already are read as they are, unless the mapping fills their table."""
    ignored, mapped = set(map(fold, mapping.ignore)), Vocabulary(mapping.tables)
    rest = [each for each in exports if fold(each.label) not in ignored]
    ours = [each.sheet for each in rest if is_ours(each, schema) and not mapped.find(table_name(each.sheet))]
    if new := [each for each in rest if each.headings and all(each.sheet is not sheet for sheet in ours)]:
        message = f"New to the mapping, and so ignored: {show_list(quoted(each.label) for each in new)}."
        findings.notices.append(Fault(f"{message} List each sheet under tables or ignore."))
    return ours


def _filtered(export: Export, name: str, mapped: TableMap, findings: Findings) -> set[int]:
    rows = set(range(len(export.block.rows)))
    if mapped.fed_from:
        rows.difference_update(export.block.blank_rows([export.cells(each) for each in mapped.fed_from]))
    kept = rows.intersection(*(passing(export, each, findings) for each in parse_filters(mapped.where)))
    if left := len(rows) - len(kept):
        message = (
            f"The mapping leaves {left:,} of {counted(len(rows), 'row')} out of {name}, by {mapped.where}."
        )
        findings.notices.append(export.fault(message))
    return kept


def _drop_orphans(
    chosen: dict[str, set[int]], exports: dict[str, Export], mapping: Map, schema: Schema, findings: Findings
) -> None:
    """The steps of an order that is filtered out go with it."""

    def names(table: str, column: str) -> list[str]:
        feed = mapping.tables[table].columns.get(column) if table in exports else None
        cells = exports[table].cells(feed.heading) if feed and feed.heading else []
        return [fold(name_text(cell) or "") for cell in cells]

    for table in (table for table in schema.tables if table.name in exports):
        for column in (column for column in table.columns if column.required and len(column.refers) == 1):
            other, key = column.refers[0].split(".")
            if not (defined := names(other, key)) or len(chosen[other]) == len(defined):
                continue
            gone = set(defined).difference([""], (defined[index] for index in chosen[other]))
            orphans = {i for i, name in enumerate(names(table.name, column.name)) if name in gone}
            if (orphans := orphans & chosen[table.name]) and exports[table.name] is not exports[other]:
                message = (
                    f"Left out with the {other} that the mapping leaves out: {counted(len(orphans), 'row')}."
                )
                findings.notices.append(exports[table.name].fault(message))
            chosen[table.name] -= orphans


def _sheet(export: Export, mapped: TableMap, table: Table, chosen: set[int]) -> Sheet:
    block, headings = export.block, {}
    columns: dict[Any, list[Any]] = {}
    for name, feed in mapped.columns.items():
        if feed.heading is None:
            columns[name] = [_constant(feed.value, table.by_name[name])] * len(block.rows)
            headings[name] = f"{name} (the mapping's constant)"
            continue
        headings[name] = export.find(feed.heading) or feed.heading
        unit = "" if feed.conversion else block.unit(export.headings[headings[name]])
        columns[f"{name} ({unit})" if unit else name] = export.cells(feed.heading)
    for heading in export.headings if mapped.grid else ():
        if is_time_label(heading) and heading not in (*headings.values(), *mapped.ignore):
            columns[heading] = export.cells(heading)
    indexes = _distinct(sorted(chosen), list(columns.values())) if mapped.distinct else sorted(chosen)
    for heading in filter(None, map(export.find, mapped.keep)):
        columns[_own_name(heading, table, mapped)] = export.cells(heading)
    top = block.header_row or 0
    lines: list[Any] = [list(columns), *[()] * (block.rows[indexes[-1]] - top if indexes else 0)]
    for index in indexes:
        lines[block.rows[index] - top] = [cells[index] for cells in columns.values()]
    conversions = {name: feed.conversion for name, feed in mapped.columns.items() if feed.conversion}
    unfiltered = {name: export.cells(feed.heading) for name, feed in mapped.columns.items() if feed.heading}
    said = Mapped(table.name, headings, conversions, unfiltered)
    return replace(export.sheet, lines=lines, first_row=top, records=None, mapped=said)


def _constant(value: Any, column: Column) -> Any:
    """A number is typed here, so that it has no say in how the export writes its decimals."""
    readings = number_readings(value) if isinstance(value, str) and column.kind in FIGURES else {}
    return readings.get(POINT, next(iter(readings.values()), value))


def _distinct(indexes: list[int], columns: list[list[Any]]) -> list[int]:
    first: dict[tuple[str, ...], int] = {}
    for index in indexes:
        cells = (column[index] for column in columns)
        first.setdefault(
            tuple("" if is_blank(cell) else name_text(cell) or str(cell) for cell in cells), index
        )
    return list(first.values())


def _own_name(heading: str, table: Table, mapped: TableMap) -> str:
    """One that is not taken for a column of ours, here or in a file that is written from this one."""
    ours = Vocabulary(table.by_name)
    absent = [each.name for each in table.columns if not (each.required and each.name in mapped.columns)]
    is_taken = ours.find(heading) or ours.meant(heading, absent) or heading.startswith("#")
    return f"exported {heading}" if is_taken else heading
