import pytest

import shopwright
from shopwright.engine.locks import Locks, broken_locks
from shopwright.engine.search import Job, Search
from shopwright.planners.disassembly import PLANNER
from tests.planners.disassembly.problems import case, changed, model_of, printer, rows
from tests.support import cured, solved

DRUM = "take drum off printer"


def decisions(plan, until):
    return {
        (table, row.get("mode") or row["item"], row["period"], row["quantity"])
        for table in ("runs", "purchases", "disposals")
        for row in plan[table]
        if row["period"] < until
    }


def old_plan():
    return {
        "runs": rows("mode", (DRUM, 1, 12), ("split printer without drum", 3, 5)),
        "purchases": rows("item", ("printer", 1, 12)),
        "disposals": [],
    }


def test_frozen_periods_stand_when_demand_rises():
    data = changed(printer(), "demand", 1, quantity=11)
    result = solved(data, start=old_plan(), freeze_until=2)
    assert result.status == "optimal" and result.objective > solved(data).objective
    assert decisions(result.plan, 2) == decisions(old_plan(), 2)


def test_a_locked_run_that_nothing_needs_is_supplied():
    plan = old_plan()
    plan["runs"].append({"mode": "take roller off printer", "period": 2, "quantity": 40, "locked": True})
    result = solved(printer(), start=plan)
    assert result.status == "optimal"
    assert ("runs", "take roller off printer", 2, 40) in decisions(result.plan, 4)


def test_a_locked_zero_forbids_a_run():
    plan = {"runs": [{"mode": DRUM, "period": 2, "quantity": 0, "locked": True}]}
    result = solved(printer(), start=plan)
    assert result.objective > solved(printer()).objective
    assert (DRUM, 2) not in {(row["mode"], row["period"]) for row in result.plan["runs"]}


def test_a_lock_that_cannot_hold_is_named():
    plan = old_plan()
    plan["runs"][0]["locked"] = True
    result = solved(printer(capacity=30), start=plan)
    assert result.status == "infeasible"
    assert DRUM in " ".join(result.explanation["reasons"])


def test_a_freeze_past_the_old_plans_end():
    data = printer()
    data["demand"] += rows("item", ("drum", 6, 5))
    result = solved(data, start=old_plan(), freeze_until=6)
    assert result.status == "optimal"
    assert decisions(result.plan, 6) == decisions(old_plan(), 6)
    assert (
        solved(printer(), start=old_plan(), freeze_until=50).objective
        == shopwright.check(printer(), old_plan()).objective
    )


@pytest.mark.parametrize(
    "data",
    [
        changed(printer(), "demand", 1, quantity=11),
        printer(capacity=30),
        changed(printer(), "items", 0, purchase_limit=6),
    ],
)
def test_advice_gives_a_plan_under_the_locks(data):
    options = {"start": old_plan(), "freeze_until": 3}
    assert solved(cured(solved(data, **options)), **options).status == "optimal"


def test_rows_of_a_mode_that_is_gone_are_dropped():
    plan = old_plan()
    plan["runs"] += rows("mode", ("take toner off printer", 1, 2))
    result = solved(printer(), start=plan, freeze_until=2)
    assert result.status == "optimal" and "take toner off printer" in " ".join(result.notices)


def test_the_local_search_keeps_locks():
    data, reference = case("shape24-periods5")
    kept = {
        table: [row for row in listed if row["period"] < 3] for table, listed in reference["plan"].items()
    }
    kept["runs"].append(reference["plan"]["runs"][-1])
    model, locks = model_of(data), Locks(kept, until=3)
    search = Search(Job(PLANNER, model, 600, gap=0.02, locks=locks))
    PLANNER.methods["auto"].run(model, search)
    assert shopwright.check(data, search.plan).feasible
    assert not broken_locks(PLANNER.schema, locks, search.plan)
