import random

import pytest

import shopwright
from tests.planners.jit.brute import MEASURES, best, case, outcomes, problem, tiny
from tests.support import assert_bounds_valid, assert_proven, exported_optimum, solved, with_settings


def points_of(result):
    return sorted((point["makespan"], round(point["cost"], 6), point["off_time"]) for point in result.front)


def with_random_caps(data, seed):
    """Caps from different points of the front, so that they bind and sometimes clash."""
    rng, points = random.Random(seed), outcomes(data)
    names = [name for name in MEASURES if points and rng.random() < 0.4]
    return with_settings(data, **{f"max_{name}": rng.choice(points)[MEASURES.index(name)] for name in names})


@pytest.mark.parametrize("objective", MEASURES)
@pytest.mark.parametrize("seed", range(20))
def test_each_objective_agrees_with_brute_force(seed, objective):
    data = with_random_caps(tiny(seed, objective=objective), seed)
    points, result = outcomes(data), solved(data)
    if not points:
        assert result.status == "infeasible"
        return
    value, cost = best(points, objective)
    assert_proven(result, value)
    assert result.figures["cost"] == pytest.approx(cost)


@pytest.mark.parametrize("seed", range(100, 120))
def test_the_front_agrees_with_brute_force(seed):
    data = with_random_caps(tiny(seed, objective="front"), seed)
    points, result = outcomes(data), solved(data)
    assert result.status == ("optimal" if points else "infeasible")
    assert not points or points_of(result) == points


@pytest.mark.parametrize(("name", "optimum"), [("jobs10", 52), ("jobs20", 447), ("jobs50", 480)])
def test_known_optima_are_proven(name, optimum):
    assert_proven(solved(case(name)), optimum)


def test_the_known_front_is_proven_and_any_point_can_be_picked():
    data, result = case("front7"), solved(case("front7"))
    assert result.status == "optimal"
    assert points_of(result) == sorted(tuple(point.values()) for point in case("front7.reference")["front"])
    for number, point in enumerate(result.front, 1):
        figures = shopwright.check(data, result.pick(number).plan).figures
        assert figures == {name: point[name] for name in MEASURES}


def test_a_seed_repeats_its_plan():
    first, second = (solved(case("jobs10"), seed=3, threads=2) for _ in range(2))
    assert first.plan == second.plan


def test_no_jobs_need_no_plan():
    result = solved(problem())
    assert_proven(result, 0)
    assert result.plan["schedule"] == []


def test_decimal_times_are_planned_in_their_own_step():
    rates = {"earliness_cost": 4, "tardiness_cost": 10}
    result = solved(problem((1.5, 2, rates), (0.25, 2, rates), preemption=False))
    assert_proven(result, 1)
    assert [(row["start"], row["end"]) for row in result.plan["schedule"]] == [(0.25, 1.75), (1.75, 2)]


def test_very_fine_time_steps_still_get_a_plan_and_a_bound():
    data = case("jobs10")
    for job in data["jobs"]:
        job |= {name: job[name] * 6000 for name in ("duration", "due", "interruption_cost")}
    result = solved(data, time_limit=20, gap=0.6)
    assert 0.4 * result.objective <= result.bound <= result.objective


def test_nsga2_gives_a_checked_front_that_the_exact_one_covers():
    exact = [tuple(point.values()) for point in case("front7.reference")["front"]]
    result = solved(case("front7"), time_limit=2, method="nsga2")
    assert result.status == "feasible"
    for point in points_of(result):
        assert any(all(a <= b for a, b in zip(other, point, strict=True)) for other in exact)


def test_nsga2_keeps_downtime_and_releases_under_one_objective():
    result = solved(shopwright.example("jit"), time_limit=1, method="nsga2")
    assert result.objective >= 668
    assert_bounds_valid(result, 668)


@pytest.mark.parametrize("seed", range(12))
def test_the_exported_model_has_the_same_optimum(seed, tmp_path):
    data = tiny(seed, objective=MEASURES[seed % 3])
    capped = with_random_caps(data, seed)
    data = capped if outcomes(capped) else with_settings(data, horizon=14, preemption=True)
    optimum, _ = best(outcomes(data), MEASURES[seed % 3])
    assert exported_optimum(data, tmp_path) == pytest.approx(optimum, abs=1e-5)


def test_too_large_a_model_is_not_exported(tmp_path):
    with pytest.raises(shopwright.InputError, match="too many to export"):
        shopwright.export(problem((10**6, 10**6, {})), tmp_path / "model.mps")


def test_a_job_is_not_split_where_that_gains_nothing():
    job = {"job": "J", "duration": 100, "due": 1000, "earliness_cost": 1, "tardiness_cost": 9}
    result = solved({"settings": {"problem": "jit"}, "jobs": [job]})
    assert [(row["start"], row["end"]) for row in result.plan["schedule"]] == [(900, 1000)]
