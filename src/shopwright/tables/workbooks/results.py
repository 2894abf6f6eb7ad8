"""The workbook of a plan, or of any plain tables."""

from shopwright.tables.pages import Cell, Page, safe_names
from shopwright.tables.workbooks.styled import Workbook, text_height, write_cell

_WIDTHS = [56, 30]
_LONGEST_HEADING = 50


def result_workbook(pages: list[Page], summary: Page | None = None) -> bytes:
    workbook = Workbook()
    first = [summary.name] if summary else []
    if summary:
        _add_summary(workbook, summary)
    for name, page in zip(
        safe_names([*first, *(page.name for page in pages)])[len(first) :], pages, strict=True
    ):
        workbook.add_table(name, page)
    return workbook.to_bytes()


def _add_summary(workbook: Workbook, summary: Page) -> None:
    sheet = workbook.add_sheet(summary.name)
    sheet.hide_gridlines(2)
    for at, width in enumerate(_WIDTHS):
        sheet.set_column(at, at, width)
    figures = [value for _, value in summary.lines if isinstance(value, float)]
    has_cents = any(abs(figure) >= 100 and not figure.is_integer() for figure in figures)
    row, after_figure = 0, False
    for label, value in summary.lines:
        text = str(label or "")
        if value is None:
            row += after_figure
            is_heading = 0 < len(text) <= _LONGEST_HEADING and not text.endswith(".")
            style = "title" if row == 0 else "heading" if is_heading and row > 1 else "text"
            workbook.add_paragraph(sheet, row, text, _WIDTHS, style)
        else:
            shown = workbook.style("ruled", bold=True, align="right", num_format=_digits(value, has_cents))
            write_cell(sheet, row, 0, text, workbook.style("ruled"))
            write_cell(sheet, row, 1, value, shown)
            sheet.set_row(row, max(map(text_height, [text, str(value)], _WIDTHS)))
        row, after_figure = row + 1, value is not None


def _digits(value: Cell, has_cents: bool) -> str:
    if not isinstance(value, int | float) or 0 < abs(value) < 1:
        return "General"
    if isinstance(value, int):
        return "#,##0"
    return "#,##0" if value.is_integer() and not has_cents else "#,##0.00"
