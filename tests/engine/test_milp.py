import numpy as np
import pytest

from shopwright.engine.export import write_model
from shopwright.engine.highs import run_lp, run_mip, solve_exactly
from shopwright.engine.milp import Milp
from shopwright.engine.search import Job, Search
from shopwright.engine.solver import Solver
from tests.engine.toy import knapsack, packing


@pytest.fixture
def search():
    problem = knapsack()
    return Search(Job(problem._planner, problem._model, 30))


def assignment():
    milp = Milp()
    milp.offset = 100
    chosen = milp.variables("chosen", (3, 3), [[4, 1, 3], [2, 0, 5], [3, 2, 2]], whole=True)
    milp.add(milp.rows("one job", 3, 1, 1)[:, None], chosen)
    milp.add(milp.rows("one worker", 3, 1, 1)[None, :], chosen)
    return milp, chosen


def test_rows_and_variables_broadcast(search):
    milp, chosen = assignment()
    answer = run_mip(milp.highs(), search)
    assert (answer.status, answer.objective, answer.bound) == ("optimal", 105, 105)
    assert np.argmax(answer.values[chosen], axis=1).tolist() == [1, 0, 2]


def test_terms_in_one_place_are_summed_and_relaxing_drops_wholeness(search):
    milp = Milp(maximise=True)
    amount = milp.variables("amount", 1, 1.0, whole=True)
    milp.add(milp.row("limit", amount, 1, upper=7), amount, 1)
    assert run_lp(milp.highs(relax=True), search).objective == 3.5
    assert run_mip(milp.highs(), search).objective == 3


def test_a_model_without_variables_is_still_judged(search):
    milp = Milp()
    assert run_mip(milp.highs(), search).status == "optimal"
    milp.rows("impossible", 1, lower=1)
    assert run_mip(milp.highs(), search).status == "infeasible"


def test_an_exported_model_names_its_families(tmp_path):
    write_model(assignment()[0], tmp_path / "model.mps")
    text = (tmp_path / "model.mps").read_text()
    assert "chosen_3_2" in text
    assert "one_worker_3" in text


@pytest.mark.parametrize("scale", [1e-7, 1e9])
def test_costs_of_any_size_come_back_in_the_users_money(search, scale):
    matrix = assignment()[0].matrix()
    matrix = matrix.changed(cost=matrix.cost * scale, offset=0.0)
    answer = run_mip(Solver(matrix), search)
    assert (answer.objective, answer.bound) == pytest.approx((5 * scale, 5 * scale), rel=1e-9, abs=0)
    relaxed = Solver(matrix, relax=True)
    run_lp(relaxed, search)
    assert sum(relaxed.getSolution().row_dual) == pytest.approx(5 * scale, rel=1e-9, abs=0)


def test_a_partial_start_lets_no_bound_of_the_restricted_model_through(search):
    random, milp, bounds = np.random.default_rng(0), Milp(), []
    cost = random.integers(10, 99, 30)
    cost[0] = 10_000
    chosen = milp.variables("chosen", 30, cost, upper=1, whole=True)
    milp.add(milp.rows("cover", 4, lower=500)[:, None], chosen, random.integers(10, 99, (4, 30)))
    start = np.append(1.0, np.full(29, np.nan))
    answer = run_mip(milp.highs(mip_rel_gap=0.0), search, start, on_bound=bounds.append)
    assert max(bounds) <= answer.objective + 1e-6 < 10_000


def test_an_optimum_on_the_solvers_tolerance_that_fails_its_check_is_solved_again(search):
    milp = Milp(maximise=True)
    packed = milp.variables("packed", 4, [4, 5, 6, 5], upper=1, whole=True)
    milp.row("room", packed, [0.31, 0.41, 0.51, 0.41], upper=0.82 - 4e-7)
    solve_exactly(milp, search, lambda values: packing(np.array(list("abcd"))[values > 0.5].tolist()))
    assert (search.verdict.objective, search.best_bound) == (9, 9)
