import json
import zipfile
from pathlib import Path

import openpyxl
import pytest

from shopwright.tables import limits
from shopwright.tables.writing import write_problem
from tests.tables.shop import SHOP, column, data, fault, faults, read, workbook

MANY = data(jobs=[{"job": f"J{n}", "duration": 1} for n in range(200)])


@pytest.mark.parametrize("name", ["a.xlsx", "a.json", "a"])
@pytest.mark.parametrize(
    ("limit", "value", "cause"),
    [("MOST_ROWS", 100, "100 rows"), ("MOST_CELLS", 300, "300 cells"), ("MOST_FILE_BYTES", 1_000, "MB")],
)
def test_each_format_keeps_each_limit(tmp_path, monkeypatch, name, limit, value, cause):
    write_problem(tmp_path / name, SHOP, MANY)
    monkeypatch.setattr(limits, limit, value)
    assert cause in faults(tmp_path / name)[0].message


def test_the_unpacked_size_counts_each_use_of_a_shared_text(tmp_path, monkeypatch):
    write_problem(tmp_path / "a.xlsx", SHOP, data(jobs=[{"job": "A" * 20_000, "duration": 1}] * 100))
    for most in (10_000, 1_000_000):
        monkeypatch.setattr(limits, "MOST_UNPACKED_BYTES", most)
        assert "unpacked size" in fault(tmp_path / "a.xlsx").message


def test_a_stray_far_cell_is_refused_only_where_it_matters(tmp_path):
    def changed(sheet, **cell):
        path = workbook(tmp_path, notes=[["x"]])
        book = openpyxl.load_workbook(path)
        for name, value in cell.items():
            setattr(book[sheet]["XFD1000000"], name, value)
        book.save(path)
        return path

    assert "stray cells" in fault(changed("jobs", value=1)).message
    assert column(read(changed("jobs", number_format="0.0")), "jobs", "job") == ["A", "B"]
    assert column(read(changed("notes", value=1)), "jobs", "job") == ["A", "B"]


def test_repeats_in_an_ods_are_counted_before_they_are_unpacked(tmp_path):
    cell = (
        '<table:table-cell table:number-columns-repeated="9000" office:value-type="float" office:value="1"/>'
    )
    row = f'<table:table-row table:number-rows-repeated="900000">{cell}</table:table-row>'
    with zipfile.ZipFile(tmp_path / "a.ods", "w") as archive:
        archive.writestr("content.xml", f'<table:table table:name="jobs">{row}</table:table>')
    assert "cells" in fault(tmp_path / "a.ods").message


def test_nesting_counts_no_brackets_inside_text(tmp_path):
    path = tmp_path / "a.json"
    path.write_text('{"a":' * 33 + "1" + "}" * 33)
    assert "nesting" in fault(path).message
    path.write_text("[" * 100_000)
    assert "nesting" in fault(path).message
    about = '\\"' + "[" * 100
    path.write_text(json.dumps(data(settings={"about": about})))
    assert read(path).settings["about"] == about


def test_periods_and_text_have_limits():
    assert "10,000" in fault(data(demand=[{"job": "A", "period": 202703, "quantity": 1}])).message
    assert "characters" in fault(data(jobs=[{"job": "A" * 40_000, "duration": 1}])).message


def test_the_manual_states_every_limit():
    manual = (Path(__file__).parents[2] / "docs" / "input.md").read_text(encoding="utf-8")
    for name, value in vars(limits).items():
        if name.startswith("MOST_"):
            assert (f"{value // 10**6} MB" if name.endswith("BYTES") else f"{value:,}") in manual, name
