import pytest

import shopwright
from tests.planners.overhaul.depot.depots import DAYS, hangar, plan_of
from tests.support import broken_rules, faults_of

STARTS = (0, 4, 10, 4, 10, 16)
PLAN = plan_of(STARTS, (4, 6))
CREW = {"crews": [{"crew": "Fitters", "people": 1}]}


def test_a_plan_is_priced_line_by_line():
    verdict = shopwright.check(hangar(products={"due": 15, "tardiness_cost": 4}), PLAN)
    costs = {"completion": 42, "tardiness": 12, "ordering": 50, "holding": 1.8, "repair": 0}
    assert (verdict.feasible, verdict.costs) == (True, pytest.approx(costs))


def test_units_that_only_the_least_order_brings_are_free_and_save_no_holding():
    data = hangar(parts={"min_order": 10, "initial_stock": 1})
    assert shopwright.check(data, plan_of(STARTS, (4, 10))).costs["holding"] == pytest.approx(1.8 + 0.4)


@pytest.mark.parametrize(
    ("changes", "plan", "rule"),
    [
        ({}, plan_of((0, 4, 9, 4, 10, 16), (4, 6)), "after"),
        ({}, plan_of((0, 4, 10, 3, 10, 16), (4, 6)), "overlap"),
        ({}, plan_of((0, 4, 10, 4, 10, None), (4, 3), (10, 3)), "task"),
        ({}, plan_of(STARTS, (5, 6)), "parts"),
        ({}, plan_of(STARTS, (4, 7)), "surplus"),
        ({"parts": {"lead_time": 5}}, PLAN, "lead_time"),
        ({"parts": {"min_order": 7}}, PLAN, "min_order"),
        ({"parts": {"production_rate": 1}, "settings": {"supplier_limited": True}}, PLAN, "supplier"),
        ({"products": {1: {"release": 5}}}, PLAN, "release"),
        ({"products": {"deadline": 17}}, PLAN, "deadline"),
        ({"settings": {"horizon": 17}}, PLAN, "horizon"),
        ({"downtime": [{"start": 5, "end": 6, "shop": "Engine"}]}, PLAN, "downtime"),
        ({"fixed_starts": [{"product": "B", "task": "fit", "start": 17}]}, PLAN, "fixed_start"),
        ({"deliveries": [{"part": "Seal", "time": 3, "quantity": 6}]}, PLAN, "deliveries"),
        (CREW | {"tasks": {"crew": "Fitters"}}, PLAN, "crew"),
        ({"progress": [{"product": "B", "task": "strip", "remaining": 1}]}, PLAN, "overlap"),
        ({"settings": {"repair": "all"}, "parts": {"repair_time": 0}}, PLAN, "repair"),
    ],
)
def test_each_broken_rule_is_found(changes, plan, rule):
    assert broken_rules(hangar(**changes), plan) == {rule}


def test_work_starts_on_shift_and_may_be_forbidden_to_pause():
    data = hangar(shifts=DAYS, shops={1: {"calendar": "days"}}, tasks={"can_pause": False})
    assert broken_rules(data, plan_of((0, 4, 50, 4, 56, 70), (4, 6))) == {"shift"}
    assert broken_rules(data, plan_of((0, 12, 50, 4, 56, 70), (4, 6))) == {"can_pause"}


@pytest.mark.parametrize(
    ("changes", "place", "words"),
    [
        ({"tasks": {0: {"after": "fit"}}}, ("tasks", "after"), "in a circle"),
        ({"tasks": {2: {"task": "refit"}, 1: {"after": "fit"}}}, ("tasks", "after"), "A has no task fit"),
        ({"tasks": {1: {"task": "strip"}, 2: {"after": None}}}, ("tasks", "task"), "two tasks called"),
        ({"needs": {0: {"task": None, "shop": "Hangar"}}}, ("needs", "task"), "fits 2 tasks of A"),
        ({"needs": {0: {"shop": "Hangar"}}}, ("needs", "task"), "no task mend in Hangar"),
        ({"shops": {0: {"bays": 0}}}, ("shops", "bays"), "has no bay"),
        ({"shops": {0: {"bays": 5000}}}, ("shops", None), "the limit"),
        ({"shops": {0: {"shop": "Hanger"}}}, ("tasks", "shop"), "Did you mean Hanger"),
        ({"settings": {"supplier_limited": True}}, ("parts", "production_rate"), "needs a rate"),
        ({"settings": {"repair": "best"}}, ("parts", "production_rate"), "repair_time"),
        (CREW | {"tasks": {0: {"crew": "Fitters", "people": 2}}}, ("tasks", "people"), "too small"),
        (
            {
                "shifts": DAYS,
                "shops": {"calendar": "days"},
                "tasks": {0: {"duration": 9, "can_pause": False}},
            },
            ("tasks", "can_pause"),
            "fits no shift",
        ),
        (
            {"progress": [{"product": name, "task": "strip", "remaining": 1} for name in "AB"]},
            ("progress", "remaining"),
            "1 bay",
        ),
        (
            {"progress": [{"product": "A", "task": name, "remaining": 1} for name in ("strip", "mend")]},
            ("progress", "remaining"),
            "cannot be under way",
        ),
        (
            {"fixed_starts": [{"product": "A", "task": "fit", "start": "2027-02-01"}]},
            ("fixed_starts", "start"),
            "before time 0",
        ),
    ],
)
def test_bad_input_gets_a_located_error(changes, place, words):
    fault = faults_of(hangar(**changes))[0]
    assert (fault.sheet, fault.column) == place
    assert words in fault.message


def test_what_has_no_effect_gets_a_notice():
    notices = shopwright.read(hangar(products={"tardiness_cost": 3}, shops=[{"shop": "Hangar"}])).notices
    assert ["Without a due time" in notices[0], "Engine: a shop that is not listed" in notices[1]] == [
        True,
        True,
    ]
