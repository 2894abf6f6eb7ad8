import json

import pytest

import shopwright
from shopwright.planners.jit import PLANNER
from tests.planners.jit.brute import problem
from tests.support import assert_proven, faults_of, solved, with_settings

RATES = {"earliness_cost": 5, "tardiness_cost": 6}
WHOLE = RATES | {"interruption_cost": 100}
# A does all but its last step first, and so ends on time, just after B.
SPLIT = problem((3, 6, RATES), (2, 5, WHOLE))


@pytest.mark.parametrize(
    ("columns", "cost"),
    [({}, 0), ({"interruption_cost": 3}, 3), ({"wip_cost": 1}, 2), ({"release": 2}, 6)],
)
def test_columns_hold_back_an_interruption(columns, cost):
    assert_proven(solved(problem((3, 6, RATES | columns), (2, 5, WHOLE))), cost)


@pytest.mark.parametrize(
    ("columns", "cost"),
    [
        ({"earliness_cost": 1}, 0),
        ({"tardiness_cost": 1}, 0),
        ({"earliness_cost": 2, "tardiness_cost": 3}, 2),
        ({"earliness_cost": 2, "tardiness_cost": 3, "early_fee": 4}, 3),
        ({"earliness_cost": 2, "tardiness_cost": 3, "early_fee": 4, "late_fee": 2}, 5),
    ],
)
def test_rates_and_fees_choose_the_side_of_the_due_time(columns, cost):
    assert_proven(solved(problem((1, 3, columns), (1, 3, columns))), cost)


@pytest.mark.parametrize(
    ("settings", "cost"), [({"preemption": False}, 10), ({"horizon": 5}, 10), ({"max_makespan": 5}, 10)]
)
def test_settings_change_the_result(settings, cost):
    assert_proven(solved(with_settings(SPLIT, **settings)), cost)


def test_downtime_interrupts_a_job_and_moves_the_default_horizon():
    assert_proven(solved(problem((3, 3, RATES | {"interruption_cost": 1}), downtime=[(2, 20)])), 18 * 6 + 1)


def test_a_stop_that_ends_before_it_starts_is_located():
    (fault,) = faults_of(problem((3, 6, RATES), downtime=[(1, 2), (9, 4)]))
    assert (fault.sheet, fault.column, fault.value) == ("downtime", "end", 4)


@pytest.mark.parametrize(("job", "column"), [((0, 5, {}), "duration"), ((2, 10**11, {}), "due")])
def test_impossible_times_are_located(job, column):
    (fault,) = faults_of(problem(job))
    assert (fault.sheet, fault.column) == ("jobs", column)


def test_suspicious_data_gets_a_notice():
    assert "A is late in every plan" in shopwright.read(problem((3, 4, RATES | {"release": 2}))).notices[0]
    assert "due times have no effect" in shopwright.read(problem((3, 4, {}))).notices[0]
    assert shopwright.read(SPLIT).notices == []


def test_the_plan_says_how_each_job_fares():
    result = solved(problem((3, 6, RATES | {"wip_cost": 1}), (2, 5, WHOLE)))
    assert [(row["job"], row["piece"]) for row in result.plan["schedule"]] == [
        ("A", "1 of 2"),
        ("B", "1 of 1"),
        ("A", "2 of 2"),
    ]
    fares = [
        (row["job"], row["status"], row["interruptions"], row["cost"]) for row in result.plan["completions"]
    ]
    assert fares == [("B", "on time", 0, 0), ("A", "on time", 1, 2)]


def test_charts_show_every_piece_with_dates():
    data = with_settings(shopwright.example("jit").to_dict(), start_date="2027-03-01", time_unit="hour")
    result = solved(data)
    gantt, costs = (chart.to_json() for chart in PLANNER.charts(result.problem._model, result.plan, {}))
    bars = [trace for trace in gantt["data"] if trace["name"] in ("On time", "Early", "Late")]
    assert sum(len(trace["x"]) for trace in bars) == len(result.plan["schedule"])
    assert "2027-03-01T16:00" in json.dumps(gantt["layout"]["shapes"])
    assert sum(sum(trace["x"]) for trace in costs["data"]) == result.objective
