import pytest

import shopwright
from shopwright.planners.promise.generate import generate
from tests.planners.promise.books import book, rushed, with_steel
from tests.support import faults_of, solved

LINE = {"cycle_time": 10}


@pytest.mark.parametrize(
    ("data", "sheet", "column"),
    [
        (book(settings={"periods": 1}, orders={"period": 2}), "orders", "period"),
        (book(orders={"period": 20_261_220}), "orders", "period"),
        (book(settings={"periods": 10**9}), "settings", "periods"),
        (book(orders={"earliest": 9, "latest": 5}), "orders", "latest"),
        (book(settings=LINE), "stations", "length"),
        (book(settings=LINE, stations={"length": 10}, lines={"quantity": 900_000}), "lines", None),
        (book(lines={"model": "vann"}), "lines", "model"),
        (book(lines={"price": -1}), "lines", "price"),
    ],
)
def test_bad_data_is_located(data, sheet, column):
    assert [(fault.sheet, fault.column) for fault in faults_of(data)] == [(sheet, column)]


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (book(lines=[]), "Nothing is asked for by order A"),
        (book(times=[]), "No station has a time for model van"),
        (with_steel(), "steel never arrives"),
        (with_steel(4, usage=[]), "No model uses material steel"),
        (with_steel(4, 4), "leaves out 1 row"),
        (book(settings={"periods": 2}, stations={"period": 1}), "no capacity, for period 2"),
        (rushed(models={"overtime_cost": None}), "overtime_cost"),
        (book(lines={"late_price": 120}), "rewards delay"),
        (book(orders={"latest": 50}), "no effect without a cycle_time"),
        (book(settings={"cycle_time": 5}, stations={"length": 8}), "always needs a helper"),
    ],
)
def test_suspicious_data_gets_a_notice(data, words):
    (notice,) = (each for each in shopwright.read(data).notices if "has no rows" not in each)
    assert words in notice


@pytest.mark.parametrize(
    "sizes", [{"orders": 0}, {"orders": 1, "models": 1, "materials": 0}, {"orders": 12, "load": 4}]
)
def test_generated_books_have_a_plan(sizes):
    assert generate(5, **sizes) == generate(5, **sizes) != generate(6, **sizes)
    assert solved(generate(5, **sizes)).status == "optimal"
