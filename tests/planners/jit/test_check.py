import pytest

import shopwright
from tests.planners.jit.brute import case, plan, problem
from tests.support import broken_rules, with_settings

RATES = {"earliness_cost": 2, "tardiness_cost": 3, "interruption_cost": 5, "wip_cost": 7}
DATA = problem(
    (3, 9, RATES | {"early_fee": 11}), (2, 2, RATES | {"late_fee": 13, "release": 1}), downtime=[(4, 5)]
)
GOOD = plan(("A", 0, 1), ("B", 1, 3), ("A", 3, 4), ("A", 5, 6))


def test_every_cost_line_and_figure():
    verdict = shopwright.check(DATA, GOOD)
    lines = {"earliness": 6, "tardiness": 3, "interruption": 10, "wip": 21, "early_fee": 11, "late_fee": 13}
    assert verdict.feasible
    assert verdict.costs == lines
    assert verdict.figures == {"makespan": 6, "cost": 64, "off_time": 2}


@pytest.mark.parametrize(("objective", "value"), [("makespan", 6), ("off_time", 2), ("front", 64)])
def test_the_objective_is_the_chosen_figure(objective, value):
    assert shopwright.check(with_settings(DATA, objective=objective), GOOD).objective == value


@pytest.mark.parametrize("name", ["jobs10", "jobs20"])
def test_reference_plans_cost_what_is_stated(name):
    reference = case(f"{name}.reference")
    verdict = shopwright.check(case(name), reference["plan"])
    assert (verdict.feasible, verdict.objective) == (True, reference["objective"])


def test_pieces_that_touch_are_one():
    verdict = shopwright.check(problem((3, 3, RATES), preemption=False), plan(("A", 1, 3), ("A", 0, 1)))
    assert (verdict.feasible, verdict.objective) == (True, 0)


@pytest.mark.parametrize(
    ("rule", "pieces"),
    [
        ("duration", [("B", 1, 3)]),
        ("duration", [("B", 1, 3), ("A", 5, 9)]),
        ("release", [("B", 0, 2), ("A", 5, 8)]),
        ("overlap", [("B", 1, 3), ("A", 0, 3)]),
        ("overlap", [("B", 1, 2), ("B", 1, 2), ("A", 5, 8)]),
        ("downtime", [("B", 1, 3), ("A", 3, 6)]),
        ("piece", [("B", 1, 3), ("A", 5, 8), ("A", 9, 9)]),
        ("time step", [("B", 1, 3), ("A", 6.25, 9.25)]),
    ],
)
def test_each_broken_rule_is_named(rule, pieces):
    assert broken_rules(DATA, plan(*pieces)) == {rule}


@pytest.mark.parametrize(("horizon", "rules"), [(14, {"horizon"}), (None, set())])
def test_only_a_given_horizon_is_a_rule(horizon, rules):
    assert broken_rules(with_settings(DATA, horizon=horizon), plan(("B", 1, 3), ("A", 12, 15))) == rules


@pytest.mark.parametrize(
    ("setting", "kept", "broken"),
    [("preemption", True, False), ("max_makespan", 6, 5), ("max_cost", 64, 63.9), ("max_off_time", 2, 1)],
)
def test_each_setting_is_a_rule(setting, kept, broken):
    assert broken_rules(with_settings(DATA, **{setting: kept}), GOOD) == set()
    assert broken_rules(with_settings(DATA, **{setting: broken}), GOOD) == {setting}
