"""One solve of a study, in a form that can travel to a cluster."""

import dataclasses
import threading
from collections.abc import Callable
from dataclasses import dataclass, field

from shopwright._library.options import Options
from shopwright._library.problem import Problem, read
from shopwright._library.running import solve_with
from shopwright.records.outcome import FORMAT
from shopwright.tables.faults import InputError
from shopwright.tables.schema import Data, Plan, Row


@dataclass(frozen=True)
class Scenario:
    name: str
    load: Callable[[], tuple[Data, list[str]]]  # the data and notices on it, made only when its turn comes
    changes: Row = field(default_factory=dict)
    place: tuple[float, ...] | None = None  # near places have like data


def solve_scenario(
    data: Data, options: Options, starts: list[Plan], stop: threading.Event | None = None
) -> Row:
    """The result as JSON, starting from the best of `starts` that fits. Bad data is a result too."""
    try:
        problem = read(data)
        start = _best_fitting(problem, starts)
        result = solve_with(problem, options, start, stop=stop)
    except InputError as error:
        return failure(error)
    details = result.details | ({"started_from_neighbour": True} if start else {})
    return dataclasses.replace(result, moved=None, details=details).to_dict()


def failure(error: Exception) -> Row:
    return {
        "format": FORMAT,
        "status": "error",
        **dict.fromkeys(("objective", "bound", "gap", "plan")),
        "seconds": 0.0,
        "costs": {},
        "notices": [],
        "errors": str(error).splitlines()
        if isinstance(error, InputError)
        else [f"The run failed: {error!r}"],
    }


def _best_fitting(problem: Problem, plans: list[Plan]) -> Plan | None:
    schema, best, best_verdict = problem._planner.schema, None, None
    for plan in plans:
        decisions = {
            table.name: [{name: row.get(name) for name in table.by_name} for row in plan.get(table.name, [])]
            for table in schema.plan
        }
        verdict = problem._planner.check(problem._model, decisions)
        if verdict.feasible and problem._goal.better(verdict, best_verdict):
            best, best_verdict = decisions, verdict
    return best
