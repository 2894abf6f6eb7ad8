"""Checks a new run before it is queued, so that bad input is refused at once and not an hour later."""

from shopwright._library.checking import read_plan
from shopwright._library.options import Options
from shopwright._library.presenting import with_dates
from shopwright._library.problem import Problem
from shopwright._library.replanning import freeze_point, read_start
from shopwright._library.result import Result
from shopwright._library.robust import robust_method
from shopwright.studies.sweeping import _choices
from shopwright.studies.variation import parse_variation
from shopwright.tables.faults import InputError
from shopwright.tables.schema import Plan, Row
from shopwright.web.store import Store, refuse_unseen
from shopwright.web.work import results
from shopwright.web.work.problems import read_as


def place(store: Store, order: Row, most_waiting: int) -> int:
    stored = store.problems.get(order["problem"])
    refuse_unseen(stored, None if order["revision"] is None else [order["revision"]])
    tables = stored["tables"]
    if (earlier := order["tables_of"]) is not None:
        if store.runs.get(earlier)["problem"] != stored["id"]:
            raise InputError(f"Run {earlier} belongs to another problem.")
        tables = store.runs.document(earlier, "tables")
    problem = read_as(stored["kind"], tables)
    _check_options(problem, order["options"])
    start = _start(store, problem, order["start"], order["start_of"])
    fields = {name: order[name] for name in ("problem", "name", "task", "options")}
    if order["task"] == "edit":
        result = results.priced(Result(problem, "feasible", alternatives=[]), read_plan(problem, start or {}))
        fields |= results.in_brief(result) | {"state": "finished"}
        return store.runs.add(fields, {"tables": tables, "result": result.to_dict()}, most_waiting)
    return store.runs.add(fields | {"state": "queued"}, {"tables": tables, "start": start}, most_waiting)


def solver_options(options: Row) -> Row:
    return {name: options[name] for name in ("time_limit", "gap", "threads", "seed", "method")}


def _check_options(problem: Problem, options: Row) -> None:
    Options(**solver_options(options)).method_of(problem)
    if options["freeze_until"] is not None:
        freeze_point(problem, options["freeze_until"])
    if options["robust"]:
        if options["vary"]:
            raise InputError("A sweep cannot be robust. Leave that option out.")
        robust_method(problem)
    if options["vary"]:
        _choices([parse_variation(spec, problem._tables) for spec in options["vary"]], options["grid"])


def _start(store: Store, problem: Problem, start: int | Plan | None, start_of: int | None) -> Plan | None:
    """It is kept whole, so that the solve can say which of its rows no longer apply."""
    if isinstance(start, int):
        earlier = results.result_of(store, start)
        if earlier.plan is None or earlier.problem.kind != problem.kind:
            raise InputError(f"Run {start} has no {problem.kind} plan to start from.")
        start = earlier.plan
    elif start is not None and start_of is not None:
        before = results.problem_of(store, start_of)
        start = with_dates(before, read_plan(before, start))  # by which its times are counted anew
    if start is not None:
        read_start(problem, start)
    return start
