"""Why no design exists: counts that contradict each other, or limits and the nearest values within reach."""

import math
from collections.abc import Iterator
from dataclasses import replace

from shopwright.engine.diagnosis import Change, Diagnosis
from shopwright.engine.search import Job, Search
from shopwright.planners.redundancy import PLANNER
from shopwright.planners.redundancy.conflicts import without_conflicts
from shopwright.planners.redundancy.objectives import nines
from shopwright.planners.redundancy.problem import Redundancy
from shopwright.planners.redundancy.solve import auto
from shopwright.tables.wording import show_list

_LIMITS = {"max_cost": "cost", "max_weight": "weight", "min_reliability": "reliability"}
_BEST = {"max_cost": "cheapest", "max_weight": "lightest", "min_reliability": "most reliable"}
_HAS = {"max_cost": "costs", "max_weight": "weighs", "min_reliability": "reaches"}

_Limits = dict[str, float]


def explain(model: Redundancy, search: Search) -> Diagnosis:
    found = Diagnosis([], [])
    mended = without_conflicts(model, search.locks, found)
    if mended is None:
        return Diagnosis(found.reasons)
    limits = {name: getattr(model, name) for name in _LIMITS if getattr(model, name) is not None}
    for reason, change in _limits_to_ease(mended, limits, search):
        found.reasons.append(reason)
        found.changes.extend([change] if change else [])
    return found


def _limits_to_ease(
    model: Redundancy, limits: _Limits, search: Search
) -> Iterator[tuple[str, Change | None]]:
    """Every limit that would help alone, the smallest change first; failing that, several together."""
    alone = []
    for name, limit in limits.items():
        others = {other: value for other, value in limits.items() if other != name}
        nearest = _nearest(model, name, others, search)
        if nearest is not None and _meets(name, nearest, limit):
            return
        if nearest is not None:
            alone.append((_strain(name, nearest, limit), name, nearest, others))
    for rank, (_, name, nearest, others) in enumerate(sorted(alone)):
        reason = _reason(name, limits[name], nearest, others, search)
        yield (f"Or instead: {reason}", None) if rank else (reason, Change("settings", name, nearest))
    settled: _Limits = {}
    for name, limit in {} if alone else limits.items():
        nearest = _nearest(model, name, settled, search)
        if nearest is not None and not _meets(name, nearest, limit):
            yield _reason(name, limit, nearest, settled, search), Change("settings", name, nearest)
            limit = nearest
        settled[name] = limit


def _nearest(model: Redundancy, name: str, others: _Limits, search: Search) -> float | None:
    """The tightest value of one limit that a design meets while it keeps the others."""
    variant = replace(model, objective=_LIMITS[name], **(dict.fromkeys(_LIMITS) | others))  # type: ignore[arg-type]
    inner = search.nested(Job(PLANNER, variant, search.remaining / 3))
    auto(variant, inner)
    best = inner.best_value
    if best is None or name != "min_reliability":
        return best
    digits = 10 ** min(15, max(9, int(nines(best)) + 5))
    return math.floor(best * digits + 1e-16 * digits) / digits


def _meets(name: str, value: float, limit: float) -> bool:
    return value >= limit if name == "min_reliability" else value <= limit


def _strain(name: str, nearest: float, limit: float) -> float:
    """By what factor a limit must give; for reliability, the chance of failure."""
    eased, asked = (1 - nearest, 1 - limit) if name == "min_reliability" else (nearest, limit)
    return eased / asked if asked else math.inf


def _reason(name: str, limit: float, nearest: float, others: _Limits, search: Search) -> str:
    limits = [f"{other} {value:,.15g}" for other, value in others.items()]
    kept = show_list(limits + ["the locked rows"] * bool(search.locks))
    best = _BEST[name].replace(
        "reliable", "available" if search.job.model.measure == "availability" else "reliable"
    )
    verb = "lower" if name == "min_reliability" else "raise"
    return (
        f"The {best} design{f' that keeps {kept}' if kept else ''} {_HAS[name]} {nearest:,.15g}: "
        f"{verb} {name} from {limit:,.15g} to {nearest:,.15g}."
    )
