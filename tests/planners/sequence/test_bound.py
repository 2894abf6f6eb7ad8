import pytest

from shopwright.planners.sequence.bound.mix import Mix
from shopwright.planners.sequence.bound.recurrence import Recurrence
from shopwright.planners.sequence.bound.split import Split
from shopwright.planners.sequence.bound.tighten import tighten
from shopwright.planners.sequence.clock import Clock
from shopwright.planners.sequence.first import counting_bound
from shopwright.planners.sequence.generate import generate
from shopwright.planners.sequence.line import prepare
from tests.planners.sequence.brute import in_process, optimum, random_locks, small_problem
from tests.support import solved, with_settings

METHODS = ["lagrangian", "lagrangian-offsets"]


@pytest.mark.parametrize("seed", range(200, 245))
def test_no_bound_passes_the_optimum(seed):
    data = small_problem(seed)
    problem, search = in_process(data, random_locks(data, seed))
    launches, clock = prepare(problem, search.locks), Clock(search)
    relaxations = (
        Split(launches, Mix(launches, launches.line, clock, timed=True).develop(20), clock),
        Recurrence(launches),
    )
    bounds = [relaxation.ascent.advance().value for relaxation in relaxations for _ in range(25)]
    tighten(launches, search, clock)
    best = optimum(data, search.locks)
    assert launches.rounded_up(max(*bounds, counting_bound(launches), search.best_bound)) <= best + 1e-6


def test_a_longer_memory_gives_a_higher_bound():
    problem, search = in_process(generate(3, units=80, models=5, stations=10, orders=0))
    launches = prepare(problem, search.locks)
    mix = Mix(launches, launches.line, Clock(search))
    short, long = (launches.constant + mix.develop(nodes).bound() for nodes in (5, 500))
    assert long > short > counting_bound(launches)


@pytest.mark.parametrize("method", METHODS)
def test_lagrangian_history_holds_both_bounds_at_every_step(method):
    result = solved(with_settings(generate(1, units=25), lagrangian_steps=20), method=method)
    history = result.details["lagrangian"]
    lower, upper = ([step[name] for step in history] for name in ("lower", "upper"))
    assert [step["step"] for step in history] == list(range(21))
    assert lower == sorted(lower)
    assert upper == sorted(upper, reverse=True)
    assert (lower[-1], upper[-1]) == pytest.approx((result.bound, result.objective))


def test_lagrangian_stops_after_120_steps_or_at_a_gap_of_one_percent():
    assert len(solved(generate(1, units=25), method="lagrangian").details["lagrangian"]) == 121
    easy = solved(generate(2, units=60, models=2, stations=3, orders=0), method="lagrangian")
    assert len(easy.details["lagrangian"]) < 121
    assert easy.gap <= 0.01
