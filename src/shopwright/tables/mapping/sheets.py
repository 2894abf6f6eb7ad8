"""Which of today's sheets a mapping means, and how they differ from those that it was made for."""

import difflib
from collections.abc import Iterator
from dataclasses import replace

from shopwright.tables.book import Book
from shopwright.tables.cells import is_time_label
from shopwright.tables.faults import Fault, InputError
from shopwright.tables.findings import Findings
from shopwright.tables.mapping.exports import Export, exports_of
from shopwright.tables.mapping.filters import parse_filters
from shopwright.tables.mapping.form import Map, TableMap
from shopwright.tables.names import Vocabulary, fold
from shopwright.tables.schema import Schema
from shopwright.tables.sheets import GUIDE, table_name
from shopwright.tables.wording import quoted, show_list


def exports_for(book: Book, mapping: Map) -> list[Export]:
    return exports_of(book, [heading for mapped in mapping.tables.values() for heading in _listed(mapped)])


def _listed(mapped: TableMap) -> list[str]:
    return [*mapped.fed_from, *mapped.keep, *mapped.ignore]


def needed(mapped: TableMap) -> list[str]:
    try:
        filtered = [each.heading for each in parse_filters(mapped.where)]
    except InputError:  # which vetting reports
        filtered = []
    return list(dict.fromkeys([*mapped.fed_from, *filtered]))


def share_found(export: Export, mapped: TableMap) -> float:
    listed = _listed(mapped)
    return sum(export.find(heading) is not None for heading in listed) / max(1, len(listed))


def find_exports(exports: list[Export], mapping: Map) -> dict[str, Export]:
    """By table. A sheet is known by its name or, since names often hold the day's date, by its headings."""
    named = {fold(name) for name in (*mapping.ignore, *(mapped.sheet for mapped in mapping.tables.values()))}
    found = {}
    for name, mapped in mapping.tables.items():
        alike = [each for each in exports if fold(mapped.sheet) in (fold(each.label), fold(each.sheet.name))]
        if not alike:
            shares = [(share_found(each, mapped), each) for each in exports if fold(each.label) not in named]
            best = max((share for share, _ in shares), default=0)
            alike = [each for share, each in shares if share == best > 0.5]
        if len(alike) == 1:
            found[name] = alike[0]
    return found


def is_ours(export: Export, schema: Schema) -> bool:
    """Whether it is named as a sheet that needs no mapping."""
    names = Vocabulary([GUIDE, "settings", *(table.name for table in schema.tables)])
    return bool(names.find(table_name(export.sheet))) or export.sheet.name.startswith("#")


def review_sheets(exports: list[Export], found: dict[str, Export], mapping: Map, findings: Findings) -> None:
    for name, mapped in mapping.tables.items():
        if name not in found:
            held = show_list(quoted(each.label) for each in exports) or "nothing"
            message = (
                f"The mapping takes {name} from {quoted(mapped.sheet)}. No single sheet here has that "
                f"name or its columns: there is {held}. Add it, or change the mapping."
            )
            findings.faults.append(Fault(message, exports[0].sheet.file if len(exports) == 1 else None))
    for export in {id(each): each for each in found.values()}.values():
        fed = {name: mapping.tables[name] for name in found if found[name] is export}
        findings.faults += export.findings.faults or list(_missing(export, fed))
        findings.notices += [*export.findings.notices, *_changes(export, list(fed.values()))]


def _missing(export: Export, fed: dict[str, TableMap]) -> Iterator[Fault]:
    others = unlisted(export, list(fed.values())) or list(export.headings)
    for name, mapped in fed.items():
        for heading in needed(mapped):
            if export.find(heading) is None:
                uses = [column for column, feed in mapped.columns.items() if feed.heading == heading]
                use = f"reads {name}.{uses[0]} from it" if uses else f"chooses the rows of {name} by it"
                message = f"This column is missing, and the mapping {use}. {_hint(heading, others)}"
                yield replace(export.fault(message, None, heading), row=export.block.header_row)


def _hint(heading: str, others: list[str]) -> str:
    if close := difflib.get_close_matches(heading, others, n=1):
        return f"Did you mean {close[0]}? If so, change the mapping."
    held = show_list(map(quoted, others), 8) or "nothing"
    return f"The header has {held}. Export it again, or change the mapping."


def _changes(export: Export, fed: list[TableMap]) -> Iterator[Fault]:
    if all(fold(mapped.sheet) not in (fold(export.label), fold(export.sheet.name)) for mapped in fed):
        yield export.fault(f"This is taken for the mapping's {quoted(fed[0].sheet)}, as it has its columns.")
    if gone := [heading for mapped in fed for heading in mapped.keep if export.find(heading) is None]:
        yield export.fault(
            f"The mapping keeps {show_list(map(quoted, gone))}, which this sheet does not have."
        )
    if new := unlisted(export, fed):
        message = f"New to the mapping, and so ignored: {show_list(map(quoted, new))}."
        yield export.fault(f"{message} List each column under columns, keep or ignore.")


def unlisted(export: Export, fed: list[TableMap]) -> list[str]:
    """The headings that none of these says anything about."""
    listed = {export.find(heading) for mapped in fed for heading in (*_listed(mapped), *needed(mapped))}
    is_grid = any(mapped.grid for mapped in fed)
    return [each for each in export.headings if each not in listed and not (is_grid and is_time_label(each))]


def completed(mapping: Map, exports: list[Export], schema: Schema) -> Map:
    """With all that it does not use listed as ignored, so that tomorrow only what is new gets a notice."""
    found, tables = find_exports(exports, mapping), dict(mapping.tables)
    for name, export in found.items():
        fed = [replace(mapping.tables[other], ignore=[]) for other in found if found[other] is export]
        is_first = name == next(other for other in found if found[other] is export)
        keep = [heading for heading in tables[name].keep if export.find(heading)]
        ignore = unlisted(export, fed) if is_first else []
        tables[name] = replace(tables[name], sheet=export.label, keep=keep, ignore=ignore)
    unused = [each for each in exports if not any(each is export for export in found.values())]
    ignored = [each.label for each in unused if each.label in mapping.ignore or not is_ours(each, schema)]
    return replace(mapping, tables=tables, ignore=ignored)
