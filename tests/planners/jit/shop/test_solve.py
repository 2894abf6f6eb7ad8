"""`solve` against brute force, on random shops that mix all the rules."""

import random
from functools import cache

import pytest

import shopwright
from tests.planners.jit.shop.brute import Truth, front_of
from tests.planners.jit.shop.shops import random_press, random_shop
from tests.support import cured, exported_optimum, solved, with_settings

MEASURES = ("makespan", "cost", "off_time")
both_kinds = pytest.mark.parametrize("draw", [random_shop, random_press])


@cache
def case(draw, seed):
    data = draw(seed)
    return data, Truth(data).plans()


def assert_best(result, figures, objective="cost"):
    if not figures:
        assert result.status == "infeasible"
        return
    best = min((each[objective], each["cost"]) for each in figures)
    assert result.status == "optimal"
    assert (result.objective, result.figures["cost"]) == pytest.approx(best, rel=2e-6, abs=0)
    assert all(bound is None or bound <= best[0] * (1 + 1e-6) for _, _, bound in result.history)


@both_kinds
@pytest.mark.parametrize("seed", range(18))
def test_each_objective_is_proven_at_its_optimum(draw, seed):
    (data, plans), objective = case(draw, seed), ("cost", *MEASURES)[seed % 4]
    assert_best(solved(with_settings(data, objective=objective)), [each for _, each in plans], objective)


@both_kinds
@pytest.mark.parametrize("seed", range(8))
def test_a_cap_holds_and_advice_on_one_too_tight_gives_a_plan(draw, seed):
    (data, plans), rng = case(draw, seed), random.Random(seed)
    figures = [each for _, each in plans] or [dict.fromkeys(MEASURES, 0)]
    caps = {name: min(each[name] for each in rng.choices(figures, k=9)) for name in rng.sample(MEASURES, 2)}
    caps |= {name: cap // 2 for name, cap in list(caps.items())[: seed % 2]}
    objective = rng.choice(MEASURES)
    result = solved(with_settings(data, objective=objective, **{f"max_{name}": caps[name] for name in caps}))
    within = [each for _, each in plans if all(each[name] <= cap * (1 + 1e-9) for name, cap in caps.items())]
    assert_best(result, within, objective)
    if not within:
        assert solved(cured(result)).plan is not None


@both_kinds
@pytest.mark.parametrize("seed", range(12))
def test_locks_and_a_freeze_from_another_plan_hold(draw, seed):
    (data, plans), rng = case(draw, seed), random.Random(seed)
    if not plans:
        assert solved(cured(solved(data))).plan is not None
        return
    rows, _ = rng.choice(plans)
    until = rng.choice([0, rng.randint(0, data["settings"]["horizon"])])
    locked = [row for row in rows if rng.random() < 0.3]
    start = Truth(data).plan(rows)
    for row, cells in zip(rows, start["schedule"], strict=True):
        cells["locked"] = row in locked
    kept = {row for row in rows if row in locked or row[3] < until}
    result = solved(data, start=start, freeze_until=until or None)
    assert_best(result, [each for other, each in plans if _keeps(other, kept, until, draw is random_press)])


def _keeps(rows, kept, until, by_hour):
    if by_hour:  # a kept piece may be joined by more of its job
        rows, kept = ({(*row[:3], hour) for row in some for hour in range(*row[3:])} for some in (rows, kept))
    return kept <= set(rows) and all(row in kept or row[3] >= until for row in rows)


@both_kinds
@pytest.mark.parametrize("seed", range(4))
def test_a_front_is_the_true_one_where_it_is_called_complete(draw, seed):
    data, plans = case(draw, seed)
    result, truth = solved(with_settings(data, objective="front"), 2), front_of(each for _, each in plans)
    assert bool(result.front) == bool(truth)
    if result.status == "optimal":
        assert front_of(result.front) == truth


@both_kinds
@pytest.mark.parametrize("seed", range(6))
def test_the_exported_model_has_the_same_optimum(draw, seed, tmp_path):
    (data, plans), objective = case(draw, seed), MEASURES[seed % 3]
    try:
        found = plans and exported_optimum(with_settings(data, objective=objective), tmp_path)
    except shopwright.InputError as refusal:
        assert "export" in str(refusal).lower()
    else:
        assert not plans or found == pytest.approx(
            min(each[objective] for _, each in plans), rel=1e-5, abs=1e-4
        )


@both_kinds
@pytest.mark.parametrize("seed", range(6))
def test_without_a_horizon_no_bound_passes_a_plan_that_has_one(draw, seed):
    data, plans = case(draw, seed)
    result = solved(with_settings(data, horizon=None, time_step=0.5))
    assert result.status == "optimal" or not plans
    assert all(result.bound <= each["cost"] * (1 + 1e-6) for _, each in plans)


def test_many_jobs_that_may_be_interrupted_meet_their_deadlines():
    data = shopwright.generate("jit", jobs=100, stops=3).to_dict()
    for job in data["jobs"][::5]:
        job["deadline"] = job["due"] + 30
    result = solved(data, 1)
    assert shopwright.check(data, result).feasible
    assert result.bound <= result.objective
