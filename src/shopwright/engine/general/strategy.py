"""Shares a worker's time between a first plan, better plans and the bound."""

import math

import numpy as np

from shopwright.engine.arrays import Floats
from shopwright.engine.formulation import Formulation
from shopwright.engine.general.borrowing import borrow_again
from shopwright.engine.general.fix_and_optimise import FixAndOptimise
from shopwright.engine.general.neighbourhoods import Relaxation, Structure
from shopwright.engine.general.relax_and_fix import relax_and_fix
from shopwright.engine.highs import run_lp, solve_exactly
from shopwright.engine.matrix import Matrix
from shopwright.engine.search import Search
from shopwright.engine.solver import Solver
from shopwright.tables.schema import Plan

_SMALL, _SMALL_NODES = 400, 500  # whole variables of a model that is often proven at once
_ENTRIES_A_SECOND = 25_000  # of the time limit: the LP of a larger model would not end


def optimise(formulation: Formulation, search: Search, borrowed: Plan | None) -> None:
    """`borrowed` is a good plan that may break rules, and so may the user's earlier one."""
    exact, guide = formulation.milp.matrix(), borrowed or search.hint
    structure = Structure(exact.minimising(), formulation.milp.periods(), formulation.milp.groups())

    def branch_and_bound(seconds: float, start: Floats | None, **options: int) -> bool:
        answer = solve_exactly(
            formulation.milp, search, formulation.to_plan, start, seconds, formulation.value, **options
        )
        return not search.running or (answer.status == "optimal" and search.is_proven)

    if search.lead and len(structure.whole) <= _SMALL:
        start = formulation.values_of(search.plan) if search.plan else None
        if branch_and_bound(search.remaining / 2, start, mip_max_nodes=_SMALL_NODES):
            return
    relaxation = _relaxation(exact, formulation, search)
    if not search.running:
        return
    improver = FixAndOptimise(formulation, structure, relaxation, search)
    if guide is not None and (relaxation is None or search.workers == 1 or not search.lead):
        improver.begin_at(formulation.values_of(guide))
    elif search.plan is None or guide is not None:
        improver.begin_at(relax_and_fix(structure, relaxation, search, 0.25 * search.remaining))
    if relaxation is None and borrowed is not None:
        # HiGHS can say nothing of so large a model, so the tuned path gets more time once a plan exists.
        improver.improve(0.4 * search.remaining, until=lambda: search.best_value is not None)
        if search.best_value is not None and (
            guide := borrow_again(search, 0.45 * search.remaining, borrowed)
        ):
            improver.begin_at(formulation.values_of(guide))
    tighten = formulation.tighten
    while search.lead and search.running and (relaxation is not None or search.best_value is None):
        improver.improve(0.3 * search.remaining, until=lambda: improver.is_stalled)
        stalled = improver.is_stalled
        share = (1.0 if search.workers > 1 else 0.8) if stalled else 0.35
        until = search.elapsed + share * search.remaining
        if tighten is not None:
            tighten(search, until)
            tighten = None
        if branch_and_bound(until - search.elapsed, improver.feasible_values()):
            return
        if not stalled and search.best_value is not None:
            break
    improver.improve(math.inf)


def _relaxation(exact: Matrix, formulation: Formulation, search: Search) -> Relaxation | None:
    if len(exact.rows) > _ENTRIES_A_SECOND * max(search.time_limit, 4):
        return None
    solver = Solver(exact.minimising(), relax=True)
    answer = run_lp(solver, search, 0.2 * search.remaining)
    if answer.status == "infeasible":
        search.infeasible()
    if answer.status != "optimal" or answer.values is None or answer.bound is None:
        return None
    search.bound(formulation.value(-answer.bound if exact.maximise else answer.bound))
    solution = solver.getSolution()
    return Relaxation(answer.values, np.abs(solution.col_dual), np.abs(solution.row_dual))
