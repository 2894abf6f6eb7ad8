import pytest

import shopwright
from tests.planners.redundancy.samples import counts_of, generated, pumps
from tests.support import faults_of, solved


@pytest.mark.parametrize(
    ("table", "index", "change", "expected"),
    [
        ("settings", None, {}, (2, 1, 2)),
        ("settings", None, {"mixing": False}, (2, 0, 2)),
        ("settings", None, {"max_cost": 10}, (1, 2, 2)),
        ("settings", None, {"max_weight": 4}, (1, 0, 2)),
        ("settings", None, {"objective": "cost"}, (0, 1, 1)),
        ("settings", None, {"objective": "weight"}, (1, 0, 1)),
        ("settings", None, {"objective": "cost", "min_reliability": 0.8}, (0, 2, 2)),
        ("components", 1, {"min_count": 2}, (1, 2, 2)),
        ("components", 0, {"max_count": 0}, (0, 3, 2)),
    ],
)
def test_each_option_changes_the_design(table, index, change, expected):
    data = pumps()
    (data[table] if index is None else data[table][index]).update(change)
    counts = counts_of(solved(data).plan)
    assert tuple(counts.get(name, 0) for name in ("good", "cheap", "plain")) == expected


@pytest.mark.parametrize(
    ("column", "reliability"), [("min_components", 0.84 * 0.8), ("required", 0.36 * 0.8)]
)
def test_a_subsystem_holds_its_fewest_and_its_required_components(column, reliability):
    data = pumps(objective="cost")
    data["subsystems"][0][column] = 2
    result = solved(data)
    assert counts_of(result.plan) == {"cheap": 2, "plain": 1}
    assert shopwright.check(data, result.plan).figures["reliability"] == pytest.approx(reliability)


def test_contradictions_within_a_row_are_located_all_at_once():
    data = pumps()
    data["subsystems"][0]["required"] = 4
    data["subsystems"][1]["min_components"] = 3
    data["subsystems"].append({"subsystem": "Motor", "max_components": 2})
    data["components"][1] |= {"min_count": 2, "max_count": 1}
    assert [(fault.sheet, fault.column, fault.value) for fault in faults_of(data)] == [
        ("subsystems", "required", 4),
        ("subsystems", "min_components", 3),
        ("subsystems", "subsystem", "Motor"),
        ("components", "min_count", 2),
    ]


@pytest.mark.parametrize(
    ("table", "column", "value"),
    [("components", "reliability", 1.2), ("subsystems", "max_components", 10**6)],
)
def test_values_out_of_range_are_refused(table, column, value):
    data = pumps()
    data[table][0][column] = value
    assert [fault.column for fault in faults_of(data)] == [column]


def test_suspicious_data_gets_notices():
    assert not shopwright.read(pumps()).notices
    data = pumps(max_cost=None)
    data["components"][0]["reliability"] = 0.02
    data["components"][1] |= {"cost": 0, "weight": 0}
    notices = " ".join(map(str, shopwright.read(data).notices))
    assert all(words in notices for words in ("chance of failing", "weighs nothing", "fills every subsystem"))


@pytest.mark.parametrize("objective", ["front", "reliability", "cost", "weight"])
def test_generated_problems_are_feasible(objective):
    assert {solved(generated(seed, objective=objective)).status for seed in range(3)} == {"optimal"}
