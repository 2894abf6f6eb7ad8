"""Names the limits that leave no plan, and how far each must give."""

import dataclasses
import math
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from typing import Any

import numpy as np

from shopwright.engine.diagnosis import Change, Diagnosis
from shopwright.engine.highs import run_mip
from shopwright.engine.planner import Planner
from shopwright.engine.search import Search
from shopwright.engine.solver import Solver
from shopwright.limits.check import Use, uses_of
from shopwright.limits.limit import Limit
from shopwright.limits.milp import formulate
from shopwright.tables.schema import Plan
from shopwright.tables.wording import show_list, show_number

_DIGITS = 6


def explain(planner: Planner, limits: tuple[Limit, ...], model: Any, search: Search) -> Diagnosis | None:
    """`planner` is the one without limits, and speaks itself where they are not the cause."""
    hard = tuple(limit for limit in limits if limit.cost is None)
    plan = _nearest_plan(planner, hard, model, search) if hard else None
    if plan is None:
        return planner.explain(model, search)
    uses = list(uses_of(planner, hard, model, plan))
    advice = [each for limit in hard for each in _advice(limit, [use for use in uses if use.limit is limit])]
    culprits = dict.fromkeys(change.where["limit"] for _, change in advice)
    if not culprits:
        return None
    which = f"The limit{'s' * (len(culprits) > 1)} {show_list(culprits)}"
    reasons = [f"{which} cannot hold together with the other rules.", *(words for words, _ in advice)]
    return Diagnosis(reasons, [change for _, change in advice])


def _nearest_plan(planner: Planner, limits: tuple[Limit, ...], model: Any, search: Search) -> Plan | None:
    """The plan that keeps all other rules, and for which the limits' bounds must move by the least share."""
    elastic = tuple(dataclasses.replace(limit, cost=1.0) for limit in limits)
    formulation = formulate(planner, elastic, model, search.locks, {})
    if formulation is None:
        return None
    milp, shares = formulation.milp, []
    bounds = [
        (limit, bound) for limit in limits for bound in (limit.at_most, limit.at_least) if bound is not None
    ]
    for (limit, bound), beyond in zip(bounds, milp.families("beyond limit"), strict=True):
        most = milp.variables("most beyond", ())
        rows = milp.rows("most beyond", len(beyond), upper=0)
        milp.add(rows, beyond)
        milp.add(rows, most, -1)
        shares.append((int(most), limit.times.smallest / max(bound, limit.times.smallest)))
    cost = np.zeros(milp.column_count)
    cost[[column for column, _ in shares]] = [share for _, share in shares]
    solver = Solver(milp.matrix().changed(maximise=False, offset=0.0, cost=cost), mip_rel_gap=1e-3)
    values = run_mip(solver, search, seconds=0.7 * search.remaining).values
    plan = None if values is None else formulation.to_plan(values)
    return plan if plan is not None and planner.check(model, plan).feasible else None


def _advice(limit: Limit, uses: list[Use]) -> list[tuple[str, Change]]:
    advice = []
    if not all(use.keeps_cap for use in uses):
        worst = max(uses, key=lambda use: use.against_cap)
        advice.append(_moved(worst, "Raise", "at_most", _rounded(worst.against_cap, ROUND_CEILING)))
    if not all(use.keeps_floor for use in uses):
        worst = min(uses, key=lambda use: use.towards_floor)
        advice.append(_moved(worst, "Lower", "at_least", _rounded(worst.towards_floor, ROUND_FLOOR)))
    return advice


def _moved(use: Use, verb: str, column: str, value: float) -> tuple[str, Change]:
    limit = use.limit
    cause = f", as {limit.about(use.key)} needs" if limit.per else ""
    figures = f"from {show_number(getattr(limit, column))} to {value:,}"
    words = f"{verb} {column} of the limit {limit.name} {figures}{cause}."
    return words, Change("limits", column, value, {"limit": limit.name})


def _rounded(amount: float, rounding: str) -> float:
    """To a few digits, towards the side on which the plan stays within it."""
    if math.isclose(amount, round(amount), rel_tol=1e-12):
        return round(amount)
    digits = max(_DIGITS, len(str(int(amount))) + 2)
    return float(Context(digits, rounding).create_decimal(f"{amount:.13g}"))
