from datetime import date, datetime, time, timedelta
from fractions import Fraction

import pytest

from shopwright.tables.writing import write_problem
from tests.tables.shop import column
from tests.tables.works import fault, jobs, read, said


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        *[
            ("07:00", "07:00"),
            ("7:30", "07:30"),
            ("24:00", "24:00"),
            ("5 pm", "17:00"),
            ("12:15 AM", "00:15"),
        ],
        *[(7, "07:00"), ("0730", "07:30"), ("7.30", "07:30"), (0.3125, "07:30"), ("07:00:00", "07:00")],
        *[(time(6, 45), "06:45"), (timedelta(days=1), "24:00"), (datetime(1900, 1, 1), "24:00")],
    ],
)
def test_a_time_of_day(typed, meant):
    assert column(read(shifts=[{"calendar": "day", "start": typed}]), "shifts", "start") == [meant]


@pytest.mark.parametrize("typed", ["25:00", "7:75", "13 pm", 7.5, "early", date(2027, 3, 15), -1, True])
def test_what_is_no_time_of_day(typed):
    assert "is not a time of day" in fault(shifts=[{"calendar": "day", "start": typed}]).message


def test_the_step_divides_the_shifts():
    assert read(shifts=[{"calendar": "day", "start": "7:30", "end": "15:45"}]).time_step == Fraction(1, 4)


@pytest.mark.parametrize(
    "typed", ["1:30", "90 min", "1.5 h", "1,5 Hours", "1h30", "1 h 30 min", "1h 30m", "PT1H30M", time(1, 30)]
)
def test_a_duration_with_its_unit(typed):
    assert column(read(jobs=jobs(duration=[typed])), "jobs", "duration") == [1.5]


@pytest.mark.parametrize("typed", ["30:00", "1 day 6 h", "1 day, 6:00:00", datetime(1900, 1, 1, 6)])
def test_a_duration_of_over_a_day(typed):
    assert column(read(jobs=jobs(duration=[typed])), "jobs", "duration") == [30]


def test_a_unit_needs_a_time_unit_that_it_converts_to():
    assert "time_unit" in fault(jobs=jobs(duration=["90 min"]), settings={"time_unit": None}).message
    assert "months differ" in fault(jobs=jobs(duration=["2 months"])).message


def test_due_at_applies_to_due_dates_without_a_clock_time():
    dates = ["2027-03-16 00:00", "2027-03-16", date(2027, 3, 16), "2027-03-16 09:00", 24]
    tables = read(jobs=jobs(due=dates, release=dates), settings={"due_at": "5 pm"})
    assert column(tables, "jobs", "due") == [24, 41, 41, 33, 24]
    assert column(tables, "jobs", "release") == [24, 24, 24, 33, 24]
    assert tables.bare_due_dates == [("jobs", 1, "due")]


@pytest.mark.parametrize("name", ["works.xlsx", "works.json", "works"])
def test_times_survive_writing(tmp_path, name):
    tables = read(
        jobs=jobs(due=["2027-03-10", "2027-03-16"], duration=["40 min", "30:00"]),
        shifts=[{"calendar": "day", "start": "7 am", "end": "24:00"}],
        settings={"due_at": "17:00"},
    )
    write_problem(tmp_path / name, tables.schema, tables.to_data())
    again = read(tmp_path / name)
    assert (again["jobs"], again["shifts"], again.settings) == (
        tables["jobs"],
        tables["shifts"],
        tables.settings,
    )


def test_an_overdue_job_is_late_from_its_true_date_and_released_at_once():
    tables = read(jobs=jobs(due=["2027-03-14"], release=["2027-03-01"]))
    assert (tables["jobs"][0]["due"], tables["jobs"][0]["release"]) == (-24, 0)
    assert "late already" in said(tables) and "counts as time 0" in said(tables)


def test_stops_that_have_begun_are_over_or_last_one_day():
    days = [(1, 3), (14, 16), (18, 18), (14, 14), (15, 15)]
    tables = read(downtime=[{"start": date(2027, 3, a), "end": date(2027, 3, b)} for a, b in days])
    assert [tuple(row.values()) for row in tables["downtime"]] == [(0, 24), (72, 96), (0, 24)]
    assert tables.fault("", "downtime", 0).row == 2
    assert "whole day" in said(tables) and "left out" in said(tables)


def test_overdue_demand_adds_up_in_period_1_and_past_periods_are_dropped():
    tables = read(
        demand=[["job", "2027-03-01", "2027-03-08", "2027-03-15"], ["A", 1, 2, 4], ["b", 8, 16, None]],
        periods=[{"period": "2027-03-08", "capacity": 5}, {"period": "2027-03-15", "capacity": 6}],
        settings={"time_unit": "week"},
    )
    assert [tuple(row.values()) for row in tables["demand"]] == [("A", 1, 7), ("B", 1, 24)]
    assert tables["periods"] == [{"period": 1, "capacity": 6}]
    assert "counts in period 1" in said(tables)
