import random

import pytest

import shopwright
from tests.planners.jit.brute import MEASURES, best, outcomes, plan, problem, tiny
from tests.support import assert_proven, solved, with_settings

RATES = {"earliness_cost": 1, "tardiness_cost": 2}


def cells(rows):
    return {(row["job"], row["start"], row["end"]) for row in rows}


@pytest.mark.parametrize("seed", range(300, 330))
def test_locks_and_a_freeze_agree_with_brute_force(seed):
    rng, data = random.Random(seed), tiny(seed, objective=MEASURES[seed % 3])
    earlier = solved(with_settings(data, objective="cost", preemption=True, horizon=20)).plan["schedule"]
    rng.choice(data["jobs"])["duration"] += 1
    data = with_settings(data, horizon=12)
    until = rng.choice([0, 0, 2, 4])
    rows = [row | {"locked": rng.random() < 0.4} for row in earlier]
    kept = [row for row in rows if row["locked"] or row["start"] < until]
    points = outcomes(data, kept, until)
    result = solved(data, start={"schedule": rows}, freeze_until=until)
    if not points:
        assert result.status == "infeasible"
        return
    assert_proven(result, best(points, data["settings"]["objective"])[0])
    assert cells(kept) <= cells(result.plan["schedule"])
    assert shopwright.check(data, result.plan).feasible


def test_a_running_job_that_takes_longer_goes_on_without_a_break():
    data = problem((4, 3, RATES), (2, 5, RATES), preemption=False)
    result = solved(data, start=plan(("A", 0, 3), ("B", 3, 5)), freeze_until=2)
    assert cells(result.plan["schedule"]) == {("A", 0, 3), ("A", 3, 4), ("B", 4, 6)}


def test_a_lock_that_cannot_hold_is_named():
    start = plan(("A", 0, 3), ("B", 3, 5))
    start["schedule"] = [row | {"locked": True} for row in start["schedule"]]
    result = solved(problem((3, 3, RATES), (2, 5, RATES), downtime=[(4, 6)]), start=start)
    reasons = " ".join(result.explanation["reasons"])
    assert "job B" in reasons
    assert "job A" not in reasons


def test_nsga2_keeps_a_freeze():
    example = shopwright.example("jit")
    earlier = solved(with_settings(example.to_dict(), preemption=False)).plan
    result = solved(example, time_limit=1, method="nsga2", start=earlier, freeze_until=12)
    before = [cells(row for row in each["schedule"] if row["start"] < 12) for each in (earlier, result.plan)]
    assert before[0] == before[1]
