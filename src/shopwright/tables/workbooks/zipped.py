"""What .xlsx and .ods share: both are zipped XML that calamine reads.

Calamine is fast, but it allocates a sheet's whole rectangle and reads error cells as blanks. So each
format first streams through the XML to measure it, and spells such cells as text where there are any.
"""

import io
import zipfile
from collections.abc import Callable, Iterator, Mapping

from python_calamine import CalamineWorkbook, SheetTypeEnum

from shopwright.tables.book import Sheet
from shopwright.tables.faults import Fault, InputError
from shopwright.tables.workbooks.merged import Area, spread

_CHUNK_BYTES = 1 << 20
HUGE_BYTES = 50_000_000  # XML of this size first gets a rough count, which refuses sooner

Cut = Callable[[bytes], int]  # where XML can be split without breaking up a cell; 0 or less for nowhere


def chunks(archive: zipfile.ZipFile, part: str, cut: Cut) -> Iterator[bytes]:
    rest = b""
    with archive.open(part) as stream:
        while block := stream.read(_CHUNK_BYTES):
            xml = rest + block
            at = cut(xml)
            at = at if at > 0 else len(xml) if len(xml) > 16 * _CHUNK_BYTES else 0
            yield xml[:at]
            rest = xml[at:]
    yield rest


def mended(archive: zipfile.ZipFile, menders: Mapping[str, Callable[[bytes], bytes]], cut: Cut) -> bytes:
    """A copy of the workbook with some parts mended."""
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target:
        for part in dict.fromkeys(archive.namelist()):
            with target.open(part, "w") as stream:
                for chunk in chunks(archive, part, cut if part in menders else len):
                    stream.write(menders[part](chunk) if part in menders else chunk)
    return copy.getvalue()


def read_sheets(
    data: bytes, file: str, refused: Mapping[str, Fault], merged: Mapping[str, list[Area]]
) -> list[Sheet]:
    try:
        with CalamineWorkbook.from_filelike(io.BytesIO(data)) as workbook:
            names = [sheet.name for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
            return [
                Sheet(name, file, fault=refused[name])
                if name in refused
                else _read_sheet(workbook, name, file, merged.get(name, []))
                for name in names
            ]
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in calamine is no Exception
        message = f"The workbook is damaged ({error}). Open it and save it again."
        raise InputError([Fault(message, file)]) from None


def _read_sheet(workbook: CalamineWorkbook, name: str, file: str, merged: list[Area]) -> Sheet:
    sheet = workbook.get_sheet_by_name(name)
    lines, (top, left) = sheet.to_python(), sheet.start or (0, 0)
    areas = [Area(*first, *last) for first, last in sheet.merged_cell_ranges or ()]
    spread(lines, areas or merged, top, left)
    return Sheet(name, file, lines, top + 1)
