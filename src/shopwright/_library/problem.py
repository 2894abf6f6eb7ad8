"""Reading a problem."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from shopwright.engine.diagnosis import Change, apply_changes
from shopwright.engine.planner import Planner
from shopwright.limits.binding import with_limits
from shopwright.planners import NAMES, planner_named
from shopwright.records.problem import Problem
from shopwright.risk.uncertainty import read_uncertainty
from shopwright.tables import reading
from shopwright.tables.mapping.form import MapSource
from shopwright.tables.parsed import Tables

Source = str | os.PathLike[str] | Mapping[str, Any]


def read(
    source: Source | Sequence[str | os.PathLike[str]] | Problem,
    *,
    settings: Mapping[str, Any] | None = None,
    encoding: str | None = None,
    map: MapSource | None = None,
) -> Problem:
    """Read a workbook, a CSV folder or zip, a JSON file, or a dict of rows or data frames.

    With a mapping as `map`, the source is another system's export, and may be a list of files.
    `settings` override the source's own. Raises InputError, which lists every fault with its place.
    """
    if isinstance(source, Problem):
        if not settings:
            return source
        path, source, map = source._path, source.to_dict(), None
    else:
        path = Path(source).absolute() if isinstance(source, str | os.PathLike) else None
    if map is None:
        book = reading.load(source, encoding)
    else:
        from shopwright._library.mapping import load_mapped

        book = load_mapped(source, encoding, map)
    planner = planner_named(reading.planner_name(book, NAMES, settings))
    return _built(planner, reading.read_tables(book, planner.schema, settings), path)


def changed(problem: Problem, changes: list[Change]) -> Problem:
    planner = problem._planner.without_limits or problem._planner
    book = reading.load(apply_changes(problem.to_dict(), changes))
    return _built(planner, reading.read_tables(book, planner.schema), problem._path)


def _built(planner: Planner, tables: Tables, path: Path | None) -> Problem:
    model = planner.build(tables)
    uncertainty = read_uncertainty(planner.risk, tables)
    return Problem(with_limits(planner, tables, model), tables, model, path, uncertainty.sources)
