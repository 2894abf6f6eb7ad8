import pytest

import shopwright
from tests.planners.promise.books import book, changed, row, rushed, with_steel
from tests.support import broken_rules

ROOMY = book(stations={"regular_capacity": 99}, settings={"periods": 3})
TWO_MODELS = book(models=[*book()["models"], {"model": "bus", "regular_cost": 1}])


@pytest.mark.parametrize(
    ("data", "rows", "rule"),
    [
        (book(), [row(4)], "capacity"),
        (book(), [row(2), row(2)], "capacity"),
        (rushed(), [row(2, "overtime")], "capacity"),
        (ROOMY, [row(6)], "quantity"),
        (ROOMY, [row(1, period=3)], "period"),
        (ROOMY, [row(1, period=9)], "period"),
        (book(), [row(1, period=2)], "period"),
        (changed(ROOMY, orders={"period": 2}), [row(1)], "period"),
        (changed(ROOMY, orders={"priority": True}), [row(1, period=2)], "period"),
        (changed(ROOMY, orders={"accepts_late": False}), [row(1, period=2)], "period"),
        (rushed(orders={"priority": False}), [row(1, "overtime")], "source"),
        (rushed(orders={"accepts_surcharge": False}), [row(1, "subcontract")], "source"),
        (rushed(models={"overtime_cost": None}), [row(1, "overtime")], "source"),
        (changed(ROOMY, orders={"whole": True}), [row(4)], "whole"),
        (changed(ROOMY, orders={"whole": True}), [row(4), row(1, period=2)], "whole"),
        (changed(ROOMY, orders={"committed": True}), [], "committed"),
        (book(orders={"max_work": 15}), [row(2)], "max_work"),
        (book(models={"initial_stock": 1}), [row(2, "stock")], "stock"),
        (with_steel(2, 9, settings={"periods": 2}), [row(2)], "material"),
        (TWO_MODELS, [row(1, model="bus")], "line"),
    ],
)
def test_each_broken_rule_is_found(data, rows, rule):
    assert broken_rules(data, {"production": rows}) == {rule}


def test_a_violation_speaks_the_users_names():
    (violation,) = shopwright.check(book(), {"production": [row(4)]}).violations
    assert violation.message == "Station paint needs 40 of regular time in period 1 and has 30."


def test_rows_of_no_units_break_nothing():
    assert not broken_rules(book(orders={"whole": True}), {"production": [row(0, "overtime", period=7)]})


def test_every_cost_line():
    steel = with_steel(10, materials={"cost": 1, "holding_cost": 0.5})
    data = rushed(
        **{name: steel[name] for name in ("materials", "usage", "receipts")},
        models={"initial_stock": 1},
        lines={"surcharge": 5, "lost_cost": 7},
    )
    rows = [row(1, source) for source in ("regular", "overtime", "subcontract", "stock")]
    verdict = shopwright.check(data, {"production": rows})
    assert verdict.costs == {
        "revenue": 410,
        "regular_time": -40,
        "overtime": -50,
        "subcontracting": -70,
        "materials": -6,
        "holding": -2,
        "lost_sales": -7,
    }
    assert verdict.objective == 235
