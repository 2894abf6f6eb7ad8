"""Rounded fractions, extreme costs, overdue jobs and other plans' locks, against all that `check` accepts."""

import itertools
import random

import pytest

import shopwright
from shopwright._library.replanning import locks_of
from shopwright.engine.locks import Locks, broken_locks
from shopwright.planners.jit import PLANNER
from tests.planners.jit.brute import COSTS, MEASURES, case, plan, problem
from tests.support import assert_proven, cured, exported_optimum, solved, with_settings

FACTORS = (1e-7, 1e-3, 1, 1e5, 1e9)
RATES = {"earliness_cost": 1, "tardiness_cost": 2}


def scaled(data, factor):
    return data | {
        "jobs": [job | {name: job.get(name, 0) * factor for name in COSTS} for job in data["jobs"]]
    }


def awkward(draw):
    """Up to three jobs and four steps of work, in steps of 1 or of a rounded third or sixth."""
    per_unit = draw.choice([1, 1, 3, 6])

    def time(steps):
        return round(steps / per_unit, 6)

    jobs = [
        (
            time(duration),
            time(draw.choice([-400, -3, -1, 0, 1, 2, 3, 4])),
            {name: draw.choice([0, 0, 1 / 3, 0.166667, 0.66666667, 2**0.5, 5]) for name in COSTS}
            | {"release": time(draw.choice([0, 0, 2]))},
        )
        for duration in draw.choice([(1,), (3,), (1, 2), (2, 2), (3, 1), (1, 1, 2)])
    ]
    settings = {"objective": draw.choice([*MEASURES, "cost", "front"]), "preemption": draw.random() < 0.7}
    downtime = [(time(1), time(2))] * (draw.random() < 0.3)
    data = problem(*jobs, downtime=downtime, time_step=1 / per_unit, **settings)
    return scaled(data, draw.choice(FACTORS))


def every_plan(model, steps):
    """All that give each job its work within so many steps."""
    time, jobs = model.tables.time, model.tables["jobs"]
    ways = (itertools.combinations(range(steps), model.tables.steps(job["duration"])) for job in jobs)
    for slots in itertools.product(*ways):
        if len(set(itertools.chain(*slots))) == sum(map(len, slots)):
            pieces = ((job["job"], slot) for job, own in zip(jobs, slots, strict=True) for slot in own)
            yield plan(*((name, time(slot), time(slot + 1)) for name, slot in pieces))


def replan(draw, model):
    """The options of a solve that keeps part of any plan at all, in which one job may be missing."""
    if draw.random() < 0.3:
        return {}
    rush = draw.choice("ABCD")
    rows = draw.choice(list(every_plan(model, 5)))["schedule"]
    rows = [row | {"locked": draw.random() < 0.2} for row in rows if row["job"] != rush]
    return {"start": {"schedule": rows}, "freeze_until": model.tables.time(draw.choice([0, 1, 3, 5]))}


def accepted_figures(data, options):
    model = shopwright.read(data)._model
    locks = locks_of(PLANNER.schema, options["start"], options["freeze_until"]) if options else Locks()
    kept = (each for each in every_plan(model, 9) if not broken_locks(PLANNER.schema, locks, each))
    verdicts = (PLANNER.check(model, each) for each in kept)
    return {tuple(verdict.figures[name] for name in MEASURES) for verdict in verdicts if verdict.feasible}


def covers(one, other):
    return all(a <= b * (1 + 1e-9) for a, b in zip(one, other, strict=True))


@pytest.mark.parametrize("seed", range(60))
def test_solve_agrees_with_every_plan_that_check_accepts(seed):
    draw = random.Random(seed)
    data = awkward(draw)
    options = replan(draw, shopwright.read(data)._model)
    could_hold = sorted(accepted_figures(data, options))
    for place, name in enumerate(MEASURES):  # from different plans, so that they may clash
        if could_hold and draw.random() < 0.35:
            cap = draw.choice([min(figures[place] for figures in could_hold), draw.choice(could_hold)[place]])
            data = with_settings(data, **{f"max_{name}": cap * draw.choice([1, 1, 0])})
    points, result = accepted_figures(data, options), solved(data, **options)
    objective = data["settings"]["objective"]
    if not points:
        assert result.status == "infeasible"
        assert not could_hold or solved(cured(result), **options).status == "optimal"
    elif objective == "front":
        front = [tuple(point[name] for name in MEASURES) for point in result.front]
        assert result.status == "optimal"
        assert all(any(covers(one, point) for one in front) for point in points)
        assert not any(covers(one, other) for one, other in itertools.permutations(front, 2))
    else:
        value, cost = min((point[MEASURES.index(objective)], point[1]) for point in points)
        assert_proven(result, value)
        assert result.figures["cost"] == pytest.approx(cost, rel=1e-6, abs=0)


def test_a_cost_of_a_third_does_not_keep_a_front_from_its_proof():
    assert solved(case("front-thirds")).status == "optimal"


@pytest.mark.parametrize("factor", [1e-7, 1 / 3, 1e9])
def test_the_unit_of_money_changes_no_optimum_and_no_front(factor):
    assert_proven(solved(scaled(case("jobs10"), factor)), 52 * factor)
    result = solved(scaled(case("front7"), factor))
    assert result.status == "optimal"
    costs = sorted(point["cost"] for point in case("front7.reference")["front"])
    assert sorted(point["cost"] / factor for point in result.front) == pytest.approx(costs)


@pytest.mark.parametrize("factor", [1e-7, 1e9])
def test_an_exported_cost_cap_holds_at_any_scale(factor, tmp_path):
    data = scaled(problem((2, 6, RATES), (1, -2, RATES), objective="makespan", max_cost=8 * factor), factor)
    assert exported_optimum(data, tmp_path) == pytest.approx(4)


def test_a_blank_horizon_leaves_room_after_a_freeze():
    result = solved(case("freeze"), start=case("freeze.plan"), freeze_until=10)
    assert_proven(result, 7)
    assert shopwright.check(case("freeze"), result.plan).feasible


def test_a_lock_and_a_freeze_typed_as_rounded_thirds_are_kept():
    data = problem((1 / 3, 1, RATES), (1 / 3, 0, RATES))
    result = solved(data, start=plan(("A", 0, 0.333333333)), freeze_until=0.666666666666667)
    assert result.status == "optimal"
    assert [row["job"] for row in result.plan["schedule"]] == ["A", "B"]


def test_a_cancelled_job_frees_its_time_after_the_freeze():
    start = plan(("Gone", 0, 2), ("A", 2, 5), ("B", 5, 6))
    assert_proven(solved(problem((3, 4, RATES), (1, 5, RATES)), start=start, freeze_until=1), 0)


@pytest.mark.parametrize("preemption", [True, False])
def test_overdue_jobs_add_their_past_lateness_to_the_same_optimum(preemption):
    data = with_settings(case("jobs10"), preemption=preemption)
    jobs = [job | {"due": 0} if place < 3 else job for place, job in enumerate(data["jobs"])]
    overdue = [job | {"due": job["due"] or -5_000} for job in jobs]
    past = 5_000 * sum(job["tardiness_cost"] for job in jobs[:3])
    assert_proven(solved(data | {"jobs": overdue}), solved(data | {"jobs": jobs}).objective + past)


@pytest.mark.parametrize("factor", [1e-7, 1 / 3, 100.001])
def test_advice_on_cost_is_exact_and_keeps_the_locks(factor):
    data = scaled(problem((2, 2, RATES), (1, 1, RATES), max_cost=0), factor)
    options = {"start": plan(("A", 0, 2)), "freeze_until": 1}
    result = solved(data, **options)
    typed = result.explanation["reasons"][0].removesuffix(".").split()[-1]
    assert float(typed) == result.explanation["changes"][0]["value"] == pytest.approx(4 * factor, rel=1e-11)
    assert_proven(solved(cured(result), **options), 4 * factor)
