import random

import pytest

from shopwright.engine.locks import Locks
from shopwright.planners.promise.generate import generate
from tests.planners.promise.books import book, brute_force, changed, random_book, row
from tests.planners.promise.test_solve import annealed
from tests.support import assert_proven, cured, solved


def bare(rows):
    return [{name: each[name] for name in row(1)} for each in rows]


def repriced(data, seed):
    draw = random.Random(seed)
    return changed(
        data, lines=[line | {"price": round(line["price"] * draw.uniform(0.3, 2))} for line in data["lines"]]
    )


@pytest.mark.parametrize("seed", range(100, 125))
def test_locks_and_a_freeze_agree_with_brute_force(seed):
    data = random_book(seed)
    data["orders"] = [order | {"committed": False} for order in data["orders"]]
    rows, until = bare(solved(repriced(data, seed)).plan["production"]), 1 + seed % 2
    locked = rows[seed % 3 :: 3]

    def keeps(others):
        frozen = [each for each in [*rows, *others] if each["period"] < until]
        return all(each in others and each in rows for each in [*locked, *frozen])

    start = {"production": [each | {"locked": each in locked} for each in rows]}
    result = solved(data, start=start, freeze_until=until)
    assert_proven(result, brute_force(data, keeps))
    assert keeps(bare(result.plan["production"]))


def test_a_locked_row_of_no_units_forbids_it():
    result = solved(book(settings={"periods": 2}), start={"production": [row(0) | {"locked": True}]})
    assert bare(result.plan["production"]) == [row(3, period=2)]


@pytest.mark.parametrize("kept", [row(4), row(1, "overtime"), row(1, period=2)])
def test_a_lock_that_cannot_hold_is_named(kept):
    result = solved(book(), start={"production": [kept | {"locked": True}]})
    assert result.status == "infeasible"
    assert f"source {kept['source']}" in result.explanation["reasons"][1]


def test_annealing_keeps_the_locks():
    data = generate(4, orders=300)
    earlier = solved(repriced(data, 0), gap=0.02).plan["production"]
    rows = [each for at, each in enumerate(bare(earlier)) if each["period"] < 2 or at % 7 == 0]
    profit, bound = annealed(data, sweeps=3, locks=Locks({"production": rows}, until=2))
    assert bound * 0.99 <= profit <= bound
    start = {"production": [each | {"locked": each in rows} for each in bare(earlier)]}
    now = bare(solved(data, start=start, freeze_until=2, gap=0.01).plan["production"])
    assert all(each in now for each in rows)
    assert all(each in rows for each in now if each["period"] < 2)


def two_orders(**changes):
    """A gets its 2 vans in period 1, and B 1 then and 2 in period 2."""
    data = book(
        settings={"periods": 3, "cycle_time": 10},
        stations={"length": 10},
        orders=[{"order": name, "period": 1} for name in "AB"],
        lines=[
            {"order": name, "model": "van", "quantity": n, "price": 100} for name, n in (("A", 2), ("B", 3))
        ],
    )
    return changed(data, **changes)


YESTERDAY = {
    "production": [row(2), row(1, order="B"), row(2, period=2, order="B")],
    "sequence": [
        {"period": period, "position": at + 1, "model": "van", "order": order}
        for period, orders in ((1, "ABA"), (2, "BB"))
        for at, order in enumerate(orders)
    ],
}


@pytest.mark.parametrize(
    "cancelled",
    [
        {"orders": two_orders()["orders"][1:], "lines": two_orders()["lines"][1:]},
        {"lines": two_orders()["lines"][1:]},
        {"lines": {"quantity": 0}},
    ],
    ids=["order", "line", "units"],
)
@pytest.mark.parametrize("until", [2, 99])
def test_the_launches_behind_a_cancelled_order_move_up(cancelled, until):
    result = solved(two_orders(**cancelled), start=YESTERDAY, freeze_until=until)
    assert_proven(result, 180)
    assert [(each["period"], each["position"]) for each in result.plan["sequence"]] == [
        (1, 1),
        (2, 1),
        (2, 2),
    ]
    assert any("dropped" in notice for notice in result.notices)


def with_rush_order(period):
    data = two_orders()
    rush = {"order": "C", "period": period, "priority": True, "committed": True}
    line = {"order": "C", "model": "van", "quantity": 2, "price": 100}
    return changed(data, orders=[*data["orders"], rush], lines=[*data["lines"], line])


def test_a_rush_order_displaces_what_is_not_frozen():
    result = solved(with_rush_order(2), start=YESTERDAY, freeze_until=2)
    assert bare(result.plan["production"]) == [
        *YESTERDAY["production"][:2],
        row(1, period=2, order="B"),
        row(2, period=2, order="C"),
    ]


@pytest.mark.parametrize(("period", "column"), [(2, "regular_capacity"), (1, "committed")])
def test_advice_on_a_rush_order_gives_a_plan_that_keeps_the_locks(period, column):
    start = YESTERDAY | {"production": [each | {"locked": True} for each in YESTERDAY["production"]]}
    result = solved(with_rush_order(period), start=start, freeze_until=2)
    assert [change["column"] for change in result.explanation["changes"]] == [column]
    assert solved(cured(result), start=start, freeze_until=2).status == "optimal"


def test_an_overdue_order_is_due_at_once_and_yesterdays_rows_keep_their_dates():
    data = two_orders(settings={"start_date": "2027-03-01", "time_unit": "day"})
    data["orders"] = [order | {"period": "2027-03-01"} for order in data["orders"]]
    yesterday = solved(data, start=YESTERDAY, freeze_until=3)
    today = solved(changed(data, settings={"start_date": "2027-03-02"}), start=yesterday, freeze_until=2)
    first, *later = sorted(bare(today.plan["production"]), key=lambda each: each["period"])
    assert first == row(2, order="B")
    assert later == [row(2, period=2), row(1, period=2, order="B")]


def test_two_locked_rows_of_one_delivery_add_up():
    result = solved(book(lines={"price": 30}), start={"production": [row(1) | {"locked": True}] * 2})
    assert_proven(result, -20)
