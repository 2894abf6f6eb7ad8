import itertools
import json

import pytest

import shopwright
from shopwright.planners.promise import PLANNER
from tests.planners.promise.books import changed, row, rushed
from tests.support import broken_rules, solved


def chained(**changes):
    """Five units go down the line, one of them in overtime, and one more is subcontracted."""
    data = rushed(
        settings={"cycle_time": 8},
        models=[*rushed()["models"], {"model": "car", "regular_cost": 10}],
        stations={"regular_capacity": 28, "length": 11},
        times=[*rushed()["times"], {"model": "car", "station": "paint", "time": 4}],
        orders=[*rushed()["orders"], {"order": "B", "period": 1, "committed": True}],
        lines=[*rushed()["lines"], {"order": "B", "model": "car", "quantity": 2, "price": 90}],
    )
    return changed(data, **changes)


def launches(models, period=1):
    orders = {"van": "A", "car": "B"}
    return [
        {"period": period, "position": at + 1, "model": model, "order": orders[model]}
        for at, model in enumerate(models)
    ]


PRODUCTION = [row(2), row(1, "overtime"), row(1, "subcontract"), row(2, order="B", model="car")]
UNITS = ["van", "van", "van", "car", "car"]


def line_cost(data, models):
    verdict = shopwright.check(data, {"production": PRODUCTION, "sequence": launches(models)})
    assert verdict.feasible
    return verdict.figures["line_cost"]


def test_the_line_cost_stands_beside_the_profit():
    verdict = shopwright.check(chained(), {"production": PRODUCTION, "sequence": launches(UNITS)})
    assert verdict.figures == {"line_cost": 1 + 2}  # the second and the third van overrun
    assert verdict.objective == sum(verdict.costs.values()) == 360


@pytest.mark.parametrize(
    "changes",
    [
        {"settings": {"cycle_time": 4}},
        {"settings": {"conveyor_speed": 1.2}},
        {"settings": {"idle_cost": 1}},
        {"stations": {"length": 9}},
        {"stations": [*chained()["stations"], chained()["stations"][0] | {"period": 1, "length": 9}]},
        {"orders": {"latest": 20, "tardiness_cost": 1}},
        {"orders": {"earliest": 60, "earliness_cost": 1}},
        {
            "rules": [{"option": "tall", "at_most": 1, "window": 3}],
            "options": [{"model": "van", "option": "tall"}],
        },
    ],
)
def test_each_figure_of_the_line_changes_the_best_sequence_cost(changes):
    data = chained(**changes)
    best = min(line_cost(data, models) for models in set(itertools.permutations(UNITS)))
    result = solved(data)
    assert (result.status, result.objective) == ("optimal", 360)
    assert result.figures["line_cost"] == pytest.approx(best)
    assert best > 0 == solved(chained()).figures["line_cost"]


@pytest.mark.parametrize(
    ("setting", "cost"), [({}, 3), ({"utility_cost": 2}, 6), ({"return_to_start": True}, 6)]
)
def test_utility_settings_change_the_price(setting, cost):
    assert line_cost(chained(settings=setting), UNITS[::-1]) == cost


@pytest.mark.parametrize(("cost", "vans_together"), [(0.25, False), (50, True)])
def test_a_spacing_rules_cost_decides_whether_it_is_kept(cost, vans_together):
    """Vans overrun when they follow one another, and only that keeps the two cars far apart."""
    rule = {"option": "low", "at_most": 1, "window": 4, "cost": cost}
    data = chained(rules=[rule], options=[{"model": "car", "option": "low"}])
    models = [each["model"] for each in solved(data).plan["sequence"]]
    assert (models == ["car", "van", "van", "van", "car"]) == vans_together


@pytest.mark.parametrize(
    "sequence",
    [
        launches(UNITS[1:]),
        launches([*UNITS, "van"]),
        launches(UNITS, period=2),
        [each | {"position": 1} for each in launches(UNITS)],
    ],
)
def test_a_sequence_must_hold_the_units_that_are_made(sequence):
    assert broken_rules(chained(), {"production": PRODUCTION, "sequence": sequence}) == {"sequence"}


def test_a_frozen_start_without_a_sequence_gains_one():
    result = solved(chained(), start={"production": PRODUCTION}, freeze_until=2)
    assert [each["model"] for each in result.plan["sequence"]].count("van") == 3


def test_locked_launches_stand_and_their_units_are_made():
    first, second = (each | {"locked": True} for each in launches(["van", "van"]))
    result = solved(chained(lines={"price": 30}), start={"production": [], "sequence": [first, second]})
    assert [each["model"] for each in result.plan["sequence"]] == ["van", "van", "car", "car"]
    assert result.objective == 160 - 20


def test_a_launch_past_all_that_can_be_made_cannot_hold():
    start = {"production": [], "sequence": [launches(["van"])[0] | {"position": 6, "locked": True}]}
    assert solved(chained(), start=start).status == "infeasible"


def test_the_example_is_proven_in_both_stages_and_a_frozen_day_stays():
    data = shopwright.example("promise").to_dict()
    result = solved(data, threads=2)
    assert result.status == "optimal"
    assert result.details["line_bound"] == pytest.approx(result.figures["line_cost"])
    assert {each["decision"] for each in result.plan["decisions"]} == {
        "accepted",
        "late",
        "in part",
        "declined",
    }
    assert json.dumps([chart.to_json() for chart in PLANNER.charts(result.problem._model, result.plan, {})])
    data["stations"][-1]["regular_capacity"] = 200
    again = solved(data, start=result, freeze_until=2)
    assert again.objective < result.objective
    for table in ("production", "sequence"):
        before, after = (
            [each for each in plan[table] if each["period"] == 1] for plan in (result.plan, again.plan)
        )
        assert before == after
