"""Rounded fractions, any currency, and runs that are cut short."""

import threading

import pytest

import shopwright
from shopwright.planners.promise.generate import generate
from tests.planners.promise.books import book, row, with_steel
from tests.planners.promise.test_solve import CASES, annealed
from tests.support import assert_proven, broken_rules, solved

THREE = {"quantity": 3}
AT_ONCE = {"whole": True, "committed": True}


@pytest.mark.parametrize(("name", "optimum"), [("promise-false-bound", -34), ("promise-thirds", 30)])
def test_solve_and_check_agree_on_rounded_times(name, optimum):
    verdict = shopwright.check(CASES / f"{name}.json", CASES / f"{name}.plan.json")
    result = solved(CASES / f"{name}.json")
    assert (verdict.feasible, result.status) == (True, "optimal")
    assert result.objective >= verdict.objective == optimum


@pytest.mark.parametrize("third", [0.666667, 0.6666667, 0.66667])
def test_three_rounded_thirds_fit_wherever_they_stand(third):
    for data in (
        book(times={"time": third}, stations={"regular_capacity": 2}, lines=THREE, orders=AT_ONCE),
        book(times={"time": third}, lines=THREE, orders=AT_ONCE | {"max_work": 2}),
        with_steel(2, usage={"quantity": third}, lines=THREE, orders=AT_ONCE),
        with_steel(
            1 - third, 1 - third, 1 - third, usage={"quantity": 1 / 3}, lines=THREE, orders={"period": 3}
        ),
    ):
        assert_proven(solved(data), 180)


def test_a_load_that_is_really_too_large_does_not_fit():
    data = book(times={"time": 0.6667}, stations={"regular_capacity": 2})
    assert broken_rules(data, {"production": [row(3)]}) == {"capacity"}
    assert_proven(solved(data), 120)


def in_currency(data, factor):
    def scaled(row):
        return {
            name: cell * factor if name.endswith(("cost", "price", "surcharge")) else cell
            for name, cell in row.items()
        }

    return data | {name: list(map(scaled, data[name])) for name in ("models", "lines", "materials")}


@pytest.mark.parametrize("factor", [1e-7, 1e9])
def test_the_currency_changes_neither_optimum_nor_annealing(factor):
    small, large = generate(3, orders=12), generate(1, orders=300)
    result = solved(in_currency(small, factor))
    assert_proven(result, solved(small).objective * factor)
    assert sum(each["price"] or 0 for each in result.plan["decisions"]) == pytest.approx(
        result.costs["revenue"]
    )
    profit, bound = annealed(in_currency(large, factor), sweeps=2)
    assert 0.995 * bound <= profit <= bound


def test_a_run_stopped_at_its_first_plan_leaves_out_no_order_that_fits_and_pays():
    stop = threading.Event()
    result = solved(
        generate(0, orders=4_000), stop=stop, on_progress=lambda now: now.objective and stop.set()
    )
    left_out = [each for each in result.plan["decisions"] if each["declined"]]
    assert left_out
    assert not any("there is room" in each["reason"].lower() for each in left_out)
