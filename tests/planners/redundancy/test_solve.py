import json
import math
from pathlib import Path

import numpy as np
import pytest

import shopwright
from shopwright.engine.search import Job, Search
from shopwright.planners.redundancy import PLANNER, best, front, menus, search, solve
from shopwright.planners.redundancy.solve import auto
from tests.planners.redundancy.brute import all_points, small_problem, true_front
from tests.planners.redundancy.samples import counts_of, design, example, generated, points_of, pumps
from tests.support import assert_proven, cured, exported_optimum, solved, with_settings


def optimum_of(data):
    place, pick = {"reliability": (0, max), "cost": (1, min), "weight": (2, min)}[
        data["settings"]["objective"]
    ]
    return pick((float(point[place]) for point in all_points(data)), default=None)


def assert_front(found, expected):
    expected = sorted((float(cost), float(weight), float(works)) for works, cost, weight in expected)
    np.testing.assert_allclose(found, expected, rtol=1e-13)


def in_this_process(data):
    """So that a test can shrink the method's sizes. Returns the search and what it sent."""
    sent = []
    model = shopwright.read(data)._model
    run = Search(Job(PLANNER, model, 60), send=lambda *message: sent.append(message))
    auto(model, run)
    assert "fault" not in [message[0] for message in sent]
    return run, sent


@pytest.mark.parametrize("seed", range(60))
def test_the_front_is_that_of_brute_force_or_infeasibility_is_cured(seed):
    data = small_problem(seed)
    result, expected = solved(data), true_front(data)
    if expected:
        assert result.status == "optimal"
        assert_front(points_of(result), expected)
    else:
        assert solved(cured(result)).status == "optimal"


@pytest.mark.parametrize("objective", ["reliability", "cost", "weight"])
def test_one_objective_agrees_with_brute_force(objective):
    for seed in range(100, 140):
        data = small_problem(seed, objective)
        result, optimum = solved(data), optimum_of(data)
        if optimum is None:
            assert result.status == "infeasible"
        else:
            assert_proven(result, optimum)


@pytest.mark.parametrize("seed", range(200, 240))
def test_pruning_batches_and_narrow_beams_lose_nothing(seed, monkeypatch):
    monkeypatch.setattr(menus, "_PRUNE_FROM", 1)
    monkeypatch.setattr(search, "_BATCH", 3)
    monkeypatch.setattr(best, "_FIRST_WIDTH", 1)
    data = small_problem(seed, ["reliability", "cost", "weight"][seed % 3])
    run, sent = in_this_process(data)
    optimum = optimum_of(data)
    assert run.is_infeasible == (optimum is None)
    if optimum is not None:
        assert run.best_value == pytest.approx(optimum) == run.best_bound
        _, sent = in_this_process(with_settings(data, objective="front"))
        _, points, complete = sent[-1]
        figures = [[figures[name] for name in ("cost", "weight", "reliability")] for figures, _ in points]
        assert complete
        assert_front(sorted(figures), true_front(data))


def test_the_published_front():
    known = json.loads((Path(__file__).parent / "cases" / "published.reference.json").read_text())["front"]
    result = solved(example("published"))
    assert result.status == "optimal"
    assert_front(points_of(result), [(each["reliability"], each["cost"], each["weight"]) for each in known])


@pytest.mark.parametrize(("mixing", "points"), [(True, 6112), (False, 577)])
def test_taboada_and_coits_front_has_its_published_size(mixing, points):
    result = solved(example("taboada-coit", mixing=mixing))
    assert (result.status, len(result.front)) == ("optimal", points)


def test_a_near_certain_system_is_still_optimised_to_its_last_digits():
    on_front = [point for point in points_of(solved(example("taboada-coit"))) if point[0] <= 190]
    result = solved(example("taboada-coit", objective="reliability", max_cost=190))
    assert result.objective == pytest.approx(max(point[2] for point in on_front), abs=1e-15, rel=0)


def test_a_reliability_copied_from_the_front_can_be_asked_for():
    for cost, weight, reliability in points_of(solved(example("published")))[::90]:
        data = example("published", objective="cost", min_reliability=reliability, max_weight=weight)
        assert_proven(solved(data), cost)


def test_of_equally_cheap_designs_the_most_reliable_wins():
    data = pumps(objective="cost")
    data["components"][0]["cost"] = 1
    assert counts_of(solved(data).plan) == {"good": 1, "plain": 1}


def test_a_front_too_large_to_list_is_sampled_and_not_called_complete(monkeypatch):
    monkeypatch.setattr(front, "_MOST_LISTED", 600)
    _, sent = in_this_process(example("taboada-coit"))
    offers = [message for message in sent if message[0] == "front"]
    costs = [figures["cost"] for _, points, _ in offers for figures, _ in points]
    assert not any(complete for _, _, complete in offers)
    assert (min(costs), max(costs)) == (6, 217)


def test_sampled_menus_give_a_plan_but_no_false_proof(monkeypatch):
    data = example("taboada-coit", objective="reliability", max_cost=60, max_weight=60)
    optimum = solved(data).objective
    monkeypatch.setattr(menus, "_MOST_NUMBERS", 3_000)
    run, _ = in_this_process(data)
    assert run.best_value <= optimum < run.best_bound


@pytest.mark.parametrize("objective", ["reliability", "cost", "weight"])
def test_the_exported_model_has_the_same_optimum(objective, tmp_path):
    data = generated(3, subsystems=12, objective=objective)
    optimum = exported_optimum(data, tmp_path)
    assert_proven(solved(data), math.exp(optimum) if objective == "reliability" else optimum)


def test_a_system_without_subsystems_always_works():
    for objective in ("front", "reliability"):
        result = solved(pumps(objective=objective) | {"subsystems": [], "components": []})
        assert (result.status, result.objective) == ("optimal", 1)


def locked(**counts):
    return {"design": [row | {"locked": True} for row in design(**counts)["design"]]}


@pytest.mark.parametrize("method", ["auto", "nsga2"])
@pytest.mark.parametrize(
    ("locks", "expected"),
    [({"cheap": 2}, {"good": 1, "cheap": 2, "plain": 2}), ({"cheap": 0}, {"good": 2, "plain": 2})],
)
def test_locked_counts_stand(method, locks, expected):
    assert counts_of(solved(pumps(), start=locked(**locks), method=method).plan) == expected


def test_locked_counts_stand_in_every_point_of_a_front():
    result = solved(pumps(objective="front"), start=locked(good=1))
    assert result.status == "optimal"
    assert {counts_of(point["plan"])["good"] for point in result.front} == {1}


@pytest.mark.parametrize("locks", [{"good": 3}, {"plain": 5}])
def test_locks_that_cannot_hold_are_named(locks):
    result = solved(pumps(), start=locked(**locks))
    assert result.status == "infeasible"
    assert next(iter(locks)) in " ".join(result.explanation["reasons"])


def test_nsga2_reports_the_share_of_the_exact_front_that_it_found():
    data = example("published")
    result, exact = solved(data, time_limit=2, method="nsga2"), set(points_of(solved(data)))
    score = result.details["nsga2"]
    assert result.status == "feasible"
    assert score["exact_points"] == len(exact)
    assert 0 < score["exact_points_found"] == len(exact & set(points_of(result)))
    assert f"{score['share']:.1%}" in result.details["highlights"][0]


def test_nsga2_keeps_to_one_type_and_the_limits():
    data = pumps(objective="front", mixing=False, min_reliability=0.7)
    assert_front(points_of(solved(data, time_limit=2, method="nsga2")), true_front(data))


def test_quick_first_designs_do_not_get_in_the_way_of_the_proof(monkeypatch):
    monkeypatch.setattr(solve, "_MANY_MIXES", 0)
    run, sent = in_this_process(pumps())
    offered = [message[1].objective for message in sent if message[0] == "plan"]
    assert offered == pytest.approx([0.6 * 0.8, 0.99 * 0.96, 0.996 * 0.96])
    assert run.best_bound == pytest.approx(offered[-1])
    assert in_this_process(pumps(min_reliability=0.955))[0].is_infeasible is False


def test_designs_found_by_prices_are_true_points_of_the_front_from_end_to_end(monkeypatch):
    monkeypatch.setattr(solve, "_LONG_SERIES", 1)
    _, sent = in_this_process(example("published"))
    priced, exact = (
        sorted(tuple(figures.values()) for figures, _ in message[1])
        for message in sent
        if message[0] == "front" and len(message[1]) > 1
    )
    assert len(priced) > 50
    assert set(priced) < set(exact)
    assert (priced[0], priced[-1]) == (exact[0], exact[-1])
