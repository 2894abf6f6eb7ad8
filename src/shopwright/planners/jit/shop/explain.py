"""Why no plan exists, and the nearest values that can be kept. All advice comes from a plan that keeps it."""

import math
from dataclasses import replace
from typing import Any

from shopwright.engine.diagnosis import Change, Diagnosis
from shopwright.engine.goal import Goal, Objective
from shopwright.engine.search import Job, Search
from shopwright.planners.jit import PLANNER
from shopwright.planners.jit.paths import general
from shopwright.planners.jit.shop.alone import soonest_ends
from shopwright.planners.jit.shop.build import build_shop
from shopwright.planners.jit.shop.check import Review, check
from shopwright.planners.jit.shop.problem import Shop
from shopwright.shopfloor.clock import Clock
from shopwright.shopfloor.rota import Rotas
from shopwright.tables.schema import Plan
from shopwright.tables.wording import counted, show_list, show_number

_CAPS = {"makespan": ("horizon", "max_makespan"), "off_time": ("max_off_time",), "cost": ("max_cost",)}
_BEST = {
    "makespan": ("the last job cannot end before {}", "the soonest end found for the last job is {}"),
    "off_time": (
        "the fewest jobs that end early or late is {}",
        "the fewest jobs found to end early or late is {}",
    ),
    "cost": ("the least cost is {}", "the least cost found is {}"),
}
_MOST_SECONDS = 8.0  # for one question
_MOST_NAMED = 10


def explain(shop: Shop, search: Search) -> Diagnosis | None:
    """First the shifts, then the deadlines, then the caps: each is eased only as far as those before need."""
    reasons: list[str] = []
    changes: list[Change] = []
    trial = _least(_overruns(shop), "cost", search, 0.4)
    if trial.plan is None and trial.is_infeasible:
        shop, reasons, changes = _with_regular_shifts(shop)
        trial = _least(_overruns(shop), "cost", search, 0.4)
    if trial.plan is None:
        return None
    shop, eased = _with_deadlines_met(shop, trial.plan, _is_proven(trial))
    capped = _ease_caps(shop, trial.plan, search)
    reasons += eased.reasons + capped.reasons
    return Diagnosis(reasons, changes + eased.changes + capped.changes) if reasons else None


def _least(shop: Shop, measure: str, search: Search, share: float, start: Plan | None = None) -> Search:
    shop, seconds = replace(shop, objective=measure), min(_MOST_SECONDS, share * search.remaining)
    start = start if start is not None and check(shop, start).feasible else None
    job = Job(replace(PLANNER, goal=_ties_aside), shop, seconds, search.seed, start=start, locks=search.locks)
    inner = search.nested(job)
    general(shop, inner)
    return inner


def _ties_aside(shop: Any) -> Goal:
    return Goal(Objective(shop.objective))


def _is_proven(trial: Search) -> bool:
    return trial.verdict is not None and (trial.best_bound or 0) >= trial.verdict.objective * (1 - 1e-6)


def _overruns(shop: Shop) -> Shop:
    """The shop without caps or deadlines, in which only the time past a deadline costs."""
    free: dict[str, Any] = dict.fromkeys(
        ("earliness_cost", "wip_cost", "early_fee", "late_fee", "interruption_cost"), 0
    )
    jobs = tuple(job._replace(due=job.deadline, deadline=None, tardiness_cost=1, **free) for job in shop.jobs)
    machines = tuple(
        replace(
            machine,
            changeovers=tuple(
                {pair: one._replace(cost=0) for pair, one in rows.items()} for rows in machine.changeovers
            ),
        )
        for machine in shop.machines
    )
    operations = tuple(
        each._replace(due=None, earliness_cost=0, tardiness_cost=0) for each in shop.operations
    )
    return _without(replace(shop, jobs=jobs, machines=machines, operations=operations), *_CAPS)


def _with_deadlines_met(shop: Shop, plan: Plan, is_proven: bool) -> tuple[Shop, Diagnosis]:
    clock, outcomes, soonest = Clock(shop.tables), Review(shop, plan).outcomes, soonest_ends(shop)
    jobs, reasons, changes = list(shop.jobs), [], []
    for index, job in enumerate(shop.jobs):
        if job.deadline is None or (end := outcomes[index].end) <= job.deadline:
            continue
        why = (
            "but the other deadlines leave it no room"
            if is_proven
            else "which no plan found meets with the others"
        )
        if soonest[index] > job.deadline:
            why = f"but even in an empty shop it cannot end before {clock.moment(int(soonest[index]))}"
        elif sum(other.deadline is not None for other in shop.jobs) == 1:
            why = "but changeovers or the work that must come first leave it no room"
        reasons.append(
            f"{job.name} has its deadline at {clock.moment(job.deadline)}, {why}. "
            f"Move it to {clock.moment(end)}."
        )
        changes.append(Change("jobs", "deadline", clock.time(end), {"job": job.name}))
        jobs[index] = job._replace(deadline=end)
    if len(reasons) > _MOST_NAMED:
        reasons[_MOST_NAMED:] = [f"{counted(len(reasons) - _MOST_NAMED, 'more deadline')} must move too."]
    return replace(shop, jobs=tuple(jobs)), Diagnosis(reasons, changes)


def _ease_caps(shop: Shop, plan: Plan, search: Search) -> Diagnosis:
    """Each cap whose easing is enough by itself; failing that, all of them eased in turn."""
    capped = [measure for measure in _CAPS if _caps(shop, measure)]
    cures = []
    for turn, measure in enumerate(capped if len(capped) > 1 else ()):
        trial = _least(_without(shop, measure), measure, search, 1 / (2 * len(capped) - turn), plan)
        if trial.plan is not None:
            cures.append(_raised(shop, measure, trial))
    if cures:
        first, *others = sorted(cures, key=lambda cure: bool(cure.changes))
        also = [f"Or else: {reason}" for cure in others for reason in cure.reasons if first.changes]
        return Diagnosis(first.reasons + also, first.changes)
    reasons, changes = list[str](), list[Change]()
    for turn, measure in enumerate(capped):
        loose = _without(shop, *capped[turn + 1 :])
        trial = _least(_without(loose, measure), measure, search, 0.9 / (len(capped) - turn), plan)
        cure, plan = _raised(loose, measure, trial), trial.plan or plan
        reasons, changes = reasons + cure.reasons, changes + cure.changes
        for change in cure.changes:
            value: Any = shop.tables.steps(change.value) if measure == "makespan" else change.value
            shop = replace(shop, **{change.column: value})
    together = ["No one limit is at fault by itself. These changes together give a plan."] * (
        len(reasons) > 1
    )
    return Diagnosis(together + reasons, changes)


def _raised(shop: Shop, measure: str, trial: Search) -> Diagnosis:
    assert trial.verdict is not None
    value, clock = trial.verdict.objective, Clock(shop.tables)
    broken = {name: cap for name, cap in _caps(shop, measure).items() if cap < value * (1 - 1e-12)}
    if not broken:
        return Diagnosis([])

    def shown(figure: float) -> str:
        return clock.moment(shop.tables.steps(figure)) if measure == "makespan" else show_number(figure)

    nearest = _as_shown(value) if measure == "cost" else value
    others = [name for other in _CAPS if other != measure for name in _caps(shop, other)]
    others += ["the deadlines"] * any(job.deadline is not None for job in shop.jobs)
    reason = (
        f"{show_list(f'{name} is {shown(cap)}' for name, cap in broken.items())}, but "
        f"{f'within {show_list(others)} ' if others else ''}"
        f"{_BEST[measure][not _is_proven(trial)].format(shown(value))}. "
        f"Raise {show_list(broken)} to {shown(nearest)}."
    )
    return Diagnosis([reason], [Change("settings", name, nearest) for name in broken])


def _as_shown(cost: float) -> float:
    """Rounded up to the digits that a message shows, so that typing those in is enough."""
    digits = 2 if cost >= 100 else 5 - math.floor(math.log10(cost))
    return round(math.ceil(cost * 10**digits * (1 - 1e-12)) / 10**digits, digits)


def _caps(shop: Shop, measure: str) -> dict[str, float]:
    """Those that are set, in the user's units."""
    values = {name: value for name in _CAPS[measure] if (value := getattr(shop, name)) is not None}
    return {
        name: shop.tables.time(value) if measure == "makespan" else value for name, value in values.items()
    }


def _without(shop: Shop, *measures: str) -> Shop:
    blanks: dict[str, Any] = {name: None for measure in measures for name in _CAPS[measure]}
    return replace(shop, **blanks)


def _with_regular_shifts(shop: Shop) -> tuple[Shop, list[str], list[Change]]:
    """Work that only overtime has room for is let pause, or its crew is freed from its calendar."""
    tables, changes, reasons = shop.tables, [], []
    rotas = Rotas([replace(calendar, holidays=(), overtime=()) for calendar in shop.calendars])
    products, stepped = (
        {row["job"]: row["product"] for row in tables["jobs"]},
        {row["job"] for row in tables["operations"]},
    )
    for operation in shop.operations:
        name, first = shop.jobs[operation.job].name, operation.modes[0]
        regular = [
            rotas.of(
                shop.machines[mode.machine].calendar,
                None if mode.crew is None else shop.crews[mode.crew].calendar,
            )
            for mode in operation.modes
        ]
        if any(
            rota.soonest(0, m.duration, m.can_pause) for rota, m in zip(regular, operation.modes, strict=True)
        ):
            continue
        lead = f"{name} step {operation.step:.12g} fits only in overtime, which is too little. Add some, or"
        if first.crew is not None and not regular[0].weekly:
            reasons.append(f"{lead} take {shop.crews[first.crew].name} off its calendar.")
            changes.append(Change("crews", "calendar", None, {"crew": shop.crews[first.crew].name}))
        if not first.can_pause:
            table, owner = (
                ("operations", {"job": name})
                if name in stepped
                else ("routings", {"product": products[name]})
            )
            reasons.append(f"{lead} let it pause.")
            changes.append(Change(table, "can_pause", True, owner | {"step": operation.step}))
    rows = {name: [_changed(name, row, changes) for row in own] for name, own in tables.rows.items()}
    return build_shop(replace(tables, rows=rows, notices=[])), reasons[:_MOST_NAMED], changes


def _changed(table: str, row: dict[str, Any], changes: list[Change]) -> dict[str, Any]:
    own = (each for each in changes if each.table == table and each.where.items() <= row.items())
    return row | {change.column: change.value for change in own}
