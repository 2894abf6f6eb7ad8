"""What a plan tells the shop."""

import openpyxl
import pytest

import shopwright
from shopwright.planners.jit import PLANNER
from tests.planners.jit.shop.brute import Truth
from tests.planners.jit.shop.shops import ROWS, changed, random_shop, schedule, workshop

LATER = (*ROWS[:3], ("B", 20, "Mill 1", 620, 830))


def described(data, plan):
    model = shopwright.read(data)._model
    assert PLANNER.check(model, plan).feasible
    return PLANNER.describe(model, plan).tables


def painted(due=800):
    jobs = [{"job": "A", "family": "red"}, {"job": "B", "family": "white", "due": due, "tardiness_cost": 1}]
    return workshop(jobs=jobs, changeovers=[{"machine": "Mill", "to": "white", "time": 20}])


def test_a_late_job_is_told_what_it_waited_for():
    (row,) = described(painted(), schedule(*LATER))["why_late"]
    assert (row["job"], row["late_by"], row["late_in_empty_shop"], row["main_cause"]) == (
        "B",
        30,
        False,
        "Saw",
    )
    assert row["why"] == (
        "Released Mon 1 Mar 00:00. "
        "Step 10 waited 1 h for Saw behind A, 7 h off shift, then ran on Saw until Mon 1 Mar 10:00. "
        "Step 20 waited 20 min for changeovers, then ran on Mill 1 until Mon 1 Mar 13:50, "
        "pausing 30 min off shift. In an empty shop it would be on time."
    )


def test_a_job_due_too_soon_is_late_even_in_an_empty_shop():
    (row,) = described(painted(due=600), schedule(*LATER))["why_late"]
    assert row["late_in_empty_shop"]
    assert row["why"].endswith("Even in an empty shop it would be 2 h late.")


def test_the_chain_of_an_assembly_runs_through_the_job_that_it_waited_for():
    rows = (*ROWS[:2], ("B", 10, "Saw", 600, 720), ("B", 20, "Mill 1", 750, 930))
    (row,) = described(changed(workshop(), "jobs", 1, after="A"), schedule(*rows))["why_late"]
    assert "A step 20 ran on Mill 1 until Mon 1 Mar 10:00. Step 10 ran on Saw" in row["why"]


def test_a_machines_week_is_split_into_its_uses():
    row = described(painted(), schedule(*LATER))["load"][1]
    uses = [row[name] for name in ("machine", "working", "changeover", "idle", "off_shift")]
    assert uses == ["Mill 1", 300, 20, 5 * 480 - 320, 7 * 1440 - 5 * 480]


def test_weeks_begin_on_monday_when_the_plan_does_not():
    data = workshop(settings={"start_date": "2027-03-03"})
    assert described(data, schedule(*ROWS))["load"][0]["end"] == 5 * 1440


def test_the_dispatch_list_is_in_dates_and_clock_times():
    rows = described(painted(), schedule(*LATER))["dispatch"]
    assert [(row["machine"], row["job"], row["next"]) for row in rows[:2]] == [
        ("Saw", "A", "Mill 1"),
        ("Saw", "B", "Mill 1"),
    ]
    cells = [rows[-1][name] for name in ("day", "from", "until", "changeover")]
    assert cells == ["Mon 2027-03-01", "10:20", "13:50", "20 min from 10:00"]


def test_the_gantt_chart_has_a_lane_a_machine_with_shifts_and_changeovers():
    chart = PLANNER.charts(shopwright.read(painted())._model, schedule(*LATER), {})[0]
    assert chart.layout["yaxis"]["categoryarray"] == ["Saw", "Mill 1", "Mill 2"]
    minutes = {trace["name"]: [length / 60_000 for length in trace["x"]] for trace in chart.traces}
    assert (minutes["Off shift"], minutes["Changeover"], minutes["Late"]) == (
        [420, 30] * 3,
        [20],
        [120, 100, 80],
    )


@pytest.mark.parametrize("seed", range(15))
def test_no_time_is_counted_twice_and_no_job_beats_its_empty_shop(seed):
    data = random_shop(seed)
    plans = Truth(data).plans()
    for rows, _ in plans[:: len(plans) // 5 + 1]:
        tables = described(data, Truth(data).plan(rows))
        assert all(row["idle"] >= 0 for row in tables["load"])
        for use, column in (("working", "length"), ("changeover", "changeover")):
            assert sum(row[use] for row in tables["load"]) == sum(
                row.get(column, 0) for row in tables["schedule"]
            )
        for job in (row["job"] for row in tables["why_late"] if row["late_in_empty_shop"]):
            due = Truth(data).jobs[job]["due"]
            assert all(max(row[4] for row in other if row[0] == job) > due for other, _ in plans)


def test_the_dispatch_sheet_prints_a_page_for_each_machine(tmp_path):
    problem = shopwright.read(workshop())
    result = shopwright.Result(problem, "feasible", plan=described(problem, schedule(*ROWS)))
    result.write(tmp_path / "plan.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "plan.xlsx")["dispatch"]
    assert [sheet.cell(each.id + 1, 1).value for each in sheet.row_breaks.brk] == ["Mill 1"]
