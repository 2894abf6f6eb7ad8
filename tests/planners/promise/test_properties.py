"""`solve` against brute force priced by `check`."""

import random

import pytest

import shopwright
from shopwright.engine.locks import Locks
from shopwright.planners.promise.deliveries import from_rows
from shopwright.planners.promise.filling import completed_production
from tests.planners.promise.awkward import awkward_book, checker, every_plan
from tests.support import assert_proven, cured, exported_optimum, solved

MIXES = (
    "",
    "early",
    "late",
    "early late",
    "limits",
    "early late limits",
    "early late line",
    "early limits line",
)
cases = pytest.mark.parametrize(("seed", "mix"), [(seed, MIXES[seed % len(MIXES)]) for seed in range(32)])


def drawn(seed, mix):
    data = awkward_book(seed, **dict.fromkeys(mix.split(), True))
    return data, every_plan(data)


def way(row):
    return row["order"], row["model"], row["source"], row["period"], row.get("made") or row["period"]


def counts(rows):
    return {way(row): row["quantity"] for row in rows}


@cases
def test_the_optimum_is_proven_or_the_advice_gives_a_plan(seed, mix, tmp_path):
    data, plans = drawn(seed, mix)
    result = solved(data)
    if not plans:
        assert solved(cured(result)).status == "optimal"
        return
    optimum = max(profit for _, profit in plans)
    assert_proven(result, optimum)
    assert not any("there is room" in row["reason"].lower() for row in result.plan["decisions"])
    assert shopwright.check(data, result).figures == result.figures
    if "limits" not in mix:
        assert_proven(solved(data, method="general"), optimum)
    if 1e-3 < data["lines"][0]["price"] < 1e3:
        assert exported_optimum(data, tmp_path) == pytest.approx(optimum)


@cases
def test_locks_and_freezes_from_another_plan_hold(seed, mix):
    (data, plans), draw = drawn(seed + 1_000, mix), random.Random(seed)
    loose = data | {"orders": [order | {"committed": False} for order in data["orders"]], "limits": []}
    others = [rows for rows, _ in (plans if plans and seed % 3 else every_plan(loose))]
    rows, until = draw.choice(others), draw.choice((1, 1, 2, 3, 9))
    barred = [row | {"quantity": 0} for row in draw.choice(others)[:1] if way(row) not in counts(rows)]
    locked = [row for row in rows if draw.random() < 0.4] + barred
    start = {"production": [row | {"locked": row in locked} for row in rows + barred]}

    def keeps(plan):
        fixed = {*counts(locked), *(each for each in counts(rows + plan) if each[-1] < until)}
        return all(counts(plan).get(each, 0) == counts(rows).get(each, 0) for each in fixed)

    result = solved(data, start=start, freeze_until=until)
    if profits := [profit for plan, profit in plans if keeps(plan)]:
        assert_proven(result, max(profits))
        assert keeps(result.plan["production"])
        return
    assert result.status == "infeasible"
    if result.explanation["changes"]:
        assert solved(cured(result), start=start, freeze_until=until).status == "optimal"


@cases
def test_first_fit_leaves_out_no_order_that_fits_and_pays(seed, mix):
    data, plans = drawn(seed + 2_000, mix)
    book, check = shopwright.read(data)._model, checker(data)
    for rows, profit in random.Random(seed).sample(plans, min(3, len(plans))):
        filled = completed_production(book, Locks(), from_rows(book, rows))
        verdict = check(filled)
        assert verdict.feasible
        assert verdict.objective >= profit - 1e-12 * verdict.turnover
        if not any(limit["cost"] for limit in data.get("limits", [])):
            has = counts(filled).items()
            larger = [more for plan, more in plans if all(counts(plan).get(each, 0) >= n for each, n in has)]
            assert max(larger) <= verdict.objective + 1e-12 * verdict.turnover
