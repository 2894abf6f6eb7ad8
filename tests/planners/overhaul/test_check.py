import pytest

import shopwright
from tests.planners.overhaul.problems import depot, depot_plan, rows
from tests.support import broken_rules


def test_cost_lines():
    verdict = shopwright.check(depot(), depot_plan())
    assert verdict.feasible
    assert verdict.costs == {"completion": 10 * 4 + 4 * 8, "ordering": 16, "holding": 2, "repair": 0}


def test_parts_are_held_through_the_setup():
    data = depot()
    data["tasks"][2]["setup"] = 1
    assert shopwright.check(data, depot_plan()).costs["holding"] == 2 + 2 * 2


def test_needs_draw_the_newest_units_and_a_surplus_is_free():
    data = depot() | {
        "deliveries": rows("part time quantity", ("Seal", 1, 9), ("Seal", 4, 1), ("Blade", 2, 5))
    }
    data["parts"][1]["initial_stock"] = 7
    verdict = shopwright.check(data, {"schedule": depot_plan()["schedule"]})
    assert verdict.feasible
    assert verdict.costs["holding"] == (2 * 1 + 1 * 3) + 2 * (2 * 3)
    assert verdict.costs["ordering"] == 13


@pytest.mark.parametrize(
    ("table", "index", "cells", "rule"),
    [
        ("schedule", 3, {"start": 3}, "parts"),
        ("schedule", 1, {"start": 5}, "overlap"),
        ("schedule", 1, {"start": 0.5}, "time_step"),
        ("orders", 3, {"quantity": 1}, "parts"),
        ("orders", 2, {"quantity": 3}, "surplus"),
        ("orders", 0, {"time": 2}, "one_lot"),
        ("orders", 0, {"time": 0}, "supplier"),
    ],
)
def test_an_edited_plan_breaks_its_rule(table, index, cells, rule):
    plan = depot_plan()
    plan[table][index] |= cells
    assert rule in broken_rules(depot(), plan)


@pytest.mark.parametrize(
    ("data", "rule"),
    [
        (depot(horizon=7), "horizon"),
        (depot(repair="common"), "repair"),
        (depot() | {"products": rows("product weight release", ("A", 1, 1), ("B", 1, 0))}, "release"),
        (depot() | {"products": rows("product weight deadline", ("A", 1, 3), ("B", 1, 8))}, "deadline"),
        (depot() | {"fixed_starts": rows("product shop start", ("A", "Gear", 1))}, "fixed_start"),
        (depot() | {"deliveries": rows("part time quantity", ("Seal", 0, 4), ("Blade", 0, 3))}, "deliveries"),
    ],
)
def test_a_stricter_problem_rejects_the_plan(data, rule):
    assert broken_rules(data, depot_plan()) == {rule}


@pytest.mark.parametrize(("table", "rule"), [("schedule", "task"), ("orders", "lot")])
def test_a_row_given_twice(table, rule):
    plan = depot_plan()
    plan[table].append(plan[table][0])
    assert rule in broken_rules(depot(), plan)


def test_a_missing_task_is_named():
    plan = depot_plan()
    del plan["schedule"][1]
    assert [str(violation) for violation in shopwright.check(depot(), plan).violations] == [
        "A is not scheduled in Gear."
    ]


def test_a_repair_needs_a_policy_and_a_need():
    plan = depot_plan() | {"repairs": rows("product shop part", ("B", "Engine", "Blade"))}
    del plan["orders"][3]
    assert broken_rules(depot(), plan) == {"repair"}
    assert shopwright.check(depot(repair="best"), plan).costs["completion"] == 10 * 4 + 4 * 9
    plan["repairs"] += rows("product shop part", ("A", "Gear", "Blade"))
    assert broken_rules(depot(repair="best"), plan) == {"repair"}
