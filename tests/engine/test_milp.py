import numpy as np
import pytest

from shopwright.engine.export import write_model
from shopwright.engine.highs import run_lp, run_mip
from shopwright.engine.milp import Milp
from shopwright.engine.search import Job, Search
from tests.engine.toy import knapsack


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
