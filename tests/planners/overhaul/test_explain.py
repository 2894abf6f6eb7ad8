import math

import pytest

from tests.planners.overhaul.problems import brute_force, depot, rows, tiny
from tests.support import cured, solved, with_settings


@pytest.mark.parametrize(
    ("data", "words", "value"),
    [
        (depot(horizon=5), "set the horizon to 7", 7),
        (
            depot() | {"products": rows("product weight deadline", ("A", 1, 3), ("B", 9, None))},
            "A misses its deadline of 3",
            4,
        ),
        (
            depot() | {"deliveries": rows("part time quantity", ("Seal", 0, 1), ("Blade", 0, 3))},
            "4 of Seal",
            3,
        ),
        (depot() | {"fixed_starts": rows("product shop start", ("B", "Engine", 1))}, "waits for Blade", 2),
    ],
)
def test_the_smallest_change_is_named_and_gives_a_plan(data, words, value):
    result = solved(data)
    assert words in result.explanation["reasons"][0]
    assert [change["value"] for change in result.explanation["changes"]] == [value]
    assert solved(cured(result)).status == "optimal"


@pytest.mark.parametrize("seed", range(200, 212))
def test_random_impossible_problems_are_cured(seed):
    data = with_settings(tiny(seed, repair=("none", "best")[seed % 2]), horizon=2)
    data["products"][0]["release"] = 2 + seed % 2
    data["products"][0]["deadline"] = None
    data["tasks"][0]["duration"] = 3
    assert math.isinf(brute_force(data))
    assert solved(cured(solved(data))).status == "optimal"
