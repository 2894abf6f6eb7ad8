"""Choosing a point of a front."""

import dataclasses
import operator
import re

from shopwright._library.presenting import with_plan
from shopwright.engine import pareto
from shopwright.engine.goal import Objective
from shopwright.records.outcome import Outcome
from shopwright.tables.collector import collector_paused
from shopwright.tables.faults import InputError
from shopwright.tables.reading import canonical
from shopwright.tables.schema import Row
from shopwright.tables.wording import did_you_mean, show_number

_WISH = re.compile(r"([^<>=]+)(?:(<=|>=|<|>|=)\s*([-+]?\d*\.?\d+(?:e[-+]?\d+)?))?")
_COMPARE = {"<=": operator.le, ">=": operator.ge, "<": operator.lt, ">": operator.gt, "=": operator.eq}


def with_front(result: Outcome, points: list[pareto.Point]) -> Outcome:
    """The result with its front, and the recommended compromise as its plan."""
    objectives = result.problem._goal.front
    names = [objective.name for objective in objectives]
    values = operator.itemgetter(*names)
    with collector_paused():
        front: list[Row] = [
            dict(zip(names, values(figures), strict=True), plan=plan)
            for figures, plan in pareto.in_order(points, objectives)
        ]
        return pick(dataclasses.replace(result, front=front), pareto.compromise(front, objectives) + 1)


def pick(result: Outcome, point: int | str) -> Outcome:
    front, problem = result.front, result.problem
    if not front:
        raise InputError("This result has no front to pick from. Solve with the setting objective = front.")
    if isinstance(point, str) and not point.strip().isdecimal():
        number = _wished_for(front, problem._goal.front, point)
    elif not 1 <= (number := int(point)) <= len(front):
        raise InputError(f"There is no point {number}: the front has points 1 to {len(front):,}.")
    plan = front[number - 1]["plan"]
    verdict = problem._planner.check(problem._model, plan)
    if not verdict.feasible:
        raise InputError(f"Point {number} does not fit this problem: {verdict.violations[0]}")
    return with_plan(dataclasses.replace(result, point=number), plan, verdict)


def _wished_for(front: list[Row], objectives: tuple[Objective, ...], wishes: str) -> int:
    """Limits narrow the front, a bare name takes the best in it, and the compromise settles the rest."""
    by_name = {objective.name: objective for objective in objectives}
    left = [point | {"number": number} for number, point in enumerate(front, 1)]
    parsed = [_WISH.fullmatch(wish.strip()) for wish in wishes.split(",")]
    if not all(parsed):
        raise InputError(f"Cannot read the pick {wishes}. Give a point's number, or wishes such as cost<=80.")
    for name, sign, limit in sorted((wish.groups() for wish in parsed if wish), key=lambda wish: not wish[1]):
        objective = by_name.get(canonical(name))
        if objective is None:
            raise InputError(f"The front has no objective {name}. {did_you_mean(name, by_name)}")
        left = _narrowed(left, objective, sign, limit)
    return left[pareto.compromise(left, objectives)]["number"]


def _narrowed(points: list[Row], objective: Objective, sign: str | None, limit: str | None) -> list[Row]:
    values = [point[objective.name] for point in points]
    wanted = (max if objective.maximise else min)(values) if limit is None else float(limit)
    kept = [point for point in points if _COMPARE[sign or "="](point[objective.name], wanted)]
    if not kept:
        nearest = (objective.show or show_number)(min(values, key=lambda value: abs(value - wanted)))
        raise InputError(f"No point left has {objective.name} {sign} {limit}. The nearest is {nearest}.")
    return kept
