import math
from functools import cache

import pytest

import shopwright
from shopwright.planners import example_data
from shopwright.planners.cells.bound import lagrangian
from shopwright.planners.cells.bound.layouts import list_layouts
from shopwright.planners.cells.bound.tree import Tree
from shopwright.planners.cells.decisions import to_plan
from shopwright.planners.cells.first import buy_everything
from shopwright.planners.cells.flows import solve_designs, solve_whole
from shopwright.planners.cells.generate import generate
from shopwright.planners.cells.search.redesign import DesignSearch
from tests.planners.cells import brute
from tests.planners.cells.samples import case, changed, prepared, two_cells
from tests.support import assert_bounds_valid, assert_proven, exported_optimum, solved


@cache
def tiny(seed):
    data = brute.tiny_problem(seed)
    return data, brute.optimum(data)


def redesigned(data, changes):
    shop, scope, search = prepared(data)
    designs = DesignSearch(shop, scope, search)
    designs.begin()
    designs.improve(changes)
    return shop, scope, search


@pytest.mark.parametrize("seed", range(25))
def test_tiny_problems_agree_with_brute_force(seed):
    data, optimum = tiny(seed)
    result = solved(data)
    if math.isinf(optimum):
        assert result.status == "infeasible"
    else:
        assert_proven(result, optimum)


@pytest.mark.parametrize("seed", range(12))
def test_the_search_over_layouts_agrees_with_brute_force(seed):
    data, optimum = tiny(seed)
    shop, scope, search = redesigned(data, changes=0)
    if search.plan is None:  # the search needs a first plan, which the default method then gets from HiGHS
        solve_designs(shop, scope, search)
    if math.isinf(optimum):
        assert search.plan is None
        return
    Tree(shop, scope, list_layouts(shop, scope, interchangeable=True), search).run()
    assert search.verdict.objective == pytest.approx(optimum)
    assert search.best_bound == pytest.approx(optimum, rel=1e-6)


@pytest.mark.parametrize("seed", range(25))
def test_the_lagrangian_bound_never_passes_the_optimum(seed):
    data, optimum = tiny(seed)
    shop, _, search = prepared(data)
    lagrangian.lagrangian_bound(shop, search, 600, rounds=60)
    assert search.best_bound <= optimum + 1e-6


@pytest.mark.parametrize("most_mixes", [1, 4, 1000])
def test_the_lagrangian_bound_is_close_however_many_types_it_tracks(monkeypatch, most_mixes):
    monkeypatch.setattr(lagrangian, "_MOST_MIXES", most_mixes)
    shop, _, search = prepared(case("parts3"))
    lagrangian.lagrangian_bound(shop, search, 600, rounds=300)
    assert 0.85 < search.best_bound / case("parts3.reference")["objective"] <= 1


def test_the_search_over_layouts_agrees_with_the_exact_model_on_shared_machines():
    data = generate(3, plants=1, machines=3, parts=2, steps=2, warehouses=1, markets=1, periods=2)
    shop, scope, search = prepared(data)
    search.offer(to_plan(shop, buy_everything(shop, scope)))
    Tree(shop, scope, list_layouts(shop, scope, interchangeable=True), search).run()
    exact = prepared(data)
    solve_whole(*exact)
    assert search.verdict.objective == pytest.approx(exact[2].verdict.objective)
    assert not search.running


def test_a_small_case_is_proven_to_a_fifth_of_a_percent():
    result = solved(case("parts3"), gap=0.002)
    assert result.status == "optimal"
    assert_bounds_valid(result, case("parts3.reference")["objective"])


def test_a_problem_too_large_to_prove_gets_a_plan_near_its_bound():
    data = generate(1, plants=3, cells=3, machines=7, parts=10, warehouses=4, markets=8)
    shop, scope, search = redesigned(data, changes=4)
    lagrangian.lagrangian_bound(shop, search, 600, rounds=150)
    assert list_layouts(shop, scope, interchangeable=True) is None
    assert search.best_bound < search.verdict.objective < 1.12 * search.best_bound


def test_a_large_problem_without_outsourcing_gets_a_plan():
    data = generate(2, plants=3, cells=3, machines=6, parts=8, warehouses=4, markets=8)
    data = changed(data, "parts", "outsource_cost", None)
    data["settings"] |= {"max_storage_periods": None, "max_warehouses": 2}
    search = redesigned(data, changes=2)[2]
    assert search.verdict.feasible
    assert search.verdict.costs["outsourcing"] == 0


def test_annealing_finds_the_best_warehouses():
    data = generate(4, plants=1, parts=1, warehouses=12, markets=25, periods=2)
    data = changed(data, "warehouses", "capacity", 250) | {"cells": [], "machines": [], "routings": []}
    data["lanes"] = [row for row in data["lanes"] if "W" in row["origin"] + row["destination"]]
    data["demand"] = [row for row in data["demand"] if row["period"] == 2]
    assert redesigned(data, changes=6)[2].verdict.objective == pytest.approx(solved(data).objective, rel=2e-3)


def test_the_exported_model_has_the_same_optimum(tmp_path):
    assert exported_optimum(two_cells(), tmp_path) == pytest.approx(solved(two_cells()).objective)


@pytest.mark.parametrize("demand", [[], [{"market": "K", "part": "P", "period": 2, "quantity": 0}]])
def test_no_demand_costs_nothing(demand):
    data = {
        "settings": {"problem": "cells"},
        "parts": [{"plant": "F", "part": "P"}],
        "lanes": [],
        "demand": demand,
    }
    assert_proven(solved(data), 0)


def test_the_published_example_says_what_is_generated():
    data = example_data("cells", "published-network")
    assert "generated" in data["settings"]["about"]
    assert shopwright.read(data).notices == []


@pytest.mark.parametrize("seed", range(12))
def test_branching_on_designs_alone_bounds_the_optimum(seed):
    data, optimum = tiny(seed)
    shop, scope, search = prepared(data)
    solve_designs(shop, scope, search)
    assert math.isinf(optimum) if search.is_infeasible else search.best_bound <= optimum + 1e-6
    assert search.plan is None or search.verdict.objective >= optimum - 1e-6
