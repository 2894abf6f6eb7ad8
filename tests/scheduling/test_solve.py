"""Whole runs on tiny shops, against brute force."""

import pytest

import shopwright
from shopwright.planners.jit.shop.schedule import read_schedule
from shopwright.planners.jit.shop.translation import Translation
from shopwright.scheduling.first import following_hint
from tests.scheduling.brute import all_figures
from tests.scheduling.parts import opened
from tests.scheduling.shops import random_shop
from tests.support import assert_proven, exported_optimum, faults_of, solved, with_settings

FIGURES = ("makespan", "cost", "off_time")


def tiny(seed, **options):
    data = with_settings(random_shop(seed, 3, 24, (1, 1e-7, 1e9)[seed % 3], **options), horizon=24)
    return data, all_figures(shopwright.read(data)._model, 24)


@pytest.mark.parametrize("seed", range(18))
def test_every_objective_is_proven_and_ties_go_to_the_cheaper_plan(seed):
    objective = FIGURES[seed // 3 % 3]
    data, figures = tiny(seed, objective=objective)
    result = solved(data)
    if not figures:
        assert result.status == "infeasible"
        return
    value, cost = min((each[FIGURES.index(objective)], each[1]) for each in figures)
    assert_proven(result, value)
    assert result.figures["cost"] == pytest.approx(cost, rel=1e-6, abs=0)


@pytest.mark.parametrize("seed", [21, 24, 27, 30])
def test_a_tiny_front_is_complete(seed):
    data, figures = tiny(seed, objective="front", limits=False)
    standing = [
        one
        for one in figures
        if not any(
            other != one and all(map(float.__le__, map(float, other), map(float, one))) for other in figures
        )
    ]
    result = solved(data)
    assert result.status == "optimal"
    found = sorted(tuple(point[name] for name in FIGURES) for point in result.front)
    assert found == [pytest.approx(one) for one in sorted(standing)]


@pytest.mark.parametrize("seed", range(30, 39))
def test_the_exported_model_has_the_same_optimum(seed, tmp_path):
    objective = FIGURES[seed % 3]
    data = with_settings(random_shop(seed, 3, 24, objective=objective, limits=False), horizon=30)
    optimum = min(each[seed % 3] for each in all_figures(shopwright.read(data)._model, 30))
    assert exported_optimum(data, tmp_path) == pytest.approx(optimum, abs=1e-6)


def test_export_says_when_a_shop_is_too_large(tmp_path):
    with pytest.raises(shopwright.InputError, match="too many to export"):
        shopwright.export(shopwright.generate("jit", jobs=120, machines=8), tmp_path / "model.mps")


@pytest.mark.parametrize("seed", range(40, 50))
def test_a_replan_is_the_best_that_keeps_the_frozen_part_of_another_plan(seed):
    data = with_settings(random_shop(seed, 3, 24, limits=False), horizon=30)
    earlier = solved(with_settings(data, objective="makespan")).plan["schedule"]
    until = sorted(row["start"] for row in earlier)[0] + 1 + seed % 3
    model = shopwright.read(data)._model
    kept = [one for one in read_schedule(model, earlier)[0] if one.start < until]
    result = solved(data, start={"schedule": earlier}, freeze_until=until)
    assert_proven(result, min(cost for _, cost, _ in all_figures(model, 30, kept, until)))


def test_an_outdated_plan_still_gives_its_order():
    data = random_shop(3, 40, 80, limits=False)
    earlier = opened(data)[0].search.plan
    data["operations"][0]["duration"] += 1
    translation = Translation(shopwright.read(data)._model)
    hint = translation.slots({"schedule": earlier["schedule"][:-3]})
    schedule = following_hint(translation.instance, hint)
    assert shopwright.check(data, translation.to_plan(schedule)).feasible
    assert all(schedule.slots[index].machine == slot.machine for index, slot in hint.items())


def test_a_date_centuries_ahead_is_refused_where_shifts_would_have_to_reach_it():
    data = next(each for seed in range(9) if "shifts" in (each := random_shop(seed, limits=False)))
    data["jobs"][0]["due"] = 300 * 365 * 24
    (fault,) = faults_of(data)
    assert "over 200 years" in fault.message
