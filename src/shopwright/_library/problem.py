"""Reading a problem."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from shopwright.limits.binding import with_limits
from shopwright.planners import NAMES, planner_named
from shopwright.records.problem import Problem
from shopwright.risk.uncertainty import read_uncertainty
from shopwright.tables import reading

Source = str | os.PathLike[str] | Mapping[str, Any]


def read(
    source: Source | Problem, *, settings: Mapping[str, Any] | None = None, encoding: str | None = None
) -> Problem:
    """Read a workbook, a CSV folder or zip, a JSON file, or a dict of rows or data frames.

    `settings` override the source's own. Raises InputError, which lists every fault with its place.
    """
    if isinstance(source, Problem):
        if not settings:
            return source
        path, source = source._path, source.to_dict()
    else:
        path = None if isinstance(source, Mapping) else Path(source).absolute()
    book = reading.load(source, encoding)
    planner = planner_named(reading.planner_name(book, NAMES, settings))
    tables = reading.read_tables(book, planner.schema, settings)
    model = planner.build(tables)
    uncertainty = read_uncertainty(planner.risk, tables)
    return Problem(with_limits(planner, tables, model), tables, model, path, uncertainty.sources)
