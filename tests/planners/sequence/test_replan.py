import pytest

import shopwright
from shopwright.engine.locks import Locks
from shopwright.planners.sequence import PLANNER
from shopwright.planners.sequence.first import mended_sequence
from shopwright.planners.sequence.generate import generate
from shopwright.planners.sequence.line import prepare
from tests.planners.sequence.brute import in_process, plan_of, units_of
from tests.planners.sequence.test_check import HEAVY, LIGHT, LINE
from tests.support import solved, with_settings


@pytest.mark.parametrize("method", PLANNER.methods)
def test_frozen_and_locked_units_stay(method):
    data = with_settings(generate(4, units=14, models=4, stations=4), lagrangian_steps=5)
    start = plan_of(units_of(data))
    start["sequence"][10]["locked"] = True
    result = solved(data, method=method, start=start, freeze_until=5)
    for place in (0, 1, 2, 3, 10):
        row = result.plan["sequence"][place]
        assert (row["model"], row["order"]) == units_of(data)[place]
    assert shopwright.check(data, result.plan).feasible
    assert result.objective < shopwright.check(data, start).objective


def test_locks_that_cannot_hold_are_named():
    start = plan_of([LIGHT, LIGHT, HEAVY, HEAVY])
    result = solved(LINE, start=start, freeze_until=3)
    assert result.status == "infeasible"
    assert "Light" in " ".join(result.explanation["reasons"])


@pytest.mark.parametrize(
    ("locks", "words"),
    [
        (Locks({"sequence": [{"position": 9, "model": "Light", "order": None}]}), "outside 1 to 4"),
        (Locks({"sequence": plan_of([HEAVY])["sequence"] + plan_of([LIGHT])["sequence"]}), "locked twice"),
        (Locks(plan_of([LIGHT, LIGHT])), "2 of Light, and the demand is 1"),
        (Locks(until=2), "frozen and has no unit"),
    ],
)
def test_each_conflict_is_proven_and_explained(locks, words):
    problem, search = in_process(LINE, locks)
    PLANNER.methods["auto"].run(problem, search)
    assert search.is_infeasible
    assert words in PLANNER.explain(problem, search).reasons[0]


def test_a_plan_for_other_demand_keeps_its_order():
    problem, search = in_process(LINE)
    launches = prepare(problem, search.locks)
    mended = mended_sequence(launches, plan_of([LIGHT, ("Gone", None), HEAVY, LIGHT, HEAVY]))
    assert launches.to_plan(mended) == plan_of([LIGHT, HEAVY, HEAVY, HEAVY])
