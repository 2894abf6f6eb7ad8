"""Runs the tuned path on the part of a problem that it knows, for a start and, where valid, a bound."""

import dataclasses
import math
import pickle
from collections.abc import Callable
from typing import Any

from shopwright.engine.search import Job, Search, Simpler
from shopwright.tables.schema import Plan

_SHARE, _MOST_SECONDS = 0.15, 6.0


def borrow(search: Search) -> Plan | None:
    """The tuned path's best plan, which may break the further rules.

    Where those only restrict, the tuned path goes on for as long as its best plan keeps them at no cost.
    """
    simpler = search.job.simpler
    if simpler is None:
        return None
    enough = min(_SHARE * search.time_limit, _MOST_SECONDS)
    first = _run_tuned(simpler, search, enough, search.start)

    def is_worth_going_on(inner: Search) -> bool:
        relaxed, true = inner.best_value, search.best_value
        if relaxed is None:
            return search.elapsed < 3 * enough
        return simpler.is_relaxation and true is not None and math.isclose(relaxed, true)

    if first.is_proven or first.is_infeasible or not search.running or not is_worth_going_on(first):
        return first.shared_plan()
    return _run_tuned(simpler, search, search.remaining, first.shared_plan(), is_worth_going_on).shared_plan()


def borrow_again(search: Search, seconds: float, plan: Plan) -> Plan | None:
    """A better start and bound, from more time. None unless the further rules only restrict."""
    simpler = search.job.simpler
    return (
        _run_tuned(simpler, search, seconds, plan).shared_plan()
        if simpler and simpler.is_relaxation
        else None
    )


def _run_tuned(
    simpler: Simpler,
    search: Search,
    seconds: float,
    start: Plan | None,
    goes_on: Callable[[Search], bool] = lambda inner: True,
) -> Search:
    def hear(kind: str, *content: Any) -> None:
        if kind == "plan":
            search.attempt(pickle.loads(content[1]))
        elif kind == "bound" and simpler.is_relaxation:
            search.bound(*content)
        elif kind == "infeasible" and simpler.is_relaxation:
            search.infeasible()

    job = Job(simpler.planner, simpler.model, seconds, search.job.seed, search.gap)
    if simpler.is_relaxation:
        job = dataclasses.replace(job, start=start, hint=search.hint or start, locks=search.locks)
    inner: Search = search.nested(job, hear, lambda: goes_on(inner), in_team=True)
    tuned = simpler.planner.methods["auto"]
    if search.worker < (tuned.most_workers or math.inf):
        tuned.run(simpler.model, inner)
    return inner
