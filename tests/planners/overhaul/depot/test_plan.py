"""What a plan tells the depot, today and tomorrow."""

import pytest

import shopwright
from shopwright.planners import planner_named
from tests.planners.overhaul.depot.depots import DAYS, hangar
from tests.support import solved

SHIFTS = {"shifts": DAYS, "shops": {"calendar": "days"}}


@pytest.mark.parametrize(
    ("changes", "cause", "is_doomed"),
    [({}, "bay", False), (SHIFTS, "shift", True), ({"parts": {"lead_time": 48}}, "part", True)],
)
def test_a_late_product_says_whether_a_bay_a_shift_or_a_part_made_it_so(changes, cause, is_doomed):
    late = solved(hangar(products={1: {"due": 13, "tardiness_cost": 0.1}}, **changes)).plan["why_late"]
    assert [(row["product"], row["cause"], row["late_in_empty_shop"]) for row in late] == [
        ("B", cause, is_doomed)
    ]


def test_the_buyer_is_told_what_is_due_and_what_is_on_its_way():
    coming = [{"part": "Seal", "time": 30, "quantity": 1}]
    result = solved(hangar(parts={"lead_time": 48}, open_orders=coming))
    sheet = [(row["status"], row["quantity"], row["order_by_date"]) for row in result.plan["purchases"]]
    assert sheet == [("due now", 5, "2027-03-01 00:00"), ("on its way", 1, None)]
    assert [(lot["time"], lot["order_by"]) for lot in result.plan["orders"]] == [(48, 0)]
    assert "1 order is already due: 5 of Seal." in result.highlights


def test_each_bay_has_its_dispatch_list_its_load_and_its_lane():
    result = solved(
        hangar(shops={"bays": 2}, progress=[{"product": "A", "task": "strip", "remaining": 4, "bay": 2}])
    )
    assert {row["product"]: row["bay"] for row in result.plan["schedule"] if row["task"] == "strip"} == {
        "A": 2,
        "B": 1,
    }
    assert sum(row["working"] for row in result.plan["load"]) == 24
    assert (
        result.plan["dispatch"][0].items() >= {"bay": "Hangar bay 1", "from": "00:00", "product": "B"}.items()
    )
    charts = planner_named("overhaul").charts(result.problem._model, result.plan, {})
    assert [chart.title for chart in charts] == ["Schedule", "Where it binds", "Stock by part"]


def test_the_what_ifs_are_those_that_the_data_allows():
    problem = shopwright.read(hangar(parts={"lead_time": 5}))
    found = problem._planner.alternatives(problem._model)
    assert [each.label for each in found] == ["One more bay in Hangar", "No lead times"]
    assert shopwright.read(found[0].data).to_dict()["shops"][0]["bays"] == 2


def test_tomorrow_starts_from_todays_workbook(tmp_path):
    today = hangar(parts={"lead_time": 30}, settings={"due_at": "16:00"}, **SHIFTS)
    solved(today).write(tmp_path / "plan.xlsx")
    tomorrow = today | {
        "settings": today["settings"] | {"start_date": "2027-03-02"},
        "products": [
            *today["products"],
            {"product": "Rush", "weight": 9, "due": "2027-03-01", "tardiness_cost": 9},
        ],
        "tasks": [*today["tasks"], {"product": "Rush", "task": "strip", "shop": "Hangar", "duration": 3}],
        "progress": [
            {"product": "A", "task": "strip", "remaining": 2},
            {"product": "B", "task": "strip", "remaining": 0},
        ],
        "open_orders": [{"part": "Seal", "time": "2027-03-02 08:00", "quantity": 6}],
    }
    result = solved(tomorrow, start=tmp_path / "plan.xlsx", freeze_until="2027-03-02 11:00")
    starts = {(row["product"], row["task"]): row["start"] for row in result.plan["schedule"]}
    assert (starts["A", "strip"], starts["A", "mend"], starts["Rush", "strip"]) == (8, 10, 11)
    assert (result.plan["orders"], result.plan["why_late"][0]["main_cause"]) == ([], "overdue")


def test_a_cancelled_products_parts_leave_the_frozen_lot():
    data = hangar()
    fewer = data | {
        name: [row for row in data[name] if row["product"] == "A"] for name in ("products", "tasks", "needs")
    }
    result = solved(fewer, start=solved(data), freeze_until=8)
    assert [(lot["time"], lot["quantity"]) for lot in result.plan["orders"]] == [(4, 3)]


def test_a_generated_depot_has_seven_tasks_a_product_and_raises_no_notice():
    problem = shopwright.generate("overhaul", products=5, bays=2, lead_time=7)
    assert (len(problem.to_dict()["tasks"]), problem.notices) == (35, [])
    assert max(row["lead_time"] for row in problem.to_dict()["parts"]) <= 7 * 24
