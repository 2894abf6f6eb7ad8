import pytest

import shopwright
from shopwright.planners.overhaul.generate import AGES, generate
from tests.planners.overhaul.problems import depot, rows
from tests.support import assert_proven, faults_of, solved


def edited(table, index, base=None, **cells):
    data = base or depot()
    data[table][index] |= cells
    return data


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (depot(), depot(supplier_limited=False)),
        (depot(), depot(supplier_head_start=2)),
        (depot(), depot(time_step=0.5)),
        *((depot(), depot(repair=policy)) for policy in ("all", "common", "specific", "best")),
        (depot(), edited("products", 0, release=4)),
        (depot(), edited("products", 1, deadline=6)),
        (depot(), edited("tasks", 0, setup=1)),
        (depot(), edited("parts", 1, initial_stock=2)),
        (depot(repair="all"), edited("parts", 0, depot(repair="all"), repair_time=2)),
        (depot(repair="all"), edited("parts", 0, depot(repair="all"), repair_cost=2)),
        (depot(), depot() | {"deliveries": rows("part time quantity", ("Seal", 3, 4), ("Blade", 3, 3))}),
        (depot(), depot() | {"fixed_starts": rows("product shop start", ("A", "Gear", 7))}),
    ],
)
def test_each_option_changes_the_optimum(before, after):
    results = solved(before), solved(after)
    assert [result.status for result in results] == ["optimal", "optimal"]
    assert results[0].objective != pytest.approx(results[1].objective)


def test_a_horizon_can_force_a_dearer_order():
    data = {
        "settings": {"problem": "overhaul"},
        "products": rows("product weight release", ("A", 50, 1), ("B", 1, 0)),
        "tasks": rows("product shop duration", ("A", "X", 1), ("B", "X", 3)),
    }
    assert_proven(solved(data), 50 * 2 + 5)
    data["settings"]["horizon"] = 4
    assert_proven(solved(data), 3 + 50 * 4)


def test_a_change_of_time_unit_keeps_the_cost():
    halved = depot()
    for table, column, factor in [
        ("tasks", "duration", 0.5),
        ("products", "weight", 2),
        ("parts", "holding_cost", 2),
        ("parts", "production_rate", 2),
    ]:
        for row in halved[table]:
            row[column] *= factor
    assert_proven(solved(halved), solved(depot()).objective)


def test_faults_are_located_and_come_together():
    data = edited("products", 1, release=5, deadline=2)
    del data["tasks"][3]
    assert {(fault.sheet, fault.column) for fault in faults_of(data)} == {
        ("needs", "shop"),
        ("products", "deadline"),
    }


def test_too_many_time_steps_are_refused():
    assert "time steps" in faults_of(edited("parts", 0, production_rate=1e-9))[0].message


def test_suspicious_data_gets_notices():
    data = depot(supplier_limited=False, supplier_head_start=2)
    data["products"] += rows("product weight", ("C", 1))
    data["parts"] += rows("part holding_cost order_cost production_rate", ("Bolt", 1, 1, 1))
    notices = " ".join(shopwright.read(data).notices)
    assert all(words in notices for words in ("C has no tasks", "No task needs Bolt", "head start"))


@pytest.mark.parametrize("age", AGES)
def test_the_policy_experiment_has_a_common_part_and_repair_times_by_age(age):
    data = generate(1, 20, age=age)
    assert data == generate(1, 20, age=age) != generate(2, 20, age=age)
    assert shopwright.read(data)._model.common_parts == {"Common"}
    assert all(AGES[age][0] <= part["repair_time"] <= AGES[age][1] for part in data["parts"])
