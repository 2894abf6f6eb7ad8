"""Runs the tuned path on the part of a problem that it knows, for a start and, where valid, a bound."""

import dataclasses
import math
import pickle
from typing import Any

from shopwright.engine.locks import Locks
from shopwright.engine.search import Search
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
    is_lasting = False

    def hear(kind: str, *content: Any) -> None:
        nonlocal is_lasting
        if kind == "plan":
            search.attempt(pickle.loads(content[1]))
            kept = search.verdict is not None and math.isclose(search.verdict.objective, content[0].objective)
            is_lasting = simpler.is_relaxation and kept
        elif kind == "bound" and simpler.is_relaxation:
            search.bound(*content)
        elif kind == "infeasible" and simpler.is_relaxation:
            search.infeasible()

    def goes_on() -> bool:
        if inner.plan is None:
            return search.elapsed < 3 * enough
        return search.elapsed < enough or is_lasting

    start = search.start if simpler.is_relaxation else None
    job = dataclasses.replace(
        search.job,
        seed=search.job.seed if simpler.is_relaxation else search.seed,
        planner=simpler.planner,
        model=simpler.model,
        time_limit=search.remaining if simpler.is_relaxation else enough,
        start=start,
        hint=search.hint if simpler.is_relaxation else None,
        locks=search.locks if simpler.is_relaxation else Locks(),
        simpler=None,
    )
    inner = search.nested(job, hear, goes_on, in_team=simpler.is_relaxation)
    if search.worker < (simpler.planner.methods["auto"].most_workers or math.inf):
        simpler.planner.methods["auto"].run(simpler.model, inner)
    return inner.plan
