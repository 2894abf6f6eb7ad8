import json
import tempfile
from pathlib import Path

import openpyxl
import pytest

from shopwright.tables import writing
from tests.problems import printers


def test_json_is_one_object_with_the_contracts_keys(run):
    result = json.loads(run("solve plant.json --json").stdout)
    head = {
        "format": 1,
        "problem": "disassembly",
        "status": "optimal",
        "objective": 255,
        "bound": 255,
        "gap": 0,
    }
    assert result.items() >= head.items()
    assert sum(result["costs"].values()) == 255
    assert result["plan"]["runs"][0]["quantity"] == 10


def test_the_summary_says_what_was_proven(run):
    said = run("solve plant.json").stdout
    assert "Proven optimal" in said
    assert "Cost 255" in said


def test_a_workbook_edited_by_the_user_is_priced_again(run):
    run("solve plant.json -o plan.xlsx")
    assert json.loads(run("check plant.json plan.xlsx --json").stdout)["objective"] == 255
    book = openpyxl.load_workbook("plan.xlsx")
    column = [cell.value for cell in book["runs"][1]].index("quantity") + 1
    book["runs"].cell(2, column).value = 9
    book.save("plan.xlsx")
    verdict = json.loads(run("check plant.json plan.xlsx --json", code=1).stdout)
    assert not verdict["feasible"]
    assert "drum" in verdict["violations"][0]["message"]


def test_bad_data_gets_all_its_errors_and_nothing_is_written(run):
    data = printers(capacity=-1)
    data["demand"][0]["item"] = "drun"
    Path("bad.json").write_text(json.dumps(data))
    outcome = run("solve bad.json -o plan.xlsx --report report.html --json", code=2)
    places = {
        (error["sheet"], error["row"], error["column"]) for error in json.loads(outcome.stdout)["errors"]
    }
    assert places == {("demand", 1, "item"), ("periods", 1, "capacity"), ("periods", 2, "capacity")}
    assert "drum" in outcome.stderr
    assert not list(Path().glob("plan.*")) + list(Path().glob("report.*"))


def test_an_infeasible_problem_exits_3_and_spares_an_earlier_plan(run):
    Path("tight.json").write_text(json.dumps(printers(capacity=40)))
    Path("plan.xlsx").write_text("last week")
    assert "period 1" in run("solve tight.json -o plan.xlsx", code=3).stdout.lower()
    assert Path("plan.xlsx").read_text() == "last week"


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("solve missing.xlsx", "missing.xlsx"),
        ("solve plant.json -o plant.json", "plant.json"),
        ("solve plant.json -o nowhere/plan.xlsx", "nowhere"),
        ("solve plant.json -o plan.pdf", ".xlsx"),
        ("solve plant.json --report report.xlsx", ".html"),
        ("solve plant.json --set partial", "KEY=VALUE"),
        ("solve plant.json --set partail=no", "partial"),
        ("solve plant.json --method nsga2", "auto"),
        ("solve plant.json --pick 1", "front"),
        ("solve plant.json --time-limit 0", "time limit"),
        ("new disasembly x.xlsx", "Did you mean disassembly"),
        ("new disassembly plant.json", "--force"),
        ("generate disassembly x.json --period 3", "Did you mean periods"),
        ("export plant.json model.txt", ".mps"),
        ("pick pumps.json mine.json 1", "not a saved result"),
    ],
)
def test_a_slip_is_named_before_any_solve(run, line, words):
    assert words in run(line, code=2).stderr


def test_a_plan_that_cannot_be_written_is_kept_elsewhere(run, tmp_path, monkeypatch):
    write_plan = writing.write_plan

    def full_disk(path, *content):
        if path == Path("plan.xlsx"):
            raise OSError(28, "No space left on device")
        write_plan(path, *content)

    monkeypatch.setattr(writing, "write_plan", full_disk)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    said = run("solve plant.json -o plan.xlsx", code=2).stderr
    kept = Path(said.split("Kept it as ")[1].strip()).relative_to(tmp_path)
    assert "No space left" in said
    assert "Cost 255" in run(f"check plant.json {kept}").stdout


def test_generate_takes_sizes_and_a_seed(run):
    for name, seed in (("a", 1), ("b", 1), ("c", 2)):
        run(f"generate disassembly {name}.json --periods 4 --seed {seed}")
    a, b, c = (json.loads(Path(f"{name}.json").read_text()) for name in "abc")
    assert a == b != c
    assert len(a["periods"]) == 4
    assert "--periods" in run("generate disassembly").stdout


def test_a_point_is_picked_at_the_solve_or_afterwards(run):
    assert json.loads(run("solve pumps.json --pick cost -o front.json --json").stdout)["figures"]["cost"] == 5
    picked = json.loads(run("pick pumps.json front.json reliability --json").stdout)
    assert picked["plan"]["design"][0]["count"] == 3


def test_replanning_lists_what_moved(run):
    result = json.loads(run("solve plant.json --start mine.json --json").stdout)
    assert (result["objective"], bool(result["moved"])) == (255, True)
    frozen = json.loads(run("solve plant.json --start mine.json --freeze-until 2 --json").stdout)
    assert (frozen["objective"], frozen["status"], frozen["moved"]) == (280, "optimal", [])


def test_sweep_prints_runs_and_writes_a_table_and_a_report(run):
    outcome = run("sweep plant.json --vary periods.capacity=-60%,-20%,0% --json -o runs.csv --report s.html")
    runs = json.loads(outcome.stdout)["runs"]
    assert [(each["changes"], each["objective"]) for each in runs] == [
        ({"periods.capacity": "-60%"}, None),
        ({"periods.capacity": "-20%"}, 280),
        ({"periods.capacity": "0%"}, 255),
    ]
    assert len(Path("runs.csv").read_text(encoding="utf-8").splitlines()) == 4
    assert "What matters most" in Path("s.html").read_text(encoding="utf-8")


def test_compare_sets_a_plan_beside_the_optimised_one(run):
    assert "optimised is 25 (8.9%) better than mine" in run("compare plant.json mine.json").stdout


def test_many_files_get_a_plan_each_and_a_bad_one_is_a_row(run):
    outcome = run("solve plant.json pumps.json missing.json -o plans --json", code=2)
    assert [each["status"] for each in json.loads(outcome.stdout)["runs"]] == ["optimal", "optimal", "error"]
    run("check plant.json plans/plant.plan.xlsx")
    run("check pumps.json plans/pumps.plan.xlsx")
