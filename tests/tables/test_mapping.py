import json
from datetime import date

import pytest
from typer.testing import CliRunner

import shopwright
from shopwright.cli import app
from shopwright.planners import planner_named
from shopwright.tables.mapping.exports import load_files
from shopwright.tables.mapping.proposing import propose
from tests.tables.exports import ORDERS, mapping, written

STEPS = {
    "Sheet1": [
        ["WorkOrder", "Customer", "Op No", "Work Centre", "Op text", "Run Hrs", "Need by", "Late penalty"],
        [1001, "Acme", 10, "Saw", "Cut", 2, "2027-03-02", 5],
        [1001, "Acme", 20, "Oven", "Bake", 1.5, "2027-03-02", 5],
        [1002, "Bolt", 10, "Saw", "Trim", 1, "2027-03-03", 8],
    ]
}


def jobs(source, using, column="job", **options):
    return [row.get(column) for row in shopwright.read(source, map=using, **options).to_dict()["jobs"]]


def fault(source, using):
    with pytest.raises(shopwright.InputError) as raised:
        shopwright.read(source, map=using)
    return raised.value.faults[0]


def proposed(source, kind):
    return propose(load_files(source, None), planner_named(kind).schema).mapping.to_json()


def test_columns_are_renamed_converted_given_and_kept(tmp_path):
    using = mapping(
        {"earliness_cost": {"value": "0.5"}, "tardiness_cost": {"from": "Penalty", "times": "1/10"}}
    )
    file = written(tmp_path)
    assert jobs(file, using, "duration") == [1.5, 0.75, 4]
    assert jobs(file, using, "duration", settings={"time_unit": "minute"}) == [90, 45, 240]
    assert jobs(file, using, "tardiness_cost") == [4.05, 1, 125]
    assert jobs(file, using, "earliness_cost") == [0.5] * 3
    assert jobs(file, using, "Customer") == ["Acme", "Bolt & Co", "Acme"]


def test_the_start_may_be_today(tmp_path):
    using = mapping({"due": {"value": 5}}) | {"settings": {"start_date": "today", "time_unit": "hour"}}
    assert shopwright.read(written(tmp_path), map=using).to_dict()["settings"]["start_date"] == str(
        date.today()
    )


@pytest.mark.parametrize(
    ("where", "numbers"),
    [
        ("status=Released|started", "13"),
        ("Status!=closed, Run time (min)>100", "3"),
        ("Delivery date<=2027-03-02", "12"),
        ("Penalty=10..41", "12"),
        ("Penalty=1250", "3"),
        ("Customer!=", "123"),
        ("Customer=__import__('os')|Acme", "13"),
    ],
)
def test_rows_are_chosen(tmp_path, where, numbers):
    assert jobs(written(tmp_path), mapping(where=where)) == [f"WO-{number}" for number in numbers]


def test_errors_stand_in_the_users_own_sheet_row_and_header(tmp_path):
    using = mapping(where="Status=released")
    found = fault(written(tmp_path, ORDERS.replace("240", "soon")), using)
    assert (found.sheet, found.row, found.column, found.value) == ("orders", 6, "Run time (min)", "soon")
    found = fault(written(tmp_path, ORDERS.replace("WO-3", "WO-1")), using)
    assert (found.row, found.column) == (6, "Order No") and "Duplicate of row 4" in found.message
    assert fault(written(tmp_path), mapping(where="Status>3")).row == 4


def test_tomorrows_export_may_have_another_name_totals_and_a_new_column(tmp_path):
    text = ORDERS.replace("Penalty", "Penalty;Planner") + "Total;;;375;;\n"
    problem = shopwright.read(written(tmp_path, text, "orders-0302.csv"), map=mapping())
    said = " ".join(problem.notices)
    assert len(problem.to_dict()["jobs"]) == 3
    assert 'so ignored: "Planner"' in said and "as it has its columns" in said and "Status" not in said


def test_a_missing_column_or_sheet_is_named(tmp_path):
    found = fault(written(tmp_path, ORDERS.replace("(min)", "(h)")), mapping())
    assert (found.row, found.column) == (3, "Run time (min)")
    assert "jobs.duration" in found.message and "Did you mean Run time (h)?" in found.message
    assert 'jobs from "orders"' in fault(written(tmp_path, "a,b\n1,2", "stock.csv"), mapping()).message


@pytest.mark.parametrize(
    ("using", "said"),
    [
        (mapping() | {"format": 2}, "knows format 1"),
        (mapping() | {"problem": "jot"}, "no planner"),
        (mapping() | {"settings": {"time_units": "hour"}}, "Did you mean time_unit?"),
        (mapping() | {"settings": {}}, "time_unit"),
        (mapping(wher=""), "Did you mean where?"),
        (mapping(where="Status"), "Cannot read"),
        (mapping(keep="Customer"), "a list of names"),
        (mapping({"duee": "Status"}), "Did you mean due?"),
        (mapping({"wip_cost": {"value": "much"}}), "not a number"),
        (mapping({"wip_cost": {"from": "Penalty", "times": "1/0"}}), "not a factor"),
        (mapping({"wip_cost": {"from": "Penalty", "unit": "hour"}}), "Only a duration"),
        ({"jobs": []}, "not a mapping"),
        ("no-such-mapping.json", "cannot be read"),
    ],
)
def test_a_faulty_mapping_is_refused(tmp_path, using, said):
    assert said in fault(written(tmp_path), using).message


def test_a_kept_column_is_never_taken_for_ours(tmp_path):
    file = written(tmp_path, ORDERS.replace("Status", "Release"))
    data = shopwright.read(file, map=mapping(keep=["Release"])).to_dict()
    assert data["jobs"][0]["exported Release"] == "released" and shopwright.read(data).to_dict() == data


def test_a_sheet_of_steps_is_proposed_as_jobs_and_operations():
    using = proposed(STEPS, "jit")
    master, detail = using["tables"]["jobs"], using["tables"]["operations"]
    assert master["columns"] == {"job": "WorkOrder", "due": "Need by", "tardiness_cost": "Late penalty"}
    assert list(detail["columns"]) == ["job", "step", "machine", "duration"]
    assert (master["keep"], detail["keep"]) == (["Customer"], ["Op text"])
    assert jobs(STEPS, using) == ["1001", "1002"]
    master["where"] = "Customer=Bolt"
    assert len(shopwright.read(STEPS, map=using).to_dict()["operations"]) == 1


def test_a_routing_by_order_is_proposed_as_operations():
    export = {
        "Prod Orders": [
            ["Prod. Order", "Material", "Order date", "Finish date"],
            [1, "M", "2001-03-01", "2001-03-04"],
        ],
        "Routing": [["Prod. Order", "Oper.", "Work Ctr", "Proc. time (min)"], [1, 10, "Saw", 30]],
    }
    using = proposed(export, "jit")
    assert list(using["tables"]) == ["jobs", "operations"] and using["settings"]["start_date"] == "2001-03-01"
    assert jobs(export, using, "product") == ["M"]


def test_headers_that_say_nothing_are_matched_by_their_contents():
    export = {"Tabelle1": [["F1", "F2", "F3"], ["2027-03-02", "A", 3], ["2027-03-04", "B", 3]]}
    assert proposed(export, "jit")["tables"]["jobs"]["columns"] == {
        "job": "F2",
        "duration": "F3",
        "due": "F1",
    }


def test_several_sheets_and_a_grid_are_proposed():
    export = {
        "Item master": [
            ["Part No", "On hand", "Carrying cost", "Unit price"],
            ["PC", 2, 1, 9],
            ["Fan", 0, 1, 4],
        ],
        "BOM": [["Assembly", "Component", "Qty per"], ["PC", "Fan", 2]],
        "Forecast": [["Part No", "2027-03-01", "2027-03-08"], ["Fan", 4, 6]],
        "Notes": [["Remark"], ["none"]],
    }
    using = proposed(export, "disassembly")
    data = shopwright.read(export, map=using).to_dict()
    assert using["ignore"] == ["Notes"] and data["settings"]["time_unit"] == "week"
    assert [(row["period"], row["quantity"]) for row in data["demand"]] == [(1, 4), (2, 6)]
    assert (data["items"][0]["initial_stock"], data["structure"][0]["quantity"]) == (2, 2)


@pytest.mark.parametrize(
    "kind", ["disassembly", "overhaul", "promise", "sequence", "cells", "jit", "redundancy"]
)
def test_our_own_tables_need_no_mapping_and_are_found_under_other_sheet_names(kind):
    data = shopwright.example(kind).to_dict()
    assert proposed(data, kind)["tables"] == {}
    export = {name if name == "settings" else f"ERP {name}": rows for name, rows in data.items()}
    assert shopwright.read(export, map=proposed(export, kind)).to_dict() == data


def test_the_command_line_proposes_and_applies_only_when_told(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    written(tmp_path)
    written(tmp_path, "From;To\n01.03.2027 00:00;01.03.2027 02:00", "maintenance.csv")

    def run(line, code=0):
        outcome = CliRunner().invoke(app, line.split(), catch_exceptions=False)
        assert outcome.exit_code == code, outcome.output
        return outcome

    assert "shopwright map" in run("check orders.csv", 2).output
    assert json.loads(run("map jit orders.csv").stdout)["tables"]["jobs"]["columns"]["job"] == "Order No"
    assert "WO-3" in run("map jit orders.csv maintenance.csv --set start_date=2027-03-01 -o m.json").stdout
    assert "--force" in run("map jit orders.csv -o m.json", 2).output
    assert "never overwritten" in run("solve . --map m.json -o m.json", 2).output
    result = json.loads(
        run("solve orders.csv maintenance.csv --map m.json --threads 1 --json -o plan.xlsx").stdout
    )
    assert {row["Customer"] for row in result["plan"]["schedule"]} == {"Acme", "Bolt & Co"}
    assert json.loads(run("check . plan.xlsx --map m.json --json").stdout)["objective"] == result["objective"]
    run("export . model.lp --map m.json")
    assert "plan" in run("compare . plan.xlsx --no-optimise --map m.json").stdout
