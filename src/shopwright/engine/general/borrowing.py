"""Runs the tuned path on the part of a problem that it knows, for a start and, where valid, a bound."""

import dataclasses
import math
import pickle
from typing import Any

from shopwright.engine.search import Job, Search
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

    def hear(kind: str, *content: Any) -> None:
        if kind == "plan":
            search.attempt(pickle.loads(content[1]))
        elif kind == "bound" and simpler.is_relaxation:
            search.bound(*content)
        elif kind == "infeasible" and simpler.is_relaxation:
            search.infeasible()

    def goes_on() -> bool:
        relaxed, true = inner.best_value, search.best_value
        if relaxed is None or search.elapsed < enough:
            return search.elapsed < 3 * enough
        return simpler.is_relaxation and true is not None and math.isclose(relaxed, true)

    job = Job(simpler.planner, simpler.model, enough, search.job.seed, search.gap)
    if simpler.is_relaxation:
        known: dict[str, Any] = {"start": search.start, "hint": search.hint, "locks": search.locks}
        job = dataclasses.replace(job, time_limit=search.remaining, **known)
    inner, tuned = search.nested(job, hear, goes_on, in_team=True), simpler.planner.methods["auto"]
    if search.worker < (tuned.most_workers or math.inf):
        tuned.run(simpler.model, inner)
    return inner.shared_plan()
