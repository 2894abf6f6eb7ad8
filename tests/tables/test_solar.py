import json
import re
from datetime import datetime

import pytest

import shopwright
from shopwright._library.checking import read_plan
from shopwright._library.presenting import with_plan
from shopwright.charts.directions import isolated
from shopwright.records.outcome import Outcome
from shopwright.report.charts import result_charts
from shopwright.shopfloor.weekdays import weekdays
from shopwright.tables.dates import Calendar
from tests.releases.test_releases import RELEASES
from tests.tables.exports import ORDERS, written
from tests.tables.test_mapping import proposed

SETTINGS = {"problem": "jit", "dates": "solar_hijri", "start_date": "1406/01/01", "time_unit": "hour"}
GREGORIAN = re.compile(r"20\d\d-\d\d-\d\d|\d (?:Mar|Apr)\b")
SHOP = {
    "settings": SETTINGS | {"due_at": "16:00"},
    "jobs": [
        {"job": "سفارش 12", "due": "۱۴۰۶/۰۱/۰۲", "tardiness_cost": 5, "مشتری": "پارس خودرو"},
        {"job": "درب A2", "due": "1405/12/28", "tardiness_cost": 1, "release": "1405/12/20"},
    ],
    "machines": [{"machine": "پرس 1", "calendar": "روز"}, {"machine": "کوره", "calendar": "روز"}],
    "operations": [
        {"job": job, "step": step, "machine": machine, "duration": 5}
        for job in ("سفارش 12", "درب A2")
        for step, machine in enumerate(("پرس 1", "کوره"), 1)
    ],
    "shifts": [{"calendar": "روز", "days": "شنبه تا چهارشنبه", "start": "۰۸:۰۰", "end": "16:00"}],
    "holidays": [{"date": "1406/01/01", "until": "1406/01/02"}],
}


def due(cell, **settings):
    jobs = [{"job": "A", "duration": 1, "due": cell, "tardiness_cost": 1}]
    return shopwright.read({"settings": SETTINGS | settings, "jobs": jobs}).to_dict()["jobs"][0]["due"]


@pytest.mark.parametrize(
    "cell",
    [
        *("1406/01/02", "۱۴۰۶/۰۱/۰۲", "1406-1-2", "02/01/1406", "2 Farvardin 1406", "۲ فروردین ۱۴۰۶"),
        *("دوشنبه 1406/01/02", "14060102", 14060102, "2027-03-22", datetime(2027, 3, 22)),
    ],
)
def test_a_day_is_read_however_it_is_typed(cell):
    assert due(cell) == 24


def test_clock_times_and_leap_years():
    assert [due(cell) for cell in ("۱۴۰۶/۰۱/۰۲ ۰۸:۳۰", "08:30 1406/01/02", "1406/01/02 - 08:30")] == [
        32.5
    ] * 3
    assert due("1404/01/01", start_date="1403/12/29", time_unit="day") == 2
    assert due("1406/01/01", start_date="1405/12/29", time_unit="day") == 1


@pytest.mark.parametrize("cell", ["1405/12/30", "1406/07/31", "1406/13/01", "06/01/02"])
def test_a_day_that_the_calendar_lacks_is_refused(cell):
    with pytest.raises(shopwright.InputError, match="not a date of the Solar Hijri"):
        due(cell)


def test_without_the_setting_it_is_refused_and_the_setting_is_not_written():
    with pytest.raises(shopwright.InputError, match="set dates to solar_hijri"):
        due("1406/01/02", dates=None, start_date="2027-03-21")
    assert "dates" not in shopwright.example("jit").to_dict()["settings"]


def test_months_are_that_calendars():
    calendar = Calendar.of(SETTINGS | {"start_date": "1406/06/31", "time_unit": "month"})
    assert [calendar.day(calendar.date(months)) for months in (1, 6, 7)] == [
        "1406/07/30",
        "1406/12/29",
        "1407/01/31",
    ]
    data = {
        "settings": SETTINGS | {"problem": "disassembly", "start_date": "1406/11/01", "time_unit": "month"},
        "items": [{"item": "Drum", "purchase_cost": 1}],
        "modes": [],
        "demand": [["item", "بهمن", "1406/12/29", "Farvardin", "1407/02"], ["Drum", 1, 2, 3, 4]],
    }
    assert [row["period"] for row in shopwright.read(data).to_dict()["demand"]] == [1, 2, 3, 4]


@pytest.mark.parametrize(
    ("parts", "days"),
    [
        (["شنبه تا چهارشنبه"], {5, 6, 0, 1, 2}),
        (["يكشنبه", "سه\u200cشنبه و پنج شنبه"], {6, 1, 3}),
        (["جمعه-شنبه"], {4, 5}),
        (["Shanbeh to Doshanbeh"], {5, 6, 0}),
        (["هر روز"], set(range(7))),
        (["سه"], None),
    ],
)
def test_persian_days(parts, days):
    assert weekdays(parts) == days


def test_a_shop_shows_no_other_dates_and_its_files_read_back(tmp_path):
    problem = shopwright.read(SHOP)
    result = shopwright.solve(problem, 30, threads=1)
    assert (result.plan["dispatch"][0]["day"], result.plan["dispatch"][0]["from"]) == (
        "Tue 1406/01/03",
        "08:00",
    )
    charts = [chart.to_json() for chart in result_charts(result)]
    assert charts[0]["layout"]["calendar"] == "persian"
    assert not GREGORIAN.search(json.dumps([problem.to_dict(), result.to_dict(), charts]))
    problem.write(tmp_path / "shop")
    result.write(tmp_path / "plan.xlsx")
    assert not any(GREGORIAN.search(file.read_text("utf-8")) for file in (tmp_path / "shop").glob("*.csv"))
    assert shopwright.check(tmp_path / "shop", tmp_path / "plan.xlsx").objective == result.objective
    later = shopwright.read(tmp_path / "shop", settings={"start_date": "1406/01/03"})
    again = shopwright.solve(later, 30, threads=1, start=tmp_path / "plan.xlsx", freeze_until="1406/01/04")
    assert again.plan["dispatch"] == result.plan["dispatch"]
    assert "counts from 1406/01/01 and the problem from 1406/01/03" in " ".join(again.notices)


@pytest.mark.parametrize("kind", ["disassembly", "overhaul", "promise", "sequence", "cells", "jit"])
def test_no_planner_shows_a_gregorian_date(kind):
    problem = shopwright.read(RELEASES[0] / f"{kind}.json", settings=SETTINGS | {"problem": kind})
    plan = read_plan(problem, RELEASES[0] / f"{kind}.plan.json")
    result = with_plan(Outcome(problem, "feasible"), plan, shopwright.check(problem, plan))
    shown = json.dumps([result.to_dict(), [chart.to_json() for chart in result_charts(result)]])
    assert "1406/01/" in shown and not GREGORIAN.search(shown)


def test_a_proposal_finds_the_calendar(tmp_path):
    file = written(tmp_path, ORDERS.replace(".03.2027", "/01/1400"))
    assert proposed(file, "jit")["settings"] == {
        "dates": "solar_hijri",
        "start_date": "1400/01/02",
        "time_unit": "minute",
    }


def test_right_to_left_names_are_set_apart_from_their_neighbours():
    marked = isolated("سفارش 12 on پرس: 1406/01/02")
    assert marked == "\u2067سفارش 12\u2069 on \u2067پرس\u2069: 1406/01/02"
    assert [isolated(name) for name in ("پرس 1", "درب A2", "Säge")] == ["پرس 1", "\u2067درب A2\u2069", "Säge"]
