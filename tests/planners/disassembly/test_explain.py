from tests.planners.disassembly.problems import changed, printer, rows
from tests.support import cured, solved


def explained(data):
    result = solved(data)
    assert solved(cured(result)).status == "optimal"
    return result.explanation["reasons"]


def test_too_little_capacity_names_the_period_and_both_cures():
    data = printer(capacity=40) | {"periods": [{"period": 1, "capacity": 9}]}
    assert explained(data) == [
        "Period 1 needs 12 of capacity and has 9: add 3.",
        "Or keep the capacity, and move 1 of drum from period 1 to 2.",
    ]


def test_a_setup_that_does_not_fit():
    data = changed(printer(capacity=13), "structure", 0, setup_time=2.5)
    assert "Period 1 needs 14.5" in explained(data)[0]


def test_a_purchase_limit_that_is_too_low():
    (reason,) = explained(changed(printer(), "items", 0, purchase_limit=3))
    assert "printer" in reason and "purchase_limit to 5" in reason


def test_a_product_that_cannot_be_bought():
    (reason,) = explained(changed(printer(), "items", 0, purchase_cost=None, initial_stock=7))
    assert "drum is 3 short" in reason and "give printer a purchase_cost" in reason


def test_several_causes_are_all_cured():
    data = changed(printer(capacity=5), "items", 0, purchase_limit=0)
    data["items"].append({"item": "toner"})
    data["demand"] += rows("item", ("toner", 2, 9))
    reasons = " ".join(explained(data))
    assert all(words in reasons for words in ("toner is 9 short", "purchase_limit", "Period 1 needs"))
