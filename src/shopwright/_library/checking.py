"""Reading a plan and pricing it."""

from typing import Any

from shopwright._library.problem import Problem, Source, read
from shopwright.engine.verdict import Verdict
from shopwright.records.outcome import FORMAT, Outcome
from shopwright.tables import reading
from shopwright.tables.mapping.form import MapSource
from shopwright.tables.schema import Plan

PlanSource = Source | Outcome


def check(
    problem: Source | Problem, plan: PlanSource, *, encoding: str | None = None, map: MapSource | None = None
) -> Verdict:
    """Price a plan and list the rules it breaks: `feasible`, `objective`, `costs` and `violations`."""
    problem = read(problem, encoding=encoding, map=map)
    return problem._planner.check(problem._model, read_plan(problem, plan, encoding))


def read_plan(problem: Problem, plan: PlanSource, encoding: str | None = None) -> Plan:
    return reading.read_plan(plan_book(plan, encoding), problem._tables)


def plan_book(plan: PlanSource, encoding: str | None = None) -> reading.Book:
    return reading.load(plan.plan or {} if isinstance(plan, Outcome) else plan, encoding)


def verdict_json(problem: Problem, verdict: Verdict | None) -> dict[str, Any]:
    """What `check --json` prints. Without a verdict, it speaks of the data alone."""
    return {
        "format": FORMAT,
        "problem": problem.kind,
        "feasible": verdict is None or verdict.feasible,
        "objective": verdict and verdict.objective,
        "costs": verdict.costs if verdict else {},
        "figures": verdict.figures if verdict else {},
        "violations": [vars(violation) for violation in verdict.violations] if verdict else [],
        "notices": problem.notices,
    }
