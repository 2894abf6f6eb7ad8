"""A problem that has been read."""

import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from shopwright.engine.goal import Goal
from shopwright.engine.planner import Planner
from shopwright.risk.uncertainty import Source
from shopwright.tables.parsed import Tables
from shopwright.tables.schema import Data


@dataclass(frozen=True, repr=False, eq=False)
class Problem:
    """Validated tables, ready to solve. Made by `read`, `example` or `generate`."""

    _planner: Planner
    _tables: Tables
    _model: Any
    _path: Path | None = field(default=None)
    _uncertain: tuple[Source, ...] = ()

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
