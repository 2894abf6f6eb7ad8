import json
import random
from pathlib import Path

import pytest

import shopwright
from tests.planners.jit.shop.brute import Truth
from tests.planners.jit.shop.shops import ROWS, changed, random_press, random_shop, schedule, workshop
from tests.support import broken_rules, with_settings

FRIDAY, MONDAY = 4 * 1440, 7 * 1440


def moved(index, *cells):
    return schedule(*(row[: 5 - len(cells)] + cells if at == index else row for at, row in enumerate(ROWS)))


def painted(**tables):
    jobs = [{"job": "A", "family": "red"}, {"job": "B", "family": "white"}]
    return workshop(jobs=jobs, **tables)


def test_a_reference_plan_is_priced_at_its_stated_value():
    cases = Path(__file__).parent / "cases"
    reference = json.loads((cases / "shop12.reference.json").read_text())
    verdict = shopwright.check(cases / "shop12.json", reference["plan"])
    assert verdict.feasible
    assert verdict.objective == pytest.approx(reference["objective"])


@pytest.mark.parametrize(
    ("start", "duration", "end"), [(660, 120, 810), (FRIDAY + 870, 120, MONDAY + 480), (660, 60, 720)]
)
def test_work_pauses_off_shift_and_ends_as_soon_as_it_is_done(start, duration, end):
    data = workshop(jobs=[{"job": "A", "duration": duration}], operations=[])
    assert not broken_rules(data, schedule(("A", None, "Saw", start, end)))
    assert broken_rules(data, schedule(("A", None, "Saw", start, end + 30))) == {"duration"}


@pytest.mark.parametrize(
    ("data", "plan", "rule"),
    [
        (workshop(), schedule(*ROWS[:3]), "duration"),
        (workshop(), schedule(*ROWS, ("B", 20, "Mill 2", 600, 810)), "preemption"),
        (workshop(), schedule(*ROWS, ("B", 30, "Mill 2", 900, 910)), "step"),
        (workshop(), schedule(*ROWS, ("B", 10, "Mill 2", 900, 910)), "machine"),
        (workshop(), moved(0, 400, 480), "shift"),
        (workshop(), moved(3, 600, 780), "duration"),
        (workshop(), moved(3, "Mill 2", 540, 720), "order"),
        (workshop(), moved(2, 450, 570), "overlap"),
        (workshop(), moved(0, 420.25, 480.25), "time step"),
        (changed(workshop(), "operations", 0, wait=5), schedule(*ROWS), "wait"),
        (changed(workshop(), "operations", 3, can_pause=False), schedule(*ROWS), "can_pause"),
        (changed(workshop(), "jobs", 0, release=421), schedule(*ROWS), "release"),
        (changed(workshop(), "jobs", 1, deadline=809), schedule(*ROWS), "deadline"),
        (changed(workshop(), "jobs", 1, after="A"), schedule(*ROWS), "after"),
        (workshop(downtime=[{"machine": "Mill", "start": 725, "end": 730}]), schedule(*ROWS), "downtime"),
        (workshop(holidays=[{"date": "2027-03-01"}]), schedule(*ROWS), "shift"),
        (painted(changeovers=[{"machine": "Mill", "to": "white", "time": 1}]), schedule(*ROWS), "changeover"),
        (workshop(progress=[{"job": "B", "step": 10, "remaining": 120}]), schedule(*ROWS), "progress"),
        (workshop(progress=[{"job": "A", "step": 10, "remaining": 0}]), schedule(*ROWS), "step"),
        (with_settings(workshop(), horizon=809), schedule(*ROWS), "horizon"),
        (with_settings(workshop(), max_makespan=809), schedule(*ROWS), "max_makespan"),
        (with_settings(workshop(), max_off_time=1), schedule(*ROWS), "max_off_time"),
        (changed(with_settings(workshop(), max_cost=19), "jobs", 1, due=800), schedule(*ROWS), "max_cost"),
    ],
)
def test_each_kind_of_broken_plan_is_rejected(data, plan, rule):
    assert not broken_rules(workshop(), schedule(*ROWS))
    assert broken_rules(data, plan) == {rule}


def test_a_crew_is_held_only_while_its_work_goes_on():
    data = workshop(
        jobs=[{"job": "A"}, {"job": "B"}],
        machines=[{"machine": "Saw", "calendar": "days"}, {"machine": "Oven"}],
        operations=[
            {"job": "A", "step": 1, "machine": "Saw", "duration": 120, "crew": "Fitters"},
            {"job": "B", "step": 1, "machine": "Oven", "duration": 30, "crew": "Fitters"},
        ],
        crews=[{"crew": "Fitters", "people": 1}],
    )
    assert not broken_rules(data, schedule(("A", 1, "Saw", 660, 810), ("B", 1, "Oven", 720, 750)))
    (violation,) = shopwright.check(
        data, schedule(("A", 1, "Saw", 660, 810), ("B", 1, "Oven", 721, 751))
    ).violations
    assert (
        violation.message == "at Mon 1 Mar 12:30, B step 1 and A step 1 need 2 people of Fitters, which has 1"
    )


def test_the_most_specific_changeover_holds():
    rows = [
        {"to": "white", "cost": 1},
        {"from": "red", "to": "white", "cost": 2},
        {"machine": "Mill", "to": "white", "cost": 30},
        {"machine": "Mill 1", "to": "white", "cost": 400},
        {"machine": "Mill 1", "from": "red", "to": "white", "cost": 5_000},
    ]
    costs = [
        shopwright.check(painted(changeovers=rows[:count]), schedule(*ROWS)).costs for count in range(1, 6)
    ]
    assert [each["changeover"] for each in costs] == [1 + 1, 2 + 2, 2 + 30, 2 + 400, 2 + 5_000]


@pytest.mark.parametrize("draw", [random_shop, random_press])
@pytest.mark.parametrize("seed", range(10))
def test_sound_and_spoilt_plans_are_judged_as_brute_force_judges_them(draw, seed):
    data, rng = draw(seed), random.Random(seed)
    truth, problem = Truth(data), shopwright.read(data)
    plans = [rows for rows, _ in truth.plans() if rows]
    for rows in rng.choices(plans, k=25) if plans else ():
        (job, step, machine, start, end), *others = rng.sample(rows, len(rows))
        shift, machine = rng.randint(-min(start, 2), 2), rng.choice([machine, *truth.machines])
        rows = [*others, (job, step, machine, start + shift, end + shift)]
        verdict = shopwright.check(problem, truth.plan(rows))
        figures = truth.figures(rows)
        assert verdict.feasible == bool(figures)
        assert not figures or verdict.figures == pytest.approx(figures, abs=0, rel=1e-9)
