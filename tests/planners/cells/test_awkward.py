"""Proofs hold on rounded fractions, on costs of any size, and under locks."""

from functools import cache

import pytest

import shopwright
from shopwright._library.replanning import locks_of
from shopwright.engine.diagnosis import apply_changes
from shopwright.planners.cells import PLANNER
from shopwright.planners.cells.bound import lagrangian
from shopwright.planners.cells.bound.layouts import list_layouts
from shopwright.planners.cells.bound.tree import Tree
from shopwright.planners.cells.generate import generate
from shopwright.planners.cells.search.redesign import DesignSearch
from tests.planners.cells import awkward
from tests.planners.cells.samples import case, changed, prepared, times_money, two_cells
from tests.support import assert_proven, cured, solved

drawn = cache(awkward.draw_problem)
SEEDS = range(30)


@pytest.mark.parametrize(
    ("name", "start", "optimum"),
    [("tiny-costs", None, 2e-7), ("rials", None, 14.5e9), ("locked-zero", "cells-locked-zero.plan", 34)],
)
def test_cases_that_once_went_wrong(name, start, optimum):
    assert_proven(solved(case(f"cells-{name}"), start=start and case(start)), optimum)


@pytest.mark.parametrize("seed", SEEDS)
def test_solve_agrees_with_the_cheapest_plan_that_check_accepts(seed):
    data, plans = drawn(seed)
    result = solved(data)
    if plans:
        assert_proven(result, plans[0][0])
    else:
        assert solved(cured(result)).status == "optimal"


@pytest.mark.parametrize("seed", SEEDS)
def test_the_bounds_for_larger_problems_agree_too(seed):
    data, plans = drawn(seed)
    if not plans:
        return
    shop, scope, search = prepared(data)
    lagrangian.lagrangian_bound(shop, search, 600, rounds=20)
    assert search.best_bound <= plans[0][0] * (1 + 1e-9) + 1e-16
    search.offer(plans[-1][1])
    Tree(shop, scope, list_layouts(shop, scope, interchangeable=True), search).run()
    assert search.verdict.objective == pytest.approx(plans[0][0], rel=1e-6, abs=0)
    assert search.best_bound <= plans[0][0] * (1 + 1e-9) + 1e-16


@pytest.mark.parametrize("seed", SEEDS)
def test_locks_and_freezes_from_other_plans(seed):
    data, plans = drawn(seed)
    if not plans:
        return
    start, until = awkward.earlier_plan(seed, plans)
    locks = locks_of(PLANNER.schema, start, until)
    if (optimum := awkward.optimum(plans, locks)) is not None:
        assert_proven(solved(data, start=start, freeze_until=until), optimum)
        return
    search = prepared(data, locks)[2]
    PLANNER.methods["auto"].run(search.job.model, search)
    assert search.is_infeasible
    if changes := PLANNER.explain(search.job.model, prepared(data, locks)[2]).changes:
        assert solved(apply_changes(data, changes), start=start, freeze_until=until).status == "optimal"


def test_advice_allows_for_the_locks():
    data = changed(two_cells(), "parts", "outsource_cost", None, part="Shaft")
    data = changed(data, "machines", "capacity", 50, machine="Lathe")
    lathes = [
        {"plant": "Works", "cell": cell, "machine": "Lathe", "period": period, "count": count, "locked": True}
        for cell, count in (("East", 1), ("West", 0))
        for period in (1, 2)
    ]
    search = prepared(data, locks_of(PLANNER.schema, {"layout": lathes}, None))[2]
    changes = PLANNER.explain(search.job.model, search).changes
    assert {change.table for change in changes} <= {"machines", "warehouses"}
    assert solved(apply_changes(data, changes), start={"layout": lathes}).status == "optimal"


@pytest.mark.parametrize("capacity", [2, 1.9999999])
def test_forty_minutes_fit_three_times_into_two_hours(capacity):
    data = changed(case("cells-locked-zero"), "routings", "time", 0.666667)
    result = solved(changed(data, "machines", "capacity", capacity))
    assert_proven(result, 20 + 6 + 6 * 0.666667)


def test_a_plan_for_a_cancelled_part_and_a_closed_lane_still_starts_the_replan():
    plan, data = solved(two_cells()).plan, two_cells()
    for table in ("routings", "parts", "materials", "storage", "demand"):
        data[table] = [row for row in data[table] if row["part"] != "Bracket"]
    data["lanes"] = [row for row in data["lanes"] if "Depot" not in (row["origin"], row["destination"])]
    assert_proven(solved(data, start=plan), solved(data).objective)


@pytest.mark.parametrize("scale", [1e-7, 1e9])
def test_the_methods_for_larger_problems_work_in_any_currency(scale):
    data = generate(3, plants=1, machines=3, parts=2, steps=2, warehouses=1, markets=1, periods=2)
    data["settings"]["warehouse_budget"] = 100
    optimum = solved(data).objective * scale
    shop, scope, search = prepared(times_money(data, scale))
    designs = DesignSearch(shop, scope, search)
    designs.begin()
    designs.improve(4)
    lagrangian.lagrangian_bound(shop, search, 600, rounds=200)
    assert 0.75 * optimum < search.best_bound <= optimum <= search.verdict.objective * (1 + 1e-9)
    assert search.verdict.objective < 1.05 * optimum
    Tree(shop, scope, list_layouts(shop, scope, interchangeable=True), search).run()
    assert not search.running
    assert search.verdict.objective == pytest.approx(optimum, rel=1e-6, abs=0)
    assert shopwright.check(data, search.plan).feasible
