import json
import math
from functools import cache

import numpy as np
import pytest

import shopwright
from shopwright.engine.search import Job, Search
from shopwright.planners import example_data
from shopwright.planners.disassembly import PLANNER
from shopwright.planners.disassembly.first import first_plan
from shopwright.planners.disassembly.most_runs import most_runs
from shopwright.planners.disassembly.network import network_of
from shopwright.planners.disassembly.relaxation import relax
from shopwright.planners.disassembly.search.cycles import cycles_of
from tests.planners.disassembly import brute
from tests.planners.disassembly.problems import CASES, case, in_money, model_of, printer, tiny
from tests.planners.disassembly.test_properties import assert_as_brute_force, mixed
from tests.support import assert_proven, exported_optimum, solved

SEEDS = range(24)


@cache
def small(seed):
    return brute.small(tiny, seed)[0]


@cache
def optimum(seed):
    result = assert_as_brute_force(small(seed))
    return math.inf if result.objective is None else result.objective


def searched(data, sweeps, bound=False):
    """The local search alone, and the cuts alone, with no branch and bound to cover for them."""
    problem = shopwright.read(data)
    search = Search(Job(problem._planner, problem._model, 600))
    exact = problem._planner.formulate(problem._model, search.locks, {})
    if relaxation := relax(exact, search):
        cycles_of(exact, relaxation, search).counted(sweeps)
        if bound:
            exact.tighten(search, math.inf)
    return search


@pytest.mark.parametrize(("name", "cost"), [("published", 10_357), ("published-complete", 12_917)])
def test_published_cases_are_proven(name, cost):
    assert_proven(solved(case(name)[0]), cost)


def test_the_published_case_buys_45_and_40():
    purchases = solved(case("published")[0]).plan["purchases"]
    assert [sum(row["quantity"] for row in purchases if row["item"] == item) for item in "12"] == [45, 40]


def test_the_search_finds_most_optima_and_the_cuts_pass_none():
    feasible, found = [seed for seed in SEEDS if optimum(seed) < math.inf], 0
    for seed in feasible:
        search = searched(small(seed), sweeps=10, bound=True)
        assert not search.is_infeasible and search.best_bound <= optimum(seed) + 1e-6
        found += search.verdict is not None and search.verdict.objective == pytest.approx(optimum(seed))
    assert found >= 0.8 * len(feasible) > 12


@pytest.mark.parametrize("seed", SEEDS[:6])
def test_the_exported_model_has_the_same_optimum(seed, tmp_path):
    data = small(seed) if optimum(seed) < math.inf else case("published-complete")[0]
    assert exported_optimum(data, tmp_path) == pytest.approx(solved(data).objective)


def test_a_generated_case_beats_its_reference_with_a_close_bound():
    data, reference = case("shape24-periods5")
    search = searched(data, sweeps=20, bound=True)
    assert search.verdict.objective < reference["objective"]
    assert 0.98 * search.verdict.objective < search.best_bound <= search.verdict.objective


def test_a_plant_with_every_rule_beats_its_reference_with_a_close_bound():
    data, reference = case("plant-periods12")
    search = searched(data, sweeps=2, bound=True)
    assert search.verdict.objective < reference["objective"]
    assert 0.97 * search.verdict.objective < search.best_bound <= search.verdict.objective


def test_the_search_alone_finds_most_optima_of_plants_with_limits():
    problems = [brute.small(lambda seed: mixed(seed, "limits"), seed)[0] for seed in range(16)]
    pairs = [(solved(data).objective, searched(data, sweeps=10).best_value) for data in problems]
    found = [value == pytest.approx(best) for best, value in pairs if best is not None]
    assert sum(found) >= 0.8 * len(found) > 6


def test_times_typed_as_rounded_thirds_fit():
    assert_proven(solved(json.loads((CASES / "thirds.json").read_text())), 28)


@pytest.mark.parametrize("unit", [1e-7, 1e9])
def test_the_unit_of_money_changes_neither_the_proof_nor_the_search(unit):
    data = in_money(case("published")[0], unit)
    assert_proven(solved(data), 10_357 * unit)
    search = searched(data, sweeps=4, bound=True)
    assert 0.95 * 10_357 < search.best_bound / unit <= search.best_value / unit < 1.02 * 10_357


def test_a_counted_cycle_is_repeatable_and_keeps_setup_times_and_limits():
    data = example_data("disassembly", "electronics")
    plan = searched(data, sweeps=1).plan
    assert shopwright.check(data, plan).feasible
    assert searched(data, sweeps=1).plan == plan


def test_two_workers_prove_a_problem_too_large_to_branch_on_at_once():
    data = case("published")[0]
    data["demand"] += [row | {"period": row["period"] + 3} for row in data["demand"] if row["period"] < 3]
    del data["periods"]
    one, two = solved(data, 60), solved(data, 60, threads=2)
    assert np.count_nonzero(most_runs(network_of(model_of(data)))) > 100
    assert_proven(two, one.objective)
    assert two.plan == one.plan


@pytest.mark.parametrize("seed", range(6))
def test_generated_problems_have_a_plan(seed):
    sizes = {"products": 2 + seed % 2, "levels": 3 + seed // 3, "periods": 3 + seed}
    data = PLANNER.generate(seed, **sizes)
    assert data == PLANNER.generate(seed, **sizes) != PLANNER.generate(seed + 1, **sizes)
    network = network_of(model_of(data))
    assert shopwright.check(data, network.to_plan(first_plan(network))).feasible


def test_the_general_path_takes_over_where_the_local_search_declines(monkeypatch):
    monkeypatch.setattr("shopwright.planners.disassembly.search.side_rows._MOST_WORK", 0)
    monkeypatch.setattr("shopwright.planners.disassembly.solve._TINY", 0)
    problem = shopwright.read(
        printer()
        | {
            "limits": [
                {"limit": "reserve", "table": "stock", "where": "item=drum", "per": "period", "at_least": 2}
            ]
        }
    )
    search = Search(Job(problem._planner, problem._model, 600))
    PLANNER.methods["auto"].run(problem._model, search)
    assert search.is_proven and search.best_value == solved(problem).objective > solved(printer()).objective
