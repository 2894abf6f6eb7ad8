"""What each release wrote still opens, whole, and what it offered is still there."""

import json
import shutil
import sqlite3
from pathlib import Path

import pytest

import shopwright
from shopwright._library.result import load_result
from tests.releases.save import PROBLEMS, VARY
from tests.releases.surface import surface
from tests.support import solved
from tests.web.serving import Server

RELEASES = sorted(file.parent for file in Path(__file__).parent.glob("*/surface.json"))
pytestmark = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)
every_problem = pytest.mark.parametrize("name", PROBLEMS)


def saved(release, name):
    return json.loads((release / f"{name}.json").read_text("utf-8"))


def filled(data):
    """A workbook has a sheet for each table, empty or not."""
    return {name: rows for name, rows in data.items() if rows}


def test_every_name_flag_and_route_is_still_there(release):
    now = surface()
    assert [
        name
        for name, was in saved(release, "surface").items()
        if name not in now or now[name][: len(was)] != was
    ] == []


@every_problem
@pytest.mark.parametrize("suffix", ["xlsx", "json"])
def test_a_problem_reads_the_same_and_its_plan_costs_the_same(release, name, suffix):
    problem, result = shopwright.read(release / f"{name}.{suffix}"), saved(release, f"{name}.plan")
    assert (filled(problem.to_dict()), problem.notices) == (filled(saved(release, name)), [])
    verdict = shopwright.check(problem, release / f"{name}.plan.{suffix}")
    assert verdict.feasible
    assert verdict.objective == pytest.approx(result["objective"], rel=1e-9)
    assert verdict.costs == pytest.approx(result["costs"], rel=1e-9)


@every_problem
def test_a_result_opens_whole_and_can_be_reported(release, name, tmp_path):
    result = load_result(shopwright.read(release / f"{name}.xlsx"), release / f"{name}.plan.json")
    assert result.to_dict() == saved(release, f"{name}.plan")
    shopwright.Result(**vars(result) | {"alternatives": []}).write(tmp_path / "report.html")
    result.write(tmp_path / "plan.xlsx")
    assert shopwright.check(result.problem, tmp_path / "plan.xlsx").feasible


@pytest.mark.parametrize("name", [name for name in PROBLEMS if name != "front"])
def test_a_replan_from_a_released_plan_has_its_tables_and_columns(release, name):
    before = saved(release, f"{name}.plan")
    result = solved(release / f"{name}.xlsx", 0.2, start=release / f"{name}.plan.xlsx")
    assert result.problem._goal.sign * (result.objective - before["objective"]) <= 1e-9 * abs(
        result.objective
    )
    assert list(result.costs) == list(before["costs"])
    for table, rows in before["plan"].items():
        assert not rows or not result.plan[table] or set(rows[0]) <= set(result.plan[table][0])


def test_every_point_of_a_front_can_be_picked(release):
    front = load_result(shopwright.read(release / "front.xlsx"), release / "front.plan.json")
    for number, point in enumerate(front.front, 1):
        figures = front.pick(number).figures
        assert all(figures[name] == pytest.approx(point[name]) for name in point.keys() - {"plan"})


def test_a_sweep_resumes_from_its_store(release, tmp_path):
    shutil.copytree(release / "store", tmp_path / "store")
    study = shopwright.sweep(release / "disassembly.xlsx", VARY, store=tmp_path / "store")
    assert [run.get("reused") for run in (study.base, *study.runs)] == [True] * 3
    assert shopwright.check(study.result(0).problem, study.result(0)).objective == study.runs[0]["objective"]


def test_the_web_database_opens_with_all_its_runs(release, tmp_path):
    shutil.copy(release / "web.sqlite", tmp_path / "shopwright.sqlite")
    before = sqlite3.connect(f"{(release / 'web.sqlite').as_uri()}?immutable=1", uri=True)
    with Server(tmp_path) as server:
        for number, tables in before.execute("SELECT id, tables FROM problems"):
            problem = server.get(f"/problems/{number}")
            assert not problem["errors"]
            assert shopwright.read(problem["tables"]).to_dict() == json.loads(tables)
        for run, body in before.execute("SELECT run, body FROM documents WHERE name = 'result'"):
            assert server.get(f"/runs/{run}")["state"] == "finished"
            assert server.get(f"/runs/{run}/result") == json.loads(body)
            assert server.get(f"/runs/{run}/view")["charts"]
            assert server.api.get(f"/runs/{run}/workbook").is_success
