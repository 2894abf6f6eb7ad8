import pytest

import shopwright
from shopwright.planners.disassembly import PLANNER
from tests.planners.disassembly.problems import case, changed, model_of, printer, rows
from tests.support import assert_proven, faults_of, solved


def with_rows(data, table, *more):
    return data | {table: [*data.get(table, []), *more]}


def with_periods(data, *periods):
    return data | {"periods": [{"period": period} for period in periods]}


@pytest.mark.parametrize(
    ("data", "sheet", "column", "words"),
    [
        (
            with_rows(printer(), "structure", {"parent": "drum", "child": "printer"}),
            "structure",
            "child",
            "cycle",
        ),
        (
            with_rows(case("published")[0], "yields", {"mode": "m24", "item": "2", "quantity": 1}),
            "yields",
            "item",
            "cycle",
        ),
        (changed(printer(), "structure", 0, after="printer"), "structure", "after", "not a child"),
        (
            changed(changed(printer(), "structure", 0, after="fuser"), "structure", 1, after="drum"),
            "structure",
            "after",
            "never come off",
        ),
        (with_rows(printer(), "modes", {"mode": "m", "input": "printer"}), "modes", None, "not both"),
        (with_periods(printer(), 1, 2), "demand", "period", "past the last"),
        (with_periods(printer(), 1, 3), "periods", "period", "no row for period 2"),
        (changed(printer(), "demand", 0, period=5_000), "demand", "period", "limit"),
        (changed(printer(), "items", 0, disposal_cost=-21), "items", "purchase_cost", "without end"),
        (changed(printer(), "items", 2, disposal_cost=-40), "items", "purchase_cost", "without end"),
    ],
)
def test_bad_data_is_located(data, sheet, column, words):
    (fault,) = faults_of(data)
    assert (fault.sheet, fault.column) == (sheet, column)
    assert words in fault.message


def test_a_problem_needs_a_structure_or_modes():
    data = printer()
    del data["structure"]
    assert "structure" in faults_of(data)[0].message


def test_a_model_past_the_size_limit_is_refused():
    data = changed(printer(), "demand", 0, period=2_000)
    data["items"] += [{"item": f"spare {number}"} for number in range(600)]
    assert "too many" in faults_of(data)[0].message


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (with_rows(printer(), "items", {"item": "toner"}), "nothing needs toner"),
        (changed(printer(), "items", 1, purchase_limit=3), "no purchase_cost"),
        (printer(capacity=5.5), "no period has more than 5.5"),
        (printer() | {"demand": []}, "nothing is demanded"),
    ],
)
def test_suspicious_data_gets_a_notice(data, words):
    assert any(words in str(notice) for notice in shopwright.read(data).notices)


def test_salvage_that_pays_is_allowed_within_a_limit_or_a_capacity():
    data = changed(printer(), "items", 2, disposal_cost=-40) | {"demand": []}
    # Each printer brings 40 for a price of 20, a run of 4 and the holding of the rest; the setup is 5.
    assert_proven(solved(data | {"periods": [{"period": 1, "capacity": 50}]}), 5 - 10 * 15)
    assert_proven(solved(changed(data, "items", 0, purchase_limit=7)), 5 - 7 * 15)


VARIANTS = {
    "partial": printer(partial=False),
    "capacity setting": printer(capacity=17),
    "residual_holding_cost": printer(residual_holding_cost=0.25),
    "residual_disposal_cost": printer(residual_disposal_cost=0),
    "holding_cost": changed(printer(), "items", 3, holding_cost=0),
    "purchase_cost": changed(printer(), "items", 1, purchase_cost=5),
    "initial_stock": changed(printer(), "items", 1, initial_stock=2),
    "disposal_cost": changed(printer(), "items", 3, disposal_cost=-0.5),
    "purchase_limit": changed(printer(), "items", 0, purchase_limit=5),
    "quantity": changed(printer(), "structure", 0, quantity=2),
    "cost": changed(printer(), "structure", 0, cost=0),
    "setup_cost": changed(printer(), "structure", 0, setup_cost=0),
    "after": changed(printer(), "structure", 0, after="fuser"),
    "periods": with_periods(printer(), 1, 2, 3, 4),
    "capacity of a period": printer(capacity=99) | {"periods": [{"period": 2, "capacity": 6}]},
}


@pytest.mark.parametrize("name", VARIANTS)
def test_every_option_changes_the_cost(name):
    assert solved(VARIANTS[name]).objective != solved(printer()).objective


@pytest.mark.parametrize("slower", [{"time": 4}, {"setup_time": 4}])
def test_times_count_against_the_capacity(slower):
    def tight():
        return printer() | {"periods": [{"period": 1}, {"period": 2, "capacity": 18}, {"period": 3}]}

    assert solved(changed(tight(), "structure", 0, **slower)).objective > solved(tight()).objective


def test_problems_with_next_to_nothing_in_them():
    assert_proven(solved(printer() | {"demand": []}), 0)
    assert_proven(solved(printer() | {"structure": [], "demand": rows("item", ("printer", 2, 3))}), 60)
    assert_proven(solved(printer() | {"items": [], "structure": [], "demand": []}), 0)


def test_complete_disassembly_is_the_alternative_where_it_differs():
    for data, complete in (
        (case("published")[0], 12_917),
        (printer(), solved(printer(partial=False)).objective),
    ):
        (alternative,) = PLANNER.alternatives(model_of(data))
        assert solved(alternative.data).objective == complete > solved(data).objective
    assert not PLANNER.alternatives(model_of(case("published-complete")[0]))
    assert not PLANNER.alternatives(model_of(printer(partial=False)))
