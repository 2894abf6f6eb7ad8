"""Sheets dressed for people: headers of several rows, units, subtotals and formulas."""

import pytest
import xlsxwriter

import shopwright
from shopwright.tables.reading import load
from tests.tables.shop import column, data, fault, folder, read, workbook
from tests.tables.works import said


@pytest.mark.parametrize(
    "header",
    [
        "job,duration,Money,\n,,holding_cost,salvage",
        "job,duration,Costs,\n,,holding,salvage",
        "job,duration,,\n,,holding_cost,salvage",
        "job,Figures,,\n,duration,holding_cost,salvage",
        ",Time,Money,\njob,duration,holding_cost,salvage",
        "job,duration,holding,salvage\n,h,cost,",
        "job,duration,Money,\n,,holding_cost,salvage\n,h,€/h,€",
    ],
)
def test_a_header_of_several_rows(tmp_path, header):
    (job,) = read(folder(tmp_path, jobs=f"{header}\nA,2,3,4"))["jobs"]
    assert (job["job"], job["duration"], job["holding_cost"], job["salvage"]) == ("A", 2, 3, 4)


@pytest.mark.parametrize(("labels", "merge"), [([1, 2], ["A1:A2", "B1:C1"]), (["Week 1", "Week 2"], [])])
def test_a_grid_under_a_header_of_two_rows(tmp_path, labels, merge):
    lines = [["job", "Quantity"], [None, *labels], ["A", 5, 6]]
    tables = read(workbook(tmp_path, [("demand", cells) for cells in merge], demand=lines))
    assert [tuple(row.values()) for row in tables["demand"]] == [("A", 1, 5), ("A", 2, 6)]


def test_a_first_row_without_its_name_is_no_header(tmp_path):
    assert fault(folder(tmp_path, jobs="job,duration\n,2\nB,3")).row == 2


@pytest.mark.parametrize(
    "rows",
    [
        "A,S,3\nA,T,4\nA,Total,7\nB,S,2\nB,Total,2",
        "A,S,3\nA,T,4\nA Total,,7\nB,S,2\nB Total,,2\nGrand Total,,9",
        "A,S,3\nA,T,4\nA Ergebnis,,7\nB,S,2\nB Ergebnis,,2\nGesamtergebnis,,9",
        "Grand Total,,9\nA Total,,7\nA,S,3\nA,T,4\nB Total,,2\nB,S,2",
        "A,S,3\nA,T,4\n,Subtotal,7\nB,S,2\n,Subtotal,2\n,Total,9",
        "A,S,3\nA,T,4\nB,S,2\nTotal B,,2",
    ],
)
def test_subtotals(tmp_path, rows):
    tables = read(folder(tmp_path, tasks="job,shop,time\n" + rows))
    assert column(tables, "tasks", "time") == [3, 4, 2] and "read as data" not in said(tables)


def test_a_shop_called_total_stays(tmp_path):
    tables = read(folder(tmp_path, tasks="job,shop,time\nA,S,3\nA,Total,5\nB,S,1\nB,Total care,1"))
    assert len(tables["tasks"]) == 4 and "read as data" in said(tables)


def test_two_columns_of_one_name_merge_unless_their_units_differ():
    def source(one, other):
        return data(jobs=[{"job": "A", "duration": 1, one: 2}, {"job": "B", "duration": 1, other: 3}])

    assert column(read(source("salvage (€)", "Salvage (EUR)")), "jobs", "salvage") == [2, 3]
    assert "one unit" in fault(source("salvage (€)", "salvage ($)")).message
    assert "one unit" in fault(source("holding_cost (€/day)", "holding_cost (€ per week)")).message


def test_the_notice_says_which_of_two_columns_was_taken(tmp_path):
    tables = read(folder(tmp_path, jobs="job,duration (old),duration new\nA,1,2"))
    assert 'duration is read from "duration (old)"' in said(tables)


@pytest.mark.parametrize(
    ("units", "named"),
    [
        ({"time": "min", "capacity": "min/week", "holding_cost": "€/week", "cost": "EUR"}, ()),
        ({"time": "min", "capacity": "h"}, ("minutes", "hours")),
        ({"holding_cost": "€ per year"}, ("year", "week")),
        ({"holding_cost": "€/week", "cost": "k€"}, ("kEUR", "says EUR")),
    ],
)
def test_units_must_agree_with_the_period_and_with_each_other(units, named):
    def dressed(**row):
        return [{f"{name} ({units[name]})" if name in units else name: cell for name, cell in row.items()}]

    source = {
        "settings": {"problem": "disassembly", "time_unit": "week"},
        "items": [*dressed(item="Printer", purchase_cost=1, holding_cost=1), {"item": "Drum"}],
        "structure": dressed(parent="Printer", child="Drum", time=2, cost=1),
        "periods": dressed(period=1, capacity=40),
        "demand": dressed(item="Drum", period=1, quantity=1),
    }
    notices = [notice for notice in shopwright.read(source).notices if "header says" in notice]
    assert len(notices) == bool(named) and all(word in notices[0] for word in named)


def test_a_zero_among_a_script_s_results_counts_only_if_it_can_be_believed(tmp_path):
    def with_formulas(*formulas):
        with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
            sheet = book.add_worksheet("jobs")
            sheet.write_row(0, 0, ["job", "duration", "due"])
            for row, (formula, value) in enumerate(formulas, 1):
                sheet.write_row(row, 0, [f"J{row}", 1])
                sheet.write_formula(row, 2, formula, None, value)
        return tmp_path / "a.xlsx"

    double, lookup = ("=B2*2", 2), ("=IF(B2>1,5,0)", 0)
    assert column(read(with_formulas(double, ("=MAX(0,$B$3-C2)", 0))), "jobs", "due") == [2, 0]
    assert column(read(with_formulas(double, double, lookup)), "jobs", "due") == [2, 2, 0]
    for formulas in ([("=B2*2", 0)], [double, double, ("=B4*2", 0)], [double, lookup]):
        assert "no saved value" in fault(with_formulas(*formulas)).message


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        ("<!DOCTYPE html><table>".encode("utf-16"), "HTML"),
        (b"MIME-Version: 1.0\n", "HTML"),
        (b'<?xml version="1.0"?><Workbook>', "XML"),
        (b"job\tduration\r\nA\t1\r\n", "plain text"),
    ],
)
def test_an_export_named_like_a_workbook_says_what_it_is(tmp_path, content, kind):
    (tmp_path / "export.xls").write_bytes(content)
    with pytest.raises(shopwright.InputError, match=rf"{kind}.*save it as \.xlsx"):
        load(tmp_path / "export.xls")
