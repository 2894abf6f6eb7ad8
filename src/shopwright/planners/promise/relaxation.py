"""The model's linear relaxation: a bound, a price for every resource, and a plan to round."""

from dataclasses import dataclass

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.highs import run_lp
from shopwright.engine.matrix import Matrix
from shopwright.engine.search import Search
from shopwright.planners.promise.milp import PooledModel
from shopwright.planners.promise.problem import totals


@dataclass(frozen=True)
class Relaxation:
    model: PooledModel
    matrix: Matrix
    values: Floats
    reduced_profit: Floats  # by column
    duals: Floats  # by row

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
    return Relaxation(model, highs.matrix, answer.values, *duals)


def _apportioned(wholes: Floats, group: Ints, shares: Floats) -> Floats:
    """Splits each group's whole total among its members, which stand together, in line with their shares."""
    shares = np.maximum(shares, 1e-9)
    exact = shares * (wholes / totals(group, shares))[group]
    return np.diff(np.rint(exact.cumsum()), prepend=0.0)
