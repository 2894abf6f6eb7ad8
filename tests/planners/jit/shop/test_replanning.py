"""The second day, and what is said when no plan exists."""

import pytest

import shopwright
from tests.planners.jit.shop.shops import ROWS, changed, schedule, workshop
from tests.support import cured, solved, with_settings


def rows_of(result):
    names = ("job", "step", "machine", "start", "end")
    return {tuple(row[name] for name in names) for row in result.plan["schedule"]}


def test_finished_and_cancelled_work_leaves_the_starting_plan():
    data = workshop(progress=[{"job": "A", "step": 10, "remaining": 0}])
    data |= {"jobs": data["jobs"][:1], "operations": data["operations"][:2]}
    result = solved(data, start=schedule(*ROWS), freeze_until=700)
    assert rows_of(result) == {ROWS[1]}
    assert "A step 10" in " ".join(result.notices)


def test_a_step_that_overruns_pushes_the_frozen_rows_behind_it():
    data = workshop(progress=[{"job": "A", "step": 10, "machine": "Saw", "remaining": 75}])
    result = solved(data, start=schedule(*ROWS), freeze_until=700)
    later = {(job, step, machine, start + 15, end + 15) for job, step, machine, start, end in ROWS[1:]}
    assert rows_of(result) == {("A", 10, "Saw", 420, 495), *later}
    assert "The starting plan has been overtaken" in " ".join(result.notices)


def test_a_rush_job_goes_in_after_the_freeze_and_moves_are_told_by_step():
    data = workshop()
    data["jobs"].append({"job": "Rush", "due": -60, "tardiness_cost": 50})
    data["operations"].append({"job": "Rush", "step": 10, "machine": "Saw", "duration": 30})
    result = solved(data, start=schedule(*ROWS), freeze_until=450)
    assert {ROWS[0], ("Rush", 10, "Saw", 480, 510)} <= rows_of(result)
    (move,) = [each for each in result.moved if each["where"] == {"job": "B", "step": 10}]
    assert (move["before"]["start"], move["after"]["start"]) == (480, 510)


def test_the_next_day_starts_from_the_workbook_of_the_day_before(tmp_path):
    monday = changed(workshop(), "operations", 3, duration=400)
    solved(monday, start=schedule(*ROWS[:3], ("B", 20, "Mill 2", 600, 1960)), freeze_until=700).write(
        tmp_path / "plan.xlsx"
    )
    tuesday = with_settings(monday, start_date="2027-03-02")
    tuesday["progress"] = [
        {"job": "A", "remaining": 0},
        {"job": "B", "step": 20, "machine": "Mill 2", "remaining": 130},
    ]
    result = solved(tuesday, start=tmp_path / "plan.xlsx", freeze_until="2027-03-02 12:00")
    assert rows_of(result) == {("B", 20, "Mill 2", 420, 550)}


def test_a_deadline_that_no_shop_could_meet_is_named():
    result = solved(changed(workshop(), "jobs", 1, deadline=700))
    assert result.explanation["reasons"] == [
        "B has its deadline at Mon 1 Mar 11:40, but even in an empty shop it cannot end before "
        "Mon 1 Mar 12:00. Move it to Mon 1 Mar 12:00."
    ]
    assert solved(cured(result)).status == "optimal"


def test_of_deadlines_that_compete_one_moves():
    result = solved(changed(changed(workshop(), "jobs", 0, deadline=600), "jobs", 1, deadline=720))
    assert [(each["where"], each["value"]) for each in result.explanation["changes"]] == [({"job": "B"}, 810)]


def test_advice_holds_under_the_locks():
    start = schedule(("A", 10, "Saw", 540, 600))
    start["schedule"][0]["locked"] = True
    result = solved(with_settings(workshop(), max_makespan=700), start=start)
    assert solved(cured(result), start=start).plan is not None


def test_steps_that_fit_only_one_spell_of_overtime_are_let_pause():
    data = workshop(overtime=[{"calendar": "days", "start": "2027-03-06 06:00", "end": "2027-03-06 14:00"}])
    for index in (0, 2):
        data = changed(data, "operations", index, duration=400, can_pause=False)
    result = solved(data)
    assert "fits only in overtime" in result.explanation["reasons"][0]
    assert solved(cured(result)).plan is not None


def test_a_sweep_varies_a_shops_columns():
    data = changed(workshop(), "jobs", 1, due=720)
    study = shopwright.sweep(data, "jobs[job=B].due=700,720", time_limit=5, threads=1, workers=1)
    assert [run["objective"] for run in study.runs] == pytest.approx([40, 0])
