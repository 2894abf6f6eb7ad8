import pytest

from tests.planners.jit.brute import case, problem
from tests.support import cured, solved, with_settings

FRONT7 = with_settings(case("front7"), objective="cost")


def advice(result):
    return {change["column"]: change["value"] for change in result.explanation["changes"]}


@pytest.mark.parametrize("objective", ["cost", "off_time", "front"])
@pytest.mark.parametrize(
    ("cap", "asked", "nearest"),
    [("max_makespan", 20, 22), ("horizon", 21, 22), ("max_cost", 73, 74), ("max_off_time", 0, 1)],
)
def test_a_cap_is_reported_with_the_nearest_value_that_can_be_met(objective, cap, asked, nearest):
    result = solved(with_settings(FRONT7, objective=objective, **{cap: asked}))
    assert advice(result) == {cap: nearest}
    assert f"Raise {cap} to {nearest}." in result.explanation["reasons"][0]
    assert solved(with_settings(cured(result), objective="cost")).status == "optimal"


def test_caps_that_clash_give_a_choice():
    result = solved(with_settings(FRONT7, max_makespan=22, max_cost=74))
    first, second = result.explanation["reasons"]
    assert "Raise max_makespan to 23" in first
    assert "Raise max_cost to 75" in second


def test_caps_that_each_fail_are_eased_together():
    result = solved(with_settings(FRONT7, max_makespan=10, max_cost=5, max_off_time=0))
    assert advice(result) == {"max_makespan": 22, "max_off_time": 2, "max_cost": 86}
    assert solved(cured(result)).objective == 86


def test_whole_jobs_that_do_not_fit_between_stops():
    result = solved(problem((3, 3, {}), (3, 9, {}), downtime=[(4, 5)], preemption=False, horizon=7))
    assert advice(result) == {"horizon": 8}
