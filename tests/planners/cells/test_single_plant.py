"""One plant from a list of routings: its short tables, its matrix, and its bound."""

import itertools
import json
import random

import numpy as np
import pytest

import shopwright
from shopwright.planners import example_data
from shopwright.planners.cells.bound.best_mix import Profits, best_mix, good_mixes
from shopwright.planners.cells.bound.pairs import PairMaster, suits
from shopwright.planners.cells.charts import charts
from shopwright.planners.cells.first import generous_design, layout_fits
from shopwright.planners.cells.flows import solve_whole
from shopwright.planners.cells.generate import generate
from shopwright.planners.cells.grouping import groupings
from shopwright.planners.cells.search.redesign import DesignSearch
from tests.planners.cells.samples import changed, prepared, times_money, two_cells
from tests.support import assert_proven, broken_rules, cured, faults_of, solved

ROUTES = {"P": "ab", "Q": "ba", "R": "cd", "S": "cdb", "T": "c"}


def short():
    return {
        "settings": {"problem": "cells"},
        "cells": [{"cell": cell, "max_machines": 2} for cell in ("East", "West")],
        "machines": [{"machine": machine, "available": 1, "capacity": 100} for machine in "abcd"],
        "routings": [
            {"part": part, "step": step, "machine": machine, "time": 1}
            for part, route in ROUTES.items()
            for step, machine in enumerate(route, 1)
        ],
        "parts": [{"part": part, "intercell_cost": 3} for part in ROUTES],
        "demand": [{"part": part, "quantity": 10} for part in ROUTES],
    }


def without(data, *columns):
    return {
        name: rows
        if name == "settings"
        else [{k: v for k, v in row.items() if k not in columns} for row in rows]
        for name, rows in data.items()
    }


def test_plant_market_period_and_lanes_may_be_left_out():
    result = solved(short())
    assert_proven(result, 30)
    assert result.problem.notices == []
    assert result.plan["shipments"] == []
    assert [row["part"] for row in result.plan["families"] if row["also_visits"]] == ["S"]
    assert result.highlights[0] == "Grouping efficacy is 81.8%, with 4 of 5 parts made within one cell."


def test_a_plan_may_leave_them_out_too_and_be_frozen():
    plan = {name: solved(short()).plan[name] for name in ("layout", "work")}
    plan = without(plan, "plant", "period")
    assert shopwright.check(short(), plan).objective == 30
    assert_proven(solved(short(), start=plan, freeze_until=2), 30)
    assert broken_rules(changed(short(), "demand", "quantity", 11, part="T"), plan) == {"output"}


def test_a_machine_can_be_locked_into_a_cell():
    locked = [{"cell": "East", "machine": machine, "count": 1, "locked": True} for machine in "ac"]
    assert_proven(solved(short(), start={"layout": locked}), 120)


def test_the_lanes_may_be_all_that_names_the_plant():
    assert_proven(solved(without(two_cells(), "plant")), solved(two_cells()).objective)


def test_markets_and_periods_need_no_lanes():
    data = two_cells() | {"lanes": [], "warehouses": [], "storage": []}
    free = [{"origin": "Works", "destination": market, "rate": 0} for market in ("North", "South")]
    assert_proven(solved(data), solved(data | {"lanes": free}).objective)


@pytest.mark.parametrize(
    ("data", "sheet", "column"),
    [
        (changed(changed(short(), "cells", "plant", "F"), "parts", "plant", "G"), "machines", "plant"),
        (changed(two_cells(), "demand", "period", None, period=1), "demand", "period"),
        (changed(two_cells(), "demand", "market", None, part="Shaft"), "demand", "market"),
    ],
)
def test_a_blank_is_refused_where_it_could_mean_several(data, sheet, column):
    assert any(fault.sheet == sheet and f"just one {column}" in fault.message for fault in faults_of(data))


def test_lost_sales_limits_and_advice_work_without_lanes():
    data = changed(short(), "machines", "capacity", 25, machine="c")
    assert solved(cured(solved(data))).status == "optimal"
    data = changed(data, "demand", "lost_cost", 4)
    assert_proven(solved(data), 5 * 3 + 5 * 4)
    floor = {"limit": "Service", "table": "shipments", "where": "part=S", "at_least": 8}
    assert_proven(solved(data | {"limits": [floor]}), 8 * 3 + 5 * 4)


def test_the_matrix_is_drawn_in_its_blocks():
    plan = solved(short()).plan
    chart = charts(shopwright.read(short())._model, plan, {})[0]
    assert chart.title == "Parts and machines: grouping efficacy 81.8%"
    marks = [shade for row in chart.traces[0]["z"] for shade in row]
    assert [marks.count(shade) for shade in (0, 1, 2)] == [1, 9, 1]
    assert sorted(frame["y1"] - frame["y0"] for frame in chart.layout["shapes"]) == [2, 3]
    assert json.dumps(chart.to_json())


def test_a_type_in_two_cells_is_two_columns():
    data = changed(changed(short(), "machines", "available", 2, machine="b"), "cells", "max_machines", 3)
    data = changed(data, "machines", "upkeep_cost", 1)
    (grouping,) = groupings(shopwright.read(data)._model, solved(data).plan).values()
    assert (len(grouping.stations), grouping.exceptions, grouping.efficacy) == (5, 0, 10 / 13)


@pytest.mark.parametrize("seed", range(20))
def test_the_best_mix_is_found_and_bounded(seed):
    draw, types = np.random.default_rng(seed), 1 + seed % 8
    pair, size = (
        np.triu(draw.random((types, types)) * (draw.random((types, types)) < 0.6), 1),
        draw.integers(types) + 1,
    )
    profits = Profits(
        draw.normal(-0.5, 1, types), pair + pair.T, draw.random() * np.minimum(np.arange(size + 1), 2)
    )
    every = np.array([mix for mix in itertools.product([False, True], repeat=types) if sum(mix) <= size])
    most = profits.of(every).max()
    bound, mix = best_mix(profits, 0.0, 10**6)
    assert bound == pytest.approx(most) == profits.of(mix[None])[0]
    assert best_mix(profits, 0.0, 2)[0] >= most - 1e-9
    assert good_mixes(profits).sum(axis=1).max() <= size


def small_plant(seed):
    """With copies, alternatives, unlike cells, a layout to start from, and either kind of move the dearer."""
    draw = random.Random(seed)
    sizes = {"cells": draw.randint(2, 3), "machines": draw.randint(3, 5), "families": draw.randint(0, 2)}
    sizes |= {
        "markets": draw.randint(0, 1),
        "periods": draw.randint(1, 2),
        "steps": 2 + 2 * bool(sizes["families"]),
    }
    data = generate(seed, plants=1, parts=3, warehouses=1, **sizes)
    for row in data["cells"]:
        row |= {"min_machines": draw.randint(0, 1), "max_machines": draw.randint(2, 3)}
    for row in data["machines"]:
        row |= {
            "available": draw.randint(1, 2),
            "capacity": draw.choice([8, 50]),
            "upkeep_cost": draw.randint(0, 3),
        }
        row |= {cost: draw.randint(0, 2) for cost in ("install_cost", "removal_cost", "split_cost")}
    for row in data["parts"]:
        row |= {"intercell_cost": draw.choice([0.1, 2, 2]), "outsource_cost": draw.choice([None, 12])}
    for row in data["demand"]:
        row["quantity"] //= 12
    data["initial_layout"] = [{"cell": "C1", "machine": "M1", "count": draw.randint(0, 1)}]
    return times_money(data, draw.choice([1e-7, 1, 1e9]))


@pytest.mark.parametrize("seed", range(16))
def test_the_bound_by_pairs_never_passes_the_optimum(seed):
    exact = prepared(small_plant(seed))
    solve_whole(*exact)
    shop, scope, search = prepared(small_plant(seed))
    master = PairMaster(shop, scope, search)
    master.bound(scope.lower.counts, 600)
    layout = master.dive(600)
    master.bound_by_cuts(600)
    if not exact[2].is_infeasible:
        optimum = exact[2].verdict.objective
        assert 0.7 * optimum < search.best_bound <= optimum * (1 + 1e-7)
        assert layout is not None


def test_a_plant_too_large_to_list_and_without_outsourcing_is_planned_within_a_percent():
    data = generate(1, markets=0, periods=1, cells=3, families=3, machines=15, parts=30, steps=4)
    shop, scope, search = prepared(changed(data, "parts", "outsource_cost", None))
    designs, master = DesignSearch(shop, scope, search), PairMaster(shop, scope, search)
    assert suits(shop)
    master.bound(generous_design(shop, scope).counts, 600)
    layout = master.dive(600)
    assert layout_fits(shop, scope, layout)
    designs.adopt(layout)
    master.bound_by_cuts(600)
    assert search.best_bound <= search.verdict.objective < 1.01 * search.best_bound


@pytest.mark.parametrize(("name", "optimum"), [("routing-list", 5614), ("far-markets", 3267.25)])
def test_the_examples_are_proven(name, optimum):
    assert_proven(solved(example_data("cells", name), time_limit=120), optimum)
