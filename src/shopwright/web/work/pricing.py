"""What an edited plan costs, beside the plan that it was made from."""

from shopwright._library.checking import read_plan, verdict_json
from shopwright._library.presenting import tidy
from shopwright._library.result import Result
from shopwright.engine.goal import Objective
from shopwright.engine.verdict import Verdict
from shopwright.report.units import time_units, with_unit
from shopwright.report.words import label, show_amounts, show_change, show_value
from shopwright.tables.block import is_empty
from shopwright.tables.faults import InputError
from shopwright.tables.schema import LOCKED, Plan, Row, Table
from shopwright.web.encoding import refusal, to_json
from shopwright.web.store import Store
from shopwright.web.work.results import result_of


def check(store: Store, number: int, plan: Plan) -> str:
    result = result_of(store, number)
    try:
        typed = read_plan(result.problem, plan)
    except InputError as error:
        return to_json(unread(result, error))
    return to_json(judged(result, plan, typed))


def unread(result: Result, error: InputError) -> Row:
    return verdict_json(result.problem, None) | refusal(error) | {"feasible": False, "lines": []}


def judged(result: Result, sent: Plan, typed: Plan) -> Row:
    verdict = result.problem._planner.check(result.problem._model, typed)
    answer = verdict_json(result.problem, verdict)
    places = {
        table.name: filled(table, sent.get(table.name, [])) for table in result.problem._planner.schema.plan
    }
    answer["violations"] = [
        each | {"index": places.get(each["table"], {}).get(each["index"])} for each in answer["violations"]
    ]
    return answer | refusal(None) | {"lines": _lines(result, verdict)}


def filled(table: Table, rows: list[Row]) -> dict[int, int]:
    """Where each row that the checker saw stands among those sent, for the reader skips blank ones."""
    names = [*table.by_name, LOCKED.name]
    return dict(
        enumerate(at for at, row in enumerate(rows) if not is_empty([row.get(name) for name in names]))
    )


def _lines(result: Result, verdict: Verdict) -> list[Row]:
    goal = result.problem._goal
    objectives = {each.name: each for each in (goal.objective, *goal.front)}
    now = {goal.objective.name: verdict.objective} | verdict.costs | verdict.figures
    before = {goal.objective.name: result.objective} | result.costs | result.figures
    units = time_units(result.problem._tables)
    shown = {
        name: with_unit(show_value(objectives.get(name, Objective(name)), value), units.get(name))
        for name, value in now.items()
    }
    shown |= zip(verdict.costs, show_amounts(list(verdict.costs.values())), strict=True)
    return [
        {
            "label": label(name),
            "value": shown[name],
            "change": "" if (old := before.get(name)) is None else show_change(tidy(value - old)),
        }
        for name, value in now.items()
    ]
