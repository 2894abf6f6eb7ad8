import pytest

from tests.planners.redundancy.samples import pumps
from tests.support import cured, solved


def advice(data):
    """The changes advised, once they are shown to give a plan."""
    result = solved(data)
    assert solved(cured(result)).status == "optimal"
    return {change["column"]: change["value"] for change in result.explanation["changes"]}


@pytest.mark.parametrize("objective", ["front", "reliability", "cost"])
@pytest.mark.parametrize(
    ("limits", "nearest"),
    [
        ({"max_cost": 2}, {"max_cost": 3}),
        ({"max_weight": 1}, {"max_weight": 3}),
        ({"min_reliability": 0.99}, {"min_reliability": 0.95616}),
        ({"max_cost": 2, "max_weight": 2}, {"max_cost": 3, "max_weight": 4}),
    ],
)
def test_limits_come_with_the_nearest_value_that_can_be_met(objective, limits, nearest):
    assert advice(pumps(objective=objective, **limits)) == pytest.approx(nearest)


def test_of_two_limits_that_each_would_help_both_are_named_and_the_smaller_change_is_advised():
    data = pumps(max_cost=4, max_weight=3)
    assert advice(data) == {"max_weight": 4}
    assert "raise max_cost from 4 to 6" in solved(data).explanation["reasons"][1]


def test_counts_that_contradict_each_other():
    crowded, unmixed, short = pumps(), pumps(mixing=False), pumps()
    for index in (0, 1):
        crowded["components"][index]["min_count"] = 2
        unmixed["components"][index]["min_count"] = 1
    short["components"][2]["max_count"] = 0
    assert advice(crowded) == {"max_components": 4}
    assert advice(unmixed) == {"mixing": True}
    assert advice(short) == {"max_count": 1}
