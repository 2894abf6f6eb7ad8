"""Robust schedules."""

from dataclasses import replace

import pytest
from pytest import approx

import shopwright
from shopwright._library.checking import read_plan
from shopwright._library.replanning import locks_of, unmarked
from shopwright.engine.search import Job, Search
from shopwright.risk.draws import CHOOSING
from shopwright.risk.execution import Trial
from shopwright.risk.judging import judging_by_mean
from shopwright.risk.schedules import robust
from tests.risk.cases import (
    HALF_TO_HALF_MORE,
    draws_of,
    lognormal,
    one_job,
    planned_depot,
    planned_depots,
    planned_shop,
)
from tests.support import solved, with_settings


def test_the_newsvendor_s_start(tmp_path):
    data = one_job(due=1_000, earliness_cost=1, tardiness_cost=9)
    result = solved(data, robust=True)
    figures, plain = result.simulation, result.simulation["plain"]
    assert (result.status, result.objective, result.bound) == ("feasible", 40, None)
    assert result.plan["schedule"][0]["start"] == 860
    assert (figures["objective"]["mean"], plain["objective"]["mean"]) == approx((45, 125), rel=0.04)
    assert (figures["protection_cost"], figures["saving"]) == approx((40, 80), rel=0.06)
    # These are the draws of `simulate`, which no search uses.
    assert shopwright.simulate(data, result, figures["runs"]).objective == figures["objective"]
    result.write(tmp_path / "plan.xlsx")
    assert shopwright.check(data, tmp_path / "plan.xlsx").objective == 40


def test_the_surer_job_goes_first_unless_the_order_is_locked():
    jobs = [
        {"job": "wild", "duration": 10, "due": 19, "tardiness_cost": 1},
        {"job": "sure", "duration": 10, "due": 20, "tardiness_cost": 9},
    ]
    data = one_job(lognormal("jobs[job=wild].duration", 1)) | {"jobs": jobs}
    assert solved(data, robust=True).plan["schedule"][0]["job"] == "sure"
    start = {"schedule": [{"job": "wild", "start": 0, "end": 10, "locked": True}]}
    kept = solved(data, robust=True, start=start).plan["schedule"][0]
    assert (kept["job"], kept["start"], kept["locked"]) == ("wild", 0, True)


def test_a_lot_is_ordered_early_by_the_critical_ratio():
    data = {
        "settings": {"problem": "overhaul", "supplier_limited": False},
        "products": [{"product": "H1", "weight": 9, "release": 500}],
        "tasks": [{"product": "H1", "shop": "Engine", "duration": 10}],
        "parts": [{"part": "seal", "holding_cost": 1, "order_cost": 5, "lead_time": 100}],
        "needs": [{"product": "H1", "shop": "Engine", "part": "seal", "quantity": 1}],
        "uncertainty": [{"what": "parts.lead_time"} | HALF_TO_HALF_MORE],
    }
    plan = {"schedule": [{"product": "H1", "shop": "Engine", "start": 500}]}
    search = searched(data, plan | {"orders": [{"part": "seal", "time": 500, "quantity": 1}]})
    assert search.plan["orders"][0]["time"] == 460


def searched(data, plan, until=None):
    """In this process. Every plan that the search brings must pass its check."""
    problem = shopwright.read(data)
    start = unmarked(read_plan(problem, plan))
    trial = Trial(problem._planner, replace(draws_of(problem, 200), stream=CHOOSING))
    locks = locks_of(problem._planner.schema, start, until)
    search = Search(Job(judging_by_mean(trial), problem._model, 600, start=start, locks=locks))
    attempt, search.first = search.attempt, search.verdict.objective

    def strictly(plan):
        assert attempt(plan) is None

    search.attempt = strictly
    problem._planner.risk.robust(trial, problem._model, search)
    return search


@pytest.fixture
def briefly(monkeypatch):
    cool = robust._Annealer.cool

    def once(self, steps, heat):
        cool(self, 1_500, 1.0)
        self._search.hear("stop")

    monkeypatch.setattr(robust._Annealer, "cool", once)


def test_every_rule_and_freeze_of_a_shop_is_kept(briefly):
    gains = 0
    for seed in range(14):
        data, plan = planned_shop(seed, 10)
        data = with_settings(data, horizon=max(row["end"] for row in plan["schedule"]) + 3)
        search = searched(
            data | {"uncertainty": [lognormal("operations.duration")]}, plan, seed % 2 * 6 or None
        )
        gains += search.verdict.objective < search.first
    assert gains >= 10


def test_every_rule_and_freeze_of_a_depot_is_kept(briefly):
    uncertainty = {"uncertainty": [lognormal("tasks.duration"), lognormal("parts.lead_time")]}
    for seed in range(6):
        data, plan = planned_depot(seed)
        search = searched(data | uncertainty, plan, seed % 2 * 12 or None)
        assert search.verdict.objective < search.first
    for data, plan in planned_depots(30):
        search = searched(data | {"uncertainty": [lognormal("tasks.duration")]}, plan)
        assert search.verdict.objective <= search.first


@pytest.mark.parametrize(("kind", "what"), [("jit", "jobs.duration"), ("overhaul", "tasks.duration")])
def test_interruptions_and_a_limited_supplier_are_kept(kind, what, briefly):
    data = shopwright.example(kind).to_dict()
    search = searched(data | {"uncertainty": [lognormal(what)]}, solved(data, 0.3))
    assert search.verdict.objective <= search.first


def test_what_has_no_robust_plan_is_refused():
    with pytest.raises(shopwright.InputError, match="Only jit, overhaul and disassembly"):
        solved(shopwright.example("sequence"), robust=True)
    with pytest.raises(shopwright.InputError, match="not a front"):
        solved(with_settings(one_job(), objective="front"), robust=True)
