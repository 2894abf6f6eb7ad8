"""Matching a sheet's header to a table's declared columns."""

from collections.abc import Collection
from dataclasses import replace
from itertools import chain, count
from typing import Any

from shopwright.tables.block import Block, find_block
from shopwright.tables.book import Sheet
from shopwright.tables.cells import as_json, error_message, is_error, name_text
from shopwright.tables.faults import Fault, InputError
from shopwright.tables.findings import Findings
from shopwright.tables.frame import Frame
from shopwright.tables.grids import Grid, find_grid, unfold
from shopwright.tables.names import Vocabulary, is_blank, is_empty, is_version, near_name, unit_of
from shopwright.tables.schema import FIGURES, Kind, Table
from shopwright.tables.totals import is_total_label, totals_rows
from shopwright.tables.units import are_at_odds, is_unit
from shopwright.tables.wording import quoted, show_list

_PREVIEW_ROWS = 500


def lay_out(
    sheet: Sheet, table: Table, findings: Findings, plan_names: Collection[str] | None = None
) -> Frame | None:
    """The table's cells, or None if the sheet is unreadable.

    A plan is given the problem's names as `plan_names`. Its other columns are derived, never misspelt.
    """
    try:
        if sheet.fault:
            raise InputError([sheet.fault])
        block = find_block(sheet, table, findings)
    except InputError as error:
        findings.faults += error.faults
        return None
    frame = Frame(table, sheet, (), {})
    if sheet.records is None and not sheet.mapped:
        block = _without_totals(frame, block, findings, plan_names or ())
    named = _named_columns(frame, block, findings)
    grid = find_grid(block, table, named)
    named = grid.named if grid else named
    used = [*named.values(), *(grid.headings if grid else ())]
    # A remark under a name that has since been taken does not make a row.
    added = [at for name, at in named.items() if table.by_name[name].added and not table.added]
    if telling := [block.columns[at] for at in used if at not in added]:
        block = block.without(block.blank_rows(telling))
    frame.rows, frame.cells = block.rows, {name: block.columns[at] for name, at in named.items()}
    frame.units = {name: block.unit(at) for name, at in named.items()}
    present = [*named, *([grid.across.name, grid.value.name] if grid else ())]
    suggested = [] if plan_names is not None else _review_others(frame, block, used, present, findings)
    _require_columns(frame, block, [*present, *suggested], findings, table.optional or plan_names is not None)
    if grid:
        unfold(frame, block, grid)
        _announce(frame, block, grid, findings)
    return frame


def preview(sheet: Sheet, table: Table) -> Frame | None:
    """The first rows laid out, to learn which columns a sheet has. Their faults are left for later."""
    return lay_out(replace(sheet, lines=sheet.lines[:_PREVIEW_ROWS]), table, Findings())


def _at(frame: Frame, message: str, row: int | None, column: Any = None) -> Fault:
    name = None if is_blank(column) else quoted(column).strip('"')
    return Fault(message, frame.sheet.file, frame.origin.sheet, row, name, column)


def _without_totals(frame: Frame, block: Block, findings: Findings, names: Collection[str]) -> Block:
    totals, doubtful = totals_rows(block, frame.table, names)
    findings.note_first(totals, lambda index: _at(frame, "This row of totals is ignored.", block.rows[index]))
    message = "This row is labelled as a total but does not add up those above, so it is read as data."
    findings.note_first(doubtful, lambda index: _at(frame, message, block.rows[index]))
    return block.without(totals)


def _named_columns(frame: Frame, block: Block, findings: Findings) -> dict[str, int]:
    """Where each declared column stands. Two spellings are one column unless rows or units clash."""
    vocabulary = Vocabulary(frame.table.by_name)
    named: dict[str, int] = {}
    unclear = set()
    for at, heading in enumerate(block.header):
        name = vocabulary.find(heading)
        if name is None or named.setdefault(name, at) == at:
            continue
        pairs = list(zip(block.columns[named[name]], block.columns[at], strict=True))
        differ = any(
            not is_blank(first) and not is_blank(second) and first != second for first, second in pairs
        )
        if is_empty(block.columns[named[name]]):
            named[name] = at
        elif differ or (
            are_at_odds(block.unit(named[name]), block.unit(at)) and not is_empty(block.columns[at])
        ):
            both = f"{quoted(block.header[named[name]])} and {quoted(heading)}"
            advice = "Delete one, or put # before its name." if differ else "Make them one, in one unit."
            message = f"{both} are both the column {name}. {advice}"
            if frame.table.by_name[name].added:
                unclear.add(name)
                findings.notices.append(_at(frame, f"{message} Until then, both are ignored.", None, name))
            else:
                findings.faults.append(_at(frame, message, block.header_row, name))
        block.columns[named[name]] = [second if is_blank(first) else first for first, second in pairs]
    return {name: at for name, at in named.items() if name not in unclear}


def _review_others(
    frame: Frame, block: Block, used: list[int], present: list[str], findings: Findings
) -> list[str]:
    """Refuse, keep or pass over the unknown columns, and return the names suggested for them."""
    vocabulary = Vocabulary(frame.table.by_name)
    absent = [
        name for name in frame.table.by_name if name not in present or is_empty(frame.cells.get(name, [0]))
    ]
    released = Vocabulary(column.name for column in frame.table.columns if not column.added)
    added = [name for name in absent if frame.table.by_name[name].added]
    is_grid = len(used) > len(frame.cells)
    suggested: list[str] = []
    kept: list[str] = []
    ignored: list[str] = []
    for at in sorted(set(range(len(block.header))).difference(used)):
        heading, cells = block.header[at], block.columns[at]
        if vocabulary.find(heading):
            continue
        if is_error(heading):
            findings.faults.append(_at(frame, error_message(heading), block.header_row, heading))
            continue
        meant = released.meant(heading, absent) if isinstance(heading, str) else None
        if meant and frame.table.by_name[meant].kind in FIGURES and _is_words(cells):
            meant = None  # as `cost centre` beside a missing `cost`
        first = _first_lost(cells, frame.cells.get(meant), meant in present) if meant else None
        if meant and first is not None:
            message = (
                f"There is no column {quoted(heading)}. Did you mean {meant}? "
                "To have it ignored, put # before its name."
            )
            row = block.header_row or (block.rows[first] if block.rows else None)
            findings.faults.append(_at(frame, message, row, heading))
            frame.misspelt[heading] = cells
            suggested.append(meant)
        elif not str(heading).startswith("#"):
            near = near_name(heading, added) if isinstance(heading, str) else None
            hint = f" (did you mean {near}?)" if near else _rival(heading, block, used, vocabulary)
            is_kept = not (is_grid and is_total_label(heading)) and _keep(frame, heading, cells)
            said = "one with no name" if is_blank(heading) else quoted(heading) + hint
            (kept if is_kept else ignored).append(said)
    if kept:
        subject = "These columns of your own are" if kept[1:] else "This column of your own is"
        message = f"{subject} kept and shown, but ignored in planning: {show_list(kept)}."
        findings.notices.append(_at(frame, message, None))
    if ignored:
        message = f"{'These columns are' if ignored[1:] else 'This column is'} ignored: {show_list(ignored)}."
        findings.notices.append(_at(frame, message, None))
    return suggested


def _keep(frame: Frame, heading: Any, cells: list[Any]) -> bool:
    """Take a named column with something in it for one of the user's own."""
    name = as_json(name_text(heading))
    if name is None or is_empty(cells):
        return False
    names = chain([name], (f"{name} {copy}" for copy in count(2)))
    frame.own[next(each for each in names if each not in frame.own)] = cells
    return True


def _rival(heading: Any, block: Block, used: list[int], vocabulary: Vocabulary) -> str:
    """Say so where `duration (old)` is read and `duration new` is not."""
    for other in (block.header[at] for at in used):
        name = vocabulary.find(other)
        if name and unit_of(other) and not is_unit(unit_of(other)) and is_version(str(heading), name):
            return f" ({name} is read from {quoted(other)})"
    return ""


def _is_words(cells: list[Any]) -> bool:
    filled = [cell for cell in cells if not is_blank(cell)]
    words = (isinstance(cell, str) and cell[:2].isalpha() and not cell[-1].isdigit() for cell in filled)
    return bool(filled) and all(words)


def _first_lost(cells: list[Any], known: list[Any] | None, present: bool) -> int | None:
    """The first row whose value would be lost if these cells were meant for the known column."""
    lost = (i for i, cell in enumerate(cells) if not is_blank(cell) and (known is None or is_blank(known[i])))
    return next(lost, None if present else 0)


def _require_columns(
    frame: Frame, block: Block, found: list[str], findings: Findings, optional: bool
) -> None:
    missing = [column for column in frame.table.columns if column.required and column.name not in found]
    if not block.header:
        if not frame.sheet.from_code:
            message = f"The table is blank, without even a header of {show_list(c.name for c in missing)}."
            (findings.notices if optional else findings.faults).append(_at(frame, message, None))
        return
    if not block.rows and (optional or frame.sheet.records is not None) and found:
        return
    headings = show_list((quoted(heading) for heading in block.header if not is_blank(heading)), 8)
    for column in missing:
        message = f"The column {column.name} is missing; the header has {headings}. Add it: {column.help}"
        findings.faults.append(
            Fault(message, frame.sheet.file, frame.origin.sheet, block.header_row, column.name)
        )


def _announce(frame: Frame, block: Block, grid: Grid, findings: Findings) -> None:
    """Say how a grid was read where no other table would expose a wrong reading."""
    own = f"{frame.table.name}.{grid.across.name}"
    unchecked = grid.across.kind is Kind.NAME and (not grid.across.refers or own in grid.across.refers)
    if unchecked or frame.table.grid or is_blank(block.header[0]):
        headings = show_list(quoted(block.header[at]) for at in grid.headings)
        message = (
            f"Read as a grid of {grid.value.name} with a column for each {grid.across.name}: {headings}."
        )
        findings.notices.append(_at(frame, message, None))
