"""Adds up each limit from a plan's rows. It shares no logic with the model in `milp`."""

import dataclasses
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from shopwright.engine.planner import Planner
from shopwright.engine.tolerance import ample, fits, lean
from shopwright.engine.verdict import Verdict, Violation
from shopwright.limits.limit import AMOUNTS, Key, Limit
from shopwright.tables.conditions import all_hold
from shopwright.tables.schema import Plan, Row
from shopwright.tables.wording import show_number


@dataclass(frozen=True)
class Use:
    """One sum of a limit. A rounded fraction counts a little less against a cap than towards a floor."""

    limit: Limit
    key: Key
    against_cap: float
    towards_floor: float

    @property
    def over(self) -> float:
        return 0.0 if self.limit.at_most is None else _beyond(self.against_cap, ample(self.limit.at_most))

    @property
    def under(self) -> float:
        return 0.0 if self.limit.at_least is None else _beyond(lean(self.limit.at_least), self.towards_floor)

    @property
    def keeps_cap(self) -> bool:
        return self.limit.at_most is None or fits(self.against_cap, self.limit.at_most, self.limit.unit)

    @property
    def keeps_floor(self) -> bool:
        return self.limit.at_least is None or fits(-self.towards_floor, -self.limit.at_least, self.limit.unit)

    @property
    def cost(self) -> float:
        return (self.limit.cost or 0) * (self.over + self.under)


def check(planner: Planner, limits: tuple[Limit, ...], model: Any, plan: Plan) -> Verdict:
    """`planner` is the one without limits."""
    verdict, uses = planner.check(model, plan), list(uses_of(planner, limits, model, plan))
    broken = [
        _violation(use) for use in uses if use.limit.cost is None and not (use.keeps_cap and use.keeps_floor)
    ]
    verdict = dataclasses.replace(verdict, violations=verdict.violations + broken)
    if all(limit.cost is None for limit in limits):
        return verdict
    # A profit lists its costs as negative amounts.
    amount = planner.goal(model).sign * math.fsum(use.cost for use in uses) + 0.0
    return dataclasses.replace(
        verdict, objective=verdict.objective + amount, costs=verdict.costs | {"limits": amount}
    )


def uses_of(planner: Planner, limits: tuple[Limit, ...], model: Any, plan: Plan) -> Iterator[Use]:
    tables = plan | planner.derived(model, plan)
    for limit in limits:
        counted: dict[Key, list[Row]] = {key: [] for key in limit.sums}
        for row in tables.get(limit.table, []):
            if all_hold(limit.where, row):
                counted.setdefault(tuple(row.get(name) for name in limit.per), []).append(row)
        for key, rows in counted.items():
            amounts = [(limit.times.of(row), _units(row)) for row in rows]
            sums = (math.fsum(read(weight) * units for weight, units in amounts) for read in (lean, ample))
            yield Use(limit, key, *sums)


def _units(row: Row) -> float:
    return next((row[name] for name in AMOUNTS if name in row), 1)


def _beyond(amount: float, bound: float) -> float:
    return 0.0 if amount < bound or math.isclose(amount, bound, rel_tol=1e-12) else amount - bound


def _violation(use: Use) -> Violation:
    limit = use.limit
    place = f" for {limit.about(use.key)}" if limit.per else ""
    side, bound = ("at least", limit.at_least) if use.keeps_cap else ("at most", limit.at_most)
    figures = f"is {side} {show_number(bound or 0)}, and the plan has {show_number(use.against_cap)}"
    return Violation("limit", f"The limit {limit.name}{place} {figures}.")
