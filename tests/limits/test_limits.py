"""Limits on a problem small enough to work out by hand: see `printers`."""

import itertools
import random

import pytest

import shopwright
from tests.problems import just_in_time_plan, printers, pumps
from tests.support import assert_proven, cured, exported_optimum, faults_of, solved, with_settings

BUDGET = {"limit": "Budget", "table": "purchases", "times": "items.purchase_cost", "per": "period"}
SHELF = {"limit": "Shelf", "table": "stock", "times": "items.volume", "per": "period"}


def limited(*limits, volumes=(None, 2, 0)):
    data = printers() | {"limits": list(limits)}
    for row, volume in zip(data["items"], volumes, strict=True):
        if volume is not None and any(limit.get("times") == "items.volume" for limit in limits):
            row["volume"] = volume
    return data


@pytest.mark.parametrize(
    ("limit", "optimum"),
    [
        (BUDGET | {"at_most": 200}, 255),
        (BUDGET | {"at_most": 199}, 280),
        (BUDGET | {"at_least": 20}, 275),  # one more printer, in a period that would have no row
        (BUDGET | {"at_most": 180, "cost": 0.5}, 265),
        (BUDGET | {"at_most": 180, "cost": 5}, 280),
        (SHELF | {"at_most": 10}, 255),
        (SHELF | {"at_most": 9}, 280),
        (SHELF | {"at_most": 9, "where": "item=shell"}, 255),
        ({"limit": "Late start", "table": "runs", "where": "period=2..2", "at_least": 1}, 280),
        ({"limit": "Thirds", "table": "runs", "times": 0.666667, "per": "period", "at_most": 6.666666}, 255),
    ],
)
def test_a_limit_changes_the_plan_and_the_exported_model(limit, optimum, tmp_path):
    assert_proven(solved(limited(limit)), optimum)
    assert exported_optimum(limited(limit), tmp_path) == pytest.approx(optimum)


@pytest.mark.parametrize("seed", range(25))
def test_solve_agrees_with_brute_force_priced_by_check(seed):
    draw, money = random.Random(seed), 10.0 ** random.Random(seed).choice([-7, 0, 9])
    limits = [
        {"limit": f"L{number}", "table": draw.choice(["runs", "purchases", "stock"])}
        | {"times": (times := draw.choice([1, 0.333333, 0.166667, 2.5, 20 * money]))}
        | {"per": draw.choice([None, "period"]), "where": draw.choice([None, "period=1", "period=2"])}
        | {draw.choice(["at_most", "at_most", "at_least"]): float(f"{times * draw.randint(0, 5):.6g}")}
        | {"cost": draw.choice([None, None, 7 * money / times])}
        for number in range(draw.randint(1, 2))
    ]
    data = limited(*limits)
    data["periods"] = printers(50)["periods"]
    for row in data["demand"]:
        row["quantity"] = draw.randint(1, 2)
    for row, column in itertools.product(
        data["items"] + data["modes"], ("purchase_cost", "holding_cost", "cost", "setup_cost")
    ):
        row |= {column: row[column] * money} if column in row else {}
    problem, best = shopwright.read(data), None
    for runs, bought in itertools.product(
        itertools.product(range(6), repeat=2), itertools.product(range(11), range(7))
    ):
        plan = {
            "runs": [{"mode": "open", "period": t + 1, "quantity": n} for t, n in enumerate(runs)],
            "purchases": [{"item": "printer", "period": t + 1, "quantity": n} for t, n in enumerate(bought)],
        }
        if bought[0] >= runs[0] >= 1 and sum(bought) >= sum(runs):
            verdict = problem._planner.check(problem._model, plan)
            best = (
                verdict.objective if verdict.feasible and (best is None or verdict.objective < best) else best
            )
    result = solved(problem)
    if best is None:
        assert solved(cured(result)).plan
    else:
        assert_proven(result, best)


def test_check_names_the_limit_and_where_it_breaks():
    (violation,) = shopwright.check(limited(SHELF | {"at_most": 9}), solved(printers())).violations
    assert violation.rule == "limit"
    assert violation.message == "The limit Shelf for period 1 is at most 9, and the plan has 10."


def test_the_plan_shows_each_use_and_a_priced_limit_has_a_cost_line(tmp_path):
    result = solved(limited(BUDGET | {"at_most": 180, "cost": 0.5}))
    assert result.costs["limits"] == 10
    assert [(row["for"], row["used"], row["beyond"]) for row in result.plan["limit_use"]] == [
        ("period 1", 200, 20),
        ("period 2", 0, 0),
    ]
    assert "The plan goes beyond the limit Budget for period 1, at a cost of 10." in result.highlights
    result.write(tmp_path / "plan.xlsx")
    assert shopwright.check(result.problem, tmp_path / "plan.xlsx").objective == 265
    result.write(tmp_path / "report.html")
    assert "Limit: Budget" in (tmp_path / "report.html").read_text("utf-8")


def test_a_limit_that_leaves_no_plan_is_named_with_the_least_change():
    result = solved(limited(BUDGET | {"at_most": 90}, SHELF | {"at_most": 50}))
    assert result.explanation["reasons"] == [
        "The limit Budget cannot hold together with the other rules.",
        "Raise at_most of the limit Budget from 90 to 100, as period 1 needs.",
    ]
    assert solved(cured(result)).objective == 280


def test_advice_covers_a_capacity_and_a_limit_that_both_fall_short():
    data = limited(BUDGET | {"at_most": 90}) | {"periods": printers(20)["periods"]}
    assert solved(cured(solved(data))).plan


def test_locks_hold_under_a_limit():
    start = just_in_time_plan()
    assert_proven(solved(limited(BUDGET | {"at_most": 500}), start=start, freeze_until=2), 280)


def test_a_sweep_varies_a_limit_and_a_column_of_ones_own(tmp_path):
    vary = ["limits[limit=Shelf].at_most=9,10", "items[item=drum].volume=3"]
    study = shopwright.sweep(limited(SHELF | {"at_most": 10}), vary, store=tmp_path)
    assert [run["objective"] for run in study.runs] == [280, 255, 280]


def test_a_column_of_ones_own_survives_a_workbook(tmp_path):
    shopwright.read(limited(SHELF | {"at_most": 9})).write(tmp_path / "plant.xlsx")
    assert solved(tmp_path / "plant.xlsx").objective == 280


@pytest.mark.parametrize(
    ("column", "cell", "words"),
    [
        ("table", "purchase", "Did you mean purchases?"),
        ("where", "itme=printer", "Did you mean item?"),
        ("where", "item=printre", "Did you mean printer?"),
        ("where", "period>=2", "Choose rows as in"),
        ("where", "period=2..1", "holds nothing"),
        ("where", "__import__('os').getcwd()", "Choose rows as in"),
        ("times", "items.weight", "no column of numbers called weight"),
        ("times", "modes.cost", "does not name one row of modes"),
        ("times", "2*3", "not a number"),
        ("times", "purchase_cost", "a table and its column"),
        ("per", "week", "purchases has no column week"),
        ("at_most", None, "needs at_least, at_most or both"),
    ],
)
def test_a_wrong_cell_is_a_located_error(column, cell, words):
    (fault,) = faults_of(
        limited(BUDGET | {"at_most": 1}, BUDGET | {"limit": "B", "at_most": 1, column: cell})
    )
    assert (fault.sheet, fault.row, fault.column) == ("limits", 2, column)
    assert words in fault.message


def test_what_cannot_honour_limits_refuses_them_by_name():
    data = pumps() | {"limits": [{"limit": "Room", "table": "design", "at_most": 2}]}
    best = with_settings(data, objective="reliability")
    assert solved(best).objective == pytest.approx(0.99)
    assert (
        "A front cannot honour limits (Room)" in faults_of(with_settings(data, objective="front"))[0].message
    )
    with pytest.raises(shopwright.InputError, match="nsga2 cannot honour limits"):
        solved(best, method="nsga2")
    best["limits"][0]["cost"] = 1
    assert faults_of(best)[0].column == "cost"
