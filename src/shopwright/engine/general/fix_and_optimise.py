"""Large neighbourhood search: free some variables, fix the rest at the incumbent, and let HiGHS solve that.

The incumbent may break rows. Each of those then gets a slack whose penalty rises until none is broken.
"""

import math
import time
from collections.abc import Callable
from typing import Any

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.formulation import Formulation
from shopwright.engine.general.neighbourhoods import Neighbourhoods, Relaxation, Structure
from shopwright.engine.highs import Answer, completed, run_mip
from shopwright.engine.matrix import Matrix
from shopwright.engine.search import Search
from shopwright.engine.solver import Solver

_AIM_SECONDS = 0.3  # for one subproblem; it grows as the search stalls
_STALLED = 25  # subproblems without a gain
_PENALTY_GROWTH = 1.2  # with each subproblem, and each tenth of a second
_SUBPROBLEM: dict[str, Any] = {
    "mip_rel_gap": 1e-6,
    "mip_abs_gap": 0.0,
    "mip_allow_restart": False,
    # A subproblem is small and has a start, so these take longer than they save.
    "mip_heuristic_run_feasibility_jump": False,
    "mip_detect_symmetry": False,
    "mip_pscost_minreliable": 0,
}


class FixAndOptimise:
    def __init__(
        self, formulation: Formulation, structure: Structure, relaxation: Relaxation | None, search: Search
    ) -> None:
        self._formulation, self._structure, self._search = formulation, structure, search
        self._matrix = matrix = structure.matrix
        self._neighbourhoods = Neighbourhoods(structure, relaxation, search.seed)
        self._values = self._shared = matrix.rounded(np.zeros(len(matrix.cost)))
        self._excess = matrix.excess(self._values)
        self._penalties = _unit_costs(matrix)
        if relaxation is not None:
            self._penalties = np.where(relaxation.multipliers > 0, relaxation.multipliers, self._penalties)
        self._most_penalties = 1e6 * self._penalties
        self._known_value: float | None = None  # of the best plan that this search has seen
        self._is_offered, self._next_offer, self._failures = True, 0.0, 0
        self._follow()

    def begin_at(self, values: Floats) -> None:
        """Go on from these values, valid or not."""
        self._move_to(self._filled(values))
        self._shared = self._values

    def feasible_values(self) -> Floats | None:
        self._follow()
        return None if self._excess.any() else self._values

    @property
    def is_stalled(self) -> bool:
        return self._failures >= _STALLED or not len(self._structure.whole)

    def improve(self, seconds: float, until: Callable[[], bool] = lambda: False) -> None:
        search, end = self._search, self._search.elapsed + seconds
        self._failures = 0
        while search.running and search.elapsed < end and len(self._structure.whole) and not until():
            self._follow()
            self._step()
            if search.elapsed >= self._next_offer or search.remaining < 1:
                self._offer()
        self._offer()

    def _step(self) -> None:
        began, before = time.monotonic(), self._merit(self._values)
        neighbourhood, was_broken = self._neighbourhoods.choose(), self._excess.any()
        aim = min(_AIM_SECONDS * (1 + self._failures / 10), self._search.time_limit / 20)
        free = self._neighbourhoods.free(neighbourhood, self._values, self._excess != 0)
        if neighbourhood.relaxes_quantities:
            answer, values = self._solve_relaxed(free, before, 2 * aim)
        else:
            answer, values = self._solve(self._matrix, free, self._values, 2 * aim)
        gain = 0.0 if values is None else before - self._merit(values)
        if values is not None and gain >= -1e-12 * abs(before):
            self._move_to(values)
        gain = gain if gain > 1e-9 * abs(before) else 0.0
        self._failures = 0 if gain else self._failures + 1
        seconds = time.monotonic() - began
        neighbourhood.learn(gain, seconds, aim, answer.status != "stopped")
        grown = np.minimum(
            self._penalties * _PENALTY_GROWTH ** min(1 + 10 * seconds, 8), self._most_penalties
        )
        self._penalties = np.where(self._excess != 0, grown, self._penalties)
        if was_broken and not self._excess.any():
            self._neighbourhoods.forget_gains()

    def _solve(
        self, matrix: Matrix, free: Ints, start: Floats, seconds: float, **options: Any
    ) -> tuple[Answer, Floats | None]:
        model, rows = matrix.restricted(free, start)
        broken = np.flatnonzero(self._excess[rows])
        excess = self._excess[rows[broken]]
        model = model.with_slacks(broken, -np.sign(excess), self._penalties[rows[broken]], np.abs(excess))
        solver = Solver(model.changed(offset=0.0), seed=self._search.seed, **_SUBPROBLEM | options)
        answer = run_mip(solver, self._search, np.append(start[free], np.abs(excess)), seconds)
        if answer.values is None:
            return answer, None
        values = start.copy()
        values[free] = answer.values[: len(free)]
        return answer, matrix.rounded(values)

    def _solve_relaxed(self, free: Ints, merit: float, seconds: float) -> tuple[Answer, Floats | None]:
        """Choose the switches with fractional quantities, and then make those whole."""
        matrix, quantities = self._matrix, free[~self._structure.is_switch[free]]
        relaxed = matrix.changed(whole=self._structure.is_switch)
        answer, values = self._solve(relaxed, free, self._values, seconds, mip_rel_gap=1e-4)
        same = values is None or np.array_equal(values[relaxed.whole], self._values[relaxed.whole])
        if values is None or self._merit(values) >= merit or (same and self._failures % 5):
            return answer, None
        near = matrix.changed(
            lower=np.where(matrix.whole, np.maximum(matrix.lower, np.floor(values) - 2), matrix.lower),
            upper=np.where(matrix.whole, np.minimum(matrix.upper, np.ceil(values) + 2), matrix.upper),
        )
        return answer, self._solve(near, quantities, values, seconds, mip_rel_gap=1e-4)[1]

    def _merit(self, values: Floats) -> float:
        """The cost, and the penalties of broken rows. Infinite if a row that holds would break."""
        excess = np.abs(self._matrix.excess(values))
        if (excess[self._excess == 0] > 1e-5).any():
            return math.inf
        return self._matrix.objective(values) + float(self._penalties @ (excess * (self._excess != 0)))

    def _move_to(self, values: Floats) -> None:
        excess = self._matrix.excess(values)
        self._values, self._excess = values, np.where(np.abs(excess) > 1e-5, excess, 0.0)
        self._is_offered = bool(self._excess.any())

    def _offer(self) -> None:
        """Building and checking a large plan takes long, so offers keep a distance."""
        if self._is_offered:
            return
        search, began = self._search, time.monotonic()
        self._is_offered = True
        sign = -1 if self._formulation.milp.maximise else 1
        value = self._formulation.value(sign * self._matrix.objective(self._values))
        if not search.improves(value):
            return
        if search.attempt(self._formulation.to_plan(self._values)) is not None:
            self._known_value = None  # it lay on the solver's tolerance: go back to a checked plan
        elif search.best_value is not None and math.isclose(search.best_value, value):
            # Otherwise it is read back, as when the model paid for a setup that the plan does not use.
            self._known_value, self._shared = search.best_value, self._values
        self._next_offer = search.elapsed + 5 * (time.monotonic() - began)

    def _follow(self) -> None:
        """Take up a better plan of any worker, and add this worker's own changes to it where they fit."""
        search, matrix = self._search, self._matrix
        if search.best_value == self._known_value or (plan := search.shared_plan()) is None:
            return
        is_lost, self._known_value = self._known_value is None, search.best_value
        theirs = self._filled(self._formulation.values_of(plan))
        crossed, self._shared = theirs + self._values - self._shared, theirs
        candidates = [each for each in (theirs, crossed) if matrix.admits(each)]
        if not self._excess.any() and not is_lost:
            candidates.append(self._values)
        best = min(candidates, key=matrix.objective, default=theirs if self._excess.any() else self._values)
        is_mending = self._excess.any() and not is_lost and self._merit(self._values) < matrix.objective(best)
        if best is not self._values and not is_mending:
            self._move_to(best)
            self._failures = 0

    def _filled(self, values: Floats) -> Floats:
        """Within bounds, and with the variables that a plan leaves open worked out."""
        matrix, unknown = self._matrix, np.flatnonzero(np.isnan(values))
        values = np.clip(values, matrix.lower, matrix.upper)
        if not len(unknown):
            return matrix.rounded(values)
        if (valid := completed(matrix, values, self._search, self._search.remaining / 10)) is not None:
            return valid
        values = matrix.rounded(np.nan_to_num(values))
        kept, self._excess = self._excess, matrix.excess(values)
        penalties, self._penalties = self._penalties, 1e3 * self._penalties
        best = self._solve(matrix, unknown, values, self._search.remaining / 10, mip_rel_gap=0.01)[1]
        self._excess, self._penalties = kept, penalties
        return values if best is None else best


def _unit_costs(matrix: Matrix) -> Floats:
    """For each row, a low guess of what it costs to move it by one unit."""
    costs = np.abs(matrix.cost[matrix.cost != 0])
    count = np.maximum(np.bincount(matrix.rows, minlength=len(matrix.row_lower)), 1)
    mean = np.bincount(matrix.rows, np.abs(matrix.coefficients), len(count)) / count
    return 0.1 * (np.median(costs) if len(costs) else 1.0) / np.where(mean > 0, mean, 1)
