"""The general path's parts, on a lot-sizing problem whose optimum the tuned path proves."""

import threading
from functools import cache

import numpy as np
import pytest

import shopwright
from shopwright.engine.general.fix_and_optimise import FixAndOptimise
from shopwright.engine.general.neighbourhoods import Relaxation, Structure
from shopwright.engine.general.relax_and_fix import relax_and_fix
from shopwright.engine.highs import run_lp
from shopwright.engine.locks import Locks
from shopwright.engine.search import Job, Search
from tests.support import assert_proven, solved


@cache
def small():
    problem = shopwright.generate("disassembly", seed=2, products=1, levels=2, periods=6, children=3)
    result = solved(problem)
    assert result.status == "optimal"
    return problem, result


def parts(problem):
    search = Search(Job(problem._planner, problem._model, 120))
    formulation = problem._planner.formulate(problem._model, Locks(), {})
    milp = formulation.milp
    return search, formulation, Structure(milp.matrix(), milp.periods(), milp.groups())


def test_relax_and_fix_gives_a_valid_plan():
    search, formulation, structure = parts(small()[0])
    relaxed = run_lp(formulation.milp.highs(relax=True), search).values
    values = relax_and_fix(structure, Relaxation(relaxed, np.zeros(0), np.zeros(0)), search, 60)
    assert search.attempt(formulation.to_plan(values)) is None


def test_fix_and_optimise_mends_an_empty_plan_and_reaches_the_optimum():
    problem, optimum = small()
    search, formulation, structure = parts(problem)
    search.bound(optimum.objective)
    improver = FixAndOptimise(formulation, structure, None, search)
    improver.begin_at(formulation.values_of({"runs": [], "purchases": [], "disposals": []}))
    improver.improve(120)
    assert search.verdict.objective == pytest.approx(optimum.objective)


@pytest.mark.parametrize("threads", [1, 2])
def test_alone_it_proves_what_the_tuned_path_proves(threads):
    problem, optimum = small()
    assert_proven(solved(problem, method="general", threads=threads), optimum.objective)


def test_it_borrows_a_bound_mends_the_borrowed_plan_and_can_be_stopped():
    data = shopwright.generate("promise", seed=1, orders=300).to_dict()
    data["limits"] = [{"limit": "Overtime", "table": "production", "where": "source=overtime", "at_most": 20}]
    stop = threading.Event()

    def stop_when_close(progress):
        if progress.gap is not None and progress.gap < 0.02:
            stop.set()

    result = solved(data, 20, threads=2, on_progress=stop_when_close, stop=stop)
    assert shopwright.check(data, result).feasible
    assert result.plan["limit_use"][0]["used"] > 0
    assert stop.is_set()
