import pytest

import shopwright
from shopwright.planners.disassembly import PLANNER
from tests.planners.disassembly.problems import case, changed, model_of, printer, rows
from tests.support import broken_rules


def plan(**more):
    tables = {
        "runs": rows("mode", ("take drum off printer", 1, 10), ("split printer without drum", 3, 5)),
        "purchases": rows("item", ("printer", 1, 10)),
        "disposals": [],
    }
    return {name: table + more.get(name, []) for name, table in tables.items()}


@pytest.mark.parametrize("name", ["published", "published-complete", "shape24-periods5"])
def test_reference_plans_cost_what_they_state(name):
    data, reference = case(name)
    verdict = shopwright.check(data, reference["plan"])
    assert verdict.feasible and verdict.objective == reference["objective"]


def test_every_cost_line():
    data = changed(printer(), "items", 3, disposal_cost=-0.5)
    verdict = shopwright.check(data, plan(disposals=rows("item", ("roller", 3, 4))))
    holding = 6 * 2 + (10 + 10 + 5) * 1 + 6 * 1  # drums, residuals, rollers
    assert verdict.costs == {"purchase": 200, "setup": 10, "run": 40, "holding": holding, "disposal": -2}


@pytest.mark.parametrize(
    ("data", "broken", "rule"),
    [
        (changed(printer(), "demand", 2, quantity=6), plan(), "stock"),
        (printer(), plan(runs=rows("mode", ("take fuser off printer", 2, 1))), "stock"),
        (printer(), {"runs": []}, "stock"),
        (printer(capacity=29), plan(), "capacity"),
        (changed(printer(capacity=30), "structure", 0, setup_time=1), plan(), "capacity"),
        (changed(printer(), "items", 0, purchase_limit=9), plan(), "purchase limit"),
        (printer(), plan(purchases=rows("item", ("drum", 1, 1))), "purchase"),
        (printer(), plan(disposals=rows("item", ("roller", 3, 1))), "disposal"),
        (printer(), plan(runs=rows("mode", ("melt", 1, 1))), "mode"),
        (printer(), plan(purchases=rows("item", ("toner", 1, 1))), "item"),
        (printer(), plan(purchases=rows("item", ("printer", 4, 1))), "period"),
    ],
)
def test_each_broken_rule_is_named(data, broken, rule):
    assert broken_rules(data, broken) == {rule}


def test_rows_of_nothing_and_other_spellings_change_nothing():
    edited = plan(runs=rows("mode", ("take fuser off printer", 2, 0)))
    edited["runs"][0]["mode"] = "Take Drum off Printer"
    verdict = shopwright.check(printer(), edited)
    assert verdict.feasible and verdict.objective == shopwright.check(printer(), plan()).objective


def test_a_run_split_over_two_rows_pays_one_setup():
    model, split = model_of(printer()), plan(runs=rows("mode", ("take drum off printer", 1, 3)))
    split["runs"][0]["quantity"] = 7
    assert PLANNER.check(model, split).costs == PLANNER.check(model, plan()).costs


def test_the_derived_tables_add_up():
    model = model_of(printer(capacity=30))
    tables, verdict = PLANNER.describe(model, plan()).tables, PLANNER.check(model, plan())
    assert [row["used"] for row in tables["capacity"]] == [30, 0, 25]
    assert sum(row["holding_cost"] for row in tables["stock"]) == verdict.costs["holding"]
    assert {line: sum(row[line] for row in tables["period_costs"]) for line in verdict.costs} == verdict.costs
    assert tables["modes_used"][1]["meaning"] == "printer without drum gives fuser and 2 × roller"


def test_the_charts_draw_the_plan():
    model = model_of(printer(capacity=30, start_date="2027-03-01", time_unit="week"))
    flow, runs, cost, capacity, stock = PLANNER.charts(model, PLANNER.describe(model, plan()).tables, {})
    assert flow.traces[0]["link"]["value"] == [10, 10, 5, 5]
    assert runs.traces[0]["z"] == [[10, None, None], [None, None, 5]]
    assert sum(sum(trace["y"]) for trace in cost.traces) == PLANNER.check(model, plan()).objective
    assert capacity.traces[0]["x"] == ["2027-03-01", "2027-03-08", "2027-03-15"]
    assert stock.traces[0]["name"] == "printer without drum"
