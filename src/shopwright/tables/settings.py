"""The settings: names beside their values, names above them, or one object."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from itertools import chain
from typing import Any, NamedTuple

from shopwright.tables import limits
from shopwright.tables.book import Sheet
from shopwright.tables.faults import Fault, InputError
from shopwright.tables.findings import Findings
from shopwright.tables.frame import Frame
from shopwright.tables.names import Vocabulary, canonical, fold, is_blank, is_empty, near_name, unit_of
from shopwright.tables.schema import Table
from shopwright.tables.units import is_unit
from shopwright.tables.wording import did_you_mean, quoted, show_list

_KEY, _VALUE = Vocabulary(["key", "setting", "name", "parameter"]), Vocabulary(["value"])

Lines = list[tuple[int, Sequence[Any]]]  # rows that are not blank, with their numbers


class Entry(NamedTuple):
    key: Any
    value: Any
    row: int | None = None
    unit: Any = None  # from a column of units beside the values


def settings_frame(sheet: Sheet, table: Table, planners: Collection[str], findings: Findings) -> Frame:
    """One row that holds each known setting."""
    frame = Frame(table, sheet, [0], {})
    vocabulary = Vocabulary(table.by_name)
    unknown = []
    try:
        entries = _entries(sheet, vocabulary, planners)
    except InputError as error:
        findings.faults += error.faults
        return Frame(table, sheet, (), {})
    for entry in entries:
        name = vocabulary.find(entry.key)
        if name is None:
            unknown += [] if is_blank(entry.value) or str(entry.key).startswith("#") else [entry]
        elif is_blank(frame.cells.get(name, [None])[0]):
            frame.cells[name], frame.moved[name] = [entry.value], [(entry.row, name)]
            frame.units[name] = unit_of(entry.key) or (fold(entry.unit) if is_unit(entry.unit) else "")
        elif not is_blank(entry.value) and entry.value != frame.cells[name][0]:
            both = f"{quoted(frame.cells[name][0])} and {quoted(entry.value)}"
            findings.faults.append(
                _at(frame, f"The setting {name} is given twice, as {both}. Keep one.", entry)
            )
    _review_unknown(frame, unknown, findings)
    return frame


def overrides_frame(overrides: Mapping[str, Any], table: Table, findings: Findings) -> Frame:
    frame = Frame(table, Sheet("settings", from_code=True), [0], {})
    vocabulary = Vocabulary(table.by_name)
    for key, value in overrides.items():
        if name := vocabulary.find(key):
            frame.cells[name] = [value]
        else:
            message = f"There is no setting {quoted(key)}. {did_you_mean(canonical(str(key)), table.by_name)}"
            findings.faults.append(Fault(message, value=value))
    return frame


def _at(frame: Frame, message: str, entry: Entry) -> Fault:
    key = quoted(entry.key).strip('"')
    return Fault(message, frame.sheet.file, frame.origin.sheet, entry.row, key, entry.value)


def _review_unknown(frame: Frame, entries: list[Entry], findings: Findings) -> None:
    vocabulary = Vocabulary(column.name for column in frame.table.columns if not column.added)
    absent = [name for name in frame.table.by_name if is_empty(frame.cells.get(name, ()))]
    ignored = []
    for entry in entries:
        if meant := vocabulary.meant(str(entry.key), absent):
            message = f"There is no setting {quoted(entry.key)}. Did you mean {meant}?"
            findings.faults.append(_at(frame, message, entry))
            frame.misspelt[str(entry.key)] = [entry.value]
        else:
            near = near_name(str(entry.key), [name for name in absent if frame.table.by_name[name].added])
            ignored.append(quoted(entry.key) + (f" (did you mean {near}?)" if near else ""))
    if ignored:
        message = (
            f"{'These settings are' if ignored[1:] else 'This setting is'} ignored: {show_list(ignored)}."
        )
        findings.notices.append(frame.fault(message))


def _entries(sheet: Sheet, vocabulary: Vocabulary, planners: Collection[str]) -> list[Entry]:
    if sheet.fault:
        raise InputError([sheet.fault])
    cells, first_row = sheet.lines, sheet.first_row
    if sheet.records is not None:
        header = list(dict.fromkeys(chain.from_iterable(sheet.records)))
        if len(sheet.records) == 1 and not (any(map(_KEY.find, header)) and any(map(_VALUE.find, header))):
            return [Entry(key, value) for key, value in sheet.records[0].items()]
        limits.limit_table(len(sheet.records), len(header), sheet.file, sheet.name)
        cells, first_row = [header, *([row.get(key) for key in header] for row in sheet.records)], 0
    lines = [(row, line) for row, line in enumerate(cells, first_row) if not is_empty(line)]
    known = [
        (i, at) for i, (_, line) in enumerate(lines) for at, cell in enumerate(line) if vocabulary.find(cell)
    ]
    if not known:
        return [Entry(line[0], _cell(line, 1), row) for row, line in lines]
    (top, in_row), (left, in_column) = (
        Counter(places).most_common(1)[0] for places in zip(*known, strict=True)
    )
    above_planner = any(
        vocabulary.find(lines[i][1][at]) == "problem" and canonical(str(_cell(line, at))) in planners
        for i, at in known
        for _, line in lines[i + 1 : i + 2]
    )
    if above_planner or in_row > in_column:
        return _across(sheet, lines[top:])
    return _down(sheet, lines, left, min(i for i, at in known if at == left))


def _across(sheet: Sheet, lines: Lines) -> list[Entry]:
    if len(lines) > 2:
        message = "With their names in a row, the settings take one row of values. Delete the others."
        raise InputError([Fault(message, sheet.file, sheet.name, lines[2][0])])
    row, values = lines[1] if len(lines) > 1 else (lines[0][0], ())
    if sheet.separator and not is_empty(values[len(lines[0][1]) :]):
        raise _split_value(sheet, row, values)
    return [Entry(key, _cell(values, at), row) for at, key in enumerate(lines[0][1]) if not is_blank(key)]


def _down(sheet: Sheet, lines: Lines, keys: int, first: int) -> list[Entry]:
    """The values stand under the header `value`, or else in the next column that has any."""
    headed = [(i, at) for i in range(first) for at, cell in enumerate(lines[i][1]) if _VALUE.find(cell)]
    beside = [
        at for _, line in lines[first:] for at, cell in enumerate(line) if at > keys and not is_blank(cell)
    ]
    header, values = headed[-1] if headed else (-1, min(beside, default=keys + 1))
    if not headed and first and _KEY.find(_cell(lines[first - 1][1], keys)):
        lines = lines[: first - 1] + lines[first:]
    may_split = sheet.separator == "," and (not headed or is_blank(_cell(lines[header][1], values + 1)))
    entries = []
    for row, line in lines[header + 1 :]:
        value = _cell(line, values)
        if may_split and f"{value}"[-1:].isdigit() and f"{_cell(line, values + 1)}"[:1].isdigit():
            raise _split_value(sheet, row, line)
        entries += (
            [] if is_blank(_cell(line, keys)) else [Entry(line[keys], value, row, _cell(line, values + 1))]
        )
    return entries


def _split_value(sheet: Sheet, row: int, line: Sequence[Any]) -> InputError:
    text = quoted(sheet.separator.join(line))
    message = (
        f"The row {text} has a cell too many. Put quotes around a value that holds {quoted(sheet.separator)}."
    )
    return InputError([Fault(message, sheet.file, sheet.name, row)])


def _cell(line: Sequence[Any], at: int) -> Any:
    return line[at] if at < len(line) else None
