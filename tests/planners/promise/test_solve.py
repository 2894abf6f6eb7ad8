import json
from pathlib import Path

import pytest

import shopwright
from benchmarks.promise import textbook
from shopwright.engine.locks import Locks
from shopwright.engine.search import Job, Search
from shopwright.planners.promise import PLANNER
from shopwright.planners.promise.deliveries import to_rows
from shopwright.planners.promise.generate import generate
from shopwright.planners.promise.milp import pooled_model
from shopwright.planners.promise.relaxation import relax
from shopwright.planners.promise.search.improve import Annealer
from tests.planners.promise.books import book, brute_force, random_book, rushed, with_steel
from tests.support import assert_proven, cured, exported_optimum, solved

CASES = Path(__file__).parent / "cases"


def alone(data):
    model = shopwright.read(data)._model
    return model, Search(Job(PLANNER, model, 60))


def annealed(data, sweeps, locks=None):
    """The annealing by itself, which small books otherwise never reach."""
    model, search = alone(data)
    formulation = pooled_model(model, locks or Locks())
    annealer = Annealer(relax(formulation, search, 60), seed=0, first_period=0)
    for _ in range(sweeps):
        list(annealer.sweep(lambda: True))
    assert annealer.is_plan
    verdict = PLANNER.check(model, {"production": to_rows(model, formulation.deliveries(annealer.values))})
    assert verdict.feasible
    assert verdict.objective == pytest.approx(annealer.profit)
    return verdict.objective, search.best_bound


@pytest.mark.parametrize("seed", range(50))
def test_small_books_agree_with_brute_force(seed):
    data = random_book(seed)
    optimum, result = brute_force(data), solved(data)
    if optimum is None:
        assert solved(cured(result)).status == "optimal"
        return
    assert_proven(result, optimum)
    assert annealed(data, sweeps=3)[0] <= optimum + 1e-9
    model, search = alone(data)
    textbook.solve(model, search)
    assert search.verdict.objective == pytest.approx(optimum)


def test_known_case_is_priced_proven_and_exported_alike(tmp_path):
    reference = json.loads((CASES / "orders20.reference.json").read_text())
    verdict = shopwright.check(CASES / "orders20.json", reference["plan"])
    assert verdict.feasible
    assert verdict.objective == sum(verdict.costs.values()) == reference["objective"]
    assert_proven(solved(CASES / "orders20.json"), reference["objective"])
    assert exported_optimum(CASES / "orders20.json", tmp_path) == pytest.approx(reference["objective"])


def test_annealing_comes_close_to_the_bound_of_a_larger_book():
    profit, bound = annealed(generate(1, orders=800, models=10, stations=6, periods=5), sweeps=3)
    assert bound * 0.998 <= profit <= bound


def test_a_larger_book_ends_within_the_allowed_gap():
    result = solved(generate(2, orders=400), gap=0.005)
    assert result.status == "optimal"
    assert result.gap <= 0.005


def test_the_same_seed_gives_the_same_plan():
    data = generate(3, orders=15)
    assert solved(data, threads=2).plan == solved(data).plan


TWO_PERIODS = {"periods": 2}


@pytest.mark.parametrize(
    ("data", "profit"),
    [
        pytest.param(book(), 180, id="plain"),
        pytest.param(book(settings=TWO_PERIODS), 300, id="periods"),
        pytest.param(book(settings=TWO_PERIODS, lines={"late_price": 90}), 280, id="late_price"),
        pytest.param(book(settings=TWO_PERIODS, orders={"accepts_late": False}), 180, id="accepts_late"),
        pytest.param(book(settings=TWO_PERIODS, orders={"priority": True}), 180, id="priority is never late"),
        pytest.param(book(settings=TWO_PERIODS, orders={"whole": True}), 0, id="whole"),
        pytest.param(book(models={"initial_stock": 1}), 280, id="initial_stock"),
        pytest.param(book(lines={"lost_cost": 7}), 166, id="lost_cost"),
        pytest.param(book(orders={"max_work": 25}), 120, id="max_work"),
        pytest.param(book(lines={"quantity": 2, "price": 30}), 0, id="a loss is declined"),
        pytest.param(
            book(lines={"quantity": 2, "price": 30}, orders={"committed": True}), -20, id="committed"
        ),
        pytest.param(rushed(), 260, id="overtime and subcontracting"),
        pytest.param(rushed(orders={"priority": False}), 180, id="priority"),
        pytest.param(rushed(orders={"accepts_surcharge": False}), 180, id="accepts_surcharge"),
        pytest.param(rushed(lines={"surcharge": 5}), 270, id="surcharge"),
        pytest.param(rushed(models={"overtime_cost": None}), 210, id="overtime_cost"),
        pytest.param(rushed(models={"subcontract_cost": None}), 230, id="subcontract_cost"),
        pytest.param(rushed(stations={"overtime_capacity": 20}), 280, id="overtime_capacity"),
        pytest.param(rushed(stations={"subcontract_capacity": 0}), 230, id="subcontract_capacity"),
        pytest.param(rushed(times={"overtime_time": 5}), 280, id="overtime_time"),
        pytest.param(rushed(times={"subcontract_time": 11}), 230, id="subcontract_time"),
        pytest.param(with_steel(4), 120, id="materials"),
        pytest.param(with_steel(4, materials={"cost": 1.5}), 114, id="material cost"),
        pytest.param(with_steel(10, materials={"holding_cost": 2}), 172, id="holding_cost"),
        pytest.param(with_steel(0, 4, settings=TWO_PERIODS), 120, id="receipts"),
        pytest.param(
            book(stations=[*book()["stations"], {"station": "paint", "period": 1, "regular_capacity": 10}]),
            60,
            id="a period's own capacity",
        ),
        pytest.param(book(times={"time": 0.1}, stations={"regular_capacity": 0.3}), 180, id="decimals"),
        pytest.param(book(orders=[], lines=[]), 0, id="no orders"),
        pytest.param(book(lines={"quantity": 0}), 0, id="no units"),
        pytest.param(book(stations=[], times=[]), 300, id="no stations"),
        pytest.param(book(models=[], stations=[], times=[], orders=[], lines=[]), 0, id="nothing"),
        pytest.param(book(models={"regular_cost": 0}, lines={"price": 0}), 0, id="no money"),
    ],
)
def test_each_column_has_its_effect(data, profit):
    result = solved(data)
    assert_proven(result, profit)
    assert PLANNER.charts(result.problem._model, result.plan, result.details)
