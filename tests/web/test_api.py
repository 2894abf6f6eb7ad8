"""The JSON API."""

import io
import re
from pathlib import Path

import openpyxl
import pytest
from pydantic import TypeAdapter

import shopwright
from shopwright.web.models import planners, problems, results
from tests.problems import just_in_time_plan, printers
from tests.web.serving import eventually, hard_problem, messages


@pytest.fixture(scope="module")
def problem(_shared_server):
    return _shared_server.add(printers())


@pytest.fixture(scope="module")
def run(_shared_server, problem):
    return _shared_server.solve(problem)


def test_the_manual_lists_exactly_the_routes_that_are_described(server):
    paths = server.get("/openapi.json")["paths"]
    manual = (Path(__file__).parents[2] / "docs" / "web.md").read_text("utf-8")
    assert set(re.findall(r"^\| `([A-Z]+) (/api[^`?]+)", manual, re.M)) == {
        (method.upper(), path) for path, methods in paths.items() for method in methods
    }


def test_answers_have_the_shapes_that_are_described(server, problem, run):
    edit = server.solve(problem, task="edit", start=just_in_time_plan())
    for model, answer in [
        (list[planners.Planner], server.get("/planners")),
        (problems.Problem, server.get(f"/problems/{problem}")),
        (problems.Review, server.call("PATCH", f"/problems/{problem}", {})),
        (results.View, server.get(f"/runs/{run}/view")),
        (results.View, server.get(f"/runs/{run}/comparison?against={edit}")),
        (results.Verdict, server.call("POST", f"/runs/{run}/check", {"plan": just_in_time_plan()})),
        (results.Verdict, server.call("POST", f"/runs/{run}/check", {"plan": {"runs": [{"mode": "x"}]}})),
    ]:
        TypeAdapter(model).validate_python(answer, extra="forbid")


def test_the_result_is_the_librarys(server, run):
    result = server.get(f"/runs/{run}/result")
    results.Result.model_validate(result)
    assert (result["status"], result["objective"]) == ("optimal", 255)
    assert shopwright.check(printers(), result).costs == result["costs"]


def test_a_run_keeps_its_tables_when_the_problem_changes(server):
    problem = server.add(printers())
    first = server.solve(problem)
    server.call("PATCH", f"/problems/{problem}", {"tables": {"periods": printers(20)["periods"]}})
    infeasible = server.get(f"/runs/{server.solve(problem)}/view")
    assert infeasible["headline"] == "No plan exists."
    assert "Period 1" in infeasible["sentences"][0]
    assert server.get(f"/runs/{server.solve(problem, tables_of=first)}")["outcome"] == "Cost 255"


def test_the_start_of_an_earlier_plan_is_frozen(server, problem):
    edit = server.solve(problem, task="edit", start=just_in_time_plan())
    assert server.get(f"/runs/{server.solve(problem, start=edit)}")["outcome"] == "Cost 255"
    assert (
        server.get(f"/runs/{server.solve(problem, {'freeze_until': 2}, start=edit)}")["outcome"] == "Cost 280"
    )


def test_a_broken_rule_points_at_the_row_as_it_was_sent(server):
    tables = {"settings": {"problem": "jit"}, "jobs": [{"job": "a", "duration": 2, "due": 2, "release": 1}]}
    run = server.solve(
        server.add(tables), task="edit", start={"schedule": [{"job": "a", "start": 1, "end": 3}]}
    )
    verdict = server.call(
        "POST", f"/runs/{run}/check", {"plan": {"schedule": [{}, {"job": "a", "start": 0, "end": 2}]}}
    )
    assert [(each["table"], each["index"]) for each in verdict["violations"]] == [("schedule", 1)]


def test_a_sweep_has_its_result_workbook_and_report(server, problem):
    vary = ["items[item=drum].holding_cost=2,4", "modes.setup_cost=30,40"]
    sweep = server.solve(problem, {"vary": vary, "grid": True}, task="sweep")
    study = results.Study.model_validate(server.get(f"/runs/{sweep}/result"))
    assert [each["objective"] for each in study.runs] == [260, 270, 270, 280]
    workbook = openpyxl.load_workbook(io.BytesIO(server.api.get(f"/runs/{sweep}/workbook").content))
    assert workbook["runs"].max_row == 5
    assert "Cost against modes.setup_cost" in server.api.get(f"/runs/{sweep}/report").text


@pytest.mark.parametrize(
    ("order", "reason"),
    [
        ({"options": {"time_limit": 0}}, "seconds above 0"),
        ({"options": {"time_limt": 5}}, "time_limt"),
        ({"options": {"method": "magic"}}, "no method called magic"),
        ({"options": {"freeze_until": 2}}, "freezing needs a start"),
        ({"task": "sweep", "options": {"vary": ["items.holding_cots=1"]}}, "Did you mean holding_cost?"),
        ({"task": "edit", "start": {"runs": []}}, "drum"),
        ({"start": {"runs": [{"mode": "open", "period": 1, "quantity": "many"}]}}, "many"),
    ],
)
def test_a_bad_order_is_refused_before_it_is_queued(server, problem, order, reason):
    before = server.get("/runs")
    response = server.api.post("/runs", json={"problem": problem} | order)
    assert response.status_code == 422
    assert reason in messages(response)
    assert len(server.get("/runs")) == len(before)


def test_a_problem_with_errors_is_kept_and_downloaded_but_not_solved(server):
    problem = server.add(printers(capacity="plenty"))
    errors = server.get(f"/problems/{problem}")["errors"]
    assert [(each["sheet"], each["row"], each["column"]) for each in errors] == [
        ("periods", 1, "capacity"),
        ("periods", 2, "capacity"),
    ]
    assert server.api.post("/runs", json={"problem": problem}).json()["errors"] == errors
    workbook = openpyxl.load_workbook(io.BytesIO(server.api.get(f"/problems/{problem}/workbook").content))
    assert workbook["periods"]["B2"].value == "plenty"


def test_a_full_queue_refuses_until_there_is_room(server, problem):
    running = server.start(server.add(hard_problem()))
    eventually(lambda: server.get(f"/runs/{running}")["state"] == "running")
    waiting = [server.start(problem) for _ in range(3)]
    assert [server.get(f"/runs/{run}")["ahead"] for run in waiting] == [1, 2, 3]
    assert server.api.get(f"/runs/{waiting[0]}/result").status_code == 409

    refused = server.api.post("/runs", json={"problem": problem})
    assert (refused.status_code, "Retry-After" in refused.headers) == (429, True)
    assert "queue is full" in messages(refused)

    assert server.call("POST", f"/runs/{waiting[0]}/stop")["state"] == "cancelled"
    last = server.start(problem)
    server.call("DELETE", f"/runs/{running}")
    assert server.end_of(last)["status"] == "optimal"


def test_runs_are_searched_paged_and_deleted_with_their_problem(server):
    problem = server.add(printers(), "Überholung")
    runs = [server.solve(problem, task="edit", start=just_in_time_plan()) for _ in range(3)]
    assert server.get(f"/problems/{server.add(printers(), 'Überholung')}")["name"] == "Überholung (2)"
    assert [each["id"] for each in server.get(f"/runs?search=ÜBERHOL&before={runs[2]}&limit=1")] == [runs[1]]
    server.call("DELETE", f"/problems/{problem}")
    assert server.get(f"/runs?problem={problem}") == []
    assert server.api.get(f"/runs/{runs[0]}/view").status_code == 404
