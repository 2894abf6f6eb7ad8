"""Runs HiGHS on a search's clock, streaming its plans and bounds out."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import highspy
import numpy as np

from shopwright.engine.arrays import Floats
from shopwright.engine.goal import relative_gap
from shopwright.engine.matrix import Matrix
from shopwright.engine.milp import Milp
from shopwright.engine.search import Search
from shopwright.engine.solver import Solver
from shopwright.tables.schema import Plan

Status = Literal["optimal", "stopped", "infeasible", "unbounded"]
_Model = highspy.HighsModelStatus
_FEASIBLE = int(highspy.SolutionStatus.kSolutionStatusFeasible)
# Presolve is the likeliest cause of these, so they are believed only without it.
_DOUBTFUL = (
    _Model.kInfeasible,
    _Model.kUnboundedOrInfeasible,
    _Model.kPresolveError,
    _Model.kSolveError,
    _Model.kPostsolveError,
    _Model.kUnknown,
)
_STRICT: dict[str, Any] = {"mip_feasibility_tolerance": 1e-9, "primal_feasibility_tolerance": 1e-9}
_MARGIN = 1e-6
_COMPLETING_NODES = 500


@dataclass(frozen=True)
class Answer:
    status: Status
    values: Floats | None = None  # the best feasible point found
    objective: float | None = None
    bound: float | None = None  # of the model that was solved


def solve_exactly(
    milp: Milp | Matrix,
    search: Search,
    to_plan: Callable[[Floats], Plan],
    start: Floats | None = None,
    seconds: float = math.inf,
    value: Callable[[float], float] = float,
    **options: Any,
) -> Answer:
    """Solve a model that admits an optimal plan: its plans, bounds and infeasibility all go to the search.

    `value` maps the model's objective to the plan's. Should the model's optimum fail its check or fall short
    of its bound, it is solved again with stricter tolerances, and last with a margin in the rows at fault.
    """
    matrix, until = milp.matrix() if isinstance(milp, Milp) else milp, search.elapsed + seconds
    options = {"mip_rel_gap": search.gap / 2, "mip_abs_gap": 0.0} | options
    broken: list[str | None] = [None]

    def run(model: Matrix, start: Floats | None, proves: bool = True, **stricter: Any) -> Answer:
        return run_mip(
            Solver(model, seed=search.seed, **options | stricter),
            search,
            start,
            until - search.elapsed,
            lambda values: broken.append(search.attempt(to_plan(values))),
            (lambda bound: search.bound(value(bound))) if proves else None,
        )

    def falls_short(answer: Answer) -> bool:
        if answer.status != "optimal" or answer.bound is None or not search.running:
            return False
        gap = relative_gap(search.verdict.objective if search.verdict else None, value(answer.bound))
        return gap is None or gap > max(search.gap, 2 * options["mip_rel_gap"])

    answer = run(matrix, start)
    if answer.status == "infeasible":
        search.infeasible()
    if falls_short(answer) and answer.values is not None:
        again = run(_near(matrix, answer.values), start, **_STRICT)
        answer = answer if again.values is None else again
    if falls_short(answer) and broken[-1] and answer.values is not None:
        run(_with_margin(matrix, answer.values), None, proves=False, **_STRICT)
        if broken[-1] and search.running:
            search.fault(f"a plan failed its check and could not be mended: {broken[-1]}")
    return answer


def _near(matrix: Matrix, values: Floats) -> Matrix:
    """A relaxation in which costs far beyond this point's whole cost no longer drown the small ones."""
    most = 1e3 * float(np.abs(matrix.cost) @ np.abs(values))
    sign = -1 if matrix.maximise else 1
    drowning = (sign * matrix.cost > most) & (matrix.lower >= 0) & (most > 0)
    return matrix.changed(cost=np.where(drowning, sign * most, matrix.cost))


def _with_margin(matrix: Matrix, values: Floats) -> Matrix:
    """Draws in the sides of the inequalities that this point only just keeps."""
    activity = matrix.activity(matrix.rounded(values))
    margin = _MARGIN * np.maximum(1, np.abs(activity)) * (matrix.row_upper > matrix.row_lower)
    margin *= activity != np.rint(activity)  # sums of whole numbers are exact
    at_upper, at_lower = activity > matrix.row_upper - margin, activity < matrix.row_lower + margin
    return matrix.changed(
        row_upper=matrix.row_upper - margin * at_upper, row_lower=matrix.row_lower + margin * at_lower
    )


def completed(matrix: Matrix, values: Floats, search: Search, seconds: float = math.inf) -> Floats | None:
    """A feasible point that agrees with `values` wherever they are not NaN, if one is soon found."""
    unknown = np.flatnonzero(np.isnan(values))
    values = np.nan_to_num(values)
    if len(unknown):
        rest = Solver(matrix.restricted(unknown, values)[0], mip_max_nodes=_COMPLETING_NODES)
        found = _run(rest, search, min(seconds, search.remaining), recheck=False).values
        if found is None:
            return None
        values[unknown] = np.where(matrix.whole[unknown], np.rint(found), found)
    return values if matrix.admits(values) else None


def run_mip(
    highs: Solver,
    search: Search,
    start: Floats | None = None,
    seconds: float = math.inf,
    on_values: Callable[[Floats], object] | None = None,
    on_bound: Callable[[float], object] | None = None,
) -> Answer:
    """Branch and bound for at most `seconds`. Nothing reaches the search but through the two hooks.

    Pass `search.bound` only for a relaxation of the whole problem: a restricted model gives no bound.
    A `start` may leave variables open, as NaN.
    """

    def improved(event: Any) -> None:
        if on_values is not None:
            on_values(np.array(event.data_out.mip_solution))

    def polled(event: Any) -> None:
        if on_bound is not None:
            on_bound(highs.in_money(event.data_out.mip_dual_bound))
        event.interrupt(not search.running)

    until = search.elapsed + seconds
    # Left to complete a start, HiGHS would solve a restricted model, and report that model's bounds.
    if start is not None and (start := completed(highs.matrix, start, search, seconds / 2)) is not None:
        highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), np.asarray(start, float))
    highs.cbMipImprovingSolution.subscribe(improved)
    highs.cbMipInterrupt.subscribe(polled)
    try:
        answer = _run(highs, search, min(until - search.elapsed, search.remaining), recheck=True)
    finally:
        highs.cbMipImprovingSolution.unsubscribe(improved)
        highs.cbMipInterrupt.unsubscribe(polled)
    if on_values is not None and answer.values is not None:
        on_values(answer.values)
    if on_bound is not None and answer.bound is not None:
        on_bound(answer.bound)
    return answer


def run_lp(highs: Solver, search: Search, seconds: float = math.inf, recheck: bool = True) -> Answer:
    """Solve an LP, from its last basis if it has one. Duals stay in `highs.getSolution()`.

    Without `recheck`, "infeasible" comes sooner but is no proof.
    """
    return _run(highs, search, min(seconds, search.remaining), recheck, is_lp=True)


def _run(highs: Solver, search: Search, seconds: float, recheck: bool, is_lp: bool = False) -> Answer:
    if seconds <= 0:
        return Answer("stopped")
    # HiGHS holds an LP's limit against all the time this instance has ever run.
    highs.setOptionValue("time_limit", float(seconds + (highs.getRunTime() if is_lp else 0.0)))
    highs.run()
    if recheck and highs.getModelStatus() in _DOUBTFUL:
        presolve = highs.getOptionValue("presolve")[1]
        highs.setOptionValue("presolve", "off")
        answer = _run(highs, search, min(seconds, search.remaining), False, is_lp)
        highs.setOptionValue("presolve", presolve)
        return answer
    return _answer(highs)


def _answer(highs: Solver) -> Answer:
    status, info = highs.getModelStatus(), highs.getInfo()
    if status == _Model.kModelEmpty:
        lp = highs.getLp()
        if any(low > 0 or high < 0 for low, high in zip(lp.row_lower_, lp.row_upper_, strict=True)):
            return Answer("infeasible")
        return Answer("optimal", np.zeros(0), highs.in_money(lp.offset_), highs.in_money(lp.offset_))
    if status == _Model.kInfeasible:
        return Answer("infeasible")
    if status == _Model.kUnbounded:
        return Answer("unbounded")
    optimal = status == _Model.kOptimal
    objective = highs.in_money(info.objective_function_value)
    if info.mip_node_count < 0:
        bound = objective if optimal else None
    elif math.isfinite(info.mip_dual_bound) and status not in _DOUBTFUL:
        bound = highs.in_money(info.mip_dual_bound)
    else:
        bound = None
    if not optimal and int(info.primal_solution_status) != _FEASIBLE:
        return Answer("stopped", bound=bound)
    values = np.array(highs.getSolution().col_value)
    return Answer("optimal" if optimal else "stopped", values, objective, bound)
