"""Excel 97-2003 workbooks: .xls. They are read with xlrd, which tells error cells from blanks."""

import io
from datetime import timedelta
from typing import Any

import xlrd

from shopwright.tables import limits
from shopwright.tables.book import Sheet
from shopwright.tables.faults import Fault, InputError
from shopwright.tables.workbooks.merged import Area, spread

# Dates and lengths of time are both counts of days. No plan is dated before 1928.
_FIRST_DATE, _LAST_DATE = 10_000, 2_900_000


def read_xls(data: bytes, file: str) -> list[Sheet]:
    limits.limit_size(len(data), limits.MOST_XLS_BYTES, "The size of an .xls file", file)
    try:
        workbook = xlrd.open_workbook(
            file_contents=data, logfile=io.StringIO(), formatting_info=True, ragged_rows=True
        )
        cells = sum(sheet.nrows * sheet.ncols for sheet in workbook.sheets())
        sheets = [Sheet(sheet.name, file, _lines(sheet, workbook.datemode)) for sheet in workbook.sheets()]
    except Exception as error:  # xlrd meets broken bytes with whatever Python raises
        # A protected .xlsx comes in the same container as an .xls.
        if "encrypted" in str(error) or "EncryptedPackage".encode("utf-16-le") in data:
            message = "The file is password-protected. Save a copy without the password."
        else:
            message = "The workbook is damaged or cut short. Open it and save it again as .xlsx."
        raise InputError([Fault(message, file)]) from None
    limits.limit_count(cells, limits.MOST_CELLS, "cells", file)
    return sheets


def _lines(sheet: Any, date_mode: int) -> list[list[Any]]:
    lines = [
        [
            _value(kind, value, date_mode)
            for kind, value in zip(sheet.row_types(n), sheet.row_values(n), strict=True)
        ]
        for n in range(sheet.nrows)
    ]
    spread(lines, [Area(top, left, bottom - 1, right - 1) for top, bottom, left, right in sheet.merged_cells])
    return lines


def _value(kind: int, value: Any, date_mode: int) -> Any:
    if kind == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(value, "#VALUE!")
    if kind == xlrd.XL_CELL_BOOLEAN:
        return bool(value)
    if kind == xlrd.XL_CELL_DATE and 0 <= value < _LAST_DATE:
        return timedelta(days=value) if value < _FIRST_DATE else xlrd.xldate_as_datetime(value, date_mode)
    return value
