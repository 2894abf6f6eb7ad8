import random

import numpy as np
import pytest

from tests.planners.cells.awkward import draw_problem, priced_plans
from tests.planners.cells.samples import two_cells
from tests.risk.flows import (
    assert_as_checked,
    assert_mean,
    assert_same_in_any_block,
    carried_out,
    uncertain,
    uniform,
)
from tests.support import solved

RULES = ("lead_time", "lost_cost", "initial_stock")
DEMAND = uniform("demand.quantity")


def lathe(outsource_cost=None, lost_cost=None):
    """One machine with time for just the 100 shafts that are wanted, at 2 each."""
    place = {"plant": "Works", "cell": "A", "machine": "Lathe", "period": 1}
    data = {
        "settings": {"problem": "cells"},
        "cells": [{"plant": "Works", "cell": "A", "min_machines": 0, "max_machines": 2}],
        "machines": [
            {"plant": "Works", "machine": "Lathe", "available": 2, "capacity": 100}
            | {"operating_cost": 2, "upkeep_cost": 30}
        ],
        "parts": [{"plant": "Works", "part": "shaft", "outsource_cost": outsource_cost}],
        "routings": [{"plant": "Works", "part": "shaft", "step": 1, "machine": "Lathe", "time": 1}],
        "demand": [{"market": "Town", "part": "shaft", "period": 1, "quantity": 100, "lost_cost": lost_cost}],
    }
    return data, {
        "layout": [place | {"count": 1}],
        "work": [place | {"part": "shaft", "step": 1, "quantity": 100}],
    }


@pytest.mark.parametrize("seed", range(12))
def test_with_nothing_uncertain_every_run_costs_what_check_says(seed):
    data, plans = draw_problem(seed, RULES + ("limits",) * (seed % 2))
    for _, plan in random.Random(seed).sample(plans, min(3, len(plans))):
        assert_as_checked(data, plan)
        assert_as_checked(uncertain(data, uniform("demand.quantity", 1, 1)), plan)


@pytest.mark.parametrize(
    ("outsource", "lost", "beyond", "chance"), [(9, None, 9, 1), (9, 5, 5, 0.5), (None, None, 0, 0.5)]
)
def test_demand_beyond_the_layout_is_bought_or_lost(outsource, lost, beyond, chance):
    data, plan = lathe(outsource, lost)
    execution, runs, draws = carried_out(uncertain(data, DEMAND), plan, 300)
    demand = 100 * draws.factors("demand", "quantity")[:, 0]
    assert runs.objective == pytest.approx(30 + 2 * np.minimum(demand, 100) + beyond * (demand - 100).clip(0))
    assert_mean(runs.objective, 30 + 2 * 87.5 + beyond * 12.5)
    assert_mean(runs.times[:, 0] == 1, chance)
    assert execution.promises == [("shaft for Town in period 1", 1, 1)]
    assert bool(execution.notices) == (lost is None)


@pytest.mark.parametrize(("cost", "paid"), [(None, 10 * 9 + 30 * 20), (3, 40 * 9 + 30 * 3)])
def test_new_flows_keep_the_limits(cost, paid):
    data, plan = lathe(9, 20)
    data["limits"] = [{"limit": "Supplier", "table": "outsourced", "at_most": 10, "cost": cost}]
    _, runs, _ = carried_out(uncertain(data, uniform("demand.quantity", 1.4, 1.4)), plan, 1)
    assert runs.objective[0] == pytest.approx(230 + paid)


def test_a_floor_above_the_demand_gives_way():
    data, plan = lathe()
    data["limits"] = [{"limit": "Keep busy", "table": "work", "at_least": 90}]
    assert carried_out(uncertain(data, uniform("demand.quantity", 0.5, 0.5)), plan, 1)[1].objective[0] == 130


@pytest.mark.parametrize("seed", range(15))
def test_agrees_with_the_best_of_all_plans_where_no_capacity_splits_a_unit(seed):
    data, _ = draw_problem(seed, RULES)
    data["machines"] = [row | {"capacity": 1_000} for row in data["machines"]]
    for cost, plan in priced_plans(data)[:1]:
        _, runs, _ = carried_out(uncertain(data, uniform("demand.quantity", 1 - 1e-9, 1 - 1e-9)), plan, 1)
        assert runs.objective[0] == pytest.approx(cost, rel=1e-5)
        assert all(line[0] >= -1e-6 * cost for line in runs.costs.values())


def test_a_real_layout_has_the_checked_lines_and_the_same_runs_in_any_block():
    result = solved(two_cells())
    tables = ("layout", "work", "outsourced", "shipments")
    plan = {table: result.plan.get(table, []) for table in tables}
    assert_same_in_any_block(uncertain(two_cells(), DEMAND), plan)
    _, runs, _ = carried_out(uncertain(two_cells(), uniform("demand.quantity", 1 - 1e-9, 1 - 1e-9)), plan, 1)
    lines = {line: cost[0] for line, cost in runs.costs.items()}
    assert lines == pytest.approx(result.costs, abs=0.003 * result.objective)
