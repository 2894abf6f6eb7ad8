import pytest

import shopwright
from tests.problems import just_in_time_plan, printers, pumps


def test_one_plan_is_set_against_the_optimised_one():
    comparison = shopwright.compare(printers(), just_in_time_plan(), names=["mine"])
    assert {"line": "setup", "mine": 60, "optimised": 30, "change": -30} in comparison.table()
    runs = [each for each in comparison.sides[1]["differences"] if each["table"] == "runs"]
    assert [(each["where"]["period"], each["before"], each["after"]) for each in runs] == [
        (1, {"quantity": 5}, {"quantity": 10}),
        (2, {"quantity": 5}, None),
    ]


def test_plans_are_priced_and_a_broken_one_is_marked():
    broken = just_in_time_plan() | {"purchases": []}
    sides = shopwright.compare(printers(), just_in_time_plan(), broken).sides
    assert [side["status"] for side in sides] == ["feasible", "breaks_rules"]
    assert "printer" in sides[1]["violations"][0]


def test_scenarios_are_each_solved():
    sides = shopwright.compare(printers(), printers(capacity=50), printers(capacity=10)).sides
    assert [side["objective"] for side in sides] == [255, 280, None]


def test_problems_of_two_planners_are_refused():
    with pytest.raises(shopwright.InputError, match="cannot be compared"):
        shopwright.compare(printers(), pumps())
