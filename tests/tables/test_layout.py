from datetime import date

import pandas as pd
import polars as pl
import pytest

from shopwright.tables.faults import InputError
from shopwright.tables.reading import canonical, load, planner_name
from tests.tables.shop import CALENDAR, JOBS, column, data, fault, faults, folder, read, workbook

DEMAND = [("A", 1, 5), ("A", 2, 6), ("B", 2, 7)]


def cells(tables, table):
    return sorted(tuple(row.values()) for row in tables[table])


@pytest.mark.parametrize(
    "grid",
    [
        "job,1,2\nA,5,6\nB,,7",
        "Job,Period 1,Period 2,Total,Remark\nA,5,6,11,rush\nB,-,7,7,\nTotal,5,13,18,",
        "Demand by period\n,1,2\nA,5,6\nB,,7",
        "job \\ period,P1,P2\nA,5,6\nB,,7",
        "period,A,B\n1,5,\n2,6,7",
        ",A,B\n1,5,\n2,6,7",
        "job,2027-03-01,2027-03-02\nA,5,6\nB,,7",
    ],
)
def test_a_grid_is_the_same_table(tmp_path, grid):
    assert cells(read(folder(tmp_path, demand=grid), **CALENDAR), "demand") == DEMAND


def test_grids_in_a_workbook_a_frame_and_json(tmp_path):
    lines = [["job", date(2027, 3, 1), date(2027, 3, 2)], ["A", 5, 6], ["B", None, 7]]
    pivot = pd.DataFrame(DEMAND, columns=["job", "period", "quantity"]).pivot(
        index="job", columns="period", values="quantity"
    )
    objects = [{"job": "A", "1": 5, "2": 6}, {"job": "B", "2": 7}]
    for source in workbook(tmp_path, demand=lines), data(demand=pivot), data(demand=objects):
        assert cells(read(source, **CALENDAR), "demand") == DEMAND


def test_a_grid_of_new_names_says_how_it_was_read(tmp_path):
    tables = read(folder(tmp_path, tasks="job,Shop 1,Shop 2\nA,3,4"))
    assert cells(tables, "tasks") == [("A", "Shop 1", 3), ("A", "Shop 2", 4)]
    assert "grid" in tables.notices[0].message


@pytest.mark.parametrize("table", ["job,workplace,hours\nA,Paint,3", "job,shop_id,hours\nA,1,3"])
def test_a_list_with_wrong_names_is_no_grid(tmp_path, table):
    assert "time" in {found.column for found in faults(folder(tmp_path, tasks=table))}


def test_a_fault_in_a_grid_points_at_its_cell(tmp_path):
    found = fault(folder(tmp_path, demand="job,1,2\nA,5,6\nB,,-7"))
    assert (found.row, found.column, found.value) == (3, "2", "-7")
    assert fault(folder(tmp_path, demand="job,0,1\nA,5,6\nB,1,7")).row == 1


def test_a_table_that_starts_at_c4_keeps_its_row_numbers(tmp_path):
    lines = [
        [],
        ["Jobs of March"],
        [],
        *([None, None, *line] for line in (["Job", "Duration"], [7.0, 4], ["007", 2])),
    ]
    tables = read(workbook(tmp_path, jobs=lines, demand=[["job", "period", "quantity"], ["7.0", 1, 1]]))
    assert column(tables, "jobs", "job") == ["7", "007"]
    assert column(tables, "demand", "job") == ["7"]
    assert tables.fault("", "jobs", 1, "duration").row == 6


def test_subtotals_are_left_out_but_a_job_called_total_is_not(tmp_path):
    text = JOBS + "Subtotal,6,1201.5\nC,1,1\nSubtotal,1,1\nGrand total,7,1202.5\n"
    assert column(read(folder(tmp_path, jobs=text)), "jobs", "job") == ["A", "B", "C"]
    tables = read(folder(tmp_path, jobs=JOBS + "Total,3,8\n"))
    assert column(tables, "jobs", "job") == ["A", "B", "Total"]
    assert "read as data" in tables.notices[0].message


def test_a_row_above_the_header_gets_a_notice(tmp_path):
    assert read(folder(tmp_path, jobs="C,1,2\n" + JOBS)).notices[0].row == 1


@pytest.mark.parametrize("name", ["Holding cost (€/week)", " HOLDING-COST\xa0", "holding\ncost [€]"])
def test_spellings_of_a_name(name):
    assert canonical(name) == "holding_cost"


@pytest.mark.parametrize(
    ("heading", "meant"), [("holding_cots", "holding_cost"), ("Holding", "holding_cost"), ("due date", "due")]
)
def test_a_name_close_to_a_column_is_refused(tmp_path, heading, meant):
    assert f"Did you mean {meant}?" in fault(folder(tmp_path, jobs=f"job,duration,{heading}\nA,1,2")).message


def test_a_slip_in_one_row_object_is_located():
    source = data()
    source["jobs"][1]["holding_cots"] = source["jobs"][1].pop("holding_cost")
    assert fault(source).row == 2


def test_a_name_close_to_a_table_or_setting_is_refused():
    assert "Did you mean demand?" in fault(data(demnad=[])).message
    assert "Did you mean max_cost?" in fault(data(settings={"max_cots": 3})).message
    assert "Did you mean max_cost?" in fault(data(), max_cots=3).message


def test_extras_are_ignored_with_a_notice(tmp_path):
    jobs = "job,duration,job title,# due date\nA,1,Axle,soon"
    tables = read(folder(tmp_path, jobs=jobs, prices="a\n1", settings="problem,shop\nauthor,me"))
    said = " ".join(map(str, tables.notices))
    assert len(tables.notices) == 3
    assert all(name in said for name in ("job title", "prices", "author"))


def test_one_column_twice_is_refused(tmp_path):
    assert "both" in fault(folder(tmp_path, jobs="job,duration,Duration (old)\nA,1,2")).message


def test_names_are_spelt_as_their_table_spells_them():
    source = data(
        jobs=[
            {"job": "Gear box", "duration": 1},
            {"job": "Drum, large", "duration": 1, "after": "GEAR_BOX"},
            {"job": "Cafe\u0301", "duration": 1, "after": "drum, large"},
        ],
        tasks=[
            {"job": "gear-box\xa0", "shop": "Paint", "time": 1},
            {"job": "café", "shop": "PAINT", "time": 2},
        ],
    )
    tables = read(source)
    assert column(tables, "jobs", "after") == [(), ("Gear box",), ("Drum, large",)]
    assert cells(tables, "tasks") == [("Cafe\u0301", "Paint", 2), ("Gear box", "Paint", 1)]


def test_all_faults_come_at_once_with_their_places(tmp_path):
    jobs = "job,duration,reliability\nAxle,-1,95\naxle,,1\n"
    found = faults(
        folder(tmp_path, jobs=jobs, demand="job,period,quantity\nAxel,1,2.5", tasks="job,shop\nAxle,S")
    )
    assert {(f.sheet, f.row, f.column, f.value) for f in found} == {
        ("jobs", 2, "duration", "-1"),
        ("jobs", 2, "reliability", "95"),
        ("jobs", 3, "duration", ""),
        ("jobs", 3, "job", "axle"),
        ("demand", 2, "job", "Axel"),
        ("demand", 2, "quantity", "2.5"),
        ("tasks", 1, "time", None),
    }
    assert all(f.file == str(tmp_path / f"{f.sheet}.csv") for f in found)
    assert all(
        hint in " ".join(map(str, found)) for hint in ("95%", "Did you mean Axle?", "Duplicate of row 2")
    )


def test_twenty_faults_are_shown_and_the_rest_counted():
    with pytest.raises(InputError) as refusal:
        read(data(jobs=[{"job": n, "duration": -1, "due": "?"} for n in range(50)]))
    assert (len(refusal.value.faults), refusal.value.more) == (20, 80)


def test_a_missing_table_does_not_fault_every_reference_to_it():
    source = {"settings": {}, "demand": [{"job": "A", "period": 1, "quantity": 1}]}
    assert "jobs is missing" in fault(source).message


@pytest.mark.parametrize(
    "settings",
    [
        "Settings\n\nSetting,Value,Note\nProblem,Shop,\nMax cost (€),12,budget",
        "value,key\nshop,problem\n12,max_cost",
        ",problem,,shop\n,max_cost,,12",
        "problem,max_cost\nshop,12",
    ],
)
def test_layouts_of_the_settings(tmp_path, settings):
    source = folder(tmp_path, settings=settings)
    tables = read(source)
    assert planner_name(load(source), ["jit", "shop"]) == "shop"
    assert (tables.settings["max_cost"], tables.notices) == (12, [])


def test_overrides_replace_and_blank_settings():
    source = data(settings={"max_cost": "wrong", "horizon": 9})
    settings = read(source, **{"Max-Cost": "", "goal": "Off time"}).settings
    assert (settings["max_cost"], settings["horizon"], settings["goal"]) == (None, 9, "off_time")


def test_a_setting_given_twice_is_refused(tmp_path):
    assert fault(folder(tmp_path, settings="problem,shop\nmax_cost,1\nMax cost,2")).row == 3


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ({}, "settings is missing"),
        ({"settings": {}}, "needs a value"),
        ({"settings": {"problem": "shpo"}}, "mean shop"),
    ],
)
def test_an_unknown_planner(source, cause):
    with pytest.raises(InputError, match=cause):
        planner_name(load(source), ["shop"])
    assert planner_name(load(source), ["shop"], {"problem": "SHOP"}) == "shop"


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame, pl.LazyFrame, dict])
def test_data_frames(frame):
    jobs = frame({"job": ["A", "B"], "duration": [4, 2], "due": [None, 3.0]})
    tables = read({"settings": frame({"key": ["problem", "max_cost"], "value": ["shop", "5"]}), "jobs": jobs})
    assert column(tables, "jobs", "due") == [None, 3]
    assert tables.settings["max_cost"] == 5
    assert fault(data(jobs=frame({"job": ["A", "B"], "duration": [4, -2]}))).row == 2


def test_a_unit_after_a_name_is_dropped_unless_brackets_tell_names_apart():
    source = data(demand=[{"job": "A (pcs)", "period": 1, "quantity": 1}])
    tables = read(source)
    assert (column(tables, "demand", "job"), len(tables.notices)) == (["A"], 1)
    source["jobs"][1]["job"] = "A (large)"
    assert "not in jobs" in fault(source).message


def test_a_column_of_words_is_no_misspelt_column_of_figures(tmp_path):
    assert "due to" in read(folder(tmp_path, jobs="job,duration,due to\nA,1,Sales")).notices[0].message
