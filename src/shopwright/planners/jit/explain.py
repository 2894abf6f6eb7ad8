"""Why no plan keeps the horizon and the caps, and the nearest values that can be kept."""

import math
from dataclasses import replace
from typing import Any

from shopwright.engine.diagnosis import Change, Diagnosis
from shopwright.engine.goal import Goal, Objective
from shopwright.engine.search import Job, Search
from shopwright.planners.jit import PLANNER
from shopwright.planners.jit.problem import JustInTime
from shopwright.planners.jit.solve import auto
from shopwright.tables.wording import show_list, show_number

_UNLIMITED = {"makespan": ("horizon", "max_makespan"), "off_time": ("max_off_time",), "cost": ("max_cost",)}
_BEST = {
    "makespan": "the last job cannot end before {}",
    "off_time": "the fewest jobs that end early or late is {}",
    "cost": "the least cost is {}",
}
_FOUND = {
    "makespan": "the soonest end found for the last job is {}",
    "off_time": "the fewest jobs found to end early or late is {}",
    "cost": "the least cost found is {}",
}


def explain(model: JustInTime, search: Search) -> Diagnosis:
    """Each limit whose easing is enough by itself; failing that, all of them eased in turn."""
    limited = [measure for measure in _UNLIMITED if _limits(model, measure)]
    cures = []
    for turn, measure in enumerate(limited):
        if cure := _ease(model, measure, search, search.remaining / (2 * len(limited) - turn - 1)):
            cures.append(cure)
    if cures:
        others = [f"Or else: {reason}" for cure in cures[1:] for reason in cure.reasons]
        return Diagnosis(cures[0].reasons + others, cures[0].changes)
    return _ease_in_turn(model, limited, search)


def _ease_in_turn(model: JustInTime, limited: list[str], search: Search) -> Diagnosis:
    reasons, changes = ["No one limit is at fault by itself. These changes together give a plan."], []
    for turn, measure in enumerate(limited):
        loose = _without(model, *limited[turn + 1 :])
        if cure := _ease(loose, measure, search, search.remaining / (len(limited) - turn)):
            reasons += cure.reasons
            changes += cure.changes
            for change in cure.changes:
                value: Any = model.tables.steps(change.value) if measure == "makespan" else change.value
                model = replace(model, **{change.column: value})
    return Diagnosis(reasons, changes)


def _ease(model: JustInTime, measure: str, search: Search, seconds: float) -> Diagnosis | None:
    """Raise the limits on one measure to the least value it can take under the other limits."""
    eased = replace(_without(model, measure), objective=measure)
    inner = search.nested(Job(replace(PLANNER, goal=_ties_aside), eased, 0.9 * seconds, search.seed))
    auto(eased, inner)
    if inner.verdict is None:
        return None
    value = inner.verdict.objective
    proven = inner.best_bound is not None and inner.best_bound >= value * (1 - 1e-6)
    nearest = math.ceil(round(value * 100, 6)) / 100 if measure == "cost" and value % 1 else value
    broken = {name: limit for name, limit in _limits(model, measure).items() if limit < value}
    if not broken:
        return None
    others = [name for other in _UNLIMITED if other != measure for name in _limits(model, other)]
    reason = (
        f"{show_list(f'{name} is {show_number(limit)}' for name, limit in broken.items())}, but "
        f"{f'within {show_list(others)} ' if others else ''}"
        f"{(_BEST if proven else _FOUND)[measure].format(show_number(value))}. "
        f"Raise {show_list(broken)} to {show_number(nearest)}."
    )
    return Diagnosis([reason], [Change("settings", name, nearest) for name in broken])


def _ties_aside(model: Any) -> Goal:
    return Goal(Objective(model.objective))


def _limits(model: JustInTime, measure: str) -> dict[str, float]:
    """Those that are set, in the user's units."""
    values = {name: value for name in _UNLIMITED[measure] if (value := getattr(model, name)) is not None}
    if measure == "makespan":
        return {name: model.tables.time(steps) for name, steps in values.items()}
    return values


def _without(model: JustInTime, *measures: str) -> JustInTime:
    blanks: dict[str, Any] = {name: None for measure in measures for name in _UNLIMITED[measure]}
    return replace(model, **blanks)
