"""The default method."""

import numpy as np

from shopwright.engine.search import Search
from shopwright.planners.sequence.first import counting_bound, level_sequence, mended_sequence
from shopwright.planners.sequence.line import Launches, lock_conflicts, prepare
from shopwright.planners.sequence.problem import Sequence


def auto(problem: Sequence, search: Search) -> None:
    launches = begin(problem, search)
    if launches is None:
        return
    from shopwright.planners.sequence.search.annealer import Annealer

    Annealer(launches, search).cool_for(launches.from_plan(search.plan), search.remaining)


def begin(problem: Sequence, search: Search) -> Launches | None:
    """Offer a first plan and a first bound. None if that settles the problem."""
    if lock_conflicts(problem, search.locks):
        search.infeasible()
        return None
    if not problem.units:
        search.offer({"sequence": []})
        search.bound(0.0)
        return None
    launches = prepare(problem, search.locks)
    if search.hint and not search.start:
        search.offer(launches.to_plan(mended_sequence(launches, search.hint)))
    search.offer(launches.to_plan(level_sequence(launches)))
    only_one_plan = np.count_nonzero(launches.lots.free) <= 1
    if only_one_plan and search.verdict:
        search.bound(search.verdict.objective)
    search.bound(launches.rounded_up(counting_bound(launches)))
    return launches if search.running else None
