import itertools
import random
from collections import Counter

import pytest

import shopwright
from tests.planners.promise.awkward import awkward_book, checker, every_plan, single_units
from tests.planners.promise.books import book, changed, row, rushed, with_steel
from tests.problems import pumps

# The plan leaves room for 1 van in period 1, and for 3 in each later one. A van costs 40.
THREE = book(settings={"periods": 3}, lines={"quantity": 2})
PLAN = {"production": [row(2)]}


def prices(data, units, **options):
    return [each["break_even"] for each in shopwright.quote(data, PLAN, {"van": units}, **options).quotes]


def capped(**limit):
    return THREE | {"limits": [{"limit": "Vans", "table": "production"} | limit]}


@pytest.mark.parametrize(
    ("data", "units", "options", "expected"),
    [
        (THREE, 1, {}, [40, 40, 40]),
        (THREE, 4, {}, [None, 160, 160]),
        (THREE, 8, {}, [None, None, None]),
        (THREE, 4, {"freeze_until": 2}, [None, None, 160]),
        (THREE, 1, {"freeze_until": 9}, [None, None, None]),
        (THREE, 4, {"whole": True}, [None, None, None]),
        (
            changed(THREE, settings={"max_early": 1}, models={"holding_cost": 3}),
            4,
            {"whole": True},
            [None, 163, 163],
        ),
        (changed(THREE, models={"initial_stock": 3}), 4, {}, [40, 40, 40]),
        (rushed(settings={"periods": 2}), 3, {}, [40 + 50 + 70, 120]),
        (with_steel(6, 0, 2, settings={"periods": 3}, materials={"cost": 1}), 2, {}, [None, None, 84]),
        (with_steel(6, settings={"periods": 2}, materials={"holding_cost": 1}), 1, {}, [36, 36]),
        (capped(at_most=2, per="period"), 3, {}, [None, None, 120]),
        (capped(at_most=2, per="period", cost=5), 3, {}, [None, 125, 120]),
        (capped(at_most=2, per="order"), 3, {}, [None, None, None]),
        (capped(at_most=0, where="order=A", cost=5), 1, {}, [40, 40, 40]),
    ],
)
def test_the_break_even_price_for_each_period(data, units, options, expected):
    assert prices(data, units, **options) == expected


def test_a_quote_names_its_sources_or_what_stops_it():
    data = rushed(settings={"periods": 2, "start_date": "2027-03-01", "time_unit": "week"})
    first, second = shopwright.quote(data, PLAN, {" VAN": "5"}).quotes
    assert first["reason"].startswith(
        "Only 3 of 5 units can come. For more van, station paint has no regular"
    )
    assert (first["possible"], second["possible"], second["period_date"]) == (False, True, "2027-03-08")
    assert second["sources"] == {"regular": 4, "overtime": 1}
    assert (
        "the limit Vans would come to 4"
        in shopwright.quote(capped(at_most=3), PLAN, {"van": 2}).quotes[2]["reason"]
    )


def test_a_model_that_nobody_has_ordered_can_be_limited_and_quoted():
    data = capped(at_most=1, where="model=bus") | {
        "models": [*THREE["models"], {"model": "bus", "regular_cost": 9}]
    }
    assert [shopwright.quote(data, PLAN, {"bus": n}).quotes[0]["break_even"] for n in (1, 2)] == [9, None]


@pytest.mark.parametrize(
    ("data", "plan", "lines", "words"),
    [
        (THREE, PLAN, {"vann": 1}, "Did you mean van"),
        (THREE, PLAN, {"van": 1.5}, "van, quantity"),
        (THREE, PLAN, {"van": -1}, "van, quantity"),
        (THREE, PLAN, {"van": 0}, "at least one unit"),
        (THREE, PLAN, ["van=1"], "each model with its quantity"),
        (THREE, {"production": [row(4)]}, {"van": 1}, "Station paint needs 40"),
        (pumps(), PLAN, {"van": 1}, "Quotes are for promise problems"),
    ],
)
def test_bad_input_is_refused(data, plan, lines, words):
    with pytest.raises(shopwright.InputError, match=words):
        shopwright.quote(data, plan, lines)


def cheapest_by_period(data, rows, wanted, whole):
    """The enquiry as a free priority order in each period, with every way of sharing its units among them."""
    periods = range(1, data["settings"]["periods"] + 1)
    orders = [{"order": f"new {period}", "period": period, "priority": True} for period in periods]
    lines = [
        {"order": order["order"], "model": model, "quantity": units, "price": 0}
        for order in orders
        for model, units in wanted.items()
    ]
    check = checker(data | {"orders": data["orders"] + orders, "lines": data["lines"] + lines})
    units = [unit for _, own in single_units(data | {"lines": lines}, check) for unit in own]
    shares = [
        itertools.combinations_with_replacement([unit for unit in units if unit["model"] == model], count)
        for model, count in wanted.items()
    ]
    costs, before = [], check(rows).objective
    for choice in itertools.product(*shares):
        added = list(itertools.chain(*choice))
        deliveries, verdict = {unit["period"] for unit in added}, check(rows + added)
        if verdict.feasible and (len(deliveries) == 1 or not whole):
            costs.append((max(deliveries), before - verdict.objective))
    return [min((cost for last, cost in costs if last <= period), default=None) for period in periods]


@pytest.mark.parametrize("seed", range(30))
def test_quotes_agree_with_brute_force(seed):
    draw = random.Random(seed)
    data = awkward_book(seed, early=seed % 3 > 0, limits=seed % 2, line=seed % 5 == 0)
    data["orders"] = [order | {"committed": False} for order in data["orders"]]
    data["limits"] = [
        each
        for each in data.get("limits", [])
        if each["per"] != "order" and each["times"] != "lines.quantity"
    ]
    data["limits"] = data["limits"] if every_plan(data) else []
    rows, wanted, whole = (
        draw.choice(every_plan(data))[0],
        Counter(draw.choices("ab", k=2)),
        draw.random() < 0.4,
    )
    quotes = shopwright.quote(data, {"production": rows}, wanted, whole=whole).quotes
    expected = cheapest_by_period(data, rows, wanted, whole)
    assert [each["possible"] for each in quotes] == [cost is not None for cost in expected]
    found = [each["break_even"] or 0 for each in quotes]
    assert found == pytest.approx(
        [cost or 0 for cost in expected], rel=1e-5, abs=1e-9 * data["lines"][0]["price"]
    )
    assert all(each["possible"] or ". For " in each["reason"] for each in quotes)
