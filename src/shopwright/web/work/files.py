"""Downloads, each as its name and its content."""

import tempfile
from collections.abc import Callable
from pathlib import Path

from shopwright._library.files import example
from shopwright.planners import planner_named
from shopwright.report.page import study_page
from shopwright.tables import writing
from shopwright.tables.schema import Data, Row
from shopwright.web.store import Store
from shopwright.web.work.results import ended, result_of
from shopwright.web.work.uploads import file_name
from shopwright.web.work.views import sweep_page

File = tuple[str, bytes]


def example_workbook(kind: str, name: str | None) -> File:
    problem = example(kind, name)
    return _written(f"{problem.kind}.xlsx", problem.write)


def problem_workbook(store: Store, number: int) -> File:
    """Errors and all, so that they can be corrected in a spreadsheet too."""
    problem = store.problems.get(number)
    return _workbook(f"{problem['name']}.xlsx", problem["kind"], problem["tables"])


def run_input(store: Store, number: int) -> File:
    """From its tables as they were stored, in which dates are dates."""
    run = store.runs.get(number)
    return _workbook(_name(run, "data.xlsx"), run["kind"], store.runs.document(number, "tables"))


def run_workbook(store: Store, number: int) -> File:
    run = ended(store, number)
    if run["task"] == "sweep":
        tables = sweep_page(store, number).tables
        return _written(_name(run, "sweep.xlsx"), lambda path: writing.write_sheets(path, tables))
    return _written(_name(run, "plan.xlsx"), result_of(store, number).write)


def run_report(store: Store, number: int) -> File:
    run = ended(store, number)
    name = _name(run, "report.html")
    if run["task"] == "sweep":
        return _written(name, lambda path: writing.write_text(path, study_page(*sweep_page(store, number))))
    return _written(name, result_of(store, number).write)


def _workbook(name: str, kind: str, tables: Data) -> File:
    planner = planner_named(kind)
    return _written(name, lambda path: writing.write_problem(path, planner.schema, tables, planner.decision))


def _name(run: Row, ending: str) -> str:
    return f"{run['problem_name']} run {run['id']} {ending}"


def _written(name: str, write: Callable[[Path], None]) -> File:
    name = file_name(name.replace(": ", " "))
    with tempfile.TemporaryDirectory(prefix="shopwright-") as folder:
        path = Path(folder, name)
        write(path)
        return name, path.read_bytes()
