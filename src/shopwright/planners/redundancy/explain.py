"""Why no design exists: counts that contradict each other, or limits and the nearest values within reach."""

import math
from collections.abc import Iterator
from dataclasses import replace

from shopwright.engine.diagnosis import Change, Diagnosis
from shopwright.engine.search import Job, Search
from shopwright.planners.redundancy import PLANNER
from shopwright.planners.redundancy.objectives import nines
from shopwright.planners.redundancy.problem import Redundancy, Subsystem
from shopwright.planners.redundancy.schema import MOST_COMPONENTS
from shopwright.planners.redundancy.solve import auto
from shopwright.tables.wording import counted, show_list

_LIMITS = {"max_cost": "cost", "max_weight": "weight", "min_reliability": "reliability"}
_BEST = {"max_cost": "cheapest", "max_weight": "lightest", "min_reliability": "most reliable"}
_HAS = {"max_cost": "costs", "max_weight": "weighs", "min_reliability": "reaches"}

_Limits = dict[str, float]


def explain(model: Redundancy, search: Search) -> Diagnosis:
    found = Diagnosis([], [])
    model = _with_mixing_if_needed(model, found)
    subsystems = tuple(_mended(subsystem, model.mixing, found) for subsystem in model.subsystems)
    model = replace(model, subsystems=subsystems)
    limits = {name: getattr(model, name) for name in _LIMITS if getattr(model, name) is not None}
    for reason, change in _limits_to_ease(model, limits, search):
        found.reasons.append(reason)
        found.changes.extend([change] if change else [])
    return found


def _with_mixing_if_needed(model: Redundancy, found: Diagnosis) -> Redundancy:
    for subsystem in () if model.mixing else model.subsystems:
        needed = [name for name, each in subsystem.components.items() if each.min_count]
        if len(needed) > 1:
            found.reasons.append(
                f"{subsystem.name} must hold {show_list(needed)} (min_count), and mixing is not allowed: "
                "set mixing to yes, or keep a min_count for only one type in each subsystem."
            )
            found.changes.append(Change("settings", "mixing", True))
            return replace(model, mixing=True)
    return model


def _mended(subsystem: Subsystem, mixing: bool, found: Diagnosis) -> Subsystem:
    name, types = subsystem.name, list(subsystem.components.values())
    needed = sum(each.min_count for each in types)
    if needed > subsystem.most:
        found.reasons.append(
            f"The min_count of {name}'s types add up to {needed}, and it has room for {subsystem.most}: "
            f"raise its max_components to {needed}, or lower a min_count."
        )
        if needed <= MOST_COMPONENTS:
            found.changes.append(Change("subsystems", "max_components", needed, {"subsystem": name}))
        return replace(subsystem, most=needed)
    usable = types if mixing or not needed else [each for each in types if each.min_count]
    caps = [subsystem.most if each.max_count is None else each.max_count for each in usable]
    allowed = sum(caps) if mixing else max(caps)
    if allowed >= subsystem.fewest:
        return subsystem
    widest = usable[caps.index(max(caps))]
    raised = max(caps) + subsystem.fewest - allowed
    found.reasons.append(
        f"{name} must hold {counted(subsystem.fewest, 'component')}, and max_count allows {allowed}"
        f"{'' if mixing else ' of one type'}: raise the max_count of {widest.name} to {raised}."
    )
    found.changes.append(
        Change("components", "max_count", raised, {"subsystem": name, "component": widest.name})
    )
    return replace(
        subsystem, components=subsystem.components | {widest.name: replace(widest, max_count=raised)}
    )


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
        reason = _reason(name, limits[name], nearest, others)
        yield (f"Or instead: {reason}", None) if rank else (reason, Change("settings", name, nearest))
    settled: _Limits = {}
    for name, limit in {} if alone else limits.items():
        nearest = _nearest(model, name, settled, search)
        if nearest is not None and not _meets(name, nearest, limit):
            yield _reason(name, limit, nearest, settled), Change("settings", name, nearest)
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


def _reason(name: str, limit: float, nearest: float, others: _Limits) -> str:
    kept = show_list(f"{other} {value:,.15g}" for other, value in others.items())
    verb = "lower" if name == "min_reliability" else "raise"
    return (
        f"The {_BEST[name]} design{f' that keeps {kept}' if kept else ''} {_HAS[name]} {nearest:,.15g}: "
        f"{verb} {name} from {limit:,.15g} to {nearest:,.15g}."
    )
