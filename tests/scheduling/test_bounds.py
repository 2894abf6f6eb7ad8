"""Bounds never pass the optimum, and are worth having."""

import pytest

import shopwright
from shopwright.scheduling.bound.bottleneck import bottleneck_bounds
from shopwright.scheduling.bound.lagrangian import Lagrangian
from tests.scheduling.brute import all_figures
from tests.scheduling.parts import opened
from tests.scheduling.shops import random_shop
from tests.support import solved, with_settings


def queue(count, duration, **settings):
    """Jobs that are all due at once on one machine, so that the k-th is late by k - 1 durations."""
    jobs = [
        {"job": f"J{at}", "duration": duration, "due": duration, "tardiness_cost": 1} for at in range(count)
    ]
    return {
        "settings": {"problem": "jit"} | settings,
        "jobs": jobs,
        "machines": [{"machine": "M"}],
        "operations": [
            {"job": job["job"], "step": 1, "machine": "M", "duration": job.pop("duration")} for job in jobs
        ],
    }


@pytest.mark.parametrize("seed", range(100, 130))
def test_no_bound_passes_the_optimum(seed):
    money = (1, 1e-7, 1e9)[seed % 3]
    data = with_settings(random_shop(seed, 3, 24, money, limits=False), horizon=24)
    figures = all_figures(shopwright.read(data)._model, 24)
    archive, floors = opened(data)
    if not figures:
        assert archive.best is None
        return
    makespan, cost, off_time = (min(each) for each in zip(*figures, strict=True))
    assert floors.makespan <= makespan
    assert floors.off_time <= off_time
    dear = archive.start._replace(cost=2 * cost + money)
    bounds = [floors.cost, *bottleneck_bounds(archive.instance, floors, dear, archive.search, 60)]
    bounds += Lagrangian(archive.instance, floors, dear).ascend(archive.search, 5000, 30, 60)
    assert max(bounds) <= cost + 1e-9 * money


@pytest.mark.parametrize(
    ("duration", "cells", "share"), [(4, 100_000, 0.95), (240, 20_000, 0.85), (240, 1, 0.5)]
)
def test_prices_see_a_queue_on_any_grid(duration, cells, share):
    archive, floors = opened(queue(20, duration))
    bound = max(Lagrangian(archive.instance, floors, archive.start).ascend(archive.search, cells, 300, 60))
    assert floors.cost == 0
    assert share * 190 * duration <= bound <= 190 * duration


def test_the_bottleneck_is_exact_on_one_machine():
    archive, floors = opened(queue(8, 5))
    dear = archive.start._replace(cost=1000)
    assert list(bottleneck_bounds(archive.instance, floors, dear, archive.search, 60)) == [28 * 5]


def test_each_family_but_the_first_is_changed_over_to():
    data = queue(6, 5)
    data["jobs"] = [{"job": job["job"], "family": "ABC"[at % 3]} for at, job in enumerate(data["jobs"])]
    data["changeovers"] = [
        {"to": to, "time": 2, "cost": cost} for to, cost in zip("ABC", (7, 10, 20), strict=True)
    ]
    floors = opened(with_settings(data, objective="makespan"))[1]
    assert (floors.cost, floors.makespan) == (17, 34)


def test_one_machine_ends_one_job_at_a_time_on_its_due_time():
    assert opened(queue(30, 5, objective="off_time"))[1].off_time == 29


def test_too_much_work_for_the_horizon_is_proven_at_any_size():
    assert opened(queue(500, 5, horizon=2499))[1] is None
    assert opened(queue(500, 5, horizon=2500))[1] is not None


def test_a_changeover_on_one_machine_does_not_hinder_work_on_another():
    data = random_shop(220, 4)
    assert solved(data).objective == min(cost for _, cost, _ in all_figures(shopwright.read(data)._model, 20))
