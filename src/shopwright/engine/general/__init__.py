"""The general path: improves any planner's MILP, knowing only each variable's period and group.

A start is borrowed from the tuned path, or made by relax and fix. All workers then fix and optimise, and the
lead gives HiGHS the whole model, for the bound and the proof.
"""

from typing import TYPE_CHECKING, Any

from shopwright.engine.general.borrowing import borrow
from shopwright.engine.goal import relative_gap
from shopwright.engine.planner import Deferred
from shopwright.engine.search import Search
from shopwright.tables.faults import InputError

if TYPE_CHECKING:
    from shopwright.engine.formulation import Formulation

_WORTH_STARTING = 0.2  # of the time limit


def after(tuned: Deferred, model: Any, search: Search) -> None:
    """Takes over where a tuned method ends with time left and the gap open."""
    tuned(model, search)
    general, gap = search.job.planner.general, relative_gap(search.best_value, search.best_bound)
    has_time = search.running and search.remaining > _WORTH_STARTING * search.time_limit
    if general and search.lead and has_time and not search.goal.front and (gap is None or gap > search.gap):
        general.run(model, search)


def solve(model: Any, search: Search) -> None:
    borrowed = borrow(search)
    if not search.running or (search.is_proven and search.plan == borrowed):
        return
    if search.job.planner.repair is not None:
        before = search.plan
        search.job.planner.repair(model, search, borrowed)
        borrowed = borrowed if search.plan is before else None
        if not search.running:
            return
    from shopwright.engine.general.strategy import optimise

    assert search.job.planner.formulate is not None
    try:
        formulation: Formulation | None = search.job.planner.formulate(model, search.locks, {})
    except InputError as error:
        return search.notice(f"The search could use only plans that keep the rules by chance: {error}")
    if formulation is None:
        return search.infeasible()
    return optimise(formulation, search, borrowed)
