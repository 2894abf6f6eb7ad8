import json
from pathlib import Path

import pytest

import shopwright
from shopwright.planners import example_data
from shopwright.planners.sequence import PLANNER
from shopwright.planners.sequence.generate import generate
from tests.planners.sequence.brute import in_process, optimum, random_locks, small_problem
from tests.support import assert_proven, exported_optimum, solved

CASES = Path(__file__).parent / "cases"


@pytest.mark.parametrize("seed", range(60))
def test_auto_agrees_with_brute_force(seed):
    data = small_problem(seed)
    locks = random_locks(data, seed)
    problem, search = in_process(data, locks)
    PLANNER.methods["auto"].run(problem, search)
    best = pytest.approx(optimum(data, locks), abs=1e-6, rel=1e-6)
    assert (search.verdict.objective, search.best_bound) == (best, best)


@pytest.mark.parametrize("name", ["size01", "size05", "size07", "size09"])
def test_the_papers_demand_vectors_are_proven(name):
    data, known = (json.loads((CASES / f"{name}{end}.json").read_text()) for end in ("", ".reference"))
    assert shopwright.check(data, known["plan"]).objective == known["objective"]
    assert_proven(solved(data), known["objective"])


@pytest.mark.parametrize("seed", range(15))
def test_the_exported_model_has_the_same_optimum(seed, tmp_path):
    data = small_problem(seed)
    assert exported_optimum(data, tmp_path) == pytest.approx(optimum(data), abs=1e-5)


def test_spacing_rules_alone_are_met():
    assert_proven(solved(example_data("sequence", "car-options")), 0)


def test_a_proven_plan_does_not_depend_on_the_number_of_workers():
    data = example_data("sequence", "mixed-line")
    alone, together = solved(data), solved(data, threads=2)
    assert alone.status == together.status == "optimal"
    assert alone.plan["sequence"] == together.plan["sequence"]


def test_a_large_problem_gets_a_plan_and_a_bound():
    result = solved(generate(1, units=400, models=12, stations=20, orders=5, rules=3), time_limit=1.5)
    assert result.status == "feasible"
    assert 0 < result.bound < result.objective


@pytest.mark.parametrize("demand", [[], [{"model": "A", "quantity": 0}], [{"model": "A", "quantity": 3}]])
def test_nothing_to_decide(demand):
    result = solved({"settings": {"problem": "sequence", "cycle_time": 1}, "demand": demand})
    assert_proven(result, 0)
    assert len(result.plan["sequence"]) == sum(row["quantity"] for row in demand)
