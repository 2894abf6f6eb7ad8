"""Reading a problem."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from shopwright.engine.goal import Goal
from shopwright.engine.planner import Planner
from shopwright.limits.binding import with_limits
from shopwright.planners import NAMES, planner_named
from shopwright.tables import reading
from shopwright.tables.parsed import Tables
from shopwright.tables.schema import Data

Source = str | os.PathLike[str] | Mapping[str, Any]


@dataclass(frozen=True, repr=False, eq=False)
class Problem:
    """Validated tables, ready to solve. Made by `read`, `example` or `generate`."""

    _planner: Planner
    _tables: Tables
    _model: Any
    _path: Path | None = field(default=None)

    @property
    def kind(self) -> str:
        """The planner's name."""
        return self._planner.name

    @property
    def notices(self) -> list[str]:
        """What is legal but worth a look, and what was ignored."""
        return [str(notice) for notice in self._tables.notices]

    def to_dict(self) -> Data:
        """A copy of the settings and tables, to change and `read` again."""
        return self._tables.to_data()

    def write(self, path: str | os.PathLike[str]) -> None:
        """Save as a commented .xlsx workbook, as .json, or (with no suffix) as a folder of CSV files."""
        from shopwright.tables import writing

        writing.ensure_writable(Path(path), self._inputs)
        writing.write_problem(Path(path), self._tables.schema, self.to_dict(), self._planner.decision)

    @property
    def _goal(self) -> Goal:
        return self._planner.goal(self._model)

    @property
    def _inputs(self) -> list[Path]:
        return [] if self._path is None else [self._path]

    def __repr__(self) -> str:
        sizes = ", ".join(f"{name}: {len(rows):,}" for name, rows in self._tables.rows.items())
        return f"<Problem {self.kind} ({sizes})>"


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
    return Problem(with_limits(planner, tables, model), tables, model, path)
