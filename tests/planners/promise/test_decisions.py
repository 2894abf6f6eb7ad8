import pytest

import shopwright
from shopwright.planners.promise import PLANNER
from tests.planners.promise.books import book, row, rushed, with_steel
from tests.support import solved

TWO = {"periods": 2}
FULL = "station paint has no regular time left in period 1 and one unit needs 10"


def decision(data):
    (found,) = solved(data).plan["decisions"]
    return found["decision"], found["period"], found["price"], found["reason"]


def test_accepted_with_its_sources_and_surcharge():
    assert decision(rushed(lines={"surcharge": 5})) == (
        "accepted",
        1,
        510,
        "In full and on time: 3 from regular time, 1 from overtime and 1 from subcontracting. "
        "The price includes a surcharge of 10.",
    )


def test_in_part_names_the_station():
    assert decision(book()) == ("in part", 1, 300, f"van (2 of 5 declined): {FULL}.")


def test_late_says_why_not_on_time():
    reason = f"van (2 of 5 late): {FULL}. The price is 20 lower for the delay."
    assert decision(book(settings=TWO, lines={"late_price": 90})) == ("late", 2, 480, reason)


def test_declined_for_its_margin_gives_the_break_even_price():
    reason = "The margin is negative: it pays 30 a unit and would break even at 40."
    assert decision(book(lines={"price": 30})) == ("declined", None, None, reason)
    assert decision(book(lines={"price": 40.01}))[0] == "in part"


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (with_steel(5), "material steel has 1 to spare in period 1 and one unit needs 2"),
        (
            book(orders={"whole": True}),
            "Station paint has 30 of regular time left in period 1 and the order needs 50",
        ),
        (book(orders={"max_work": 25}), "would come to 30, past its max_work of 25"),
        (book(settings=TWO, orders={"accepts_late": False}), "the customer accepts no late delivery"),
        (book(settings=TWO, lines={"late_price": 35}), "one period later, it would lose 5 a unit"),
        (rushed(orders={"accepts_surcharge": False}), "the customer accepts no surcharge"),
        (rushed(lines={"price": 60}), "with overtime, station paint has no time left in period 1"),
        (rushed(lines={"price": 60}), "with subcontracting, it would lose 10 a unit"),
        (
            book(orders={"committed": True}, lines={"quantity": 2, "price": 30}),
            "It loses 20, but is committed",
        ),
        (book(settings=TWO, lines={"quantity": 1, "late_price": 110}), "on time it would earn no more"),
        (
            with_steel(1, 9, settings=TWO, orders={"whole": True}, lines={"quantity": 2}),
            "late, as a whole: material steel has 1",
        ),
        (book(lines=[]), "It asks for no units"),
    ],
)
def test_the_reason_is_specific(data, words):
    assert words in decision(data)[3]


def test_material_that_a_later_order_needs_is_not_spare():
    orders = [{"order": "A", "period": 1, "accepts_late": False}, {"order": "B", "period": 2}]
    lines = [*book()["lines"], {"order": "B", "model": "van", "quantity": 2, "price": 200}]
    first, _ = solved(with_steel(4, orders=orders, lines=lines)).plan["decisions"]
    assert first["reason"].startswith("Material steel has none to spare in period 1")


def test_no_shortage_is_blamed_for_a_poor_plan():
    tables = PLANNER.describe(shopwright.read(book())._model, {"production": [row(1)]}).tables
    assert "there is room for it, and it would add 60" in tables["decisions"][0]["reason"]


def test_prices_add_up_to_the_revenue():
    result = solved(shopwright.generate("promise", seed=1, orders=15))
    assert sum(each["price"] or 0 for each in result.plan["decisions"]) == result.costs["revenue"]
    assert not any("there is room" in each["reason"] for each in result.plan["decisions"])


@pytest.mark.parametrize(
    ("limit", "words"),
    [
        ({"at_most": 2}, "the limit Vans would come to 3, above its 2"),
        (
            {"at_most": 1, "per": "period", "cost": 70},
            "going beyond the limit Vans for period 1 would cost 70",
        ),
        ({"at_least": 3, "where": "period=2"}, "on time the limit Vans would come to 2, below its 3"),
    ],
)
def test_a_limit_is_named_where_the_plant_has_room(limit, words):
    limits = [{"limit": "Vans", "table": "production"} | limit]
    assert words in decision(book(settings=TWO, lines={"quantity": 3, "late_price": 90}, limits=limits))[3]
