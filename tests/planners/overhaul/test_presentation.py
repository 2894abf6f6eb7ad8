import json

import shopwright
from shopwright.planners.overhaul import PLANNER
from tests.planners.overhaul.problems import depot, depot_plan
from tests.support import solved


def described(data):
    model = shopwright.read(data)._model
    return model, PLANNER.describe(model, depot_plan())


def test_the_schedule_says_which_task_waits_for_which_part():
    _, description = described(depot())
    waits = {
        (row["product"], row["shop"]): (row["wait"], row["waits_for"])
        for row in description.tables["schedule"]
    }
    assert waits == {
        ("A", "Gear"): (0, ""),
        ("A", "Engine"): (2, "Blade, Seal"),
        ("B", "Gear"): (3, "Seal"),
        ("B", "Engine"): (1, "Blade"),
    }
    assert "B waits longest, in Gear for Seal" in description.highlights[-1]


def test_charts_show_waits_arrivals_stock_and_dates():
    model, description = described(depot(start_date="2027-03-01", time_unit="day"))
    gantt, stock, _ = PLANNER.charts(model, description.tables, {})
    assert [trace["name"] for trace in gantt.traces] == ["Task", "Waits for parts", "Lot arrives"]
    assert "2027-03-03" in json.dumps(gantt.to_json())
    assert {trace["name"]: max(trace["y"]) for trace in stock.traces} == {"Seal": 2, "Blade": 0}


def test_more_supply_and_the_other_policies_are_priced():
    costs = {row["label"]: row["objective"] for row in solved(depot(), alternatives=True).alternatives}
    assert len(costs) == 5
    assert costs["Unlimited supplier"] == solved(depot(supplier_limited=False)).objective
    assert costs["Repair common parts"] == solved(depot(repair="common")).objective
