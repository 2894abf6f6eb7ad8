"""CSV and TSV text to cells."""

import csv
import io
import re
from itertools import islice

from shopwright.tables import limits
from shopwright.tables.book import Sheet
from shopwright.tables.faults import Fault, InputError

# A spreadsheet would run such text as a formula, so it is written after one more apostrophe.
FORMULA_LIKE = re.compile(r"'*[=+\-@\t\r]")

_SEPARATORS = "\t;,|"
_DECLARED = re.compile(r'"?sep=(.)"?[;,\t]*(?:\r\n?|\n)', re.IGNORECASE)
_PLAIN_HEADER = re.compile(r"[A-Za-z_]+([\t;,|])(?:[A-Za-z_]+\1)*[A-Za-z_]+[\r\n]")
_WHOLE_CELL = re.compile(r"[^\t;,|]+|[^\t;,|]*\d,\d[^\t;,|]*")
_FORCED_TEXT = re.compile(r'="([^"]*)"')


def measure(data: bytes, file: str) -> int:
    """Refuse a file with too many rows, and estimate its cells."""
    rows = max(data.count(b"\n"), data.count(b"\r"))
    limits.limit_table(rows, 1, file, None)
    head = data[:20_000]
    separator = max(_SEPARATORS.encode(), key=head.count)
    return rows + data.count(separator)


def read_delimited(text: str, name: str, file: str) -> Sheet:
    if text.startswith("```"):  # copied from a web page with its fence
        text = re.sub(r"(?m)^```\w*", "", text)
    declared = _DECLARED.match(text)
    if declared:
        text = text[declared.end() :]
    separator = declared[1] if declared and declared[1] in _SEPARATORS + ":" else _separator(text)
    first_row = 2 if declared else 1
    try:
        lines = _split(text, separator, first_row, file)
    except InputError:
        lines = _split(re.sub(rf'" +(?=[{separator}\r\n]|$)', '"', text), separator, first_row, file)
    if "'" in text or '="' in text:
        lines = [[_as_typed(cell) if cell[:1] in "'=" else cell for cell in line] for line in lines]
    return Sheet(name, file, lines, first_row, separator=separator)


def _split(text: str, separator: str, first_row: int, file: str) -> list[list[str]]:
    lines: list[list[str]] = []
    try:
        lines.extend(
            csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=True)
        )
    except csv.Error:
        message = (
            'A cell opens with a quote (") that is not closed where the cell ends, or is far too long. '
            "Put the whole cell in quotes and double each quote inside it."
        )
        raise InputError([Fault(message, file, row=first_row + len(lines))]) from None
    return lines


def _separator(text: str) -> str:
    """The one that leaves the most cells free of the others."""
    header = _PLAIN_HEADER.match(text)
    if header:
        return header[1]

    def whole_cells(separator: str) -> int:
        reader = csv.reader(
            io.StringIO(text[:50_000], newline=""), delimiter=separator, skipinitialspace=True
        )
        lines = [line for line in islice(reader, 2 * limits.MOST_TITLE_ROWS) if len(line) > 1]
        return sum(len(cell) < 200 and bool(_WHOLE_CELL.fullmatch(cell)) for line in lines for cell in line)

    best = max(_SEPARATORS, key=whole_cells)
    return best if whole_cells(best) else ","


def _as_typed(cell: str) -> str:
    if cell.startswith("'") and FORMULA_LIKE.match(cell):
        return cell[1:]
    forced = _FORCED_TEXT.fullmatch(cell)
    return forced[1] if forced else cell
