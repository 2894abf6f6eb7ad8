"""`solve` against every sequence priced by `check`, on awkward figures and from other days' plans."""

import itertools
import random

import pytest

import shopwright
from shopwright.planners.sequence import PLANNER
from tests.planners.sequence.brute import painted_problem, plan_of, small_problem, units_of
from tests.support import assert_proven, cured, solved


def awkward_problem(seed):
    """Times in rounded sixths of an hour, in any currency, with some orders overdue."""
    draw = random.Random(seed)
    data = (painted_problem if seed % 2 else small_problem)(seed, units=draw.randint(1, 6))
    money, settings = [1e-7, 1, 1e9][seed % 3], data["settings"]
    settings |= {"conveyor_speed": 1, "cycle_time": 0.666667, "max_colour_run": None}
    for name in settings.keys() & {"utility_cost", "idle_cost", "colour_change_cost"}:
        settings[name] *= money
    for row in data["stations"]:
        row["length"] = round(draw.randint(4, 8) / 6, 6)
    for row in data["times"]:
        row["time"] = round(draw.randint(2, 6) / 6, 6)
    for row in data["rules"]:
        row["cost"] *= money
    for row in data["orders"]:
        row |= {"earliest": 0, "latest": round(draw.randint(-3, 15) / 3, 6)}
        row["tardiness_cost"] *= money
    return data


@pytest.mark.parametrize("seed", range(75))
def test_the_optimum_is_the_best_that_check_prices(seed):
    data, draw = awkward_problem(seed), random.Random(seed)
    other = draw.sample(units_of(data), len(units_of(data)))
    frozen, locked = draw.choice([0, 0, 2, 9]), draw.randrange(2 * len(other))
    start = {
        "sequence": [row | {"locked": row["position"] == locked + 1} for row in plan_of(other)["sequence"]]
    }
    model = shopwright.read(data)._model
    best = min(
        PLANNER.check(model, plan_of(units)).objective
        for units in set(itertools.permutations(other))
        if list(units[:frozen]) == other[:frozen]
        and list(units[locked : locked + 1]) == other[locked : locked + 1]
    )
    assert_proven(solved(data, start=start, freeze_until=frozen + 1), best)


def day(**orders):
    return {
        "settings": {"problem": "sequence", "cycle_time": 1},
        "demand": [{"model": "Van", "order": order, "quantity": count} for order, count in orders.items()],
        "orders": [{"order": order, "latest": -1, "tardiness_cost": ord(order)} for order in orders],
    }


def replanned(data, earlier, until=None):
    """Capitals in `earlier` are locked."""
    rows = plan_of([("Van", order.lower()) for order in earlier])["sequence"]
    start = {
        "sequence": [row | {"locked": order.isupper()} for row, order in zip(rows, earlier, strict=True)]
    }
    return solved(data, start=start, freeze_until=until)


@pytest.mark.parametrize(
    ("data", "earlier", "until", "expected"),
    [
        (day(a=2, c=1), "abbac", None, "caa"),  # cancelled
        (day(a=2, c=1), "abbac", 4, "aca"),  # within the frozen part
        (day(a=2, b=0, c=1), "babac", 5, "aac"),  # cancelled by a quantity of 0
        (day(a=1, c=1), "abbC", None, "ac"),  # before a locked unit at the end
        (day(a=1, b=1, c=1), "abbcb", 3, "abc"),  # shrunk
        (day(a=1, b=1, z=1), "ab", 2, "azb"),  # a rush order
        (day(a=1, b=1, z=1), "ab", 99, "abz"),  # a freeze past the old end
        (day(a=1, b=1), "ba", 0, "ba"),
    ],
)
def test_the_daily_replan(data, earlier, until, expected):
    result = replanned(data, earlier, until)
    assert result.status == "optimal"
    found = "".join(row["order"] for row in result.plan["sequence"])
    assert found == expected


def test_more_frozen_units_than_are_still_demanded_are_explained():
    result = replanned(day(a=1, b=1), "aab", 3)
    assert replanned(cured(result), "aab", 3).status == "optimal"


def test_an_order_due_before_the_start_date_is_late_from_then():
    data = day(a=1)
    data["settings"] |= {"start_date": "2027-03-15", "time_unit": "day"}
    data["orders"] = [{"order": "a", "earliest": "2027-03-10", "latest": "2027-03-12", "tardiness_cost": 2}]
    assert_proven(solved(data), 6)
