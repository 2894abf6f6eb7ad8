"""Why no plan exists, and the nearest values that can be kept. All advice comes from a plan that keeps it."""

from dataclasses import replace
from typing import Any

from shopwright.engine.advice import keeping_time_step
from shopwright.engine.diagnosis import Change, Diagnosis
from shopwright.engine.goal import PROOF_GAP
from shopwright.engine.search import Search
from shopwright.planners.jit.explain import explain as explain_caps
from shopwright.planners.jit.explain import minimised
from shopwright.planners.jit.shop.alone import soonest_ends
from shopwright.planners.jit.shop.build import build_shop
from shopwright.planners.jit.shop.check import Review
from shopwright.planners.jit.shop.problem import Shop
from shopwright.shopfloor.clock import Clock
from shopwright.shopfloor.rota import Rotas
from shopwright.tables.schema import Plan
from shopwright.tables.wording import counted

_MOST_SECONDS = 10.0  # for the deadlines
_MOST_NAMED = 10


def explain(shop: Shop, search: Search) -> Diagnosis | None:
    """First the shifts, then the deadlines, then the caps: each is eased only as far as those before need."""
    reasons: list[str] = []
    changes: list[Change] = []
    seconds = min(_MOST_SECONDS, 0.4 * search.remaining)
    trial = minimised(_overruns(shop), "cost", search, seconds)
    if trial.plan is None and trial.is_infeasible:
        shop, reasons, changes = _with_regular_shifts(shop)
        trial = minimised(_overruns(shop), "cost", search, seconds) if changes else trial
    if trial.plan is None or trial.verdict is None:
        return None
    is_proven = (trial.best_bound or 0) >= trial.verdict.objective * (1 - PROOF_GAP)
    shop, eased = _with_deadlines_met(shop, trial.plan, is_proven, bool(search.locks))
    capped = explain_caps(shop, search, trial.plan) or Diagnosis([])
    changes += eased.changes + capped.changes
    if not changes:
        return None
    return keeping_time_step(shop.tables, Diagnosis(reasons + eased.reasons + capped.reasons, changes))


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
    caps: dict[str, Any] = dict.fromkeys(("horizon", "max_makespan", "max_cost", "max_off_time"))
    return replace(shop, jobs=jobs, machines=machines, operations=operations, **caps)


def _with_deadlines_met(shop: Shop, plan: Plan, is_proven: bool, is_locked: bool) -> tuple[Shop, Diagnosis]:
    clock, outcomes, soonest = Clock(shop.tables), Review(shop, plan).outcomes, soonest_ends(shop)
    jobs, reasons, changes = list(shop.jobs), [], []
    has_others = sum(job.deadline is not None for job in shop.jobs) > 1
    rivals = "the other deadlines" if has_others else "the work and changeovers that must come first"
    rivals = f"the locks, or {rivals}," if is_locked else rivals
    for index, job in enumerate(shop.jobs):
        if job.deadline is None or (end := outcomes[index].end) <= job.deadline:
            continue
        why = (
            f"but {rivals} leave it no room"
            if is_proven
            else "and no plan was found that meets all deadlines"
        )
        if soonest[index] > job.deadline:
            why = f"but even in an empty shop it cannot end before {clock.moment(int(soonest[index]))}"
        reasons.append(
            f"{job.name} has its deadline at {clock.moment(job.deadline)}, {why}. "
            f"Move it to {clock.moment(end)}."
        )
        changes.append(Change("jobs", "deadline", clock.time(end), {"job": job.name}))
        jobs[index] = job._replace(deadline=end)
    if len(reasons) > _MOST_NAMED:
        reasons[_MOST_NAMED:] = [f"{counted(len(reasons) - _MOST_NAMED, 'more deadline')} must move too."]
    return replace(shop, jobs=tuple(jobs)), Diagnosis(reasons, changes)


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
        regular = [rotas.of(*shop.calendars_of(mode)) for mode in operation.modes]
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
