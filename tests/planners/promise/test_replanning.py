import random

import pytest

from shopwright.engine.locks import Locks
from shopwright.planners.promise.generate import generate
from tests.planners.promise.books import book, brute_force, changed, random_book, row
from tests.planners.promise.test_solve import annealed
from tests.support import assert_proven, solved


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
