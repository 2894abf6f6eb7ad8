"""OpenDocument spreadsheets: .ods."""

import html
import re
import zipfile
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from shopwright.tables import limits
from shopwright.tables.book import UNSAVED, Sheet
from shopwright.tables.date_text import SPREADSHEET_EPOCH
from shopwright.tables.faults import Fault, InputError
from shopwright.tables.workbooks.merged import Area
from shopwright.tables.workbooks.zipped import HUGE_BYTES, chunks, mended, read_sheets

_CONTENT = "content.xml"
_ROW = b"<table:table-row"
_TABLE = re.compile(rb'<table:table [^>]*?table:name="([^"]*)"')
_ROW_REPEATS = re.compile(rb'number-rows-repeated="(\d+)"')
_CELL_REPEATS = re.compile(rb'number-columns-repeated="(\d+)"')
_SPANNING_CELL = re.compile(rb'<table:table-cell[^>]*-spanned="[^>]*>')
_SIGNS_OF_FLAWS = (b"table:formula", b'"error"', b'date-value="1899', b'date-value="1900')
_FIRST_DAYS = re.compile(rb'"date" office:date-value="((?:1899-12|1900-0[12])-[0-9T:-]+)"')
_ERROR = re.compile(rb'(?: office:string-value="")? calcext:value-type="error"')
_FORMULA_WITHOUT_RESULT = re.compile(rb"(<table:table-cell(?![^>]*value-type)[^>]* table:formula=[^>]*)/>")


@dataclass
class _Survey:
    """The extent of one sheet, in a format that can repeat a row or a cell a million times in a word."""

    name: str
    next_row: int = 0
    rows: int = 0
    columns: int = 0
    merged: list[Area] = field(default_factory=list)

    def add_all(self, xml: bytes) -> None:
        rows = [
            row for row in xml.split(_ROW)[1:] if row[:1] not in b"s-"
        ]  # not table-rows or table-row-group
        if not rows or b"value-type" not in rows[-1] or b"-repeated" in xml or b"-spanned" in xml:
            for row in rows:
                self._add(row)
        else:
            self.rows = self.next_row = self.next_row + len(rows)
            self.columns = max(self.columns, max(row.count(b"<table:table-cell") for row in rows))

    def _add(self, row: bytes) -> None:
        repeats = _ROW_REPEATS.search(row) if b"rows-repeated" in row else None
        top, self.next_row = self.next_row, self.next_row + (int(repeats[1]) if repeats else 1)
        last = max(row.rfind(b"office:value-type"), row.rfind(b"table:formula"))
        if last < 0:
            return
        self.rows = self.next_row
        self.columns = max(self.columns, _cells_before(row, row.find(b">", last)))
        for cell in _SPANNING_CELL.finditer(row) if b"-spanned" in row else ():
            left = _cells_before(row, cell.start())
            down, across = (_span(cell[0], way) for way in (b"rows", b"columns"))
            self.merged.append(Area(top, left, top + down - 1, left + across - 1))


def read_ods(archive: zipfile.ZipFile, data: bytes, file: str) -> list[Sheet]:
    manifest = "META-INF/manifest.xml"
    if manifest in archive.namelist() and b"encryption-data" in archive.read(manifest):
        raise InputError([Fault("The file is password-protected. Save a copy without the password.", file)])
    if archive.getinfo(_CONTENT).file_size > 3 * HUGE_BYTES:
        _count_roughly(archive, file)
    surveys, flawed = [_Survey("")], False
    for xml in chunks(archive, _CONTENT, _before_last_row):
        # Names and the XML of their sheets alternate; the first piece continues the sheet before.
        pieces = _TABLE.split(xml)
        for name, rows in zip([None, *pieces[1::2]], pieces[::2], strict=True):
            if name is not None:
                surveys.append(_Survey(html.unescape(name.decode())))
            surveys[-1].add_all(rows)
            limits.limit_table(surveys[-1].rows, surveys[-1].columns, file, surveys[-1].name)
        limits.limit_count(len(surveys) - 1, limits.MOST_SHEETS, "sheets", file)
        limits.limit_count(sum(s.rows * s.columns for s in surveys), limits.MOST_CELLS, "cells", file)
        flawed = flawed or (any(sign in xml for sign in _SIGNS_OF_FLAWS) and _mend(xml) != xml)
    if flawed:
        data = mended(archive, {_CONTENT: _mend}, _before_last_row)
    return read_sheets(data, file, {}, {survey.name: survey.merged for survey in surveys})


def _count_roughly(archive: zipfile.ZipFile, file: str) -> None:
    rows = 0
    for xml in chunks(archive, _CONTENT, len):
        _, new_sheet, rest = xml.rpartition(b"<table:table ")
        rows = (0 if new_sheet else rows) + rest.count(_ROW)
        limits.limit_table(rows, 1, file, None)


def _before_last_row(xml: bytes) -> int:
    return xml.rfind(_ROW)


def _cells_before(row: bytes, end: int) -> int:
    cells = row.count(b"<table:table-cell", 0, end) + row.count(b"<table:covered-", 0, end)
    return cells + sum(int(repeats) - 1 for repeats in _CELL_REPEATS.findall(row, 0, end))


def _span(cell: bytes, way: bytes) -> int:
    found = re.search(rb'number-%b-spanned="(\d+)"' % way, cell)
    return int(found[1]) if found else 1


def _mend(xml: bytes) -> bytes:
    marked = rb'\1 office:value-type="string" office:string-value="%b"/>' % UNSAVED.encode()
    return _FORMULA_WITHOUT_RESULT.sub(marked, _ERROR.sub(b"", _FIRST_DAYS.sub(_as_length, xml)))


def _as_length(found: re.Match[bytes]) -> bytes:
    """Such a date is a time cell of over a day. It lies a day off Excel's, so only here can it be counted."""
    length = datetime.fromisoformat(found[1].decode()) - SPREADSHEET_EPOCH
    return b'"time" office:time-value="PT%dH%02dM%02dS"' % (
        length // timedelta(hours=1),
        *divmod(length.seconds % 3600, 60),
    )
