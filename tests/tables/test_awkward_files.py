"""Invented files of the kinds that plants have, each read by a real planner."""

from pathlib import Path

import pytest

import shopwright

AWKWARD = Path(__file__).parent / "awkward"

# File, table, column, its values, and words that a notice must hold.
READ = [
    ("compact-dates", "jobs", "due", [1, 3, 5], "read as the date 2027-03-16"),
    ("one-date-lost-format.xlsx", "jobs", "due", [3, 2, 10], "read as the date 2027-03-17"),
    (
        "calendar-weeks.xlsx",
        "demand",
        "period",
        [1, 2, 3, 4, 5],
        "week of the year that begins on 2026-12-14",
    ),
    ("cost-per-day.xlsx", "jobs", "tardiness_cost", [240] * 3, "per day, but the time_unit is hour"),
    ("units-row.xlsx", "jobs", "duration", [120, 45], "minutes, but the time_unit is hour"),
    ("minutes-seconds", "jobs", "duration", [2.5, 5], ""),
    ("one-day-holiday.xlsx", "downtime", "end", [4], "that whole day"),
    ("subtotal-rows.xlsx", "tasks", "duration", [3, 4, 2, 6, 1], "totals is ignored"),
    ("overdue-order.xlsx", "jobs", "due", [-5, 3], "late already"),
    ("overdue-order.xlsx", "jobs", "release", [0, 0], "counts as time 0"),
    ("durations-from-rates.xlsx", "jobs", "duration", [m / 60 for m in (429, 554, 491, 142, 253)], "1/60"),
    ("day-long-time-cell.xlsx", "jobs", "duration", [30, 1.5, 48], ""),
    ("two-row-header.xlsx", "jobs", "tardiness_cost", [9], ""),
    ("old-sheet.xlsx", "jobs", "duration", [2, 3, 4], 'from "jobs (old)", not from "jobs new"'),
    ("padded-part-numbers.xlsx", "jobs", "job", ["123", "45", "2027-03-01"], "turned into a date"),
    ("month-names.xlsx", "demand", "period", [1, 2, 3], ""),
    ("no-jobs.xlsx", "jobs", "job", [], "no rows"),
    ("mixed-time-zones", "jobs", "due", [2, 4, 9], "time zones, +01:00 and +00:00"),
]


@pytest.mark.parametrize(("file", "table", "column", "values", "notice"), READ)
def test_what_is_read(file, table, column, values, notice):
    problem = shopwright.read(AWKWARD / file)
    assert [row[column] for row in problem.to_dict()[table]] == values
    assert notice in " ".join(problem.notices)
    assert shopwright.read(problem.to_dict()).to_dict() == problem.to_dict()


@pytest.mark.parametrize(("file", "cost"), [("compact-dates", 45), ("one-date-lost-format.xlsx", 18)])
def test_what_a_plan_then_costs(file, cost):
    assert shopwright.check(AWKWARD / file, AWKWARD / "plan.json").objective == cost


@pytest.mark.parametrize(
    ("file", "cause"),
    [
        ("hours-and-minutes-columns.xlsx", "both the column duration"),
        ("script-formulas.xlsx", "no saved value"),
        ("erp-export.xls", r"HTML.*save it as \.xlsx"),
    ],
)
def test_what_is_refused(file, cause):
    with pytest.raises(shopwright.InputError, match=cause):
        shopwright.read(AWKWARD / file)
