"""Depots of a few tasks, which the exact model proves, against brute force."""

import random

import pytest

import shopwright
from tests.planners.overhaul.depot.brute import optimum
from tests.planners.overhaul.depot.depots import DAYS, hangar, random_depot
from tests.support import assert_proven, cured, exported_optimum, solved, with_settings


def assert_agrees(result, best):
    if best is None:
        assert result.status == "infeasible"
    else:
        assert_proven(result, best)


@pytest.mark.parametrize("seed", range(24))
def test_a_random_depot_is_proven_or_its_advice_gives_a_plan(seed):
    data = random_depot(seed, 3 + seed % 2, 10)
    result = solved(data)
    assert_agrees(result, optimum(data))
    if result.status == "infeasible":
        assert solved(cured(result)).plan is not None


@pytest.mark.parametrize("seed", range(40, 56))
def test_locks_and_a_freeze_from_another_plan_are_kept_at_the_least_cost(seed):
    data, draw = (
        random_depot(seed, 3, 10) | {"progress": [], "open_orders": [], "deliveries": []},
        random.Random(seed),
    )
    other = data | {
        "parts": [
            row | {"order_cost": row["holding_cost"], "holding_cost": row["order_cost"]}
            for row in data["parts"]
        ]
    }
    if (plan := solved(other).plan) is None:
        return
    until = draw.choice([0, 0, 2, 4])
    plan = {
        name: [row | {"locked": draw.random() < 0.4} for row in plan[name]]
        for name in ("schedule", "orders", "repairs")
    }
    begun = {row["task"] for row in plan["schedule"] if row["start"] < until}
    locks = {
        "starts": {
            row["task"]: row["start"] for row in plan["schedule"] if row["locked"] or row["task"] in begun
        },
        "lots": [
            (row["time"], row["part"], row["quantity"])
            for row in plan["orders"]
            if row["locked"] or row["time"] < until
        ],
        "repairs": {(row["task"], row["part"]): False for row in data["needs"] if row["task"] in begun}
        | {
            (row["task"], row["part"]): True
            for row in plan["repairs"]
            if row["locked"] or row["task"] in begun
        },
    }
    assert_agrees(solved(data, start=plan, freeze_until=until or None), optimum(data, locks, until))


@pytest.mark.parametrize("seed", range(4))
def test_the_exported_model_has_the_same_optimum(seed, tmp_path):
    data = random_depot(seed, 3, 10)
    if (best := optimum(data)) is not None and 1e-3 < best < 1e6:
        assert exported_optimum(data, tmp_path) == pytest.approx(best)


def test_a_task_waits_so_that_two_needs_share_a_lot():
    data = hangar(
        products={0: {"weight": 0.1}, 1: {"release": 30}}, parts={"holding_cost": 5}, shops={"bays": 2}
    )
    plan = solved(data).plan
    assert [(lot["time"], lot["quantity"]) for lot in plan["orders"]] == [(34, 6)]
    assert [row["start"] for row in plan["schedule"] if row["task"] == "mend"] == [34, 34]


@pytest.mark.parametrize(
    ("changes", "cost"),
    [
        ({}, 24 + 18 + 50 + 1.8),
        ({"shops": {"bays": 2}}, 24 + 12 + 50),
        ({"parts": {"lead_time": 10}}, 36 + 24 + 50 + 1.8),
        ({"parts": {"min_order": 10}}, 24 + 18 + 50 + 1.8),
        ({"open_orders": [{"part": "Seal", "time": 4, "quantity": 6}]}, 24 + 18 + 1.8),
        ({"products": {1: {"due": 12, "tardiness_cost": 9}}}, 36 + 12 + 50 + 1.8),
        ({"downtime": [{"start": 3, "end": 5}]}, 34 + 23 + 50 + 1.8),
        ({"progress": [{"product": "A", "task": "mend", "remaining": 2}]}, 8 + 16 + 50),
        ({"shifts": DAYS, "shops": {0: {"calendar": "days"}}}, 68 + 36 + 50 + 1.8),
    ],
)
def test_each_rule_changes_the_plan(changes, cost):
    result = solved(hangar(**changes))
    assert_proven(result, cost)
    assert all(
        lot["quantity"] >= changes.get("parts", {}).get("min_order", 1) for lot in result.plan["orders"]
    )


def test_a_depot_in_minutes_is_proven_too():
    data = hangar(
        settings={"time_unit": "minute"}, shifts=DAYS, shops={"calendar": "days"}, parts={"lead_time": "26 h"}
    )
    data["tasks"] = [row | {"duration": 61 * row["duration"]} for row in data["tasks"]]
    assert solved(data).status == "optimal"


def test_the_general_path_agrees_with_the_tuned_one():
    data = with_settings(
        shopwright.generate("overhaul", products=2, shops=2, parts=2, seed=3).to_dict(), repair="best"
    )
    general, tuned = solved(data, method="general"), solved(data)
    assert_proven(general, tuned.objective)
    assert (list(general.costs), list(general.plan)) == (list(tuned.costs), list(tuned.plan))


def test_single_shops_keep_their_optimum_when_their_tasks_get_names():
    data = shopwright.generate("overhaul", products=5, shops=2, parts=2, seed=1).to_dict()
    named = data | {"tasks": [row | {"task": f"job {row['shop']}"} for row in data["tasks"]]}
    best, result = solved(data).objective, solved(named)
    assert_proven(result, best)
    assert_proven(solved(named, start=result, freeze_until=5), best)
    later = solved(named | {"parts": [row | {"lead_time": 6} for row in data["parts"]]}, 1)
    assert later.objective > best
    assert later.bound <= later.objective


def test_a_part_that_is_never_delivered_is_repaired():
    parts = {"repair_time": 0.333333, "holding_cost": 0}
    data = hangar(settings={"repair": "best"}, parts=parts, shifts=DAYS, shops={"calendar": "days"})
    result = solved(data | {"deliveries": [{"part": "Seal", "time": 0, "quantity": 1}]})
    assert (result.status, len(result.plan["repairs"])) == ("optimal", 2)


def test_a_depot_with_all_work_done_has_an_empty_plan():
    result = solved(hangar(progress=[{"product": name, "remaining": 0} for name in "AB"]))
    assert (result.status, result.objective, result.plan["schedule"]) == ("optimal", 0, [])


def test_the_explanation_names_the_part_and_the_shift():
    late = solved(hangar(products={0: {"deadline": 20}}, parts={"lead_time": 48}))
    assert "part Seal" in late.explanation["reasons"][0]
    fixed = [{"product": "A", "task": "strip", "start": 2}]
    early = solved(hangar(shifts=DAYS, shops={"calendar": "days"}, fixed_starts=fixed))
    assert "off shift" in early.explanation["reasons"][0]


def test_a_model_that_is_too_large_is_not_exported(tmp_path):
    with pytest.raises(shopwright.InputError, match="too large to export"):
        shopwright.export(shopwright.generate("overhaul", products=60, bays=3), tmp_path / "model.mps")
