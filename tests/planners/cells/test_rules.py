"""Lead times, initial stock and lost sales: alone, mixed, and under limits and locks."""

from functools import cache

import pytest

import shopwright
from shopwright._library.replanning import locks_of
from shopwright.planners.cells import PLANNER
from shopwright.planners.cells.bound.lagrangian import lagrangian_bound
from shopwright.planners.cells.bound.layouts import list_layouts
from shopwright.planners.cells.bound.tree import Tree
from shopwright.planners.cells.generate import generate
from shopwright.planners.cells.search.redesign import DesignSearch
from tests.planners.cells import awkward
from tests.planners.cells.samples import changed, prepared, two_cells
from tests.support import assert_proven, broken_rules, cured, exported_optimum, solved

ALL = ("lead_time", "initial_stock", "lost_cost")
drawn = cache(awkward.draw_problem)


@pytest.mark.parametrize(
    "rules", [*((rule,) for rule in ALL), ("limits",), ALL, (*ALL, "limits")], ids=" ".join
)
@pytest.mark.parametrize("seed", range(8))
def test_solve_agrees_with_brute_force(seed, rules):
    data, plans = drawn(seed, rules)
    result = solved(data, method="general" if seed % 2 else "auto")
    if plans:
        assert_proven(result, plans[0][0])
    elif "limits" in rules:
        assert result.status == "infeasible"
    else:
        assert solved(cured(result)).status == "optimal"


@pytest.mark.parametrize("seed", range(8))
def test_locks_and_the_exported_model_know_the_rules(seed, tmp_path):
    data, plans = drawn(seed, ALL)
    if not plans:
        return
    start, until = awkward.earlier_plan(seed, plans)
    result = solved(data, start=start, freeze_until=until)
    if (optimum := awkward.optimum(plans, locks_of(PLANNER.schema, start, until))) is None:
        assert result.status == "infeasible"
    else:
        assert_proven(result, optimum)
    if plans[0][0] > 0.1:  # another solver takes tiny costs for nothing
        assert exported_optimum(data, tmp_path) == pytest.approx(plans[0][0])


@pytest.mark.parametrize("rules", [*((rule,) for rule in ALL), ALL], ids=" ".join)
@pytest.mark.parametrize("seed", range(8))
def test_the_bounds_and_the_search_for_larger_problems_know_the_rules(seed, rules):
    data, plans = drawn(seed, rules)
    if not plans:
        return
    shop, scope, search = prepared(data)
    lagrangian_bound(shop, search, 600, rounds=40)
    designs = DesignSearch(shop, scope, search)
    designs.begin()
    designs.improve(1)
    if rules == ("lost_cost",):
        search.offer(plans[-1][1])
        Tree(shop, scope, list_layouts(shop, scope, interchangeable=True), search).run()
        assert not search.running
    assert search.best_bound <= plans[0][0] * (1 + 1e-9) + 1e-16


def test_a_large_problem_with_all_the_rules_gets_a_plan_near_its_bound():
    data = generate(
        1, plants=3, cells=3, machines=7, parts=10, markets=8, lead_time=2, initial_stock=50, lost_sales=50
    )
    shop, scope, search = prepared(data)
    designs = DesignSearch(shop, scope, search)
    designs.begin()
    assert search.plan is not None
    designs.improve(3)
    lagrangian_bound(shop, search, 600, rounds=200)
    assert search.best_bound < search.verdict.objective < 1.12 * search.best_bound


def depot(demand, initial=0, lead_times=(0, 0, 0), **settings):
    """Buying costs 10, and each lane and each period in the depot 1."""
    lanes = (("Works", "Town"), ("Works", "Depot"), ("Depot", "Town"))
    return {
        "settings": {"problem": "cells"} | settings,
        "parts": [{"plant": "Works", "part": "Pin", "outsource_cost": 10}],
        "warehouses": [{"warehouse": "Depot", "opening_cost": 7, "capacity": 9}],
        "storage": [{"warehouse": "Depot", "part": "Pin", "holding_cost": 1}],
        "initial_stock": [{"warehouse": "Depot", "part": "Pin", "quantity": initial}],
        "lanes": [
            {"origin": start, "destination": end, "rate": 1, "lead_time": lead_time}
            for (start, end), lead_time in zip(lanes, lead_times, strict=True)
        ],
        "demand": [
            {"market": "Town", "part": "Pin", "period": period, "quantity": quantity}
            for period, quantity in enumerate(demand, 1)
        ],
    }


def shipping(*trips):
    rows = [dict(zip(("origin", "destination", "period", "quantity"), trip, strict=True)) for trip in trips]
    bought = [
        {"plant": "Works", "period": row["period"], "quantity": row["quantity"]}
        for row in rows
        if row["origin"] == "Works"
    ]
    return {
        "shipments": [row | {"part": "Pin"} for row in rows],
        "outsourced": [row | {"part": "Pin"} for row in bought],
    }


def test_a_shipment_leaves_its_lead_time_early():
    result = solved(depot([0, 0, 4], lead_times=(2, 2, 2)))
    assert [(row["period"], row["arrives_in"]) for row in result.plan["shipments"]] == [(1, 3)]
    assert_proven(result, 44)


def test_storage_time_and_holding_cost_count_from_arrival():
    data = depot([0, 0, 0, 2], lead_times=(9, 1, 1), max_storage_periods=1)
    assert_proven(solved(data), 7 + 2 * (10 + 1 + 1 + 1))
    assert [row["period"] for row in solved(data).plan["stock"]] == [2]


def test_initial_stock_opens_its_warehouse_and_need_not_all_leave():
    result = solved(depot([2, 1], initial=5))
    assert_proven(result, 7 + 3 + (3 + 2))
    assert [row["closing_stock"] for row in result.plan["stock"]] == [3, 2]
    assert "uses 3 of 5 units of initial stock" in " ".join(result.highlights)


def test_initial_stock_that_is_too_old_stays():
    assert_proven(solved(depot([2, 1], initial=5, max_storage_periods=1)), 7 + 2 + (3 + 3) + 11)


def test_a_part_may_come_from_stock_alone_or_be_lost_altogether():
    data = changed(depot([2, 1], initial=3), "parts", "outsource_cost", None)
    assert_proven(solved(data), 7 + 3 + 1)
    assert_proven(solved(changed(data | {"initial_stock": []}, "demand", "lost_cost", 4)), 12)


def test_demand_is_lost_where_that_is_cheaper():
    result = solved(
        changed(changed(depot([2, 3]), "demand", "lost_cost", 12), "demand", "lost_cost", 5, period=2)
    )
    assert result.plan["lost"] == [{"market": "Town", "part": "Pin", "period": 2, "quantity": 3}]
    assert (result.objective, result.costs["lost_sales"]) == (22 + 15, 15)


def test_a_problem_without_the_rules_shows_nothing_of_them():
    result = solved(two_cells())
    assert "lost" not in result.plan
    assert "lost_sales" not in result.costs
    assert "arrives_in" not in result.plan["shipments"][0]


def losing(quantity):
    return {"lost": [{"market": "Town", "part": "Pin", "period": 1, "quantity": quantity}]}


@pytest.mark.parametrize(
    ("data", "plan", "rules"),
    [
        (depot([0, 1], lead_times=(1, 0, 0)), shipping(("Works", "Town", 2, 1)), {"lead time", "demand"}),
        (
            depot([0, 1], lead_times=(0, 1, 0)),
            shipping(("Works", "Depot", 1, 1), ("Depot", "Town", 2, 1)),
            {"stock", "final stock"},
        ),
        (depot([3], initial=2), shipping(("Depot", "Town", 1, 3)), {"stock"}),
        (depot([2], initial=2), shipping(("Depot", "Town", 1, 2), ("Works", "Depot", 1, 1)), {"final stock"}),
        (
            depot([0, 1], initial=2, max_storage_periods=1),
            shipping(("Depot", "Town", 2, 1)),
            {"storage time"},
        ),
        (depot([1], initial=2, max_storage_periods=0), shipping(("Depot", "Town", 1, 1)), {"storage time"}),
        (depot([0], initial=10), shipping(), {"warehouse capacity"}),
        (depot([0], initial=1, max_warehouses=0), shipping(), {"max_warehouses"}),
        (depot([1]), losing(1), {"lost"}),
        (changed(depot([1]), "demand", "lost_cost", 1), losing(2), {"demand"}),
    ],
)
def test_the_checker_names_the_broken_rule(data, plan, rules):
    assert broken_rules(data, plan) == rules


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (depot([1, 1], lead_times=(1, 0, 0)), "on the way for 1 period or more"),
        (depot([1], initial=12), "raise its capacity to 11"),
        (depot([1], initial=1, warehouse_budget=5), "Initial stock and demand need Depot open"),
    ],
)
def test_the_advice_names_the_cause_and_gives_a_plan(data, words):
    result = solved(data)
    assert words in " ".join(result.explanation["reasons"])
    assert solved(cured(result)).status == "optimal"


def test_a_lane_too_slow_for_the_plan_is_pointed_out():
    assert "before anything can arrive" in " ".join(shopwright.read(depot([1], lead_times=(0, 3, 0))).notices)
