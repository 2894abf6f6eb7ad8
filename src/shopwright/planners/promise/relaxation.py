"""The model's linear relaxation: a bound, a price for every resource, and a plan to round."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.highs import run_lp
from shopwright.engine.search import Search
from shopwright.planners.promise.milp import PooledModel
from shopwright.planners.promise.problem import totals

TOLERANCE = 1e-7  # well inside the checker's


@dataclass(frozen=True)
class Matrix:
    """The model's figures, with its terms sorted by column."""

    profit: Floats
    most: Floats
    lower: Floats
    upper: Floats
    starts: Ints
    rows: Ints
    coefficients: Floats

    @cached_property
    def columns(self) -> Ints:
        return np.repeat(np.arange(len(self.profit)), np.diff(self.starts))

    def activity(self, values: Floats) -> Floats:
        return totals(self.rows, self.coefficients * values[self.columns], len(self.lower))

    def admits(self, values: Floats) -> bool:
        activity = self.activity(values)
        excesses = (-values, values - self.most, self.lower - activity, activity - self.upper)
        return all((excess <= TOLERANCE).all() for excess in excesses)


@dataclass(frozen=True)
class Relaxation:
    model: PooledModel
    matrix: Matrix
    values: Floats
    reduced_profit: Floats  # by column
    prices: Floats  # by row

    def rounded(self) -> Floats:
        """The nearest whole counts that add up. They may overload a station or a material a little."""
        layout, variables = self.model.layout, self.model.variables
        slots, shares = layout.slots, self.values[variables.take]
        # Rounding up could pass a max_work, and nothing else could make up for that.
        lift = np.where(layout.capped[layout.bundles.order], 1e-6, 0.5)
        accepted = np.floor(totals(layout.takes.bundle, shares) + lift)
        taken = _apportioned(accepted, layout.takes.bundle, shares)
        pooled = totals(slots.pool, taken[slots.take] * slots.units)
        supplied = _apportioned(pooled, layout.supplies.pool, self.values[variables.supply])
        return self.model.completed(taken, supplied)


def relax(model: PooledModel, search: Search, seconds: float) -> Relaxation | None:
    """Reports the bound, or that no plan exists. None in that case, and when time runs out."""
    highs = model.milp.highs(relax=True, presolve="off")
    answer = run_lp(highs, search, seconds)
    if answer.status == "infeasible":
        search.infeasible()
    if answer.status != "optimal" or answer.values is None or answer.bound is None:
        return None
    search.bound(answer.bound)
    solution = highs.getSolution()
    duals = np.array(solution.col_dual), np.array(solution.row_dual)
    return Relaxation(model, _matrix(highs.getLp()), answer.values, *duals)


def _matrix(lp: Any) -> Matrix:
    terms = lp.a_matrix_
    return Matrix(
        np.array(lp.col_cost_),
        np.array(lp.col_upper_),
        np.array(lp.row_lower_),
        np.array(lp.row_upper_),
        np.array(terms.start_, np.int64),
        np.array(terms.index_, np.int64),
        np.array(terms.value_),
    )


def _apportioned(wholes: Floats, group: Ints, shares: Floats) -> Floats:
    """Splits each group's whole total among its members, which stand together, in line with their shares."""
    shares = np.maximum(shares, 1e-9)
    exact = shares * (wholes / totals(group, shares))[group]
    return np.diff(np.rint(exact.cumsum()), prepend=0.0)
