"""A stored run as the library's objects again."""

import dataclasses
from functools import lru_cache

from shopwright._library.checking import read_plan
from shopwright._library.presenting import tidy, with_plan
from shopwright._library.problem import Problem
from shopwright._library.replanning import _unmarked, with_lock_marks
from shopwright._library.result import Result, restore
from shopwright.report import summary
from shopwright.report.words import label, show_value
from shopwright.tables.faults import Fault, InputError
from shopwright.tables.schema import Plan, Row
from shopwright.tables.wording import counted
from shopwright.web.encoding import to_json
from shopwright.web.errors import NotReadyError
from shopwright.web.store import ACTIVE, Store
from shopwright.web.work.problems import read_as


@lru_cache(maxsize=4)  # a run's tables never change, and its number is never used again
def problem_of(store: Store, number: int) -> Problem:
    return read_as(store.runs.get(number)["kind"], store.runs.document(number, "tables"))


def ended(store: Store, number: int) -> Row:
    run = store.runs.get(number)
    if run["state"] in ACTIVE:
        raise NotReadyError(f"Run {number} has not ended. Wait for it, or stop it.")
    if run["state"] == "cancelled":
        raise NotReadyError(f"Run {number} was cancelled before it began.")
    return run


def result_of(store: Store, number: int) -> Result:
    run = ended(store, number)
    if run["task"] == "sweep":
        raise InputError(f"Run {number} is a sweep, and has no plan of its own.")
    result = _as_solved(store, number, run["state"])
    return result if run["point"] in (None, result.point) else result.pick(run["point"])


def as_json(store: Store, number: int) -> str:
    if ended(store, number)["task"] == "sweep":
        nothing = {"format": 1, "runs": [], "base": None, "interrupted": True}
        return to_json(store.runs.document(number, "result") or nothing)
    return to_json(result_of(store, number).to_dict())


def pick(store: Store, number: int, point: int | str) -> None:
    store.runs.change(number, {"point": result_of(store, number).pick(point).point})


def priced(result: Result, plan: Plan) -> Result:
    """`result` with a plan that no solve handed over. It is checked like any other."""
    problem = result.problem
    typed = read_plan(problem, plan)
    verdict = problem._planner.check(problem._model, typed)
    if not verdict.feasible:
        raise InputError([Fault(violation.message) for violation in verdict.violations])
    bare = {name: [_unmarked(row) for row in rows] for name, rows in typed.items()}
    shown = with_plan(dataclasses.replace(result, status="feasible"), bare, verdict)
    marked = with_lock_marks(problem._planner.schema, shown.plan or {}, typed)
    return dataclasses.replace(Result(**vars(shown)), plan=marked)


def in_brief(result: Result) -> Row:
    """What a list of runs shows."""
    if result.front:
        outcome = f"Front of {counted(len(result.front), 'point')}"
    elif result.objective is not None:
        objective = result.problem._goal.objective
        outcome = f"{label(objective.name)} {show_value(objective, result.objective)}"
    else:
        outcome = summary.headline(result).rstrip(".") if result.status == "infeasible" else "No plan found"
    return {"status": result.status, "outcome": outcome, "point": result.point}


@lru_cache(maxsize=2)
def _as_solved(store: Store, number: int, state: str) -> Result:
    problem = problem_of(store, number)
    if saved := store.runs.document(number, "result"):
        return restore(problem, saved)
    best = store.runs.document(number, "best") or {}
    progress = store.runs.document(number, "progress") or {}
    options = store.runs.get(number)["options"]
    cut_off = Result(
        problem,
        "no_plan",
        bound=None if progress.get("bound") is None else tidy(progress["bound"]),
        seconds=progress.get("seconds", 0.0),
        notices=problem.notices,
        method=options["method"],
        seed=options["seed"],
        interrupted=True,
        history=best.get("history", []),
        alternatives=[],
    )
    return priced(cut_off, best["plan"]) if best else cut_off
