"""Writing a result to a file."""

import json
from collections.abc import Iterable
from pathlib import Path

from shopwright._library.alternatives import MOST_SECONDS_EACH, with_alternatives
from shopwright._library.options import Options
from shopwright.records.outcome import Outcome
from shopwright.report import summary
from shopwright.tables import writing
from shopwright.tables.faults import InputError

_SUFFIXES = (".xlsx", ".json", ".html", ".htm", "")


def ensure_savable(path: Path, inputs: Iterable[Path]) -> None:
    if path.suffix.lower() not in _SUFFIXES and not path.is_dir():
        raise InputError(f"Cannot write {path.name}: end it in .xlsx, .json or .html, or name a folder.")
    writing.ensure_writable(path, inputs)


def save(result: Outcome, path: Path) -> None:
    ensure_savable(path, result.problem._inputs)
    match path.suffix.lower():
        case ".json":
            writing.write_text(path, json.dumps(result.to_dict(), ensure_ascii=False) + "\n")
        case ".html" | ".htm":
            writing.write_text(path, report_page(result))
        case _:
            tables = (result.plan or {}) | summary.side_tables(result)
            writing.write_plan(path, result.problem._planner.schema, tables, summary.sheet_lines(result))


def report_page(result: Outcome) -> str:
    """The report, with the planner's what-ifs priced first if the solve did not do that."""
    from shopwright.report.page import result_page

    if result.alternatives is None:
        variants = result.problem._planner.alternatives(result.problem._model)
        result = with_alternatives(
            result, variants, MOST_SECONDS_EACH * len(variants), Options(seed=result.seed)
        )
    return result_page(result)
