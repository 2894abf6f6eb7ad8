"""Excel workbooks: .xlsx and .xlsm."""

import posixpath
import re
import zipfile
from dataclasses import dataclass
from functools import partial
from xml.etree import ElementTree

from shopwright.tables import limits
from shopwright.tables.book import UNSAVED, Sheet
from shopwright.tables.faults import InputError
from shopwright.tables.workbooks.zeros import true_zeros
from shopwright.tables.workbooks.zipped import HUGE_BYTES, chunks, mended, read_sheets

_FILLED_COLUMN = re.compile(rb' r="([A-Z]+)[^>]*+(?<!/)>(?!</)')
_LAST_FILLED_ROW = re.compile(rb'.* r="[A-Z]+(\d+)"[^>]*+(?<!/)>(?!</)', re.DOTALL)
_ERROR = re.compile(rb' t="e"(?=[^<>]*>)')
_RESULT_NOT_ZERO = re.compile(rb"f>\s*<(?:\w+:)?v>(?!0?<)")
_FORMULA_WITHOUT_RESULT = re.compile(
    rb"<((?:\w+:)?)c\b([^>]*)>\s*<\1f\b(?:[^>]*/>|[^>]*>[^<]*</\1f>)\s*"
    rb"(?:<\1v\s*/>|<\1v[^>]*>(0?)</\1v>)?\s*</\1c>"
)
_TEXT_NUMBER = re.compile(rb' t="s"[^>]*>\s*<[\w:]+>(\d+)')


@dataclass
class _Survey:
    rows: int = 0
    columns: int = 0
    has_errors: bool = False
    has_unsaved: bool = False
    has_zero_results: bool = False
    has_other_results: bool = False

    def reach(self, xml: bytes) -> None:
        """Extend to the filled cells of `xml`."""
        last = _LAST_FILLED_ROW.match(xml)
        self.rows = max(self.rows, int(last[1]) if last else 0)
        within = b"(?![A-%c][0-9])" % (64 + min(self.columns, 26)) if self.columns else b""
        if re.search(b' r="%b[A-Z]' % within, xml):
            self.columns = max([self.columns, *map(_column_number, set(_FILLED_COLUMN.findall(xml)))])


def read_xlsx(archive: zipfile.ZipFile, data: bytes, file: str) -> list[Sheet]:
    parts = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
    workbook = archive.read(parts["xl/workbook.xml"])
    sheets = _sheet_parts(workbook, archive.read(parts["xl/_rels/workbook.xml.rels"]))
    limits.limit_count(len(sheets), limits.MOST_SHEETS, "sheets", file)
    surveys, refused = {}, {}
    for name, part in sheets.items():
        if part in parts and archive.getinfo(parts[part]).file_size > HUGE_BYTES:
            _count_roughly(archive, parts[part], file, name)
        try:
            surveys[parts[part]] = _survey(archive, parts[part], file, name)
        except InputError as error:
            refused[name] = error.faults[0]
        except KeyError:  # a macro sheet, or damage that calamine will report
            continue
    cells = sum(survey.rows * survey.columns for survey in surveys.values())
    limits.limit_count(cells, limits.MOST_CELLS, "cells", file)
    if "xl/sharedstrings.xml" in parts:
        _limit_shared_text(archive, parts["xl/sharedstrings.xml"], list(surveys), cells, file)
    # Programs that cannot calculate save 0 for every formula and ask Excel to recalculate on opening.
    recalculates = bool(re.search(rb'fullCalcOnLoad="(1|true)"', workbook))
    has_results = any(survey.has_other_results for survey in surveys.values())
    flawed = [
        part
        for part, survey in surveys.items()
        if survey.has_errors or survey.has_unsaved or (recalculates and survey.has_zero_results)
    ]
    if flawed:
        doubtful = [part for part in flawed if recalculates and surveys[part].has_zero_results]
        believed = {part: true_zeros(archive.read(part)) if has_results else set() for part in doubtful}
        menders = {part: partial(_mend, believed=believed.get(part)) for part in flawed}
        data = mended(archive, menders, _before_last_cell)
    return read_sheets(data, file, refused, {})


def _sheet_parts(workbook: bytes, relations: bytes) -> dict[str, str]:
    targets = {link.get("Id"): link.get("Target", "") for link in ElementTree.fromstring(relations)}
    return {
        sheet.get("name", ""): posixpath.normpath(posixpath.join("/xl", target)).lstrip("/").lower()
        for sheet in ElementTree.fromstring(workbook).iterfind(".//{*}sheet")
        for key, link in sheet.items()
        if key.endswith("}id")
        for target in [re.sub("^xl/", "", targets[link])]
    }


def _before_last_cell(xml: bytes) -> int:
    return xml.rfind(b"<", 0, max(0, xml.rfind(b' r="')))


def _count_roughly(archive: zipfile.ZipFile, part: str, file: str, name: str) -> None:
    survey = _Survey()
    for xml in chunks(archive, part, _before_last_cell):
        survey.reach(xml[-20_000:])
        limits.limit_table(survey.rows, survey.columns, file, name)


def _survey(archive: zipfile.ZipFile, part: str, file: str, name: str) -> _Survey:
    survey = _Survey()
    for xml in chunks(archive, part, _before_last_cell):
        survey.reach(xml)
        limits.limit_table(survey.rows, survey.columns, file, name)
        survey.has_errors |= b' t="e"' in xml
        if b"<f" in xml or b":f" in xml:
            survey.has_other_results |= bool(_RESULT_NOT_ZERO.search(xml))
            for _, attributes, zero in _FORMULA_WITHOUT_RESULT.findall(xml):
                survey.has_zero_results |= bool(zero)
                survey.has_unsaved |= not zero and b't="str"' not in attributes
    return survey


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(letters[:8][::-1]))


def _limit_shared_text(archive: zipfile.ZipFile, part: str, sheets: list[str], cells: int, file: str) -> None:
    """A text is stored once but unpacked for every cell that shows it."""
    pieces = chunks(archive, part, lambda xml: xml.rfind(b"</si>"))
    lengths = [len(text) for xml in pieces for text in xml.split(b"<si>")[1:]]
    if max(lengths, default=0) * cells <= limits.MOST_UNPACKED_BYTES:
        return
    size = 0
    for xml in (xml for sheet in sheets for xml in chunks(archive, sheet, _before_last_cell)):
        size += sum(
            lengths[number] for number in map(int, _TEXT_NUMBER.findall(xml)) if number < len(lengths)
        )
        limits.limit_size(size, limits.MOST_UNPACKED_BYTES, "The unpacked size", file)


def _mend(xml: bytes, believed: set[bytes] | None) -> bytes:
    """`believed` holds the places whose saved 0 is a result; None stands for all."""

    def mark(cell: re.Match[bytes]) -> bytes:
        prefix, attributes, zero = cell.groups()
        place = attributes.partition(b'r="')[2].partition(b'"')[0]
        if believed is None or place in believed if zero else b't="str"' in attributes:
            return cell[0]
        attributes = re.sub(rb' t="\w+"', b"", attributes)
        value = b"<%bv>%b</%bv>" % (prefix, UNSAVED.encode(), prefix)
        return b'<%bc%b t="str">%b</%bc>' % (prefix, attributes, value, prefix)

    return _ERROR.sub(b' t="str"', _FORMULA_WITHOUT_RESULT.sub(mark, xml))
