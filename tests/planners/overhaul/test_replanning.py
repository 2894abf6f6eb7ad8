import math
import random

import pytest

import shopwright
from shopwright.planners.overhaul.generate import generate
from tests.planners.overhaul.problems import brute_force, depot, depot_plan, tiny
from tests.support import assert_proven, solved

COLUMNS = {"schedule": ("product", "shop", "start"), "orders": ("part", "time", "quantity")}


def decisions(plan, table, until=math.inf):
    clock = "start" if table == "schedule" else "time"
    return {tuple(row[name] for name in COLUMNS[table]) for row in plan[table] if row[clock] < until}


@pytest.mark.parametrize("seed", range(300, 324))
def test_locks_and_freezes_agree_with_brute_force(seed):
    draw, data = random.Random(seed), tiny(seed, horizon=8)
    data.pop("deliveries", None)
    if (plan := solved(data).plan) is None:
        assert math.isinf(brute_force(data))
        return
    until = draw.choice([0, 2, 3])
    for row in plan["schedule"] + plan["orders"]:
        row["locked"] = draw.random() < 0.3
    for row in data["products"]:
        row["weight"] = draw.choice([0, 1, 9])
    data["tasks"][0]["duration"] += 1
    starts = [row for row in plan["schedule"] if row["locked"] or row["start"] < until]
    lots = [row for row in plan["orders"] if row["locked"] or row["time"] < until]
    optimum, result = (
        brute_force(data, starts, lots, until),
        solved(data, start=plan, freeze_until=until or None),
    )
    if math.isinf(optimum):
        assert result.status == "infeasible"
    else:
        assert_proven(result, optimum)


def test_a_large_plan_keeps_its_past_when_a_task_grows():
    data = generate(2, 25)
    earlier = solved(data, 0.5).plan
    late = next(row for row in earlier["schedule"] if row["start"] > 40)
    next(t for t in data["tasks"] if (t["product"], t["shop"]) == (late["product"], late["shop"]))[
        "duration"
    ] += 9
    plan = solved(data, 1.5, start=earlier, freeze_until=35).plan
    assert shopwright.check(data, plan).feasible
    assert all(decisions(plan, table, 35) == decisions(earlier, table, 35) for table in COLUMNS)


def test_a_fixed_schedule_gets_the_same_lots_by_table_and_by_locks():
    schedule = [row | {"start": row["start"] + 3} for row in depot_plan()["schedule"]]
    by_table = solved(depot() | {"fixed_starts": schedule})
    by_locks = solved(depot(), start={"schedule": [row | {"locked": True} for row in schedule]})
    assert_proven(by_locks, by_table.objective)
    for result in (by_table, by_locks):
        assert decisions(result.plan, "schedule") == decisions({"schedule": schedule}, "schedule")


def test_the_best_orders_as_deliveries_keep_the_optimum():
    free = solved(depot())
    fixed = solved(depot() | {"deliveries": free.plan["orders"]})
    assert_proven(fixed, free.objective)
    assert decisions(fixed.plan, "orders") == decisions(free.plan, "orders")


def test_a_task_that_has_begun_keeps_its_repairs():
    data = depot(repair="best")
    earlier = solved(data).plan
    begun = {(row["product"], row["shop"]) for row in earlier["schedule"] if row["start"] < 1}
    for part in data["parts"]:
        part |= {"repair_cost": 100, "initial_stock": 9}
    repairs = solved(data, start=earlier, freeze_until=1).plan["repairs"]
    assert repairs
    assert repairs == [row for row in earlier["repairs"] if (row["product"], row["shop"]) in begun]


def test_a_lock_that_cannot_hold_is_named():
    plan = depot_plan()
    plan["orders"][3] |= {"time": 1, "locked": True}
    plan["schedule"][0]["locked"] = True
    reasons = solved(depot(), start=plan).explanation["reasons"]
    assert reasons[1:] == ["orders: part Blade, time 1, quantity 2"]
