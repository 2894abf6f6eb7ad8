"""Data sheets, availability and standby spares."""

import math
from decimal import Decimal

import pytest

import shopwright
from tests.planners.redundancy.samples import example, generated
from tests.support import broken_rules, cured, faults_of, solved


def motors(spares="standby", switch=1, required=1, **settings):
    sizes = {"max_components": 4, "required": required}
    return {
        "settings": {"problem": "redundancy", "objective": "reliability", "max_cost": 3, "mission_time": 100}
        | settings,
        "subsystems": [{"subsystem": "Drive", "spares": spares, "switch_reliability": switch} | sizes],
        "components": [
            {"subsystem": "Drive", "component": "plain", "mtbf": 400, "cost": 1},
            {"subsystem": "Drive", "component": "good", "mtbf": 1000, "cost": 2},
        ],
    }


def drive(spares=None, **counts):
    rows = [{"subsystem": "Drive", "component": name, "count": count} for name, count in counts.items()]
    return {"design": [row | {"spares": spares} for row in rows]}


def repaired(spares=None):
    data = motors(spares, measure="availability", mission_time=None)
    for row, mttr in zip(data["components"], (100, 5), strict=True):
        row["mttr"] = mttr
    return data


@pytest.mark.parametrize("mtbf", [3, 400, 1e7])
@pytest.mark.parametrize(("switch", "required", "count"), [(1, 1, 3), (0.9, 2, 4), (0, 1, 2), (0.99, 3, 3)])
def test_standby_follows_the_poisson_formula_to_its_last_digits(mtbf, switch, required, count):
    data = motors(switch=switch, required=required, max_cost=count)
    data["components"] = [data["components"][0] | {"mtbf": mtbf, "min_count": count}]
    expected = Decimal(required * 100 / mtbf)
    later = sum((Decimal(switch) * expected) ** j / math.factorial(j) for j in range(1, count - required + 1))
    works = (-expected).exp() * (1 + later)
    result = solved(data)
    assert result.status == "optimal"
    assert result.figures["reliability"] == pytest.approx(float(works), rel=1e-10, abs=0)
    assert result.figures["unreliability"] == pytest.approx(float(1 - works), rel=1e-10, abs=0)


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (motors("active"), {("plain", 3, "active")}),
        (motors("best"), {("plain", 3, "standby")}),
        (motors("best", switch=0.8), {("plain", 3, "active")}),
        (motors("standby", switch=0.5), {("good", 1, "standby")}),
        (motors("best", max_cost=1), {("plain", 1, "active")}),
        (motors(None), {("plain", 3, None)}),
        (motors(None, mission_time=4000), {("plain", 1, None), ("good", 1, None)}),
        (repaired(), {("plain", 1, None), ("good", 1, None)}),
    ],
)
def test_each_rule_changes_the_design(data, expected):
    design = solved(data).plan["design"]
    assert {(row["component"], row["count"], row.get("spares")) for row in design} == expected


def test_an_mtbf_stands_in_for_a_reliability_and_yields_to_one():
    data = motors(None)
    assert shopwright.check(data, drive(plain=1)).objective == pytest.approx(math.exp(-0.25))
    data["components"][0]["reliability"] = 0.5
    assert shopwright.check(data, drive(plain=1)).objective == 0.5
    assert "reliability is used" in shopwright.read(data).notices[0]


def test_results_say_availability(tmp_path):
    data = repaired("best")
    result = solved(data)
    assert result.figures["availability"] == pytest.approx(1 - 100 / 500 * 5 / 1005)
    assert "reliab" not in str([result.figures, result.plan, result.highlights])
    data["settings"]["objective"] = "front"
    front = solved(data)
    assert front.pick("availability").objective == result.objective
    front.write(tmp_path / "front.html")


@pytest.mark.parametrize(
    ("data", "plan"),
    [
        (motors(), drive(plain=1, good=1)),
        (motors(), drive("active", plain=2)),
        (motors(None), drive("standby", plain=2)),
        (motors("best"), drive("standby", plain=1, good=1)),
        (motors("best"), {"design": drive("standby", plain=1)["design"] + drive("active", good=1)["design"]}),
        (repaired("best"), drive("standby", plain=2)),
    ],
)
def test_spares_held_in_a_way_that_is_not_allowed_are_rejected(data, plan):
    assert broken_rules(data, plan) == {"spares"}


@pytest.mark.parametrize(
    ("data", "change", "column"),
    [
        (motors(mission_time=None), {}, "mission_time"),
        (motors(None), {"mtbf": None}, "reliability"),
        (motors(), {"mtbf": None, "reliability": 0.9}, "spares"),
        (repaired(), {"mttr": None}, "mttr"),
        (repaired("standby"), {}, "spares"),
        (motors(objective="availability"), {}, "objective"),
    ],
)
def test_missing_figures_are_located(data, change, column):
    data["components"] = [data["components"][0] | change]
    assert [fault.column for fault in faults_of(data)] == [column]


@pytest.mark.parametrize(("locked", "expected"), [(None, "standby"), ("active", "active")])
def test_a_lock_keeps_the_way_that_it_names(locked, expected):
    start = drive(locked, plain=3)
    start["design"][0]["locked"] = True
    assert solved(motors("best"), start=start).plan["design"][0]["spares"] == expected


def test_two_types_that_must_stand_by_together_are_explained():
    data = motors()
    for row in data["components"]:
        row["min_count"] = 1
    assert cured(solved(data))["subsystems"][0]["spares"] == "best"


def test_the_genetic_algorithm_refuses_standby_spares_by_name():
    with pytest.raises(shopwright.InputError, match="spares"):
        solved(motors(), method="nsga2")


def test_the_example_holds_spares_in_both_ways():
    ways = {row["subsystem"]: row["spares"] for row in solved(example("pumping-station")).plan["design"]}
    assert (ways["Pump"], ways["Level sensor"]) == ("standby", "active")


@pytest.mark.parametrize("sizes", [{"spares": "best"}, {"spares": "standby"}, {"measure": "availability"}])
def test_generated_data_sheets_are_sound_and_feasible(sizes):
    result = solved(generated(1, objective="cost", **sizes))
    assert (result.status, result.notices) == ("optimal", [])
