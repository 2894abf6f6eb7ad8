import copy
import random

import pytest

import shopwright
from tests.planners.sequence.brute import plan_of, price, small_problem, units_of
from tests.support import broken_rules

LINE = {
    "settings": {"problem": "sequence", "cycle_time": 5},
    "stations": [{"station": "S", "length": 8}],
    "times": [{"model": "Heavy", "station": "S", "time": 7}, {"model": "Light", "station": "S", "time": 1}],
    "demand": [{"model": "Heavy", "quantity": 3, "order": "O"}, {"model": "Light", "quantity": 1}],
    "orders": [{"order": "O"}],
    "rules": [{"option": "Roof", "at_most": 1, "window": 2}],
    "options": [{"model": "Heavy", "option": "Roof"}],
}
HEAVY, LIGHT = ("Heavy", "O"), ("Light", None)
# The second unit leaves 1 undone, the third 1 idle, and the last an offset of 2 at time 23.
PLAN = plan_of([HEAVY, HEAVY, LIGHT, HEAVY])


@pytest.mark.parametrize(
    ("table", "cells", "line", "cost"),
    [
        ("settings", {}, "utility", 1),
        ("settings", {}, "spacing", 1),
        ("settings", {"utility_cost": 4}, "utility", 4),
        ("settings", {"idle_cost": 3}, "idle", 3),
        ("settings", {"return_to_start": True}, "utility", 3),
        ("settings", {"conveyor_speed": 2}, "utility", 9),
        ("orders", {"earliest": 30, "earliness_cost": 2}, "earliness", 14),
        ("orders", {"earliness_cost": 2}, "earliness", 0),
        ("orders", {"latest": 20, "tardiness_cost": 5}, "tardiness", 15),
        ("orders", {"tardiness_cost": 5}, "tardiness", 0),
        ("rules", {"cost": 2.5}, "spacing", 2.5),
        ("rules", {"window": 3}, "spacing", 2),
        ("rules", {"window": 5}, "spacing", 0),
    ],
)
def test_each_column_has_its_price(table, cells, line, cost):
    data = copy.deepcopy(LINE)
    (data[table] if table == "settings" else data[table][0]).update(cells)
    assert shopwright.check(data, PLAN).costs[line] == cost


@pytest.mark.parametrize("seed", range(30))
def test_random_plans_cost_what_the_manual_says(seed):
    data = small_problem(seed, units=15)
    units = random.Random(seed).sample(units_of(data), 15)
    plan = plan_of(units)
    plan["sequence"].reverse()
    assert shopwright.check(data, plan).objective == pytest.approx(price(data, units))


@pytest.mark.parametrize(
    ("cells", "rule"),
    [
        ({"position": 2}, "position"),
        ({"position": 0}, "position"),
        ({"position": 9}, "position"),
        ({"model": "Light"}, "demand"),
        ({"order": None}, "demand"),
    ],
)
def test_a_changed_row_breaks_a_rule(cells, rule):
    first, *rest = PLAN["sequence"]
    assert broken_rules(LINE, {"sequence": [first | cells, *rest]}) == {rule}


@pytest.mark.parametrize("units", [[], [HEAVY, LIGHT], [HEAVY] * 4 + [LIGHT]])
def test_missing_and_surplus_units(units):
    assert broken_rules(LINE, plan_of(units)) == {"demand"}
