"""Why no plan keeps the horizon and the caps, and the nearest values that can be kept."""

from dataclasses import replace
from typing import Any

from shopwright.engine.advice import keeping_time_step, show_exactly
from shopwright.engine.diagnosis import Change, Diagnosis
from shopwright.engine.goal import PROOF_GAP, Goal, Objective
from shopwright.engine.search import Job, Search
from shopwright.engine.tolerance import budget
from shopwright.planners.jit import PLANNER
from shopwright.planners.jit.paths import Model, check, search_for
from shopwright.planners.jit.shop.problem import Shop
from shopwright.shopfloor.clock import Clock
from shopwright.tables.schema import Plan
from shopwright.tables.wording import show_list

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


def explain(model: Model, search: Search, start: Plan | None = None) -> Diagnosis | None:
    """Each limit whose easing is enough by itself; failing that, all of them eased in turn.

    None if no plan keeps the locks even without limits. `start` keeps all rules but the limits.
    """
    limited = [measure for measure in _UNLIMITED if _limits(model, measure)]
    cures = []
    for turn, measure in enumerate(limited):
        least = minimised(model, measure, search, search.remaining / (2 * len(limited) - turn - 1), start)
        if cure := _ease(model, measure, least):
            cures.append(cure)
    if not cures:
        together = _ease_in_turn(model, limited, search, start)
        return together and keeping_time_step(model.tables, together)
    first = keeping_time_step(model.tables, cures[0])
    others = [f"Or else: {reason}" for cure in cures[1:] for reason in cure.reasons]
    return Diagnosis(first.reasons + others, first.changes)


def _ease_in_turn(model: Model, limited: list[str], search: Search, plan: Plan | None) -> Diagnosis | None:
    """Each turn starts from the plan of the one before, so the last plan keeps all the eased limits."""
    reasons = ["No one limit is at fault by itself. These changes together give a plan."]
    changes: list[Change] = []
    for turn, measure in enumerate(limited):
        loose = _without(model, *limited[turn + 1 :])
        least = minimised(loose, measure, search, search.remaining / (len(limited) - turn), plan)
        if (plan := least.plan) is None:
            return None
        if cure := _ease(loose, measure, least):
            reasons += cure.reasons
            changes += cure.changes
            for change in cure.changes:
                value: Any = model.tables.steps(change.value) if measure == "makespan" else change.value
                model = replace(model, **{change.column: value})
    return Diagnosis(reasons, changes) if changes else None


def minimised(
    model: Model, measure: str, search: Search, seconds: float, start: Plan | None = None
) -> Search:
    """A finished search for the measure's least value under the locks and the other limits."""
    eased, planner = replace(_without(model, measure), objective=measure), replace(PLANNER, goal=_ties_aside)
    start = start if start is not None and check(eased, start).feasible else None
    inner = search.nested(Job(planner, eased, 0.9 * seconds, search.seed, start=start, locks=search.locks))
    search_for(eased)(eased, inner)
    return inner


def _ease(model: Model, measure: str, least: Search) -> Diagnosis | None:
    """Raise the limits on one measure to its least value."""
    if least.verdict is None:
        return None
    value = least.verdict.objective
    value = float(f"{value:.12g}") if measure == "cost" and value % 1 else value
    broken = {name: limit for name, limit in _limits(model, measure).items() if budget(limit) < value}
    if not broken:
        return None
    proven = least.best_bound is not None and least.best_bound >= value * (1 - PROOF_GAP)
    others = [name for other in _UNLIMITED if other != measure for name in _limits(model, other)]
    is_shop = isinstance(model, Shop)
    others += ["the deadlines"] * (
        is_shop and any(job["deadline"] is not None for job in model.tables["jobs"])
    )
    others += ["the locks"] * bool(least.locks)
    is_dated = is_shop and measure == "makespan" and model.tables.calendar is not None
    date = f" ({Clock(model.tables).moment(model.tables.steps(value))})" if is_dated else ""
    reason = (
        f"{show_list(f'{name} is {show_exactly(limit)}' for name, limit in broken.items())}, but "
        f"{f'within {show_list(others)} ' if others else ''}"
        f"{(_BEST if proven else _FOUND)[measure].format(show_exactly(value) + date)}. "
        f"Raise {show_list(broken)} to {show_exactly(value)}."
    )
    return Diagnosis([reason], [Change("settings", name, value) for name in broken])


def _ties_aside(model: Any) -> Goal:
    return Goal(Objective(model.objective))


def _limits(model: Model, measure: str) -> dict[str, float]:
    """Those that are set, in the user's units."""
    values = {name: value for name in _UNLIMITED[measure] if (value := getattr(model, name)) is not None}
    if measure == "makespan":
        return {name: model.tables.time(steps) for name, steps in values.items()}
    return values


def _without(model: Model, *measures: str) -> Model:
    blanks: dict[str, Any] = {name: None for measure in measures for name in _UNLIMITED[measure]}
    return replace(model, **blanks)
