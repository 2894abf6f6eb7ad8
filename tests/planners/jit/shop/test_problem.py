from datetime import time, timedelta

import openpyxl
import pytest

import shopwright
from shopwright.planners.jit.shop.problem import Shop
from tests.planners.jit.shop.shops import ROWS, changed, schedule, workshop
from tests.support import broken_rules, faults_of, with_settings

NIGHTS = {"calendar": "nights", "days": "Mon-Fri", "start": "22:00", "end": "06:00"}
PRESS = {"settings": {"problem": "jit"}, "jobs": [{"job": "A", "duration": 2, "due": 3, "tardiness_cost": 1}]}


def crewed(crew, **cells):
    data = workshop(crews=[{"crew": "Fitters"} | crew], shifts=[*workshop()["shifts"], NIGHTS])
    return changed(data, "operations", 1, crew="Fitters", **cells)


def under_way(*rows):
    return workshop(
        progress=[dict(zip(("job", "step", "machine", "remaining"), row, strict=True)) for row in rows]
    )


def routed(unit_time, quantity, **settings):
    routings = [{"product": "Pin", "step": 1, "machine": "Saw", "unit_time": unit_time, "setup": 10}]
    jobs = [{"job": "A", "product": "Pin", "quantity": quantity}]
    return workshop(jobs=jobs, operations=[], routings=routings, settings=settings)


@pytest.mark.parametrize(
    ("data", "place", "words"),
    [
        (changed(workshop(), "machines", 0, calendar="dais"), "machines 1 calendar", "Did you mean days"),
        (
            workshop(holidays=[{"date": "2027-03-01", "until": "2030-01-01"}]),
            "holidays 1 until",
            "no working time",
        ),
        (
            workshop(holidays=[{"date": "2027-01-01", "until": "2099-01-01"}]),
            "holidays 1 until",
            "no working time",
        ),
        (
            workshop(holidays=[{"date": "2027-03-05", "until": "2027-03-04"}]),
            "holidays 1 until",
            "before it begins",
        ),
        (
            workshop(overtime=[{"calendar": "days", "start": 9, "end": 8}]),
            "overtime 1 end",
            "before it starts",
        ),
        (
            workshop(downtime=[{"machine": "Saws", "start": 8, "end": 9}]),
            "downtime 1 machine",
            "Did you mean Saw",
        ),
        (changed(workshop(), "shifts", 1, days="Mon-Fry"), "shifts 2 days", "not days of the week"),
        (with_settings(workshop(), start_date=None), "shifts 1 days", "need the setting start_date"),
        (with_settings(workshop(), time_unit="month"), "settings None time_unit", "Months differ"),
        (
            with_settings(workshop(), preemption=True),
            "settings None preemption",
            "shifts, operations and several",
        ),
        (
            changed(workshop(), "operations", 1, machine="Mills"),
            "operations 2 machine",
            "No machine can do this step",
        ),
        (
            changed(workshop(), "operations", 1, duration=301, can_pause=False),
            "operations 2 can_pause",
            "is 5 h",
        ),
        (changed(workshop(), "operations", 1, people=2), "operations 2 people", "taken from a crew"),
        (crewed({"people": 2}, people=3), "operations 2 people", "Fitters is too small"),
        (crewed({"calendar": "nights"}), "operations 2 crew", "never on shift with Mill 1 or Mill 2"),
        (
            changed(changed(workshop(), "jobs", 0, after="B"), "jobs", 1, after="A"),
            "jobs 1 after",
            "A after B after A",
        ),
        (changed(workshop(), "jobs", 1, after="B"), "jobs 2 after", "B after B"),
        (
            changed(workshop(), "machines", 1, group="Saw"),
            "machines 2 group",
            "both a group and another machine",
        ),
        (workshop(operations=workshop()["operations"][:2]), "jobs 2 duration", "needs a value"),
        (changed(routed(1, 1), "jobs", 0, product="Pins"), "jobs 1 product", "Did you mean Pin"),
        (changed(routed(0, 1), "routings", 0, setup=0), "routings 1 unit_time", "takes no time"),
        (routed(10**6, 10**6), "jobs 1 quantity", "limit"),
        (under_way(("A", 15, "Saw", 5)), "progress 1 step", "10 or 20"),
        (under_way(("A", 20, "Saw", 5)), "progress 1 machine", "Mill 1 or Mill 2"),
        (under_way(("A", 20, "Mill", 5)), "progress 1 machine", "Mill 1 or Mill 2"),
        (under_way(("A", 10, "Saw", 5), ("B", 10, "Saw", 5)), "progress 2 machine", "one job at a time"),
        (under_way(("A", 10, "Saw", 5), ("A", 20, "Mill 1", 0)), "progress 2 step", "still under way"),
        (
            workshop(machines=[{"machine": f"M{at}"} for at in range(501)]),
            "machines None None",
            "limit is 500",
        ),
    ],
)
def test_bad_input_gets_one_located_error(data, place, words):
    (fault,) = faults_of(data)
    assert f"{fault.sheet} {fault.row} {fault.column}" == place
    assert words in fault.message


def test_too_many_steps_are_refused_before_routings_are_expanded():
    data = routed(1, 1)
    data["jobs"] = [{"job": f"J{at}", "product": "Pin", "quantity": 1} for at in range(2_000)]
    data["routings"] = [data["routings"][0] | {"step": step} for step in range(2_000)]
    assert "4,000,000 operations, which is too many: the limit is 100,000" in faults_of(data)[0].message


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (changed(workshop(), "jobs", 0, due="2027-03-02"), "set due_at"),
        (workshop(shifts=[*workshop()["shifts"], NIGHTS]), "Nothing works to nights"),
        (changed(workshop(), "jobs", 0, due=None), "Without a due time"),
        (changed(workshop(), "jobs", 0, duration=5), "this is not used"),
        (changed(workshop(), "jobs", 0, interruption_cost=5), "No job is interrupted"),
        (changed(workshop(), "operations", 1, wait=5), "a wait after it has no effect"),
        (workshop(changeovers=[{"to": "red", "time": 5}]), "without a family"),
        (workshop(crews=[{"crew": "Fitters"}]), "names a crew"),
        (changed(under_way(("B", 10, "Saw", 5)), "jobs", 1, after="A"), "no longer waits"),
        (PRESS | {"holidays": [{"date": "2027-03-02"}]}, "Without shifts"),
    ],
)
def test_what_has_no_effect_gets_a_notice(data, words):
    assert shopwright.read(workshop()).notices == []
    (notice,) = shopwright.read(data).notices
    assert words in notice


@pytest.mark.parametrize(
    ("data", "duration"),
    [
        (routed(2.5, 3), 18),
        (routed("90 s", 4), 16),
        (routed(0.666667, 3), 12),
        (routed(1, 1, time_step=10), 20),
    ],
)
def test_a_routing_is_rounded_up_to_a_step(data, duration):
    assert not broken_rules(data, schedule(("A", 1, "Saw", 420, 420 + duration)))


def test_due_at_gives_bare_dates_their_clock_time():
    data = changed(with_settings(workshop(), due_at="13:00"), "jobs", 1, due="2027-03-01")
    assert shopwright.check(data, schedule(*ROWS)).costs["tardiness"] == 2 * 30


def test_shifts_may_count_in_hours():
    data = workshop(jobs=[{"job": "A", "duration": 2}], operations=[], settings={"time_unit": "hour"})
    assert not broken_rules(data, schedule(("A", None, "Saw", 11, 13.5)))


def test_a_shop_reads_back_from_its_workbook(tmp_path):
    problem = shopwright.example("jit", "machine-shop")
    problem.write(tmp_path / "shop.xlsx")
    again = shopwright.read(tmp_path / "shop.xlsx")._model
    for part in ("jobs", "operations", "machines", "calendars", "crews"):
        assert getattr(again, part) == getattr(problem._model, part)


def test_names_that_need_an_absent_table_leave_one_machine_as_it_was():
    data = changed(PRESS, "jobs", 0, family="red", product="Pin", quantity="a few")
    data |= {"holidays": [{"date": "2027-03-02"}], "downtime": [{"machine": "Press", "start": 5, "end": 6}]}
    assert not isinstance(shopwright.read(data)._model, Shop)


def test_the_genetic_algorithm_refuses_a_shop_by_name():
    for data, words in [(workshop(), "machines"), (changed(PRESS, "jobs", 0, due=None), "jobs.due")]:
        with pytest.raises(shopwright.InputError, match=words):
            shopwright.solve(data, method="nsga2")


def test_the_generator_gives_shops_that_need_no_notice():
    problem = shopwright.generate("jit", jobs=40, machines=9, people=2, stops=3)
    assert problem.notices == []
    assert {"shifts", "changeovers", "crews", "downtime"} <= set(problem.to_dict())
    with pytest.raises(shopwright.InputError, match="2 machines or more"):
        shopwright.generate("jit", steps=3)


def test_a_shops_workbook_is_in_dates_that_outlast_a_later_start_date(tmp_path):
    shopwright.example("jit", "machine-shop").write(tmp_path / "shop.xlsx")
    monday, tuesday = (
        shopwright.read(tmp_path / "shop.xlsx", settings={"start_date": day}).to_dict()["jobs"]
        for day in ("2027-03-01", "2027-03-02")
    )
    assert {before["due"] - now["due"] for before, now in zip(monday, tuesday, strict=True)} == {1440}


def test_a_workbook_may_have_time_cells_and_a_grid_of_changeovers(tmp_path):
    data = workshop(jobs=[{"job": "A", "family": "red"}, {"job": "B", "family": "white"}])
    shopwright.read(data).write(tmp_path / "shop.xlsx")
    book = openpyxl.load_workbook(tmp_path / "shop.xlsx")
    book["shifts"]["C2"], book["operations"]["D2"] = time(7), timedelta(hours=1)
    book["jobs"]["M2"], book["jobs"]["M3"] = "red", "white"
    del book["changeovers"]
    grid = book.create_sheet("changeovers")
    for line in (["from / to", "Red", "White"], ["Red", None, "0:10"], ["White", "1.5 h", None]):
        grid.append(line)
    book.save(tmp_path / "shop.xlsx")
    assert broken_rules(tmp_path / "shop.xlsx", schedule(*ROWS)) == {"changeover"}
    later = [(*row[:3], row[3] + 10, row[4] + 10) for row in ROWS[2:]]
    assert not broken_rules(tmp_path / "shop.xlsx", schedule(*ROWS[:2], *later))
