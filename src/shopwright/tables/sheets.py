"""Matching a book's sheets to declared tables."""

from collections.abc import Iterable

from shopwright.tables.book import Book, Sheet
from shopwright.tables.faults import Fault
from shopwright.tables.findings import Findings
from shopwright.tables.names import Vocabulary, is_version, near_name, without_unit
from shopwright.tables.schema import Schema
from shopwright.tables.wording import quoted, show_list

GUIDE = "read me"


def table_name(sheet: Sheet) -> str:
    """Google Sheets saves a sheet as "Workbook - sheet.csv"."""
    if sheet.mapped:
        return sheet.mapped.table
    return sheet.name.rpartition(" - ")[2] if sheet.separator else sheet.name


def find_sheets(book: Book, names: Iterable[str], findings: Findings) -> dict[str, Sheet]:
    vocabulary = Vocabulary(names)
    claims: dict[str, list[Sheet]] = {}
    for sheet in book.sheets:
        name = vocabulary.find(table_name(sheet))
        if name:
            claims.setdefault(name, []).append(sheet)
    found = {}
    for name, sheets in claims.items():
        # Beside `demand`, a sheet `demand (2)` is a spare copy.
        sheets = [sheet for sheet in sheets if without_unit(sheet.name) == sheet.name.strip()] or sheets
        found[name] = sheets[0]
        if sheets[1:]:
            both = show_list(quoted(sheet.file if sheet.separator else sheet.name, 200) for sheet in sheets)
            findings.faults.append(Fault(f"{both} each hold the table {name}. Keep one.", book.file))
    return found


def review_others(book: Book, schema: Schema, found: dict[str, Sheet], findings: Findings) -> dict[str, str]:
    """Refuse or pass over the unknown sheets, and return the table that each misspelt one was meant for."""
    names = ["settings", *(table.name for table in schema.tables)]
    added = [table.name for table in schema.tables if table.added]
    vocabulary, guide = Vocabulary(name for name in names if name not in added), Vocabulary([GUIDE])
    plan = Vocabulary(table.name for table in schema.plan)
    absent = [name for name in names if name not in found]
    unfilled = [name for name, sheet in found.items() if len(sheet.lines) <= 1 and not sheet.records]
    used = set(map(id, found.values()))
    misspelt, ignored = {}, []
    for sheet in book.sheets:
        if id(sheet) in used or guide.find(sheet.name) or sheet.name.startswith("#"):
            continue
        meant = (
            None
            if plan.find(sheet.name) or vocabulary.find(sheet.name)
            else vocabulary.meant(sheet.name, absent)
        )
        if meant and meant in absent + unfilled:
            message = (
                f"There is no table {quoted(sheet.name)}. Did you mean {meant}? "
                "To have it ignored, put # before its name."
            )
            findings.faults.append(Fault(message, sheet.file, sheet.name, value=sheet.name))
            misspelt[sheet.name] = meant
        elif sheet.lines or sheet.records or sheet.fault:
            near = None if plan.find(sheet.name) else near_name(sheet.name, set(added) - set(found))
            ignored.append(quoted(sheet.name) + (f" (did you mean {near}?)" if near else ""))
            findings.notices += [] if plan.find(sheet.name) else _passed_over(sheet, found, book.file)
    if ignored:
        message = f"{'These tables are' if ignored[1:] else 'This table is'} ignored: {show_list(ignored)}."
        findings.notices.append(Fault(message, book.file))
    return misspelt


def _passed_over(sheet: Sheet, found: dict[str, Sheet], file: str | None) -> list[Fault]:
    """Say which was taken where an ignored sheet looks like another version of a table."""
    return [
        Fault(f"The table {name} is read from {quoted(taken.name)}, not from {quoted(sheet.name)}.", file)
        for name, taken in found.items()
        if is_version(table_name(sheet), name)
    ]


def missing_table(book: Book, name: str, contents: str) -> Fault:
    message = f"The table {name} is missing. Add it, with {contents}."
    if len(book.sheets) == 1 and book.sheets[0].separator and book.sheets[0].file == book.file:
        message += " A CSV file holds one table: put the files in a folder and name that."
    return Fault(message, book.file, name)
