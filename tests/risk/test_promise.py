import math
import random
from collections import Counter

import pytest

from tests.planners.promise.awkward import awkward_book, checker, single_units
from tests.planners.promise.books import book, row, rushed, with_steel
from tests.risk.flows import (
    assert_as_checked,
    assert_mean,
    assert_same_in_any_block,
    carried_out,
    uncertain,
    uniform,
)
from tests.support import faults_of

CAPACITY = "stations.regular_capacity"


def random_plan(seed):
    """A book with building ahead and delays, and a valid plan that serves as much as comes to hand."""
    data, draw = awkward_book(seed, early=True, late=True), random.Random(seed)
    data["orders"] = [order | {"committed": False} for order in data["orders"]]
    check, rows = checker(data), []
    ways = [unit for _, units in single_units(data, check) for unit in units]
    for _ in range(60 if ways else 0):
        more = draw.choices(ways, k=draw.randint(1, 3))
        rows += more if check(rows + more).feasible else []
    served = Counter(each["order"] for each in rows)
    for order in data["orders"]:
        wanted = sum(line["quantity"] for line in data["lines"] if line["order"] == order["order"])
        order["committed"] = served[order["order"]] == wanted and draw.random() < 0.4
    return data, {"production": rows}


def factor(what, value):
    return uniform(what, value, value)


def three_vans(periods=2, **changes):
    data = book(
        settings={"periods": periods}, lines={"quantity": 3, "late_price": 90, "late_cost": 5, "lost_cost": 7}
    )
    return data | {table: [data[table][0] | cells] for table, cells in changes.items()}


@pytest.mark.parametrize("seed", range(40))
def test_with_nothing_uncertain_every_run_earns_what_check_says(seed):
    assert_as_checked(*random_plan(seed))


def test_a_full_period_holds_half_the_time():
    data = uncertain(three_vans(), uniform(CAPACITY, 0.8, 1.2))
    execution, runs, _ = carried_out(data, {"production": [row(3)]})
    assert execution.promises == [("A", 1, 1)]
    assert_mean(runs.times[:, 0] == 1, 0.5)
    assert_mean(runs.objective, 180 - 0.5 * 10)
    assert set(runs.times[:, 0]) == {1, 2}


@pytest.mark.parametrize(
    ("periods", "whole", "profit", "time"),
    [
        (3, False, 100 + 90 + 85 - 120, 3),
        (3, True, 3 * 85 - 120 - 2 * (2 + 1), 3),
        (2, False, 100 + 90 - 80 - 7, math.inf),
        (2, True, -80 - 2 * (2 + 1) - 21, math.inf),
    ],
)
def test_one_van_a_period(periods, whole, profit, time):
    data = three_vans(periods, orders={"whole": whole}, models={"holding_cost": 2})
    _, runs, _ = carried_out(uncertain(data, factor("times.time", 2)), {"production": [row(3)]}, 1)
    assert (runs.objective[0], runs.times[0, 0]) == (pytest.approx(profit), time)


def test_building_ahead_absorbs_a_slip():
    data = three_vans(orders={"period": 2}, models={"holding_cost": 2})
    data["settings"]["max_early"] = 1
    _, runs, _ = carried_out(
        uncertain(data, factor(CAPACITY, 0.7)), {"production": [row(3, period=2, made=1)]}, 1
    )
    assert (runs.objective[0], runs.times[0, 0]) == (180 - 2 * 2, 2)


def test_committed_orders_come_first_then_priority_then_margin():
    terms = {
        "low": ({}, 50),
        "high": ({}, 90),
        "rush": ({"priority": True}, 45),
        "firm": ({"committed": True}, 41),
    }
    data = book(
        settings={"periods": 4},
        stations={"regular_capacity": 40},
        orders=[{"order": name, "period": 1} | flags for name, (flags, _) in terms.items()],
        lines=[{"order": name, "model": "van", "quantity": 1, "price": p} for name, (_, p) in terms.items()],
    )
    plan = {"production": [row(1, order=name) for name in terms]}
    assert carried_out(uncertain(data, factor(CAPACITY, 0.25)), plan, 1)[1].times.tolist() == [[4, 3, 2, 1]]


def test_units_wait_for_material():
    data = with_steel(6, 6, settings={"periods": 2})
    _, runs, _ = carried_out(
        uncertain(data, uniform("receipts[period=1].quantity")), {"production": [row(3)]}
    )
    assert_mean(runs.times[:, 0] == 1, 0.5)


@pytest.mark.parametrize(("what", "value"), [("stations.overtime_capacity", 0.5), ("times.time", 2)])
def test_overtime_falls_short_too(what, value):
    _, runs, _ = carried_out(
        uncertain(rushed(), factor(what, value)), {"production": [row(1, "overtime")]}, 1
    )
    assert runs.times[0, 0] == math.inf


def test_a_declined_order_is_never_met():
    execution, runs, _ = carried_out(uncertain(three_vans(), uniform(CAPACITY)), {"production": []}, 1)
    assert (execution.promises, runs.times[0, 0], runs.objective[0]) == ([("A", 1, None)], math.inf, -21)


def test_prices_cannot_be_uncertain():
    (fault,) = faults_of(uncertain(book(), uniform("lines.price")))
    assert "lines.price cannot be uncertain" in fault.message


def busy_book(seed):
    """Single-line orders of falling margin, each planned in its due period."""
    draw = random.Random(seed)
    orders = [{"order": f"o{n}", "period": n % 3 + 1, "whole": draw.random() < 0.3} for n in range(9)]
    terms = {"model": "van", "late_cost": 3, "lost_cost": 11}
    lines = [
        terms | {"order": f"o{n}", "quantity": draw.randint(1, 3), "price": 200 - n, "late_price": 150}
        for n in range(9)
    ]
    data = with_steel(18, 18, 18, 0, settings={"periods": 4}, orders=orders, lines=lines)
    data["stations"] = [data["stations"][0] | {"regular_capacity": 90}]
    data["models"] = [data["models"][0] | {"holding_cost": 2}]
    data["materials"] = [{"material": "steel", "cost": 4, "holding_cost": 0.5}]
    rows = [row(line["quantity"], period=n % 3 + 1, order=f"o{n}") for n, line in enumerate(lines)]
    sources = (
        uniform(CAPACITY, 0.3, 1),
        uniform("times.time", 0.8, 1.6),
        uniform("receipts.quantity", 0.2, 1.2),
    )
    return uncertain(data, *sources), {"production": rows}


@pytest.mark.parametrize("seed", range(4))
def test_agrees_with_making_one_unit_at_a_time(seed):
    data, plan = busy_book(seed)
    _, runs, draws = carried_out(data, plan, 25)
    capacities, times = 90 * draws.factors(*CAPACITY.split(".")), 10 * draws.factors("times", "time")
    receipts = draws.factors("receipts", "quantity") * [each["quantity"] for each in data["receipts"]]
    for run in range(draws.runs):
        made, steel, profit = [[] for _ in data["lines"]], 0, 0
        for period in (1, 2, 3, 4):
            left, steel = capacities[run, 0], steel + receipts[run, period - 1]
            for order, line, units in zip(data["orders"], data["lines"], made, strict=True):
                while order["period"] <= period and len(units) < line["quantity"]:
                    if left < times[run, 0] or steel < 2:
                        break
                    left, steel, profit = left - times[run, 0], steel - 2, profit - 40 - 8
                    units.append(period)
            profit -= 0.5 * steel
        for order, line, units, time in zip(
            data["orders"], data["lines"], made, runs.times[run], strict=True
        ):
            assert time == (max(units) if len(units) == line["quantity"] else math.inf)
            profit -= 11 * line["quantity"]
            for period in units:
                leaves = min(time, 5) if order["whole"] else period
                delay = leaves - order["period"]
                profit -= 2 * (leaves - period)
                profit += (leaves < 5) * (11 + (150 - 3 * (delay - 1) if delay else line["price"]))
        assert runs.objective[run] == pytest.approx(profit)


def test_runs_do_not_depend_on_their_block():
    assert_same_in_any_block(*busy_book(0))
