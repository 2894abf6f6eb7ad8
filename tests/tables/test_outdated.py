import pytest

from shopwright.tables.faults import InputError
from shopwright.tables.reading import load, read_plan, read_start
from shopwright.tables.writing import write_plan
from tests.tables.works import WORKS, read

TASKS = [{"job": "A", "shop": "Paint"}, {"job": "B", "shop": "Weld"}]


def start(plan, tables):
    rows, notices = read_start(load(plan), tables)
    return [tuple(row.values()) for table in rows.values() for row in table], " ".join(map(str, notices))


def test_rows_for_what_is_gone_are_dropped_from_a_start_and_refused_in_a_check():
    rows = [("a", "Paint"), ("Z", "Paint"), ("B", "Paint"), ("B", None)]
    plan = {"schedule": [{"job": job, "shop": shop, "start": 0, "end": 1} for job, shop in rows]}
    kept, notices = start(plan, read(tasks=TASKS))
    assert kept == [("A", "Paint", 0, 1), ("B", None, 0, 1)]
    assert 'no longer has job "Z"' in notices and 'job "B" with shop "Paint"' in notices
    with pytest.raises(InputError, match="not in jobs"):
        read_plan(load(plan), read(tasks=TASKS))


def test_names_that_the_planner_derives_are_known_too():
    tables = read()
    tables.derived_names["item"] = ["Drum"]
    lots = [{"item": item, "period": 1, "quantity": 2} for item in ("Drum", "Fuser")]
    assert start({"lots": lots}, tables)[0] == [("Drum", 1, 2)]


def test_a_plan_keeps_its_dates_when_the_start_moves_on():
    def row(job, first, last):
        dates = {"start_date": f"2027-03-{13 + first}", "end_date": f"2027-03-{13 + last}"}
        return {"job": job, "start": first, "end": last} | dates

    edited, dated = row("B", 5, 6) | {"start": 4}, row("B", 8, 9) | {"start": "2027-03-20"}
    plan = {
        "schedule": [row("A", 0, 2), row("A", 1, 3), edited, dated],
        "lots": [
            {"item": "Drum", "period": n, "period_date": f"2027-03-{12 + n}", "quantity": n} for n in (2, 3)
        ],
    }
    tables = read(tasks=TASKS, settings={"time_unit": "day"})
    kept, notices = start(plan, tables)
    assert kept == [("A", None, 0, 1), ("B", None, 2, 4), ("B", None, 5, 7), ("Drum", 1, 3)]
    assert "counts from 2027-03-13" in notices and "left out" in notices
    assert read_plan(load(plan), tables)["schedule"][0]["end"] == 2


def test_typed_dates_before_the_start_are_dropped_from_a_start_and_refused_in_a_check():
    plan = {"schedule": [{"job": "A", "start": "2027-03-01", "end": "2027-03-02"}]}
    assert start(plan, read(tasks=TASKS))[0] == []
    with pytest.raises(InputError, match="before the start_date"):
        read_plan(load(plan), read(tasks=TASKS))


def test_a_written_plan_has_no_added_table_or_column_that_it_does_not_use(tmp_path):
    write_plan(tmp_path / "plan", WORKS, {"schedule": [{"job": "A", "start": 0, "end": 1}]}, [])
    assert not (tmp_path / "plan" / "lots.csv").exists()
    assert (tmp_path / "plan" / "schedule.csv").read_text("utf-8-sig").startswith("job,start,end,locked")
