"""A design as three sums, all to be kept low: cost, weight and risk.

Cost and weight are counted in the largest unit that divides them all, so that equal sums are equal floats.
Risk is -ln(reliability): it adds up along a series, and keeps its digits where a reliability rounds to 1.
Arrays of totals have these three rows, and a column for each design.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from shopwright.engine.arrays import Floats
from shopwright.planners.redundancy.problem import Component, Redundancy, Subsystem

COST, WEIGHT, RISK = range(3)
ROW_OF = {"cost": COST, "weight": WEIGHT, "reliability": RISK, "front": RISK}
NEVER_WORKS = 1e3  # the risk of a reliability of 0

_GRAINS = 10**18  # in 1: the finest difference in cost or weight that counts


@dataclass(frozen=True)
class Units:
    cost: int  # in grains
    weight: int

    @classmethod
    def of(cls, model: Redundancy) -> "Units":
        components = [each for subsystem in model.subsystems for each in subsystem.components.values()]
        return cls(_unit(each.cost for each in components), _unit(each.weight for each in components))

    def of_one(self, component: Component) -> Floats:
        return np.array([_grains(component.cost) / self.cost, _grains(component.weight) / self.weight])

    def limits(self, model: Redundancy) -> Floats:
        lowest, slack = model.min_reliability or 0, model.reliability_slack
        if lowest > 0.5:
            risk = -math.log1p(lowest - 1 - slack)
        else:
            risk = -math.log(lowest - slack) if lowest > slack else math.inf
        rooms = model.cost_room * (_GRAINS / self.cost), model.weight_room * (_GRAINS / self.weight)
        return np.array([*np.floor(rooms), risk])

    def value(self, row: int, total: float) -> float:
        """A total as the user's cost, weight or reliability."""
        if row == RISK:
            return math.exp(-total)
        return float(total) * (self.cost if row == COST else self.weight) / _GRAINS


def no_components(designs: int, required: int) -> Floats:
    """A row a design: the chances that exactly 0, 1, ... of its components work, and last that enough do."""
    chances = np.zeros((designs, required + 1))
    chances[:, 0] = 1
    return chances


def with_one_more(chances: Floats, component: Component) -> Floats:
    after = chances * component.unreliability
    after[:, -1] = chances[:, -1]
    after[:, 1:] += chances[:, :-1] * component.reliability
    return after


def risk_of(chances: Floats) -> Floats:
    fails = chances[:, :-1].sum(axis=1)
    with np.errstate(divide="ignore"):
        risk = np.where(fails < 0.5, -np.log1p(-np.minimum(fails, 0.5)), -np.log(chances[:, -1]))
    return np.minimum(risk, NEVER_WORKS)


def standby_risks(subsystem: Subsystem, failures: float) -> Floats:
    """By the number of spares. Failed switches and switched failures are two independent Poisson streams."""
    expected, spares = subsystem.required * failures, subsystem.most - subsystem.required
    unswitched, switched = (
        expected * (1 - subsystem.switch_reliability),
        expected * subsystem.switch_reliability,
    )
    with np.errstate(divide="ignore"):
        exactly = np.exp(np.cumsum([-switched, *np.log(switched / np.arange(1, 2 * spares + 40))]))
    enough, beyond = np.cumsum(exactly)[: spares + 1], np.cumsum(exactly[::-1])[::-1][1 : spares + 2]
    chances = np.column_stack([np.where(enough < 0.5, 1 - enough, beyond), enough])
    return np.minimum(unswitched + risk_of(chances), NEVER_WORKS)


def _grains(value: float) -> int:
    return round(Decimal(f"{value:.15g}") * _GRAINS)


def _unit(values: Iterable[float]) -> int:
    return math.gcd(*map(_grains, set(values))) or _GRAINS
