"""Building ahead, and delays of more than one period."""

import pytest

import shopwright
from benchmarks.promise import textbook
from shopwright.planners.promise.generate import generate
from tests.planners.promise.books import book, changed, row, rushed, with_steel
from tests.planners.promise.test_solve import alone, annealed
from tests.support import assert_proven, broken_rules, cured, faults_of, solved

# Three vans a period, each with a margin of 60.
AHEAD = book(settings={"max_early": 1}, orders={"period": 3}, lines={"quantity": 8})
LATE = book(settings={"periods": 4}, orders={"max_late": 2}, lines={"quantity": 8, "late_price": 90})
ON_A_LINE = changed(AHEAD, settings={"cycle_time": 10}, stations={"length": 10})


@pytest.mark.parametrize(
    ("data", "profit"),
    [
        (changed(AHEAD, settings={"max_early": 0}), 180),
        (AHEAD, 360),
        (changed(AHEAD, settings={"max_early": 10**9}), 480),
        (changed(AHEAD, settings={"max_early": 2}, models={"holding_cost": 5}), 480 - 3 * 5 - 2 * 10),
        (changed(AHEAD, settings={"max_early": 2}, models={"holding_cost": 31}), 360 - 3 * 31),
        (changed(AHEAD, orders={"whole": True}, lines={"quantity": 5}), 300),
        (rushed(settings={"max_early": 1}, orders={"period": 2}, lines={"quantity": 10}), 520),
        (with_steel(2, 20, settings={"max_early": 1}, orders={"period": 2}), 240),
        (changed(LATE, orders={"max_late": 0}), 180),
        (changed(LATE, orders={"max_late": None}), 330),
        (LATE, 430),
        (changed(LATE, lines={"late_cost": 7}), 416),
        (changed(LATE, orders={"max_late": 10**9}, lines={"quantity": 12, "late_cost": 20}), 330 + 90 + 30),
        (changed(LATE, settings={"periods": 2}), 330),
        (changed(LATE, orders={"priority": True}), 180),
        (changed(LATE, settings={"max_early": 2}, orders={"whole": True}, lines={"late_cost": 7}), 8 * 43),
    ],
)
def test_each_column_has_its_effect(data, profit):
    assert_proven(solved(data), profit)


@pytest.mark.parametrize(
    ("data", "rows", "rule"),
    [
        (AHEAD, [row(1, period=3, made=1)], "made"),
        (AHEAD, [row(1, period=3, made=4)], "made"),
        (changed(AHEAD, settings={"max_early": 0}), [row(1, period=3, made=2)], "made"),
        (changed(AHEAD, models={"initial_stock": 1}), [row(1, "stock", 3, made=2)], "made"),
        (AHEAD, [row(4, period=3, made=2)], "capacity"),
        (
            with_steel(0, 9, settings={"max_early": 1}, orders={"period": 2}),
            [row(1, period=2, made=1)],
            "material",
        ),
        (LATE, [row(1, period=4)], "period"),
        (changed(LATE, orders={"max_late": 0}), [row(1, period=2)], "period"),
    ],
)
def test_each_broken_rule_is_found(data, rows, rule):
    assert broken_rules(data, {"production": rows}) == {rule}


def test_a_plan_shows_what_is_made_early_only_where_that_is_allowed():
    result = solved(changed(AHEAD, models={"holding_cost": 5}))
    assert [(each["made"], each["margin"]) for each in result.plan["production"]] == [(3, 180), (2, 165)]
    assert [(each["period"], each["closing_stock"]) for each in result.plan["built_ahead"]] == [
        (2, 3),
        (3, 0),
    ]
    assert result.costs["holding"] == -15
    plain = solved(book()).plan
    assert "made" not in plain["production"][0]
    assert "built_ahead" not in plain


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (AHEAD, "made one period earlier, station paint has no regular time left in period 2"),
        (changed(AHEAD, models={"holding_cost": 70}), "made one period earlier, it would lose 10 a unit"),
        (changed(AHEAD, orders={"whole": True}), "spread over periods 2 to 3, it does not fit"),
        (AHEAD, "3 units are made early"),
        (changed(LATE, lines={"late_cost": 60}), "nothing else in periods 1 to 3 has room at a profit"),
        (changed(LATE, lines={"late_cost": 7}), "The price is 64 lower for the delay"),
        (changed(LATE, settings={"max_early": 2}, orders={"whole": True}), "2 periods late, as a whole"),
    ],
)
def test_the_reason_speaks_of_the_other_periods(data, words):
    assert words in solved(data).plan["decisions"][0]["reason"]


def test_units_take_their_place_on_the_line_when_they_are_made():
    assert [each["period"] for each in solved(ON_A_LINE).plan["sequence"]] == [2, 2, 2, 3, 3, 3]


def test_a_freeze_holds_what_was_made_before_it_for_later_delivery():
    start = {"production": [row(2, period=3, made=2), row(1, period=3)]}
    result = solved(AHEAD, start=start, freeze_until=3)
    assert [(each["made"], each["quantity"]) for each in result.plan["production"]] == [(3, 3), (2, 2)]
    assert len(result.moved) == 1


@pytest.mark.parametrize("made", [{}, {"made": 3}])
def test_a_lock_means_the_same_with_made_blank_or_equal_to_the_period(made):
    result = solved(AHEAD, start={"production": [row(1, period=3, **made) | {"locked": True}]})
    assert [(each["quantity"], each["locked"]) for each in result.plan["production"]] == [
        (1, True),
        (3, False),
    ]


def test_advice_counts_on_building_ahead():
    result = solved(changed(AHEAD, orders={"committed": True}))
    assert sum(change["value"] - 30 for change in result.explanation["changes"]) == 20
    assert solved(cured(result)).status == "optimal"


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (book(models={"holding_cost": 1}), "without the setting max_early"),
        (book(lines={"late_cost": 1}), "No order has a max_late above 1"),
        (changed(LATE, orders={"priority": True}), "never late"),
        (book(orders={"max_late": 2}), "Set periods"),
    ],
)
def test_a_figure_that_can_have_no_effect_gets_a_notice(data, words):
    (notice,) = shopwright.read(data).notices
    assert words in notice


def test_too_many_timings_are_refused():
    data = generate(orders=60, periods=2_000, materials=0, max_early=1_000, max_late=1_000)
    assert "max_early and max_late" in faults_of(data)[0].message


def test_the_pooled_model_agrees_with_the_plain_one_and_annealing_comes_close():
    data = generate(2, orders=4, models=3, stations=2, max_early=2, max_late=3)
    model, search = alone(data)
    textbook.solve(model, search)
    assert_proven(solved(data), search.verdict.objective)
    profit, bound = annealed(generate(1, orders=500, periods=6, max_early=2, max_late=3), sweeps=3)
    assert 0.997 * bound <= profit <= bound


def test_the_example_builds_ahead_delays_and_reaches_its_limit():
    result = solved(shopwright.example("promise", "window-works"), gap=0.01)
    assert result.plan["built_ahead"]
    assert any(each["period"] > each["due"] + 1 for each in result.plan["decisions"] if each["period"])
    assert max(each["used"] for each in result.plan["limit_use"]) == 8
