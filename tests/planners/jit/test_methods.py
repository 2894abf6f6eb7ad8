"""Each method by itself, since in a whole solve one hides the faults of another."""

import math
import random

import numpy as np
import pytest

import shopwright
from shopwright.engine.locks import Locks
from shopwright.engine.search import Job, Search
from shopwright.planners.jit import PLANNER
from shopwright.planners.jit.archive import Archive
from shopwright.planners.jit.bound import beam, decomposition
from shopwright.planners.jit.bound.lagrangian import Lagrangian
from shopwright.planners.jit.first import first_schedule, lower_bounds
from shopwright.planners.jit.locks import locked_machine
from shopwright.planners.jit.search import common_due, tardiness
from shopwright.planners.jit.search.annealer import HIGH, Annealer, Request
from tests.planners.jit.brute import best, case, outcomes, problem, tiny
from tests.support import broken_rules, solved, with_settings


def searching(data, locks=None):
    model = shopwright.read(data)._model
    return locked_machine(model, locks or Locks()), Search(Job(PLANNER, model, 600))


def ascended(machine, search, enough=math.inf):
    dual = Lagrangian(machine, machine.caps)
    list(dual.ascend(search, 200, enough))
    return dual


FEASIBLE = [seed for seed in range(200, 225) if outcomes(tiny(seed))]


@pytest.mark.parametrize("seed", FEASIBLE)
def test_annealing_alone_reaches_the_optimum(seed):
    machine, search = searching(tiny(seed))
    caps = machine.caps
    *_, found = Annealer(machine, search).run(first_schedule(machine), Request(30_000, 5 * HIGH, caps, caps))
    assert found.cost == pytest.approx(best(outcomes(tiny(seed)), "cost")[0])


@pytest.mark.parametrize("seed", FEASIBLE)
def test_a_beam_alone_is_exact_when_wide_and_a_bound_when_narrow(seed):
    machine, search = searching(tiny(seed))
    optimum, dual = best(outcomes(tiny(seed)), "cost")[0], ascended(machine, search)
    wide, narrow = (beam.Beam(machine, dual, width, math.inf) for width in (10_000, 1))
    wide.run(search)
    narrow.run(search)
    assert wide.dropped == math.inf
    assert wide.cost == pytest.approx(optimum, abs=1e-8) == machine.measure(wide.pieces).cost
    assert min(narrow.dropped, narrow.cost) <= optimum + 1e-9
    assert max(dual.bound, lower_bounds(machine).cost) <= optimum + 1e-9


def test_a_beam_that_forgets_dead_ends_still_traces_its_plan(monkeypatch):
    monkeypatch.setattr(beam, "_MOST_HISTORY", 20)
    machine, search = searching(case("jobs10"))
    sweep = beam.Beam(machine, ascended(machine, search, 52), 10_000, 60)
    sweep.run(search)
    assert shopwright.check(case("jobs10"), machine.to_plan(machine.measure(sweep.pieces))).objective == 52


@pytest.mark.parametrize("size", [2, 3])
@pytest.mark.parametrize("seed", range(6))
def test_a_coarse_grid_gives_a_valid_bound(seed, size, monkeypatch):
    data = shopwright.generate("jit", seed=seed, jobs=6, longest=9, stops=1, releases=2).to_dict()
    data = with_settings(data, preemption=seed % 3 > 0)
    optimum = solved(data).objective
    monkeypatch.setattr("shopwright.planners.jit.bound.lagrangian._slot_size", lambda machine, horizon: size)
    assert ascended(*searching(data), optimum + 10).bound <= optimum + 1e-9


@pytest.mark.parametrize("seed", FEASIBLE)
def test_parts_give_a_valid_bound_and_a_checked_plan(seed, monkeypatch):
    monkeypatch.setattr(
        decomposition, "_groups", lambda machine: np.array_split(np.arange(len(machine.jobs)), 2)
    )
    data = tiny(seed)
    data["jobs"] = [job | {"wip_cost": 0} for job in data["jobs"]] + [{"job": "Z", "duration": 1, "due": 11}]
    data = with_settings(data, horizon=12)
    machine, search = searching(data)
    archive = Archive(machine, search, first_schedule(machine))
    parts = decomposition.Decomposition(archive)
    for effort in range(3):
        parts.advance(effort)
    assert parts.bound <= best(outcomes(data), "cost")[0] + 1e-9
    assert broken_rules(data, machine.to_plan(archive.sketch)) <= {"horizon"}


def least_over_subsets(jobs):
    least = [0] + [math.inf] * (2 ** len(jobs) - 1)
    for done in range(1, len(least)):
        inside = [at for at in range(len(jobs)) if done >> at & 1]
        end = sum(jobs[at]["duration"] for at in inside)
        least[done] = min(
            least[done ^ 1 << at] + jobs[at]["tardiness_cost"] * max(0, end - jobs[at]["due"])
            for at in inside
        )
    return least[-1]


@pytest.mark.parametrize("seed", range(5))
def test_dynasearch_reaches_the_least_weighted_tardiness(seed):
    rng = random.Random(seed)
    jobs = [
        {"job": f"J{n}", "duration": rng.randint(1, 100), "due": rng.randint(100, 400)}
        | {"tardiness_cost": rng.randint(1, 10)}
        for n in range(11)
    ]
    machine, search = searching(problem() | {"jobs": jobs})
    assert tardiness.applies(machine)
    *_, found = tardiness.Dynasearch(machine, search).run(1)
    assert found.cost == least_over_subsets(jobs)


@pytest.mark.parametrize("due", [6, 14, 40])
def test_v_shapes_reach_the_optimum_for_a_common_due_time(due):
    rng = random.Random(due)
    rates = [{"earliness_cost": rng.randint(1, 10), "tardiness_cost": rng.randint(1, 15)} for _ in range(8)]
    data = problem(*((rng.randint(1, 6), due, columns) for columns in rates), preemption=False)
    machine, search = searching(data)
    assert common_due.applies(machine)
    *_, found = common_due.VShapes(machine, search).run(0)
    assert found.cost == solved(data).bound
