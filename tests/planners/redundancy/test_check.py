import pytest

import shopwright
from shopwright.planners.redundancy.objectives import show_reliability
from tests.planners.redundancy.samples import design, example, pumps
from tests.support import broken_rules


def test_a_design_is_priced_as_by_hand():
    verdict = shopwright.check(pumps(), design(good=2, cheap=1, plain=2))
    assert verdict.feasible
    assert verdict.objective == pytest.approx((1 - 0.1 * 0.1 * 0.4) * (1 - 0.2 * 0.2))
    assert (verdict.figures["cost"], verdict.figures["weight"]) == (13, 9)


def test_two_out_of_three_with_mixed_types():
    data = pumps()
    data["subsystems"][0]["required"] = 2
    works = 0.9 * 0.9 + 2 * 0.9 * 0.1 * 0.6
    assert shopwright.check(data, design(good=2, cheap=1, plain=1)).objective == pytest.approx(works * 0.8)


def test_the_papers_first_design():
    data = example("published")
    counts = [1, 1, 2, 1, 1, 1, 1, 2, 1, 1, 1, 1, 1, 1]
    rows = [
        {"subsystem": row["subsystem"], "component": row["component"], "count": count}
        for row, count in zip(data["components"], counts, strict=True)
    ]
    figures = shopwright.check(data, {"design": rows}).figures
    assert (figures["cost"], figures["weight"]) == (78, 84)


@pytest.mark.parametrize(
    ("rule", "table", "change"),
    [
        ("max_cost", "settings", {"max_cost": 6.99}),
        ("max_weight", "settings", {"max_weight": 5}),
        ("min_reliability", "settings", {"min_reliability": 0.76800001}),
        ("mixing", "settings", {"mixing": False}),
        ("required", "subsystems", {"required": 3}),
        ("min_components", "subsystems", {"min_components": 3}),
        ("max_components", "subsystems", {"max_components": 1}),
        ("min_count", "components", {"min_count": 2}),
        ("max_count", "components", {"max_count": 0}),
    ],
)
def test_each_rule_is_held(rule, table, change):
    data, plan = (
        pumps(min_reliability=0.768 if rule != "required" else None),
        design(good=1, cheap=1, plain=1),
    )
    assert broken_rules(data, plan) == set()
    (data[table] if table == "settings" else data[table][0]).update(change)
    assert broken_rules(data, plan) == {rule}


def test_odd_designs_are_judged_and_not_crashed_on():
    misplaced = {
        "design": [
            *design(good=1, plain=1)["design"],
            {"subsystem": "Valve", "component": "good", "count": 1},
        ]
    }
    assert broken_rules(pumps(), misplaced) == {"component"}
    assert broken_rules(pumps(), design(good=1, cheap=0)) == {"required"}
    assert broken_rules(pumps(), design(good=10**9, plain=1)) == {"max_components", "max_cost"}


def test_a_reliability_never_prints_as_1_unless_it_is():
    shown = [show_reliability(each) for each in (0.75, 0.99999123, 0.999999997, 1.0)]
    assert shown == ["0.75", "0.99999123", "1 − 3.00e-09", "1"]
