"""The sheets of an export, each as columns under the user's own headings."""

import os
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, count, islice
from pathlib import Path
from typing import Any

from shopwright.tables import limits
from shopwright.tables.block import Block, find_block
from shopwright.tables.book import Book, Sheet
from shopwright.tables.cells import as_json, name_text
from shopwright.tables.faults import Fault, InputError
from shopwright.tables.findings import Findings
from shopwright.tables.names import fold, is_blank, is_empty
from shopwright.tables.schema import Column, Kind, Table
from shopwright.tables.sources import WORKBOOK_SUFFIXES, is_table_file, load
from shopwright.tables.totals import totals_rows

Files = str | os.PathLike | Mapping | Sequence[str | os.PathLike]

_HEADER_SHARE = 0.8  # of the fullest row's cells, that a header fills and a title does not


@dataclass(frozen=True)
class Export:
    sheet: Sheet
    label: str  # its name, with its file's where two are called alike
    block: Block
    findings: Findings  # which matter only if the sheet is used

    @cached_property
    def headings(self) -> dict[str, int]:
        """Where each named column stands. A repeated name gets a number."""
        found: dict[str, int] = {}
        for at, heading in enumerate(self.block.header):
            if name := as_json(name_text(heading)):
                names = chain([name], (f"{name} #{copy}" for copy in count(2)))
                found[next(each for each in names if each not in found)] = at
        return found

    def find(self, heading: str) -> str | None:
        """In any letter case, but with its unit: minutes must not become hours unseen."""
        if heading in self.headings:
            return heading
        return next((each for each in self.headings if fold(each) == fold(heading)), None)

    def cells(self, heading: str) -> list[Any]:
        return self.block.columns[self.headings[self.find(heading) or heading]]

    def fault(self, message: str, index: int | None = None, heading: str | None = None) -> Fault:
        row = None if index is None else self.block.rows[index]
        return Fault(message, self.sheet.file, self.sheet.name, row, heading)


def load_files(source: Files, encoding: str | None) -> Book:
    """As `load`, but several files may come together, and a folder may hold workbooks."""
    if isinstance(source, Sequence) and not isinstance(source, str):
        books = [load_files(each, encoding) for each in source]
    elif isinstance(source, str | os.PathLike) and Path(source).is_dir():
        books = _of_folder(Path(source), encoding)
    else:
        return load(source, encoding)
    if len(books) == 1:
        return books[0]
    sheets = [sheet for book in books for sheet in book.sheets]
    limits.limit_count(len(sheets), limits.MOST_SHEETS, "sheets", None)
    return Book(sheets, notices=[notice for book in books for notice in book.notices])


def _of_folder(folder: Path, encoding: str | None) -> list[Book]:
    """Plans that were saved there are passed over."""
    paths = sorted(path for path in folder.iterdir() if not path.name.startswith((".", "~$")))
    books = [load(path) for path in paths if path.suffix.lower() in WORKBOOK_SUFFIXES]
    books = [book for book in books if not is_plan(book)]
    has_texts = any(is_table_file(path.name) for path in paths)
    return [load(folder, encoding), *books] if has_texts or not books else books


def is_plan(book: Book) -> bool:
    """Whether it has the summary that a written plan has."""
    lines = (line for sheet in book.sheets if sheet.name == "summary" for line in sheet.lines[:6])
    return any(line and line[0] == "Status" for line in lines)


def exports_of(book: Book, known: Collection[str] = ()) -> list[Export]:
    """`known` are headings that help to find the header among titles."""
    names = Counter(fold(sheet.name) for sheet in book.sheets)
    return [
        _export(
            sheet,
            f"{Path(sheet.file or '').stem} {sheet.name}" if names[fold(sheet.name)] > 1 else sheet.name,
            known,
        )
        for sheet in book.sheets
    ]


def _export(sheet: Sheet, label: str, known: Collection[str]) -> Export:
    findings = Findings(faults=[sheet.fault] if sheet.fault else [])
    headings = _likely_header(sheet, known)
    table = Table("", "", tuple(Column(heading, Kind.TEXT, "") for heading in headings))
    try:
        block = find_block(sheet, table, findings)
    except InputError as error:
        return Export(sheet, label, Block([], [], ()), Findings(error.faults))
    export = Export(sheet, label, block, findings)
    totals = totals_rows(block, table, ())[0] if sheet.records is None and block.columns else []
    findings.note_first(totals, lambda index: export.fault("This row of totals is ignored.", index))
    return replace(export, block=block.without(totals))


def _likely_header(sheet: Sheet, known: Collection[str]) -> list[str]:
    lines = islice((line for line in sheet.lines if not is_empty(line)), limits.MOST_TITLE_ROWS + 1)
    filled = [[cell for cell in line if not is_blank(cell)] for line in lines]
    least, folded = _HEADER_SHARE * max(map(len, filled), default=0), set(map(fold, known))

    def likeness(cells: list[Any]) -> tuple[int, bool]:
        named = sum(isinstance(cell, str) and fold(cell) in folded for cell in cells)
        return named * (named > 1), len(cells) >= least

    return [cell for cell in max(filled, key=likeness, default=[]) if isinstance(cell, str)]
