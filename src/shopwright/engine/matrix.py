"""A finished model as arrays, and the smaller models that fixing some of its variables leaves."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from shopwright.engine.arrays import Flags, Floats, Ints

_SLACK = 1e-7  # within the solver's own tolerance, so that it accepts what passes here


@dataclass(frozen=True)
class Matrix:
    """The entries are sorted by column: those of column j run from `starts[j]` to `starts[j + 1]`."""

    maximise: bool
    offset: float
    cost: Floats
    lower: Floats
    upper: Floats
    whole: Flags
    row_lower: Floats
    row_upper: Floats
    starts: Ints
    rows: Ints
    coefficients: Floats

    @cached_property
    def columns(self) -> Ints:
        """Of each entry."""
        return np.repeat(np.arange(len(self.cost)), np.diff(self.starts))

    def objective(self, values: Floats) -> float:
        return float(self.offset + self.cost @ values)

    def activity(self, values: Floats) -> Floats:
        weights = self.coefficients * values[self.columns]
        return np.bincount(self.rows, weights, len(self.row_lower)).astype(float)

    def excess(self, values: Floats) -> Floats:
        """How far each row lies above its upper side, or below its lower one. 0 where it holds."""
        activity = self.activity(values)
        excess = activity - np.clip(activity, self.row_lower, self.row_upper)
        return np.where(np.abs(excess) > _SLACK + 1e-13 * np.abs(activity), excess, 0.0)

    def admits(self, values: Floats) -> bool:
        within = (self.lower - _SLACK <= values) & (values <= self.upper + _SLACK)
        rounded = np.abs(values - np.rint(values))[self.whole] <= _SLACK
        return bool(within.all() and rounded.all() and not self.excess(values).any())

    def rounded(self, values: Floats) -> Floats:
        return np.clip(np.where(self.whole, np.rint(values), values), self.lower, self.upper)

    def changed(self, **fields: Any) -> "Matrix":
        return replace(self, **fields)

    def minimising(self) -> "Matrix":
        return (
            replace(self, maximise=False, offset=-self.offset, cost=0.0 - self.cost)
            if self.maximise
            else self
        )

    def restricted(self, free: Ints, values: Floats) -> tuple["Matrix", Ints]:
        """The model of the `free` variables, with all others at `values`, and the rows that it keeps."""
        fixed = values.copy()
        fixed[free] = 0
        counts = self.starts[free + 1] - self.starts[free]
        starts = np.append(0, counts.cumsum())
        entries = np.repeat(self.starts[free] - starts[:-1], counts) + np.arange(starts[-1])
        kept, rows = np.unique(self.rows[entries], return_inverse=True)
        used = self.activity(fixed)[kept]
        return Matrix(
            self.maximise,
            self.objective(fixed),
            self.cost[free],
            self.lower[free],
            self.upper[free],
            self.whole[free],
            self.row_lower[kept] - used,
            self.row_upper[kept] - used,
            starts,
            rows,
            self.coefficients[entries],
        ), kept

    def with_slacks(self, rows: Ints, signs: Floats, cost: Floats, upper: Floats) -> "Matrix":
        """With one more continuous variable in each of these rows."""
        return replace(
            self,
            cost=np.append(self.cost, cost),
            lower=np.append(self.lower, np.zeros(len(rows))),
            upper=np.append(self.upper, upper),
            whole=np.append(self.whole, np.zeros(len(rows), bool)),
            starts=np.append(self.starts, self.starts[-1] + 1 + np.arange(len(rows))),
            rows=np.append(self.rows, rows),
            coefficients=np.append(self.coefficients, signs),
        )
