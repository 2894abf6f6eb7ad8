import pytest

from shopwright.tables.faults import InputError
from shopwright.tables.reading import load, raw_data, read_plan
from tests.tables.shop import CALENDAR, SHOP, data, faults, folder, read, workbook

PROBLEM = data(tasks=[{"job": "A", "shop": "Paint", "time": 1}])


def plan(source, **settings):
    return read_plan(load(source), read(PROBLEM, **settings))


def test_a_plan_keeps_only_its_decisions():
    rows = [
        {"Job": "a", "start": "2", "starts": 9, "start_date": "x", "locked": "x"},
        {"job": "A", "start": 0.123456789},
    ]
    expected = {
        "schedule": [{"job": "A", "start": 2, "locked": True}, {"job": "A", "start": 0.123456789}],
        "lots": [],
    }
    assert plan({"schedule": rows, "lot": 3}) == expected
    assert plan({"status": "optimal", "plan": {"schedule": rows}}) == expected


def test_dates_may_be_typed_in_a_plan():
    assert plan({"schedule": [{"job": "A", "start": "2027-03-04"}]}, **CALENDAR)["schedule"][0]["start"] == 3


def test_names_that_the_planner_derives_are_left_to_its_checker():
    lots = [{"shop": shop, "period": 1, "quantity": 1} for shop in ("PAINT", "Paint+")]
    assert [row["shop"] for row in plan({"lots": lots})["lots"]] == ["Paint", "Paint+"]


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ({"plan": None, "status": "infeasible"}, "no plan here"),
        ({"schedule": [{"job": "Z", "start": 1}]}, "not in jobs"),
        ({"schedule": [{"job": "A", "strat": 1}]}, "start is missing"),
    ],
)
def test_faults_of_a_plan(source, cause):
    with pytest.raises(InputError, match=cause):
        plan(source)


def test_one_csv_file_under_any_name_is_known_by_its_header(tmp_path):
    (tmp_path / "monday.csv").write_text("job;start\nB;1,5\n")
    assert plan(tmp_path / "monday.csv")["schedule"] == [{"job": "B", "start": 1.5}]


def test_raw_data_is_typed_and_under_declared_names(tmp_path):
    source = folder(tmp_path, jobs="Job;Duration (h);Splits\nA;1,5;x\nB;2;", demand="job;1;2\na;3;")
    raw = raw_data(load(source), SHOP)
    assert raw["jobs"] == [
        {"job": "A", "duration": 1.5, "splits": True},
        {"job": "B", "duration": 2, "splits": False},
    ]
    assert read(raw).rows == read(source).rows


def test_raw_data_keeps_the_faults_on_their_cells(tmp_path):
    jobs = [
        ["job", "duration", "due", "salvage", "holding_cots"],
        ["A", -1, "#REF!", "1.250", 2],
        ["B", None, "=1"],
    ]
    source = workbook(tmp_path, jobs=jobs)
    before = {(fault.row - 1 or 1, fault.column, fault.message[-20:]) for fault in faults(source)}
    after = {(fault.row, fault.column, fault.message[-20:]) for fault in faults(raw_data(load(source), SHOP))}
    assert len(before) == 6
    assert after == before
