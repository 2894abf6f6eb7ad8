"""Writing .xlsx in one house style. Text is always written as text, never as a formula or a link."""

import errno
import io
import math
from itertools import pairwise
from typing import Any

import xlsxwriter
from xlsxwriter.utility import xl_col_to_name

from shopwright.tables.pages import Cell, Page, column_help
from shopwright.tables.schema import Column, Kind

INK, TINT, GREY = "#1F3A5F", "#DCE6F2", "#667085"
_EXCEL_ROWS, _EXCEL_COLUMNS = 1_048_576, 16_384
_SPARE_ROWS = 1_000  # below a table, that get its drop-downs too
_LINE_HEIGHT = 15
_WIDEST = 80
_MOST_PAGE_BREAKS = 1_023
_DERIVED_NOTE = "Worked out from the plan. Changes here are ignored."
_OWN_NOTE = "A column of your own. It is shown beside the plan and does not affect it."
_STYLES: dict[str, dict[str, Any]] = {
    "plain": {},
    "name": {"num_format": "@"},  # so that Excel keeps a typed 007 or =A as it is
    "amount": {"num_format": "#,##0.00"},
    "required": {"bold": True, "font_color": "white", "bg_color": INK},
    "optional": {"bold": True, "font_color": INK, "bg_color": TINT},
    "derived": {"bold": True, "font_color": "#344054", "bg_color": "#EAECF0"},
    "title": {"bold": True, "font_size": 18, "font_color": INK, "valign": "vcenter"},
    "heading": {"bold": True, "font_size": 12, "font_color": INK, "bottom": 2, "bottom_color": INK},
    "text": {"text_wrap": True, "valign": "top"},
    "ruled": {"text_wrap": True, "valign": "top", "bottom": 1, "bottom_color": "#E4E7EC"},
}


class _Exact(float):
    """XlsxWriter prints 16 digits, and a float needs up to 17 to come back the same."""

    def __format__(self, spec: str) -> str:
        return repr(float(self)).upper()


class Workbook:
    def __init__(self) -> None:
        self._buffer = io.BytesIO()
        self._book = xlsxwriter.Workbook(self._buffer, {"in_memory": True})
        self._styles: dict[str, Any] = {}

    def to_bytes(self) -> bytes:
        self._book.close()
        return self._buffer.getvalue()

    def style(self, name: str, **more: Any) -> Any:
        key = f"{name}{more}"
        if key not in self._styles:
            self._styles[key] = self._book.add_format(_STYLES[name] | more)
        return self._styles[key]

    def add_sheet(self, name: str) -> Any:
        sheet = self._book.add_worksheet(name)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        return sheet

    def add_table(self, name: str, page: Page, pages: dict[str, Page] | None = None) -> None:
        """A table under a frozen header. With `pages`, names are offered from the tables they refer to."""
        if len(page.lines) >= _EXCEL_ROWS or len(page.header) > _EXCEL_COLUMNS:
            raise OSError(errno.EFBIG, f"The table {name} is too large for a worksheet; write CSV or JSON")
        sheet = self.add_sheet(name)
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)
        sheet.set_tab_color(GREY if page.table is None else TINT if page.table.optional and pages else INK)
        heights = _prose_heights(page)
        for row, height in heights.items():
            sheet.set_row(row, height)
        other = _OWN_NOTE if pages else _DERIVED_NOTE
        for at, heading in enumerate(page.header):
            column = page.table.by_name.get(heading) if page.table else None
            self._add_column(sheet, at, page, column, page.handed_out or bool(heights))
            if page.table:
                add_note(sheet, 0, at, column_help(column) if column else other)
            if column and (rule := drop_down(column, page.name, pages or {})):
                sheet.data_validation(1, at, min(len(page.lines) + _SPARE_ROWS, _EXCEL_ROWS - 1), at, rule)
        if page.lines and page.header and not pages:
            sheet.autofilter(0, 0, len(page.lines), len(page.header) - 1)
        if page.handed_out:
            _break_pages(sheet, page)

    def _add_column(self, sheet: Any, at: int, page: Page, column: Column | None, is_ruled: bool) -> None:
        cells = [line[at] for line in page.lines]
        is_name = column is not None and column.kind in (Kind.NAME, Kind.NAMES, Kind.TEXT)
        is_text = is_name or any(isinstance(cell, str) for cell in cells)
        is_text = is_text or (column is not None and column.kind in (Kind.FLAG, Kind.CHOICE))
        is_amount = column is None and any(isinstance(cell, float) and abs(cell) >= 100 for cell in cells)
        side = {"align": "left", "indent": 1} if is_text else {"align": "right", "indent": 2}
        look = "ruled" if is_ruled else "amount" if is_amount else "plain"
        style = self.style("name" if is_name else look, **side)
        longest = max((min(len(str(cell)), _WIDEST if is_text else 12) for cell in cells[:500]), default=0)
        width = max(len(page.header[at]) + 5, longest + 5, 16 if is_name else 10)
        sheet.set_column(
            at, at, max(len(page.header[at]) + 4, longest + 2) if page.handed_out else width, style
        )
        kind = "derived" if column is None else "required" if column.required else "optional"
        write_cell(sheet, 0, at, page.header[at], self.style(kind, **side))
        for row, cell in enumerate(cells, 1):
            write_cell(sheet, row, at, cell, style)

    def add_paragraph(self, sheet: Any, row: int, text: str, widths: list[int], style: str = "text") -> None:
        """Text across all columns. Merged cells do not grow by themselves, so the row is sized here."""
        sheet.merge_range(row, 0, row, len(widths) - 1, "", self.style(style))
        write_cell(sheet, row, 0, text, self.style(style))
        sheet.set_row(row, {"title": 34, "heading": 22}.get(style) or text_height(text, sum(widths)))


def _prose_heights(page: Page) -> dict[int, int]:
    """Of the rows of a derived table that hold more text than fits on a line."""
    return {
        row: max(text_height(text, _WIDEST) for text in texts)
        for row, line in enumerate(page.lines if page.table is None else (), 1)
        if (texts := [cell for cell in line if isinstance(cell, str) and len(cell) > _WIDEST])
    }


def _break_pages(sheet: Any, page: Page) -> None:
    changes = [row for row, (one, other) in enumerate(pairwise(page.lines), 2) if one[0] != other[0]]
    sheet.set_h_pagebreaks(changes[:_MOST_PAGE_BREAKS])
    sheet.set_default_row(24)  # room for a tick and a note by hand
    sheet.set_margins(left=0.4, right=0.4)
    sheet.set_footer("&L&A, printed &D &T&RPage &P of &N")


def text_height(text: str, width: int) -> int:
    return min(400, _LINE_HEIGHT * sum(math.ceil(len(line) / width) or 1 for line in text.split("\n")) + 3)


def write_cell(sheet: Any, row: int, column: int, cell: Cell, style: Any) -> None:
    if not isinstance(cell, str):
        if cell is not None:
            sheet.write_number(row, column, _Exact(cell) if isinstance(cell, float) else cell, style)
    elif cell.startswith("<r>"):  # some versions of XlsxWriter would take this for their own markup
        sheet.write_rich_string(row, column, cell[0], cell[1], cell[2:], style)
    else:
        sheet.write_string(row, column, cell, style)


def add_note(sheet: Any, row: int, column: int, text: str) -> None:
    sheet.write_comment(
        row, column, text, {"width": 280, "height": 16 + text_height(text, 38), "font_size": 9}
    )


def drop_down(column: Column, own_table: str, pages: dict[str, Page]) -> dict[str, Any] | None:
    choices = ("yes", "no") if column.kind is Kind.FLAG else column.choices
    if choices:
        return {"validate": "list", "source": list(choices), "error_type": "warning"}
    if column.kind is not Kind.NAME or len(column.refers) != 1:
        return None
    table, name = column.refers[0].split(".")
    if table == own_table or table not in pages:
        return None
    letter, last = xl_col_to_name(pages[table].header.index(name)), len(pages[table].lines) + _SPARE_ROWS
    source = f"='{table}'!${letter}$2:${letter}${min(last, _EXCEL_ROWS)}"
    # Only a warning, since the name may be added to its own table afterwards.
    return {
        "validate": "list",
        "source": source,
        "error_type": "warning",
        "error_message": f"This name is not in the sheet {table} yet.",
    }
