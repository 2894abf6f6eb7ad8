"""Simulations against closed forms."""

import math
from statistics import NormalDist

import pytest
from pytest import approx

import shopwright
from tests.risk.cases import AT_ONCE, HALF_TO_HALF_MORE, failing, lognormal, one_job


def simulated(data, plan=AT_ONCE, runs=40_000, **options):
    return shopwright.simulate(data, plan, runs, workers=1, **options)


def assert_mean(simulation, truth):
    assert simulation.objective["mean"] == approx(truth, abs=4 * simulation.objective["error"])
    assert simulation.objective["error"] < 0.02 * truth


def test_a_uniform_duration():
    found = simulated(one_job())
    assert_mean(found, 12.5)
    assert found.planned == found.objective["p10"] == 0
    assert found.objective["p90"] == approx(40, abs=0.7)
    assert (found.on_time[0]["chance"], found.on_time[0]["p90"]) == approx((0.5, 140), rel=0.02)
    assert [(row["what"], row["share"]) for row in found.drivers] == [("jobs.duration", 1)]


@pytest.mark.parametrize(("mtbf", "mttr"), [(200, 30), (5, 1), (0.1, 0.05)])
def test_breakdowns(mtbf, mttr):
    found = simulated(failing(one_job(None), mtbf, mttr))
    assert_mean(found, 100 / mtbf * mttr)
    assert found.on_time[0]["chance"] == approx(math.exp(-100 / mtbf), abs=0.01)
    assert found.objective["error"] * 200 == approx(math.sqrt(2 * 100 / mtbf) * mttr, rel=0.04)


def test_a_triangular_and_a_lognormal_duration():
    assert_mean(simulated(one_job({"distribution": "triangular", "low": "-20%", "high": "+60%"})), 15)
    deviation = math.sqrt(math.log(1.09))
    assert_mean(
        simulated(one_job(lognormal("jobs.duration"))), 100 * (2 * NormalDist().cdf(deviation / 2) - 1)
    )


@pytest.mark.parametrize(("together", "mean"), [(True, 25), (False, 125 / 6)])
def test_two_jobs_in_a_row(together, mean):
    """The second is late by (max(X, 0) + Y)+, with X and Y uniform from -50 to 50."""
    data = one_job(HALF_TO_HALF_MORE | {"together": together}, tardiness_cost=0)
    data["jobs"].append({"job": "J2", "duration": 100, "due": 200, "tardiness_cost": 1})
    assert_mean(
        simulated(data, {"schedule": [*AT_ONCE["schedule"], {"job": "J2", "start": 100, "end": 200}]}), mean
    )


def test_work_that_overruns_into_a_stop_resumes_after_it_and_is_interrupted():
    data = one_job(interruption_cost=8) | {"downtime": [{"start": 120, "end": 150}]}
    found = simulated(data)
    assert_mean(found, 12.5 + 0.3 * (30 + 8))
    assert found.costs["interruption"] == approx(2.4, abs=0.1)


def test_a_job_that_ends_in_its_first_piece_is_not_interrupted():
    data = one_job(interruption_cost=10, tardiness_cost=0) | {"downtime": [{"start": 80, "end": 90}]}
    pieces = [{"job": "J1", "start": 0, "end": 80}, {"job": "J1", "start": 90, "end": 110}]
    found = simulated(data, {"schedule": pieces})
    assert_mean(found, 7)
    assert (found.on_time[0]["p10"], found.on_time[0]["p90"]) == approx((60, 150), abs=0.7)


def test_repairs_count_working_time_only_and_may_take_many_weeks():
    data = failing(one_job(None, duration=4, due=12), mtbf=4, mttr=40)
    data["settings"] |= {"start_date": "2027-03-01", "time_unit": "hour"}
    data["machines"][0]["calendar"] = "Mondays"
    data["shifts"] = [{"calendar": "Mondays", "days": "Mon", "start": "08:00", "end": "12:00"}]
    found = simulated(data, {"schedule": [{"job": "J1", "start": 8, "end": 12}]})
    # Repairs of R hours cost R, and 164 more for each week that they reach into.
    weeks = sum(
        math.exp(-1) / math.factorial(count) * math.exp(-x) * x**k / math.factorial(k)
        for count in range(1, 12)
        for k in range(count)
        for x in (week / 10 for week in range(600))
    )
    assert_mean(found, 40 + 164 * weeks)


def test_a_late_task_keeps_its_people_from_another_machine():
    data = {
        "settings": {"problem": "jit"},
        "jobs": [{"job": "J1"}, {"job": "J2", "due": 110, "tardiness_cost": 1}],
        "operations": [
            {"job": "J1", "step": 1, "machine": "A", "duration": 100, "crew": "Fitters"},
            {"job": "J2", "step": 1, "machine": "B", "duration": 10, "crew": "Fitters", "people": 2},
        ],
        "crews": [{"crew": "Fitters", "people": 2}],
        "uncertainty": [{"what": "operations[machine=A].duration"} | HALF_TO_HALF_MORE],
    }
    plan = {"schedule": [*AT_ONCE["schedule"], {"job": "J2", "start": 100, "end": 110}]}
    assert_mean(simulated(data, plan), 12.5)
    data["crews"][0]["people"] = 3
    assert simulated(data, plan).objective["mean"] == 0


def test_a_routing_is_drawn_by_its_cells_and_not_rounded():
    data = {
        "settings": {"problem": "jit", "objective": "makespan"},
        "jobs": [{"job": "J1", "product": "P", "quantity": 40}],
        "routings": [{"product": "P", "step": 1, "unit_time": 2, "setup": 20}],
        "uncertainty": [{"what": "routings.setup", "distribution": "uniform", "low": 1, "high": 1.01}],
    }
    assert_mean(simulated(data), 100.1)


def test_a_task_waits_for_a_late_lot_and_an_early_one_is_held():
    data = {
        "settings": {"problem": "overhaul", "supplier_limited": False},
        "products": [{"product": "H1", "weight": 2}],
        "tasks": [{"product": "H1", "shop": "Engine", "duration": 10}],
        "parts": [{"part": "seal", "holding_cost": 1, "order_cost": 5, "lead_time": 100}],
        "needs": [{"product": "H1", "shop": "Engine", "part": "seal", "quantity": 3}],
        "uncertainty": [{"what": "parts.lead_time"} | HALF_TO_HALF_MORE],
    }
    plan = {"schedule": [{"product": "H1", "shop": "Engine", "start": 120}]}
    found = simulated(data, plan | {"orders": [{"part": "seal", "time": 120, "quantity": 3}]})
    assert_mean(found, 2 * (130 + 12.5) + 3 * 12.5 + 5)


def test_drivers_share_the_added_cost():
    data = one_job({"distribution": "uniform", "low": 1, "high": 1.1})
    found = simulated(failing(data), runs=20_000)
    assert [row["what"] for row in found.drivers] == ["machines.mtbf", "jobs.duration"]
    assert [row["share"] for row in found.drivers] == approx([15.375 / 20.75, 5.375 / 20.75], abs=0.03)


def test_the_interval_covers_the_truth_19_times_in_20():
    problem = shopwright.read(failing(one_job(due=0)))
    found = [simulated(problem, runs=400, seed=seed).objective for seed in range(400)]
    assert 0.92 <= sum(abs(each["mean"] - 115) <= 1.96 * each["error"] for each in found) / 400 <= 0.98
