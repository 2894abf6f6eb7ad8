"""Runs HiGHS on a search's clock, streaming its plans and bounds out."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import highspy
import numpy as np

from shopwright.engine.arrays import Floats
from shopwright.engine.milp import Milp
from shopwright.engine.search import Search
from shopwright.tables.schema import Plan

Status = Literal["optimal", "stopped", "infeasible", "unbounded"]
_Model = highspy.HighsModelStatus
_FEASIBLE = int(highspy.SolutionStatus.kSolutionStatusFeasible)


@dataclass(frozen=True)
class Answer:
    status: Status
    values: Floats | None = None  # the best feasible point found
    objective: float | None = None
    bound: float | None = None  # of the model that was solved


def solve_exactly(
    milp: Milp,
    search: Search,
    to_plan: Callable[[Floats], Plan],
    start: Floats | None = None,
    seconds: float = math.inf,
    **options: Any,
) -> Answer:
    """Solve a model that admits every plan: its plans, bounds and infeasibility all go to the search."""
    options = {"mip_rel_gap": search.gap / 2, "mip_abs_gap": 0.0} | options
    highs = milp.highs(seed=search.seed, **options)
    answer = run_mip(
        highs, search, start, seconds, lambda values: search.offer(to_plan(values)), search.bound
    )
    if answer.status == "infeasible":
        search.infeasible()
    return answer


def run_mip(
    highs: highspy.Highs,
    search: Search,
    start: Floats | None = None,
    seconds: float = math.inf,
    on_values: Callable[[Floats], object] | None = None,
    on_bound: Callable[[float], object] | None = None,
) -> Answer:
    """Branch and bound for at most `seconds`. Nothing reaches the search but through the two hooks.

    Pass `search.bound` only for a relaxation of the whole problem: a restricted model gives no bound.
    """

    def improved(event: Any) -> None:
        if on_values is not None:
            on_values(np.array(event.data_out.mip_solution))

    def polled(event: Any) -> None:
        if on_bound is not None:
            on_bound(event.data_out.mip_dual_bound)
        event.interrupt(not search.running)

    if start is not None:
        highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), np.asarray(start, float))
    highs.cbMipImprovingSolution.subscribe(improved)
    highs.cbMipInterrupt.subscribe(polled)
    try:
        answer = _run(highs, search, min(seconds, search.remaining), recheck=True)
    finally:
        highs.cbMipImprovingSolution.unsubscribe(improved)
        highs.cbMipInterrupt.unsubscribe(polled)
    if on_values is not None and answer.values is not None:
        on_values(answer.values)
    if on_bound is not None and answer.bound is not None:
        on_bound(answer.bound)
    return answer


def run_lp(highs: highspy.Highs, search: Search, seconds: float = math.inf, recheck: bool = True) -> Answer:
    """Solve an LP, from its last basis if it has one. Duals stay in `highs.getSolution()`.

    Without `recheck`, "infeasible" comes sooner but is no proof.
    """
    return _run(highs, search, min(seconds, search.remaining), recheck, is_lp=True)


def _run(highs: highspy.Highs, search: Search, seconds: float, recheck: bool, is_lp: bool = False) -> Answer:
    if seconds <= 0:
        return Answer("stopped")
    # HiGHS holds an LP's limit against all the time this instance has ever run.
    highs.setOptionValue("time_limit", float(seconds + (highs.getRunTime() if is_lp else 0.0)))
    highs.run()
    if recheck and highs.getModelStatus() in (_Model.kInfeasible, _Model.kUnboundedOrInfeasible):
        presolve = highs.getOptionValue("presolve")[1]
        highs.setOptionValue("presolve", "off")
        answer = _run(highs, search, min(seconds, search.remaining), False, is_lp)
        highs.setOptionValue("presolve", presolve)
        return answer
    return _answer(highs)


def _answer(highs: highspy.Highs) -> Answer:
    status, info = highs.getModelStatus(), highs.getInfo()
    if status == _Model.kModelEmpty:
        lp = highs.getLp()
        if any(low > 0 or high < 0 for low, high in zip(lp.row_lower_, lp.row_upper_, strict=True)):
            return Answer("infeasible")
        return Answer("optimal", np.zeros(0), lp.offset_, lp.offset_)
    if status == _Model.kInfeasible:
        return Answer("infeasible")
    if status == _Model.kUnbounded:
        return Answer("unbounded")
    optimal = status == _Model.kOptimal
    if info.mip_node_count >= 0:
        bound = info.mip_dual_bound if math.isfinite(info.mip_dual_bound) else None
    else:
        bound = info.objective_function_value if optimal else None
    if not optimal and int(info.primal_solution_status) != _FEASIBLE:
        return Answer("stopped", bound=bound)
    values = np.array(highs.getSolution().col_value)
    return Answer("optimal" if optimal else "stopped", values, info.objective_function_value, bound)
