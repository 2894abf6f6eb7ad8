"""The general path: improves any planner's MILP, knowing only each variable's period and group.

A start is borrowed from the tuned path, or made by relax and fix. All workers then fix and optimise, and the
lead gives HiGHS the whole model, for the bound and the proof.
"""

from typing import TYPE_CHECKING, Any

from shopwright.engine.general.borrowing import borrow
from shopwright.engine.search import Search
from shopwright.tables.faults import InputError

if TYPE_CHECKING:
    from shopwright.engine.formulation import Formulation


def solve(model: Any, search: Search) -> None:
    borrowed = borrow(search)
    if not search.running or (search.job.simpler and search.goal.ties_matter and search.is_proven):
        return
    from shopwright.engine.general.strategy import optimise

    assert search.job.planner.formulate is not None
    try:
        formulation: Formulation | None = search.job.planner.formulate(model, search.locks, {})
    except InputError as error:
        return search.notice(f"The search could use only plans that keep the rules by chance: {error}")
    if formulation is None:
        return search.infeasible()
    return optimise(formulation, search, borrowed or search.hint)
