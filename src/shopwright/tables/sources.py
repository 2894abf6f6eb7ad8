"""Finding out what kind of input a source is, and loading its sheets."""

import io
import os
import re
import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path, PurePosixPath

from shopwright.tables import delimited, limits
from shopwright.tables.book import Book, Sheet
from shopwright.tables.collector import collector_paused
from shopwright.tables.decoding import Decoder
from shopwright.tables.faults import Fault, InputError
from shopwright.tables.files import TABLE_SUFFIXES
from shopwright.tables.names import canonical
from shopwright.tables.objects import read_json, read_mapping

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
_FORMATS = "Use .xlsx, .xlsm, .xls, .ods, .json, or a folder or zip of CSV files."
_RESAVE = "Open it in Excel or LibreOffice and save it as .xlsx."
_HTML = re.compile(rb"<(?:!doctype html|html|table|head|meta|style|body)\b")
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


@collector_paused()
def load(source: object, encoding: str | None = None) -> Book:
    """The raw sheets of a file, a folder, or a dict of tables."""
    if isinstance(source, Mapping):
        return read_mapping(source)
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"Give a path or a dict of tables, not a {type(source).__name__}.")
    path = Path(source)
    try:
        return _read_folder(path, encoding) if path.is_dir() else _read_file(path, encoding)
    except FileNotFoundError as error:
        raise _refusal("There is no such file or folder.", error.filename or path) from None
    except OSError as error:
        raise _refusal(
            f"The file cannot be read: {error.strerror or error}.", error.filename or path
        ) from None


def _refusal(message: str, file: str | Path) -> InputError:
    return InputError([Fault(message, str(file))])


def _contents(path: Path) -> bytes:
    limits.limit_size(path.stat().st_size, limits.MOST_FILE_BYTES, "The file size", str(path))
    with path.open("rb") as stream:
        data = stream.read() if path.is_file() else stream.read(limits.MOST_FILE_BYTES + 1)
    limits.limit_size(len(data), limits.MOST_FILE_BYTES, "The file size", str(path))
    return data


def _read_file(path: Path, encoding: str | None) -> Book:
    data, file, suffix = _contents(path), str(path), path.suffix.lower()
    if not data or data.isspace():
        raise _refusal("The file is empty. Save or export it again.", file)
    if data.startswith(b"PK"):
        return _read_zip(data, file, encoding)
    if data.startswith(_OLD_OFFICE):
        from shopwright.tables.workbooks.xls import read_xls

        return Book(read_xls(data, file), file)
    if suffix == ".json" or data[:200].lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{"):
        return read_json(data, file, encoding)
    if suffix in TABLE_SUFFIXES:
        return _read_texts({file: data}, file, encoding)
    if suffix in (*WORKBOOK_SUFFIXES, ".htm", ".html", ".mht", ".xml") and (kind := _disguised(data, True)):
        raise _refusal(f"This is {kind}, not a workbook. {_RESAVE}", file)
    if suffix in (*WORKBOOK_SUFFIXES, ".zip"):
        message = (
            f"The file is damaged, or is not the {suffix} file that its name says. Open it and save it again."
        )
        raise _refusal(message, file)
    raise _refusal(f"This kind of file cannot be read. {_FORMATS}", file)


def _disguised(data: bytes, may_be_text: bool) -> str | None:
    """What business systems export under the name of a workbook or a CSV file."""
    head = data[:2_000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").lower()
    if head.startswith(b"<") and b"<workbook" in head and b"<html" not in head:
        return "a spreadsheet in Excel 2003's XML"
    if head.startswith(b"mime-version") or (head.startswith(b"<") and _HTML.search(head)):
        return "a web page (HTML)"
    is_text = re.search(rb"[\t;,].*\n", head) and not re.search(rb"[\x01-\x08\x0e-\x1f]", head)
    return "plain text (CSV)" if may_be_text and is_text and not head.startswith((b"<", b"%pdf")) else None


def is_table_file(name: str) -> bool:
    path = PurePosixPath(name)
    return path.suffix.lower() in TABLE_SUFFIXES and not path.name.startswith((".", "~$"))


def _read_folder(folder: Path, encoding: str | None) -> Book:
    paths = sorted(path for path in folder.iterdir() if is_table_file(path.name) and not path.is_dir())
    _limit_texts([path.stat().st_size for path in paths], str(folder))
    return _read_texts({str(path): _contents(path) for path in paths}, str(folder), encoding)


def _read_zip(data: bytes, file: str, encoding: str | None) -> Book:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            parts = archive.infolist()
            unpacked = sum(part.file_size for part in parts)
            limits.limit_size(unpacked, limits.MOST_UNPACKED_BYTES, "The unpacked size", file)
            if any(part.flag_bits & 1 or part.filename == "encrypted-package" for part in parts):
                raise _refusal("The file is password-protected. Save a copy without the password.", file)
            names = {part.filename.replace("\\", "/").lower() for part in parts}
            if "xl/workbook.xml" in names:
                from shopwright.tables.workbooks.xlsx import read_xlsx

                return Book(read_xlsx(archive, data, file), file)
            if "content.xml" in names:
                from shopwright.tables.workbooks.ods import read_ods

                return Book(read_ods(archive, data, file), file)
            if "[content_types].xml" in names:
                raise _refusal(f"This kind of Office file cannot be read. {_FORMATS}", file)
            return _read_texts(_zipped_texts(archive, file), file, encoding)
    except InputError:
        raise
    # What zipfile and the XML parser raise on broken bytes.
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, RuntimeError, SyntaxError, ValueError):
        message = "The file is damaged or cut short. Copy it again, or open it and save it anew."
        raise _refusal(message, file) from None


def _zipped_texts(archive: zipfile.ZipFile, file: str) -> dict[str, bytes]:
    """The tables of the folder that holds the settings, or else of the topmost one."""
    parts = {PurePosixPath(part.filename.replace("\\", "/")): part for part in archive.infolist()}
    paths = [path for path in parts if is_table_file(path.name)]
    leads = [path for path in paths if canonical(path.stem) == "settings"] or paths
    depth = min((len(path.parts) for path in leads), default=0)
    folders = {path.parent for path in leads if len(path.parts) == depth}
    if len(folders) > 1:
        raise _refusal("The zip holds several folders of tables. Zip only one.", file)
    paths = sorted(path for path in paths if path.parent in folders)
    _limit_texts([parts[path].file_size for path in paths], file)
    return {f"{file}/{path}": archive.open(parts[path]).read(parts[path].file_size + 1) for path in paths}


def _limit_texts(sizes: list[int], file: str) -> None:
    if not sizes:
        raise _refusal(f"There are no CSV files in it. {_FORMATS}", file)
    limits.limit_count(len(sizes), limits.MOST_SHEETS, "CSV files", file)
    limits.limit_size(sum(sizes), limits.MOST_FILE_BYTES, "The size of the CSV files", file)


def _read_texts(files: dict[str, bytes], source: str, encoding: str | None) -> Book:
    cells = sum(delimited.measure(data, file) for file, data in files.items())
    limits.limit_count(cells, limits.MOST_CELLS, "cells", source)
    decoder = Decoder(files.values(), encoding)
    sheets = []
    for file, data in files.items():
        name = Path(file).stem
        try:
            if data.startswith((b"PK\x03\x04", _OLD_OFFICE)):
                raise _refusal("This is a workbook under another name. Save it as CSV.", file)
            if kind := _disguised(data, False):
                raise _refusal(f"This is {kind}, not a CSV file. {_RESAVE}", file)
            sheets.append(delimited.read_delimited(decoder.text(data, file), name, file))
        except InputError as error:
            sheets.append(Sheet(name, file, fault=error.faults[0]))
    return Book(sheets, source, notices=decoder.notices)
