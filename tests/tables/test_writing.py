import csv
import json
import os

import openpyxl
import pytest

from shopwright.tables.faults import InputError
from shopwright.tables.reading import load, read_plan
from shopwright.tables.writing import (
    ensure_writable,
    replacing,
    write_plan,
    write_problem,
    write_sheets,
    write_text,
)
from tests.tables.shop import SHOP, data, folder, read

NAMES = [
    *(
        "=1+1",
        "+x",
        "-5",
        "@me",
        "'=A1",
        "'quoted",
        '"big" one',
        '="007"',
        "007",
        "1e3",
        "TRUE",
        "a, b",
    ),
    *(
        "<script>",
        "<r><t>x</t></r>",
        "[bold]",
        "_x000D_",
        "a;=1;2;3",
        "two\nlines",
        "https://example.org",
        "{=1}",
    ),
    *("چرخ\u200cدنده ۱", "שלום"),
]
AWKWARD = data(
    settings={"about": "=SUM(1), as typed"},
    jobs=[
        {"job": name, "duration": 1 / 3, "salvage": -0.1 - 0.2, "after": NAMES[:n]}
        for n, name in enumerate(NAMES)
    ],
)
SCHEDULE = [{"job": "A", "start": 1, "start_date": "2027-03-02"}]


@pytest.mark.parametrize("name", ["a.xlsx", "a.json", "a"])
def test_a_problem_comes_back_as_typed_and_without_notices(tmp_path, name):
    tables = read(AWKWARD)
    write_problem(tmp_path / name, SHOP, tables.to_data())
    again = read(tmp_path / name)
    assert (again["jobs"], again.settings, again.notices) == (tables["jobs"], tables.settings, [])
    assert again["demand"] == []


@pytest.mark.parametrize("name", ["plan.xlsx", "plan"])
def test_a_plan_comes_back_as_typed(tmp_path, name):
    problem = data(jobs=[{"job": job, "duration": 1} for job in [*NAMES, "Total"]])
    rows = [{"job": job, "start": 1.125} for job in NAMES[::-1]] + [
        {"job": "Total", "start": 1.125 * len(NAMES), "locked": True}
    ]
    write_plan(
        tmp_path / name, SHOP, {"schedule": rows, "loads": [{"a": 1}]}, [("=Title", None), ("Cost", 3.5)]
    )
    assert read_plan(load(tmp_path / name), read(problem)) == {"schedule": rows, "lots": []}


def test_user_text_is_never_a_formula(tmp_path):
    plan = {"schedule": [{"job": job, "start": 1} for job in NAMES], "=derived": [{"=head": "=2"}]}
    for name in ("plan.xlsx", "plan"):
        write_plan(tmp_path / name, SHOP, plan, [("=1", None), ("=2", "=3")])
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert not [
        cell for sheet in book for row in sheet for cell in row if cell.data_type == "f" or cell.hyperlink
    ]
    for file in (tmp_path / "plan").glob("*.csv"):
        with file.open(encoding="utf-8-sig", newline="") as stream:
            assert not [
                cell for line in csv.reader(stream) for cell in line if cell.startswith(tuple("=+-@"))
            ]


def test_the_template_guides(tmp_path):
    write_problem(tmp_path / "a.xlsx", SHOP, data(), "Which job when.")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert book.sheetnames == ["read me", "settings", "jobs", "demand", "tasks"]
    assert {"Which job when.", "demand"} <= {cell.value for cell in book["read me"]["A"]}
    assert [cell.value for cell in book["settings"]["A"][1:]] == [setting.name for setting in SHOP.settings]
    for table in SHOP.tables:
        sheet = book[table.name]
        assert sheet.freeze_panes == "A2"
        for cell, column in zip(sheet[1], table.columns, strict=True):
            assert cell.value == column.name
            assert column.help in cell.comment.text
    lists = {rule.formula1 for sheet in book for rule in sheet.data_validations.dataValidation}
    assert {'"yes,no"', '"cost,off_time"', "'jobs'!$A$2:$A$1002"} <= lists


def test_a_plan_workbook_opens_on_its_summary_and_offers_locks(tmp_path):
    write_plan(
        tmp_path / "p.xlsx", SHOP, {"loads": [{"a": 1}], "schedule": SCHEDULE}, [("Plan", None), ("Cost", 3)]
    )
    book = openpyxl.load_workbook(tmp_path / "p.xlsx")
    assert book.sheetnames == ["summary", "schedule", "lots", "loads"]
    assert list(book["summary"].values) == [("Plan", None), ("Cost", 3)]
    assert next(book["schedule"].values) == ("job", "start", "start_date", "locked")
    assert list(book["lots"].values) == [("shop", "period", "quantity", "locked")]


def test_plain_tables_in_each_format(tmp_path):
    sheets = {"runs": [{"a": 1}, {"b": float("inf")}], "a/b: " + "c" * 40: [], "RUNS": [{"c": True}]}
    for name in ("s.xlsx", "s.json", "s.csv", "s"):
        write_sheets(tmp_path / name, sheets)
    assert (
        len(openpyxl.load_workbook(tmp_path / "s.xlsx").sheetnames)
        == len(list((tmp_path / "s").glob("*.csv")))
        == 3
    )
    assert json.loads((tmp_path / "s.json").read_text())["runs"] == [{"a": 1}, {"b": None}]
    assert (tmp_path / "s.csv").read_text("utf-8-sig").split() == ["a,b", "1,", ",inf"]
    with pytest.raises(InputError, match=r"\.xlsx"):
        write_sheets(tmp_path / "s.ods", sheets)


def test_a_folder_loses_stale_tables_and_nothing_else(tmp_path):
    (tmp_path / "mine.csv").write_text("mine")
    (tmp_path / "README.txt").write_text("mine")
    write_problem(tmp_path, SHOP, data())
    write_plan(tmp_path, SHOP, {"schedule": SCHEDULE, "loads": [{"a": 1}]}, [])
    before = {path.name for path in tmp_path.iterdir()}
    write_plan(tmp_path, SHOP, {"schedule": SCHEDULE}, [])
    assert before - {path.name for path in tmp_path.iterdir()} == {"loads.csv"}
    assert (tmp_path / "mine.csv").read_text() == (tmp_path / "README.txt").read_text() == "mine"


def test_a_failed_write_leaves_the_old_file(tmp_path):
    write_text(tmp_path / "a.lp", "old")
    with pytest.raises(OSError, match="disk full"), replacing(tmp_path / "a.lp") as draft:
        assert draft.suffix == ".lp"
        draft.write_text("half")
        raise OSError("disk full")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("a.lp", "old")]


def test_a_failed_folder_write_replaces_no_table(tmp_path):
    (tmp_path / "summary.csv").write_text("old")
    (tmp_path / "lots.csv").mkdir()
    with pytest.raises(OSError):
        write_plan(tmp_path, SHOP, {}, [])
    assert {path.name for path in tmp_path.iterdir()} == {"summary.csv", "lots.csv"}
    assert (tmp_path / "summary.csv").read_text() == "old"


@pytest.mark.parametrize("name", ["p.xlsx", "p"])
def test_writing_into_no_folder_is_an_os_error(tmp_path, name):
    with pytest.raises(OSError, match="gone"):
        write_plan(tmp_path / "gone" / name, SHOP, {}, [])


@pytest.mark.parametrize(
    ("output", "source", "cause"),
    [
        ("jobs.csv", "jobs.csv", "is an input"),
        (".", ".", "is an input"),
        ("new.csv", ".", "among the input's tables"),
        (".", "jobs.csv", "holds the input"),
        ("gone/plan.xlsx", ".", "no folder"),
        ("open.xlsx", ".", "open in Excel"),
        ("plain", ".", "is a file"),
    ],
)
def test_a_bad_output_is_refused_beforehand(tmp_path, output, source, cause):
    for name in ("open.xlsx", "~$open.xlsx", "plain"):
        (folder(tmp_path) / name).touch()
    with pytest.raises(InputError, match=cause):
        ensure_writable(tmp_path / output, [tmp_path / source])


def test_a_good_output_passes_and_leaves_no_trace(tmp_path):
    before = set(folder(tmp_path).iterdir())
    for name in ("plan.xlsx", "plan", "report.html"):
        ensure_writable(tmp_path / name, [tmp_path])
    assert set(tmp_path.iterdir()) == before


def test_a_read_only_file_is_not_replaced(tmp_path):
    path = tmp_path / "a.json"
    path.touch(0o444)
    if os.access(path, os.W_OK):
        pytest.skip("this user may write to any file")
    with pytest.raises(InputError, match="read-only"):
        ensure_writable(path, [])
    with pytest.raises(PermissionError):
        write_text(path, "new")
