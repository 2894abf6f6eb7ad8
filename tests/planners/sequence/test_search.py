import math

import pytest

from shopwright.planners.sequence.bound.beam import run_beam
from shopwright.planners.sequence.bound.mix import Mix
from shopwright.planners.sequence.clock import Clock
from shopwright.planners.sequence.first import level_sequence
from shopwright.planners.sequence.line import prepare
from shopwright.planners.sequence.search.annealer import Annealer
from tests.planners.sequence.brute import in_process, optimum, random_locks, small_problem


@pytest.mark.parametrize("seed", range(40))
def test_annealing_keeps_track_of_the_true_cost(seed):
    data = small_problem(seed, units=20 + 4 * seed)
    problem, search = in_process(data, random_locks(data, seed) if seed % 2 else None)
    launches = prepare(problem, search.locks)
    cost = Annealer(launches, search).cool(level_sequence(launches), 20_000)
    assert cost == pytest.approx(search.verdict.objective, rel=1e-5, abs=1e-4)


@pytest.mark.parametrize("seed", range(100, 160))
@pytest.mark.parametrize("width", [1, 10_000])
def test_a_beam_bounds_the_optimum_and_a_wide_one_finds_it(seed, width):
    data = small_problem(seed)
    problem, search = in_process(data, random_locks(data, seed))
    launches, clock = prepare(problem, search.locks), Clock(search)
    run_beam(launches, Mix(launches, launches.line, clock).develop(10), width, search, clock)
    best = optimum(data, search.locks)
    assert search.best_bound <= best + 1e-6
    if width > 1:
        assert math.isclose(search.verdict.objective, best, abs_tol=1e-6)
        assert math.isclose(search.best_bound, best, abs_tol=1e-6)
