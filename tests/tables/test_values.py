from datetime import date, datetime, time
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from shopwright.tables.dates import Calendar
from shopwright.tables.faults import InputError
from shopwright.tables.reading import parse_value
from shopwright.tables.schema import Column, Kind
from tests.tables.shop import CALENDAR, SHOP, column, data, fault, faults, folder, read, workbook

FIGURE = Column("figure", Kind.NUMBER, "A figure.", minimum=None)


def jobs(name, *cells):
    return data(jobs=[{"job": f"J{n}", "duration": 1, name: cell} for n, cell in enumerate(cells)])


@pytest.mark.parametrize(
    ("cell", "number"),
    {
        " 12 ": 12,
        "1,234.5": 1234.5,
        "1.234,5": 1234.5,
        "1\u202f234,5": 1234.5,
        "1'234.5": 1234.5,
        "1.234.567": 1234567,
        "12,34,567": 1234567,
        "0,125": 0.125,
        "1.234": 1.234,
        "۱۲٫۵": 12.5,
        "١٬٢٣٤": 1234,
        "۱٫۲۳۴": 1.234,
        "１２": 12,
        "€ 1,5": 1.5,
        "-$3.25": -3.25,
        "12 USD": 12,
        "(7)": -7,
        "−7": -7,
        "95%": 0.95,
        "99,9 %": 0.999,
        "1.234E+03": 1234,
        ".5": 0.5,
        Decimal("2.5"): 2.5,
        np.float32(0.1): 0.1,
        np.int64(3): 3,
    }.items(),
)
def test_numbers_as_people_type_them(cell, number):
    found = parse_value(FIGURE, cell)
    assert (found, type(found)) == (number, type(number))


@pytest.mark.parametrize(
    "cell",
    ["1,234", "1 2", "1,2,3", "1_000", "10²", "5 kg", "3-5", "--1", "-", "nan", "1e999", 1e16, True, [1], ""],
)
def test_what_is_no_plain_number_is_refused(cell):
    with pytest.raises(InputError, match="figure"):
        parse_value(FIGURE, cell)


@pytest.mark.parametrize(
    ("files", "cost"),
    [
        ({"jobs": "job;duration;holding_cost\nA;1;1.250\nB;1;0.5"}, 1.25),
        ({"jobs": "job;duration;holding_cost\nA;1;1.250\nB;1,5;3"}, 1250),
        ({"jobs": "job;duration;holding_cost\nA;1;1,250", "tasks": "job;shop;time\nA;S;2,5"}, 1.25),
        ({"jobs": "job,duration,holding_cost\nA,1,1.250"}, 1.25),
        ({"jobs": 'job,duration,holding_cost\nA,1,"1,250"'}, 1250),
    ],
)
def test_a_doubtful_mark_is_settled_by_the_column_or_the_file(tmp_path, files, cost):
    assert read(folder(tmp_path, **files))["jobs"][0]["holding_cost"] == cost


@pytest.mark.parametrize("others", ["", "B;1;0.5\nC;1;0,5"])
def test_a_mark_that_nothing_settles_is_refused(tmp_path, others):
    found = fault(folder(tmp_path, jobs=f"job;duration;holding_cost\nA;1;1.250\n{others}"))
    assert (found.row, found.column, found.value) == (2, "holding_cost", "1.250")
    assert "1.25 or 1250" in found.message


def test_a_whole_column_has_no_decimals_to_mark(tmp_path):
    assert column(read(folder(tmp_path, demand="job;period;quantity\nA;1;1.250")), "demand", "quantity") == [
        1250
    ]


def test_flags():
    cells = ["Yes", "NO", "true", False, 1, 0.0, None]
    assert column(read(jobs("splits", *cells)), "jobs", "splits") == [True, False] * 3 + [True]
    assert "yes nor no" in fault(jobs("splits", "maybe")).message


def test_a_blank_among_ticks_is_no():
    assert column(read(jobs("splits", "x", None, "X")), "jobs", "splits") == [True, False, True]


@pytest.mark.parametrize(
    "cell",
    [
        *("2027-03-15", "2027/3/15", "15/03/2027", "3/15/27", "15.03.2027", "15 Mar 2027", "15-Mar-27"),
        *("Monday, March 15th, 2027", "2027-03-15T00:00:00Z", "۲۰۲۷-۰۳-۱۵", "2027-W11", date(2027, 3, 15)),
        np.datetime64("2027-03-15T00:00:00.000000000"),
    ],
)
def test_dates_as_people_type_them(cell):
    assert column(read(jobs("due", cell), **CALENDAR), "jobs", "due") == [14]


@pytest.mark.parametrize(
    ("unit", "cell", "moment", "period"),
    [
        ("minute", "2027-03-01 1:30 PM", 810, 811),
        ("hour", "2027-03-02 01:30", 25.5, 26),
        ("week", "2027-03-11 12:00", 1.5, 2),
        ("month", "2027-04-16", 1.5, 2),
        ("month", "May-27", 2, 3),
    ],
)
def test_dates_count_in_the_time_unit(unit, cell, moment, period):
    calendar = Calendar(datetime(2027, 3, 1), unit)
    assert parse_value(SHOP.table("jobs").by_name["due"], cell, calendar) == moment
    assert parse_value(SHOP.table("demand").by_name["period"], cell, calendar) == period


def test_day_and_month_are_settled_by_the_column_or_asked_for():
    assert column(read(jobs("due", "03/04/2027", "13/03/2027"), **CALENDAR), "jobs", "due") == [33, 12]
    assert column(read(jobs("due", "03/04/2027", "03/13/2027"), **CALENDAR), "jobs", "due") == [3, 12]
    assert "2027-04-03 or 2027-03-04" in fault(jobs("due", "03/04/2027"), **CALENDAR).message


@pytest.mark.parametrize(
    ("cell", "settings", "cause"),
    [
        ("2027-03-15", {}, "start_date and time_unit"),
        ("2027-02-15", CALENDAR, "before the start_date"),
        ("2027-02-30", CALENDAR, "a date such as"),
        (46461, CALENDAR, "number for a date"),
        ("2027-03-15", CALENDAR | {"start_date": "1405/12/10"}, "Gregorian"),
        (3, CALENDAR | {"start_date": 46447}, "2027-03-01"),
    ],
)
def test_a_date_that_cannot_be_placed_names_the_cause(cell, settings, cause):
    assert cause in fault(jobs("due", cell), **settings).message


def test_dates_that_a_spreadsheet_may_have_swapped_get_a_notice():
    (notice,) = read(jobs("due", date(2027, 4, 3), "13/03/2027"), **CALENDAR).notices
    assert "swapped" in notice.message


def test_a_duration_in_hours_and_minutes_needs_a_unit(tmp_path):
    source = workbook(tmp_path, jobs=[["job", "duration"], ["A", time(1, 30)], ["B", "0:45"]])
    assert column(read(source, time_unit="Hours"), "jobs", "duration") == [1.5, 0.75]
    assert all("time_unit" in found.message for found in faults(source))


@pytest.mark.parametrize(
    ("durations", "step"),
    [
        ((4, 6), 1),
        ((1.5, 0.25), Fraction(1, 4)),
        ((0.1 + 0.2, 2), Fraction(1, 10)),
        ((1 / 3, 0.5), Fraction(1, 6)),
    ],
)
def test_the_time_step_divides_every_time(durations, step):
    tables = read(jobs("duration", *durations))
    assert tables.time_step == step
    assert [tables.time(tables.steps(time)) for time in durations] == pytest.approx(durations, abs=1e-12)


def test_settings_count_towards_the_time_step():
    assert read(data(), horizon="10.5").time_step == Fraction(1, 2)


def test_no_moment_is_rounded_to_a_chosen_step():
    assert read(data(), time_step=2).time_step == 2
    found = fault(jobs("due", 1, 1.25), time_step=0.5)
    assert (found.row, "1 or 1.5" in found.message) == (2, True)
    assert "time steps" in fault(jobs("duration", 1e10)).message


def test_suspicious_values_get_a_notice(tmp_path):
    (notice,) = read(jobs("holding_cost", 3, 4e6, 5)).notices
    assert (notice.row, notice.column) == (2, "holding_cost")
    assert not read(jobs("holding_cost", 0, 0.01, 40, 5000)).notices
    assert "mixes" in read(jobs("holding_cost", "$3", "€4")).notices[0].message
    source = folder(tmp_path, jobs="job,Duration (min)\nA,30")
    assert "says minutes" in read(source, time_unit="hour").notices[0].message
