import pytest

from shopwright.planners.promise.generate import generate
from tests.planners.promise.books import book, rushed, with_steel
from tests.support import cured, solved

COMMITTED = {"committed": True}


@pytest.mark.parametrize(
    ("data", "sentence"),
    [
        (
            book(orders=COMMITTED),
            "Station paint needs 50 of regular time in period 1 for order A, and has 30: add 20.",
        ),
        (
            rushed(orders=COMMITTED, lines={"quantity": 6}),
            "Station paint needs 40 of regular time in period 1 for order A, and has 30: add 10.",
        ),
        (
            with_steel(3, orders=COMMITTED, lines={"quantity": 2}),
            "Material steel: 4 is needed by period 1 for order A, and 3 arrives: receive 1 more in period 1.",
        ),
        (
            book(orders=COMMITTED | {"max_work": 15}, lines={"quantity": 2}),
            "Order A takes 20 of work and has a max_work of 15: raise it.",
        ),
    ],
)
def test_the_shortfall_is_named_and_its_remedy_gives_a_plan(data, sentence):
    result = solved(data)
    assert result.explanation["reasons"][1:-1] == [sentence]
    assert solved(cured(result)).status == "optimal"


def test_the_fewest_commitments_to_give_up_are_named():
    sizes = {"A": 1, "B": 3, "C": 2}
    data = book(
        orders=[{"order": name, "period": 1} | COMMITTED for name in sizes],
        lines=[{"order": name, "model": "van", "quantity": n, "price": 100} for name, n in sizes.items()],
    )
    reasons = solved(data).explanation["reasons"]
    assert "orders A, B and C" in reasons[1]
    assert reasons[-1].endswith("set committed to no for order B.")


def test_a_book_that_is_committed_throughout_is_cured():
    data = generate(1, orders=14, periods=3, load=2)
    data["orders"] = [order | COMMITTED for order in data["orders"]]
    assert solved(cured(solved(data))).status == "optimal"
