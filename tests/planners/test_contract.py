"""What every planner promises, shown on its examples."""

import json
from dataclasses import replace
from functools import cache

import pytest

import shopwright
from shopwright._library.checking import read_plan
from shopwright.engine.choice import choose
from shopwright.planners import NAMES, planner_named
from shopwright.tables.schema import Column, Kind
from tests.support import solved

EXAMPLES = [(kind, name) for kind in NAMES for name in planner_named(kind).examples]
every_example = pytest.mark.parametrize(("kind", "name"), EXAMPLES)
every_planner = pytest.mark.parametrize("kind", NAMES)


@cache
def result_of(kind, name=None):
    return solved(shopwright.example(kind, name or planner_named(kind).examples[0]), 2, threads=2)


@every_example
def test_an_example_says_where_it_is_from_and_raises_no_notice(kind, name, tmp_path):
    problem = shopwright.example(kind, name)
    problem.write(tmp_path / "example.xlsx")
    assert problem.to_dict()["settings"]["about"]
    assert shopwright.read(tmp_path / "example.xlsx").notices == []


@every_planner
@pytest.mark.parametrize("file", ["plan.xlsx", "plan.json", "plan"])
def test_a_written_plan_is_priced_as_it_was_solved(kind, file, tmp_path):
    result = result_of(kind)
    result.write(tmp_path / file)
    verdict = shopwright.check(result.problem, tmp_path / file)
    assert verdict.feasible
    assert verdict.objective == pytest.approx(result.objective)
    assert verdict.costs == pytest.approx(result.costs)


@every_planner
def test_a_result_has_a_bound_or_a_front_and_is_strict_json(kind):
    result = result_of(kind)
    assert result.front or result.bound is not None
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["plan"] == result.plan


@every_planner
def test_the_report_draws_every_chart_offline(kind, page, tmp_path):
    result = result_of(kind)
    shopwright.Result(**vars(result) | {"alternatives": []}).write(tmp_path / "report.html")
    page.goto((tmp_path / "report.html").as_uri())
    page.wait_for_selector("body:not([data-drawing])", timeout=120_000)
    assert page.locator("figure .plot-container").count() == page.locator("figure").count() >= 2


@every_planner
def test_a_start_is_never_made_worse(kind):
    result = result_of(kind)
    again = solved(result.problem, 0.2, start=result, seed=1)
    if not result.front:
        assert result.problem._goal.sign * (again.objective - result.objective) <= 1e-9
    assert again.moved is not None


@every_planner
def test_frozen_and_locked_decisions_stand(kind):
    problem, schema = result_of(kind).problem, planner_named(kind).schema
    plan = read_plan(problem, result_of(kind))
    table = next(table for table in schema.plan if plan[table.name])
    locked = dict(plan[table.name][-1])
    plan[table.name][-1]["locked"] = True
    clocks = sorted({row[table.clock] for row in plan[table.name]}) if table.clock else [None]
    until = clocks[len(clocks) // 2]
    result = solved(problem, 1, start=plan, freeze_until=until, seed=3, threads=2)
    new = read_plan(problem, result)
    assert shopwright.check(problem, new).feasible
    assert locked | {"locked": True} in new[table.name]
    for each in schema.plan if until is not None else []:
        moved = [change for change in result.moved if change["table"] == each.name and each.clock]
        cells = [
            change["where"] | side for change in moved for side in (change["before"], change["after"]) if side
        ]
        assert all(row[each.clock] >= until for row in cells)


@every_planner
def test_a_generated_problem_depends_on_its_seed_alone(kind):
    first, again, other = (shopwright.generate(kind, seed=seed).to_dict() for seed in (1, 1, 2))
    assert first == again != other
    assert "generated" in first["settings"]["about"].lower()


@every_planner
def test_the_model_is_exported(kind, tmp_path):
    shopwright.export(shopwright.example(kind), tmp_path / "model.mps")
    assert (tmp_path / "model.mps").read_text().rstrip().endswith("ENDATA")


@every_planner
def test_every_tuned_method_honours_or_yields_each_column(kind):
    planner = planner_named(kind)
    for method in planner.methods.values():
        assert [(table, column.name) for table, column in method.coverage.undeclared(planner.schema)] == []
    tuned = planner.methods["auto"].coverage
    assert planner.general or not (tuned.yields or tuned.relaxes)


def test_a_column_that_no_method_declares_is_found_and_keeps_the_tuned_path_off():
    problem = shopwright.example("disassembly", "published")
    planner, tables, colour = problem._planner, problem._tables, Column("colour", Kind.TEXT, "", None)
    items = replace(tables.schema.table("items"), columns=(*tables.schema.table("items").columns, colour))
    planner = replace(planner, schema=replace(planner.schema, tables=(items,)))
    assert planner.methods["auto"].coverage.undeclared(planner.schema) == [("items", colour)]
    assert choose(planner, "auto", tables) is not planner.general
    tables["items"][0]["colour"] = "red"
    assert choose(planner, "auto", tables) is planner.general
