"""HiGHS, spoken to in the user's money. This is the one place where costs are scaled.

Its tolerances are absolute, so it takes costs of 1e-7 for nothing and drowns in costs of 1e9. Scaling by a
power of two changes no digit.
"""

import math
from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike

from shopwright.engine.arrays import Floats
from shopwright.engine.matrix import Matrix

# Sizes of cost as HiGHS sees them.
_USUAL_MEDIAN, _AIMED_MEDIAN = (2.0**-4, 2.0**14), 16.0
_CLEAR, _VISIBLE, _LARGEST = 1e-3, 1e-5, 2.0**30
_DUST = 1e-12  # of the median: what subtracting two equal prices leaves
_IN_MONEY = ("objective_bound", "objective_target", "mip_abs_gap")


class Solver(highspy.Highs):
    """Quiet and single-threaded. `later_costs` are typical of those that will be set or added afterwards."""

    def __init__(
        self, matrix: Matrix, relax: bool = False, seed: int = 0, later_costs: ArrayLike = (), **options: Any
    ) -> None:
        super().__init__()
        self.matrix, self.scale = matrix, cost_scale(np.append(matrix.cost, later_costs))
        for option, value in ({"output_flag": False, "threads": 1, "random_seed": seed} | options).items():
            self.setOptionValue(option, value)
        seen = matrix if relax else _without_invisible_costs(matrix, self.scale)
        pass_model(self, seen.changed(whole=matrix.whole & (not relax)), self.scale)

    def setOptionValue(self, option: str, value: Any) -> Any:  # noqa: N802
        return super().setOptionValue(option, value * self.scale if option in _IN_MONEY else value)

    def changeColsCost(self, count: int, columns: Any, costs: ArrayLike) -> Any:  # noqa: N802
        return super().changeColsCost(count, columns, np.multiply(costs, self.scale))

    def addCol(self, cost: float, *column: Any) -> Any:  # noqa: N802
        return super().addCol(cost * self.scale, *column)

    def getSolution(self) -> Any:  # noqa: N802
        solution = super().getSolution()
        if self.scale != 1:
            solution.row_dual = np.divide(solution.row_dual, self.scale)
            solution.col_dual = np.divide(solution.col_dual, self.scale)
        return solution

    def in_money(self, value: float) -> float:
        """An objective or a bound that HiGHS reports."""
        return 0.0 if abs(value) < 1e-9 else value / self.scale


def cost_scale(costs: Floats) -> float:
    sizes = np.abs(costs[(costs != 0) & np.isfinite(costs)])
    if not len(sizes):
        return 1.0
    median = float(np.median(sizes))
    scale = 1.0 if _USUAL_MEDIAN[0] <= median <= _USUAL_MEDIAN[1] else _AIMED_MEDIAN / median
    scale = min(max(scale, _CLEAR / sizes[sizes > _DUST * median].min()), _LARGEST / sizes.max())
    return 2.0 ** round(math.log2(scale))


def pass_model(highs: highspy.Highs, matrix: Matrix, scale: float = 1.0) -> None:
    status = highs.passModel(
        len(matrix.cost),
        len(matrix.row_lower),
        len(matrix.rows),
        int(highspy.MatrixFormat.kColwise),
        int(highspy.ObjSense.kMaximize if matrix.maximise else highspy.ObjSense.kMinimize),
        matrix.offset * scale,
        matrix.cost * scale,
        matrix.lower,
        matrix.upper,
        matrix.row_lower,
        matrix.row_upper,
        matrix.starts.astype(np.int32),
        matrix.rows.astype(np.int32),
        matrix.coefficients,
        matrix.whole.astype(np.int32),
    )
    if status == highspy.HighsStatus.kError:
        raise ValueError("the figures lie too far apart for the solver")


def _without_invisible_costs(matrix: Matrix, scale: float) -> Matrix:
    """Costs that no one scale can show beside the largest count at their best, so that bounds hold."""
    best = np.where((matrix.cost > 0) != matrix.maximise, matrix.lower, matrix.upper)
    invisible = (np.abs(matrix.cost) * scale < _VISIBLE) & np.isfinite(best)
    offset = matrix.offset + float(matrix.cost[invisible] @ best[invisible])
    return matrix.changed(cost=np.where(invisible, 0.0, matrix.cost), offset=offset)
