"""Reading a plan against its problem."""

from dataclasses import replace

from shopwright.tables.book import Book, Sheet
from shopwright.tables.collector import collector_paused
from shopwright.tables.columns import Columns, as_rows, type_frame
from shopwright.tables.context import Context
from shopwright.tables.conventions import Conventions
from shopwright.tables.faults import Fault, InputError
from shopwright.tables.findings import Findings
from shopwright.tables.frame import Frame
from shopwright.tables.layout import lay_out
from shopwright.tables.outdated import drop_outdated, rebase, with_date_columns
from shopwright.tables.parsed import Tables
from shopwright.tables.references import Names, resolve
from shopwright.tables.schema import LOCKED, Column, Kind, Past, Plan, Row, Table
from shopwright.tables.sheets import find_sheets
from shopwright.tables.sole import fill_plan
from shopwright.tables.step_sizes import on_step
from shopwright.tables.wording import quoted, show_list
from shopwright.tables.year_labels import date_year_labels


@collector_paused()
def read_plan(book: Book, tables: Tables) -> Plan:
    """Every table of a plan, typed. Whether its rows make sense together is for the checker to say."""
    return _read(book, tables, None)


@collector_paused()
def read_start(book: Book, tables: Tables) -> tuple[Plan, list[Fault]]:
    """What still applies of an earlier plan, on the problem's clock, with notices on what does not."""
    changes = Findings()
    return _read(book, tables, changes), changes.notices


def _declared(table: Table, past: Past) -> Table:
    return replace(table, columns=(*(replace(column, past=past) for column in table.columns), LOCKED))


def _read(book: Book, tables: Tables, changes: Findings | None) -> Plan:
    """With `changes` to note them in, outdated rows are left out rather than refused."""
    book, findings = book.plan or book, Findings()
    past = Past.DROPPED if changes else Past.REFUSED
    declared = {table.name: _declared(table, past) for table in tables.schema.plan}
    if changes and tables.calendar:
        declared = {name: with_date_columns(table) for name, table in declared.items()}
    sheets = find_sheets(book, declared, findings) or _lone_sheet(book, list(declared.values()))
    if not sheets:
        others = show_list(quoted(sheet.name) for sheet in book.sheets) or "nothing"
        message = f"There is no plan here: it needs {show_list(declared, joint='or')}, and holds {others}."
        raise InputError([Fault(message, book.file)])
    names = _problem_names(tables)
    every_name = {name for column in names.values() for name in column}
    frames = [lay_out(sheet, declared[name], findings, every_name) for name, sheet in sheets.items()]
    conventions = Conventions(filter(None, frames), findings)
    context = Context.on(tables.calendar, tables.settings.get("time_unit"))
    plan: Plan = {name: [] for name in declared}
    date_year_labels(filter(None, frames), tables.calendar, findings, bare=False)
    read = [(frame, type_frame(frame, context, conventions, findings)) for frame in filter(None, frames)]
    if changes and tables.calendar:
        rebase(read, tables.calendar, changes)
    for frame, typed in read:
        fill_plan(tables, frame, typed, findings)
        for column in frame.table.columns:
            if column.kind in (Kind.NAME, Kind.NAMES):
                _respell(frame, column, typed, names, Findings() if changes else findings)
            elif column.kind is Kind.MOMENT and tables.time_step.denominator > 1:
                times = typed[column.name]
                times[:] = [on_step(t, tables.time_step) if isinstance(t, float) else t for t in times]
        if changes:
            drop_outdated(frame, typed, tables, names, changes)
        plan[frame.table.name] = _rows(typed)
    findings.refuse_any()
    return plan


def _lone_sheet(book: Book, declared: list[Table]) -> dict[str, Sheet]:
    """One sheet under any name is the plan's table whose header it has."""
    if len(book.sheets) != 1:
        return {}
    fitting = []
    for table in declared:
        trial = Findings()
        frame = lay_out(book.sheets[0], table, trial, ())
        required = {column.name for column in table.columns if column.required}
        if frame and not frame.moved and required <= set(frame.cells):
            fitting.append(table.name)
    return {fitting[0]: book.sheets[0]} if len(fitting) == 1 else {}


def _problem_names(tables: Tables) -> dict[str, dict[str, None]]:
    return {
        f"{table.name}.{column.name}": dict.fromkeys(row[column.name] for row in tables[table.name])
        for table in tables.schema.tables
        for column in table.columns
        if column.kind is Kind.NAME
    }


def _respell(
    frame: Frame, column: Column, typed: Columns, names: dict[str, dict[str, None]], findings: Findings
) -> None:
    values = typed[column.name]
    if column.refers and set(column.refers) <= set(names):
        resolve(frame, column, values, Names(name for t in column.refers for name in names[t]), findings)
        return
    # The planner derives further names of this kind, so an unknown one is left to its checker.
    known = Names(name for target in names if target.endswith(f".{column.name}") for name in names[target])
    values[:] = [(isinstance(value, str) and known.find(value)) or value for value in values]


def _rows(typed: Columns) -> list[Row]:
    locked = typed.pop(LOCKED.name)
    pairs = zip(as_rows(typed), locked, strict=True)
    return [row | {LOCKED.name: True} if is_locked else row for row, is_locked in pairs]
