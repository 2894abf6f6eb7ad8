import shutil
import subprocess
import sys
from datetime import date, timedelta

import pytest

import shopwright
from shopwright.planners import NAMES
from shopwright.tables.reading import load
from tests.tables.shop import CALENDAR, column, fault, faults, read, workbook
from tests.tables.test_awkward_files import AWKWARD

FORMATS = ["xlsx", "xls", "ods"]
RESAVED = ["day-long-time-cell.xlsx", "one-date-lost-format.xlsx", "two-row-header.xlsx"]
TASKS = [["job", "shop", "time"], ["A", "S", 1], [None, "T", 2]]


@pytest.mark.parametrize(("cell", "cause"), [("#REF!", "#REF!"), ("=1+1", "no saved value")])
def test_a_broken_cell_is_not_a_blank(tmp_path, cell, cause):
    found = fault(workbook(tmp_path, jobs=[["job", "duration", "due"], ["A", 1, 2], ["B", 1, cell]]))
    assert (found.sheet, found.row, found.column) == ("jobs", 3, "due")
    assert cause in found.message


def test_broken_cells_that_are_not_read_do_no_harm(tmp_path):
    jobs = [["job", "duration", "remark"], ["A", 1, "#N/A"], ["Total", "=SUM(B2:B2)"]]
    assert column(read(workbook(tmp_path, jobs=jobs, notes=[["=1/0"]])), "jobs", "job") == ["A"]


def test_merged_cells(tmp_path):
    assert column(read(workbook(tmp_path, [("tasks", "A2:A3")], tasks=TASKS)), "tasks", "job") == ["A", "A"]
    jobs = [["job", "duration", "due"], ["A", 1], ["B", 1, 2]]
    assert "merged" in fault(workbook(tmp_path, [("jobs", "B2:C2")], jobs=jobs)).message


def test_an_xlsm_is_read(tmp_path):
    assert column(read(workbook(tmp_path).rename(tmp_path / "a.xlsm")), "jobs", "job") == ["A", "B"]


def test_json_and_dicts_import_no_workbook_library():
    code = (
        "import sys; from shopwright.tables import reading, writing; reading.load({'a': []});"
        "assert not {'python_calamine', 'xlsxwriter', 'xlrd', 'pandas', 'numpy'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.fixture(scope="module")
def resaved(tmp_path_factory):
    office = shutil.which("soffice") or shutil.which("libreoffice")
    if office is None:
        pytest.skip("LibreOffice is not installed")
    root = tmp_path_factory.mktemp("resaved")
    for kind in NAMES:
        shopwright.example(kind).write(root / f"{kind}.xlsx")
    header = ["job", "duration", "due", "splits"]
    rich = [header, ["A", "=2*3", date(2027, 3, 3), False], ["007", timedelta(hours=36), '=""', True]]
    workbook(root, [("tasks", "A2:A3")], jobs=rich, tasks=TASKS).rename(root / "rich.xlsx")
    workbook(root, jobs=[header, ["A", 1, "=1/0"], ["B", 1, "=NA()"]]).rename(root / "errors.xlsx")
    for name in RESAVED:
        shutil.copy(AWKWARD / name, root)
    profile = f"-env:UserInstallation={(root / 'profile').as_uri()}"
    for suffix in FORMATS:
        command = [office, profile, "--headless", "--convert-to", suffix, "--outdir", root / suffix]
        subprocess.run([*command, *root.glob("*.xlsx")], check=True, capture_output=True, timeout=300)
    return lambda name, suffix: root / suffix / f"{name}.{suffix}"


@pytest.mark.parametrize("suffix", FORMATS)
@pytest.mark.parametrize("kind", NAMES)
def test_an_example_resaved_by_libreoffice_is_the_same_problem(resaved, kind, suffix):
    def filled(problem):
        return {name: rows for name, rows in problem.to_dict().items() if rows}

    assert filled(shopwright.read(resaved(kind, suffix))) == filled(shopwright.example(kind))


@pytest.mark.parametrize("suffix", FORMATS)
def test_formulas_dates_and_merges_in_each_format(resaved, suffix):
    tables = read(resaved("rich", suffix), **CALENDAR)
    found = [(row["job"], row["duration"], row["due"], row["splits"]) for row in tables["jobs"]]
    assert found == [("A", 6, 2, False), ("007", 1.5, None, True)]
    assert column(tables, "tasks", "job") == ["A", "A"]


@pytest.mark.parametrize("suffix", FORMATS)
def test_error_cells_in_each_format(resaved, suffix):
    found = faults(resaved("errors", suffix))
    assert [(f.row, f.column, f.value) for f in found] == [(2, "due", "#DIV/0!"), (3, "due", "#N/A")]


@pytest.mark.parametrize("suffix", FORMATS)
def test_a_file_cut_short_is_refused(resaved, tmp_path, suffix):
    whole = resaved("rich", suffix).read_bytes()
    (tmp_path / f"cut.{suffix}").write_bytes(whole[: len(whole) // 2])
    with pytest.raises(shopwright.InputError, match="damaged"):
        load(tmp_path / f"cut.{suffix}")


@pytest.mark.parametrize("suffix", FORMATS)
@pytest.mark.parametrize("name", RESAVED)
def test_an_awkward_file_reads_alike_in_each_format(resaved, name, suffix):
    found = shopwright.read(resaved(name.removesuffix(".xlsx"), suffix))
    assert found.to_dict() == shopwright.read(AWKWARD / name).to_dict()
