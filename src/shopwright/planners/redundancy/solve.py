"""The default method: list each subsystem's best mixes, then combine them along the series."""

import math
from collections.abc import Iterator
from dataclasses import replace

from shopwright.engine.goal import PROOF_GAP, relative_gap
from shopwright.engine.search import Search
from shopwright.planners.redundancy.best import Progress, improve
from shopwright.planners.redundancy.bound import plain_bound
from shopwright.planners.redundancy.check import check
from shopwright.planners.redundancy.dominance import sample
from shopwright.planners.redundancy.front import Front, fronts, most_points, supported_front
from shopwright.planners.redundancy.locks import narrowed
from shopwright.planners.redundancy.menus import Menu, build_menus, count_ranges, design_rows
from shopwright.planners.redundancy.problem import ACTIVE, Redundancy, Subsystem
from shopwright.planners.redundancy.totals import COST, RISK, ROW_OF, WEIGHT, Units
from shopwright.tables.schema import Plan

_MANY_MIXES = 20_000  # listing more takes long enough to want a plan first
_LONG_SERIES = 8  # subsystems; the front of fewer comes soon enough
_SAMPLE_POINTS = 3_000
_LISTED_A_SECOND = 220_000  # subsystems checked and passed on: half of what one core does


def auto(problem: Redundancy, search: Search) -> None:
    model = narrowed(problem, search.locks)
    if model is None:
        search.infeasible()
        return
    if not search.goal.front:
        search.bound(plain_bound(model))
    mixes = sum(math.comb(each.most + len(each.components), each.most) for each in model.subsystems)
    if mixes > _MANY_MIXES:
        _offer_cheapest(model, search)
    if model.mixing and mixes > _MANY_MIXES * len(model.subsystems):
        _offer_unmixed(model, search)
    menus = build_menus(model, lambda: search.running)
    if menus is None:
        return
    if not all(menus):
        if any(menu.complete and not menu for menu in menus):
            search.infeasible()
    elif search.goal.front:
        _whole_front(model, menus, search)
    else:
        _one_objective(model, menus, search)


def _offer_cheapest(model: Redundancy, search: Search) -> None:
    plan: Plan = {"design": []}
    for subsystem in model.subsystems:
        plan["design"] += design_rows(subsystem, _cheapest_counts(subsystem), ACTIVE not in subsystem.spares)
    if check(model, plan).feasible:
        _offer(plan, search)


def _offer_unmixed(model: Redundancy, search: Search) -> None:
    """Menus without mixing are short, and their designs nearly as good. They prove nothing."""
    menus = build_menus(replace(model, mixing=False), lambda: search.running)
    if menus and all(menus):
        _offer_extremes(model, [replace(menu, complete=False) for menu in menus], search)


def _offer(plan: Plan, search: Search) -> None:
    if search.goal.front:
        search.offer_front([plan])
    else:
        search.offer(plan)


def _cheapest_counts(subsystem: Subsystem) -> list[int]:
    allowed = count_ranges(subsystem)
    counts, costs = [each.start for each in allowed], [each.cost for each in subsystem.components.values()]
    for place in sorted(range(len(costs)), key=costs.__getitem__):
        counts[place] = min(allowed[place].stop - 1, counts[place] + max(0, subsystem.fewest - sum(counts)))
    return counts


def _one_objective(model: Redundancy, menus: list[Menu], search: Search) -> None:
    units, objective = Units.of(model), ROW_OF[model.objective]
    proves = all(menu.complete for menu in menus)
    for progress in _beams(model, menus, objective, search):
        if progress.plan is not None:
            search.offer(progress.plan)
        if proves and math.isfinite(progress.bound):
            search.bound(units.value(objective, progress.bound))
        gap = relative_gap(search.best_value, search.best_bound)
        if gap is not None and gap <= search.gap and (progress.ties_settled or search.gap > PROOF_GAP):
            return


def _beams(model: Redundancy, menus: list[Menu], objective: int, search: Search) -> Iterator[Progress]:
    for progress in improve(menus, objective, Units.of(model).limits(model), lambda: search.running):
        if math.isinf(progress.bound):
            if all(menu.complete for menu in menus):
                search.infeasible()
            return
        yield progress


def _whole_front(model: Redundancy, menus: list[Menu], search: Search) -> None:
    limits = Units.of(model).limits(model)
    if len(menus) >= _LONG_SERIES:
        _offer_sample(supported_front(menus, limits), menus, search)
    for number, front in enumerate(fronts(menus, limits, lambda: search.running)):
        if front.exact and len(front.points) == 0:
            search.infeasible()
        elif front.exact and len(front.points) <= _listable(menus, search):
            search.detail("highlights", [])
            search.offer_front(front.designs.plans(front.points), complete=True)
        else:
            _offer_sample(front, menus, search)
            if number == 0:  # a sample can miss the ends of the front, and under tight limits all of it
                _offer_extremes(model, menus, search)


def _listable(menus: list[Menu], search: Search) -> int:
    in_time = int(max(search.remaining, 0.6) * _LISTED_A_SECOND / (len(menus) + 3))
    return min(most_points(len(menus)), in_time)


def _offer_sample(front: Front, menus: list[Menu], search: Search) -> None:
    most = max(10, min(_SAMPLE_POINTS, _listable(menus, search) // 4))
    if len(front.points):
        search.offer_front(front.designs.plans(front.points[sample(front.totals, most)]))
    size = f"has {len(front.points):,} points, too many to list" if front.exact else "is too large to finish"
    advice = "Limits on cost, weight or reliability make it smaller."
    search.detail("highlights", [f"The whole front {size} in this run, so this is a sample. {advice}"])


def _offer_extremes(model: Redundancy, menus: list[Menu], search: Search) -> None:
    """A good design by each objective of the run, from narrow beams."""
    for objective in (RISK, COST, WEIGHT) if search.goal.front else (ROW_OF[model.objective],):
        found = None
        for progress in _beams(model, menus, objective, search):
            found = progress.plan or found
            if found and progress.width > 100:
                break
        if found is None:
            return
        _offer(found, search)
