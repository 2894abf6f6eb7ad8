import numpy as np
import pytest

import shopwright
from shopwright.engine.highs import solve_exactly
from shopwright.engine.locks import Locks
from shopwright.engine.search import Job, Search
from shopwright.planners.redundancy import PLANNER
from shopwright.planners.redundancy.milp import formulate
from tests.planners.redundancy.brute import small_problem
from tests.planners.redundancy.samples import design, example, pumps
from tests.planners.redundancy.test_solve import optimum_of
from tests.support import solved


def by_the_model(data, limited):
    model = shopwright.read(data)._model
    search, formulation = Search(Job(PLANNER, model, 30)), formulate(model, Locks(), limited)
    if formulation:
        solve_exactly(formulation.milp, search, formulation.to_plan, value=formulation.value)
    return search


@pytest.mark.parametrize("limited", [{}, {"design": 0}])
def test_the_model_agrees_with_brute_force(limited):
    for seed in range(300, 330):
        data = small_problem(seed, ["reliability", "cost", "weight"][seed % 3])
        search, optimum = by_the_model(data, limited), optimum_of(data)
        assert search.best_value == pytest.approx(optimum)
        assert optimum is None or search.best_bound == pytest.approx(optimum)


@pytest.mark.parametrize("max_cost", [120, 150, 190])
def test_the_model_tells_near_certain_designs_apart(max_cost):
    data = example("taboada-coit", objective="reliability", max_cost=max_cost)
    found = by_the_model(data, {"design": 0}).verdict.figures["unreliability"]
    assert found == pytest.approx(solved(data).figures["unreliability"], rel=1e-6, abs=0)


def test_under_limits_a_beaten_mix_stays_in_the_model():
    data = pumps()
    data["components"][1] |= {"cost": 5}
    formulation = formulate(shopwright.read(data)._model, Locks(), {"design": 0})
    values = formulation.values_of(design(cheap=2, plain=1))
    assert formulation.to_plan(values) == design(cheap=2, plain=1)
    assert np.concatenate([values[each.variables] for each in formulation.terms("design")]).tolist() == [
        0,
        2,
        1,
    ]
