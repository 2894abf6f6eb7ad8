"""Cells that are not what they look like."""

from datetime import UTC, date, datetime, time, timedelta, timezone
from fractions import Fraction

import pytest

from shopwright.tables.reading import load, read_plan
from tests.tables.shop import column
from tests.tables.test_awkward_files import AWKWARD
from tests.tables.works import fault, jobs, read, said

DAYS = {"time_unit": "day"}
WEEK_51 = {"start_date": "2026-12-14", "time_unit": "week"}


def dues(*cells, **settings):
    return column(read(jobs=jobs(due=list(cells)), settings=settings), "jobs", "due")


def demand(*periods, **settings):
    return read(
        demand=[{"job": "A", "period": period, "quantity": 1} for period in periods], settings=settings
    )


def test_digits_that_spell_a_date_near_the_start_are_that_date():
    assert dues(20270316, 20270317.0, "18032027", 202703161200, 3, **DAYS) == [1, 2, 3, 1.5, 3]
    assert column(demand(20270322, 202713, time_unit="week"), "demand", "period") == [2, 3]
    assert dues(20990316, time_unit="minute") == [20990316]
    assert "needs the settings" in said(read(jobs=jobs(due=[20270316]), settings={"start_date": None}))
    assert "over a century" in said(read(jobs=jobs(due=[270316]), settings=DAYS))


def test_a_count_of_days_is_a_date_where_its_column_bears_that_out():
    assert dues("16.03.2027", "46463", 46463.5) == [24, 48, 60]
    assert dues(46462, 46463) == [24, 48] and dues(46462, 480) == [46462, 480]
    assert column(demand(46463, **DAYS), "demand", "period") == [3]
    assert dues("2027-03-16", 46463, 480, time_unit="minute") == [1440, 46463, 480]
    tables = read(jobs=jobs(due=[3, 46463]), settings=DAYS)
    assert column(tables, "jobs", "due") == [3, 46463] and "number for a date" in said(tables)


@pytest.mark.parametrize(
    ("labels", "settings", "periods"),
    [
        (["W52", "W1", "W3"], WEEK_51, [2, 4, 6]),
        (["Week 1", "Week 51", "Week 52"], WEEK_51, [4, 1, 2]),
        ([51, 52, 53, 1], WEEK_51, [1, 2, 3, 4]),
        (["KW 2", "KW 3/2027"], WEEK_51, [5, 6]),
        (["Week 50", "Week 52"], WEEK_51, [1, 2]),
        (["Week 52", "Week 1"], {"start_date": "2027-12-20", "time_unit": "week"}, [2, 3]),
        (["Week 11", "Week 12"], {"time_unit": "week"}, [1, 2]),
        ([f"Week {n}" for n in (51, 52, 53, *range(1, 51))], WEEK_51, list(range(1, 54))),
        (["Nov", "December", "Jan"], {"start_date": "2026-11-01", "time_unit": "month"}, [1, 2, 3]),
        ([11, 12, 1], {"start_date": "2026-11-01", "time_unit": "month"}, [1, 2, 3]),
    ],
)
def test_weeks_and_months_of_the_year(labels, settings, periods):
    tables = demand(*labels, **settings)
    assert column(tables, "demand", "period") == periods and tables.notices


@pytest.mark.parametrize("numbers", [[1, 2, 3], list(range(1, 53)), [1, 30, 51], [4, 5]])
@pytest.mark.parametrize("word", ["Week ", ""])
def test_weeks_counted_from_the_start_stay_periods(numbers, word):
    tables = demand(*(f"{word}{number}" for number in numbers), **WEEK_51)
    assert column(tables, "demand", "period") == numbers and not tables.notices


def test_a_month_needs_monthly_periods():
    assert "time_unit month" in fault(demand=[["job", "Jan"], ["A", 1]]).message


@pytest.mark.parametrize("cells", [["02:30", "61:00"], [time(2, 30), "61:00"], [time(0, 2, 30), time(1, 1)]])
def test_minutes_and_seconds(cells):
    tables = read(jobs=jobs(**{"Duration [mm:ss]": cells}), settings={"time_unit": "minute"})
    assert column(tables, "jobs", "duration") == [2.5, 61]


def test_a_clock_time_counts_from_a_start_at_midnight_and_the_year_9999_is_never():
    tables = read(AWKWARD / "clock-due")
    assert [(row["duration"], row["due"]) for row in tables["jobs"]] == [(2, 14.5), (1.5, None)]
    assert "no date" in said(tables) and "never" in said(tables)
    assert dues(datetime(1900, 1, 1, 6), "90 min", date(9999, 12, 31), 99991231) == [30, 1.5, None, None]
    assert (
        "Add its date" in fault(jobs=jobs(due=["14:30"]), settings={"start_date": "2027-03-15 06:00"}).message
    )
    assert "never" in fault(jobs=jobs(release=["31.12.9999"])).message
    assert "Check its year" in fault(jobs=jobs(due=["1970-01-01"])).message


def test_only_differing_time_zones_get_a_notice():
    berlin = datetime(2027, 3, 16, 8, tzinfo=timezone(timedelta(hours=1)))
    assert "time zones" in said(read(jobs=jobs(due=[berlin, berlin.replace(tzinfo=UTC)])))
    assert not read(jobs=jobs(due=[berlin, "2027-03-16T09:00+0100", "2027-03-17"])).notices


@pytest.mark.parametrize("name", [date(2027, 3, 1), "1-Mar", "Mar-27", "1.23457E+11"])
def test_a_name_that_a_spreadsheet_converted_gets_a_notice(name):
    assert "format the column as text" in said(read(jobs=[{"job": "A"}, {"job": name}]))


def test_a_rounded_fraction_is_that_fraction_in_problem_and_plan():
    tables = read(jobs=jobs(duration=[0.333333, 0.66667, 1.1666667]))
    assert (column(tables, "jobs", "duration"), tables.time_step) == ([1 / 3, 2 / 3, 7 / 6], Fraction(1, 6))
    assert not tables.notices
    (row,) = read_plan(load({"schedule": [{"job": "A", "start": 0.99999, "end": 1.3333}]}), tables)[
        "schedule"
    ]
    assert (row["start"], row["end"]) == (1, 1.3333)
    assert read(jobs=jobs(duration=[2 / 3]), settings={"time_step": 0.333333}).time_step == Fraction(1, 3)


def test_durations_are_rounded_up_to_a_chosen_step():
    tables = read(jobs=jobs(duration=[500 / 70, 0.01, 2]), settings={"time_step": 0.25})
    assert column(tables, "jobs", "duration") == [7.25, 0.25, 2]
    assert "step of 0.25. The largest change is 0.24" in said(tables)


@pytest.mark.parametrize("unit", [None, "minute", "hour", "day", "week", "month"])
def test_times_with_no_common_step_are_rounded_to_the_safe_side(unit):
    rough = [3.14159265, 2.71828183, 0.125]
    tables = read(jobs=jobs(duration=rough, due=rough, release=rough), settings={"time_unit": unit})
    for row, time_typed in zip(tables["jobs"], rough, strict=True):
        assert row["due"] <= time_typed <= row["release"] == row["duration"] <= 1.01 * time_typed
    again = read(tables.to_data())
    assert (again["jobs"], again.time_step) == (tables["jobs"], tables.time_step)
    assert "rounded up" in said(tables) and "rounded" not in said(again)
