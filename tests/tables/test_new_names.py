import pytest

from shopwright.tables.reading import load, raw_data
from shopwright.tables.writing import write_problem
from tests.tables.shop import column
from tests.tables.works import SETTINGS, WORKS, fault, jobs, read, said

SHIFTS = [{"calendar": "day"}]


@pytest.mark.parametrize("sheet", [[{"who": "early crew", "start": "Monday"}], 3, [["rota"], ["none"]]])
def test_a_sheet_that_only_shares_a_new_name_stays_ignored(sheet):
    tables = read(shifts=sheet)
    assert "shifts" not in tables.rows and 'ignored: "shifts"' in said(tables)


def test_a_name_near_a_new_one_gets_a_notice():
    source = {"settings": SETTINGS | {"due": "soon"}, "jobs": jobs(lead_times=[2]), "shift": SHIFTS}
    assert all(f"did you mean {name}?" in said(read(source)) for name in ("shifts", "lead_time", "due_at"))


def test_a_column_counts_only_with_the_table_it_needs():
    tables = read(jobs=jobs(family=["red"]), changeovers=[])
    assert column(tables, "jobs", "family") == [None] and "only with the table changeovers" in said(tables)
    assert column(read(jobs=jobs(family=["red"]), changeovers=[{"to": "red"}]), "jobs", "family") == ["red"]


@pytest.mark.parametrize(
    "cells",
    [{"lead_time": [3, "2 weeks"]}, {"after": ["lunch", "paint"]}, {"after": ["B", "ask the foreman"]}],
)
def test_a_new_column_that_holds_something_else_is_ignored_unless_the_file_is_new(cells):
    tables = read(jobs=jobs(**cells))
    assert tables["jobs"] == read()["jobs"] and "whole column is ignored" in said(tables)
    last = {name: [None, values[1]] for name, values in cells.items()}
    assert fault(jobs=jobs(**last), shifts=SHIFTS).row == 2


def test_mistakes_in_a_new_column_are_still_refused():
    assert "negative" in fault(jobs=jobs(lead_time=[-1])).message
    assert "Did you mean Frame" in fault(jobs={"job": ["Frame", "Door"], "after": [None, "Frmae"]}).message
    assert '"Z" is not in jobs' in fault(jobs=jobs(after=[None, "A", "Z"])).message


def test_a_remark_below_a_new_column_makes_no_row():
    assert len(read(jobs=[["job", "after"], ["A", None], [None, "see the plan"]])["jobs"]) == 1


def test_unused_new_columns_stay_out_of_the_data():
    assert read().to_data()["jobs"][0] == {"job": "A", "duration": 1, "release": 0}
    assert [row["lead_time"] for row in read(jobs=jobs(lead_time=[2, 0])).to_data()["jobs"]] == [2, 0]


@pytest.mark.parametrize(
    ("corner", "value"),
    [
        *[(corner, "time") for corner in (None, "from", "From \\ To", "from/to", "from -> to", "time")],
        *[(corner, "cost") for corner in ("cost", "from (cost)", "Cost from/to")],
    ],
)
@pytest.mark.parametrize("machine", [None, "Mill"])
def test_a_from_to_grid(corner, value, machine):
    lines = [["machine", corner, "red", "blue"], [machine, "red", "x", 2], [machine, "blue", 3, None]]
    tables = read(changeovers=[line[machine is None :] for line in lines])
    found = [(row["machine"], row["from"], row["to"], row[value]) for row in tables["changeovers"]]
    assert found == [(machine, "red", "blue", 2), (machine, "blue", "red", 3)]
    assert f"grid of {value}" in said(tables)


LIMITS = [{"limit": "Shelf", "times": "Items.x"}, {"limit": "Van", "times": "Jobs.Unit volume"}]


@pytest.mark.parametrize("name", ["works.xlsx", "works.json", "works"])
def test_an_own_column_is_read_and_survives_writing(tmp_path, name):
    tables = read(jobs=jobs(**{"Unit volume (m³)": ["1,5", None]}), limits=LIMITS)
    assert column(tables, "jobs", "unit_volume") == [1.5, 0] and not tables.notices
    assert column(tables, "limits", "times") == ["Items.x", "jobs.unit_volume"]
    write_problem(tmp_path / name, tables.schema, tables.to_data())
    assert read(tmp_path / name)["jobs"] == tables["jobs"]
    assert raw_data(load(tmp_path / name), WORKS)["jobs"][0]["unit_volume"] == 1.5


def test_an_own_column_must_hold_numbers_and_is_not_invented():
    found = fault(jobs=jobs(unit_volume=[1, "big"]), limits=LIMITS)
    assert (found.row, found.column) == (2, "unit_volume")
    assert read(limits=LIMITS).schema is WORKS
