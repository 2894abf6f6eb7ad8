"""The workbook of a problem, which guides the person who fills it in."""

from shopwright.tables.pages import Page, blank_meaning, column_help, safe_names
from shopwright.tables.schema import Kind, Schema
from shopwright.tables.sheets import GUIDE
from shopwright.tables.workbooks.styled import (
    GREY,
    INK,
    Workbook,
    add_note,
    drop_down,
    text_height,
    write_cell,
)

_GUIDE_WIDTHS = [20, 12, 84]
_SETTINGS_WIDTHS = [26, 30, 62, 34]
_TIPS = (
    "Dark headers must be filled in and light ones may stay blank. Point at a header to read what it means.",
    "Columns may stand in any order. One of your own, such as a customer's name, is shown beside the plan.",
    "To have a column or sheet passed over without a word, start its name with #.",
    "To type dates in place of periods and times, give start_date and time_unit in the settings.",
)


def problem_workbook(schema: Schema, settings: Page, pages: list[Page], intro: str, file: str) -> bytes:
    workbook = Workbook()
    _add_guide(workbook, schema, intro, file)
    _add_settings(workbook, schema, settings)
    names = safe_names([GUIDE, settings.name, *(page.name for page in pages)])[2:]
    for name, page in zip(names, pages, strict=True):
        workbook.add_table(name, page, {page.name: page for page in pages})
    return workbook.to_bytes()


def _add_guide(workbook: Workbook, schema: Schema, intro: str, file: str) -> None:
    sheet = workbook.add_sheet(GUIDE)
    sheet.hide_gridlines(2)
    for at, width in enumerate(_GUIDE_WIDTHS):
        sheet.set_column(at, at, width)
    file = f'"{file}"' if " " in file else file
    opening = [
        (f"Shopwright: {schema.name}", "title"),
        *[(intro, "text")] * bool(intro),
        ("What to do", "heading"),
        ("1. Put your own data in the sheets below, in place of any that is there.", "text"),
        (f"2. Save, and check the data with:  shopwright check {file}", "text"),
        (f"3. Get the plan with:  shopwright solve {file} -o plan.xlsx --report report.html", "text"),
        ("What to fill in", "heading"),
    ]
    for row, (text, style) in enumerate(opening):
        workbook.add_paragraph(sheet, row, text, _GUIDE_WIDTHS, style)
    listed = [("settings", False, "Choices and limits that hold for the whole plan.")]
    listed += [(table.name, table.optional, table.help.replace("`", "")) for table in schema.tables]
    link = workbook.style("ruled", font_color=INK, underline=1)
    for row, (name, optional, text) in enumerate(listed, len(opening)):
        sheet.write_url(row, 0, f"internal:'{name}'!A1", link, name)
        write_cell(sheet, row, 1, "optional" if optional else "required", workbook.style("ruled"))
        write_cell(sheet, row, 2, text, workbook.style("ruled"))
        sheet.set_row(row, text_height(text, _GUIDE_WIDTHS[2]))
    closing = [("Good to know", "heading"), *((tip, "text") for tip in _TIPS)]
    for row, (text, style) in enumerate(closing, len(opening) + len(listed)):
        workbook.add_paragraph(sheet, row, text, _GUIDE_WIDTHS, style)


def _add_settings(workbook: Workbook, schema: Schema, settings: Page) -> None:
    sheet = workbook.add_sheet(settings.name)
    sheet.freeze_panes(1, 0)
    sheet.set_tab_color(INK)
    header = {
        "key": "The setting's name.",
        "value": "Your value. Leave it blank for what the last column says.",
        "meaning": "What the setting does. This column is not read.",
        "if blank": "What holds without a value. This column is not read.",
    }
    for at, (heading, note) in enumerate(header.items()):
        sheet.set_column(at, at, _SETTINGS_WIDTHS[at])
        write_cell(sheet, 0, at, heading, workbook.style("required" if at < 2 else "derived"))
        add_note(sheet, 0, at, note)
    declared = {column.name: column for column in schema.settings}
    for row, (key, value) in enumerate(settings.lines, 1):
        column = declared.get(str(key))
        is_text = column is not None and column.kind in (Kind.NAME, Kind.TEXT)
        style = workbook.style(
            "ruled", align="left", bg_color="#FFFBEB", num_format="@" if is_text else "General"
        )
        write_cell(sheet, row, 0, key, workbook.style("ruled", bold=True))
        sheet.write_blank(row, 1, None, style)
        write_cell(sheet, row, 1, value, style)
        if column is None:
            continue
        meaning = column.help.replace("`", "") + (f" Unit: {column.unit}." if column.unit else "")
        texts = [str(key), str(value), meaning, blank_meaning(column)]
        for at in (2, 3):
            write_cell(sheet, row, at, texts[at], workbook.style("ruled", font_color=GREY, indent=1))
        sheet.set_row(row, max(map(text_height, texts, _SETTINGS_WIDTHS)))
        add_note(sheet, row, 0, column_help(column))
        if rule := drop_down(column, settings.name, {}):
            sheet.data_validation(row, 1, row, 1, rule)
