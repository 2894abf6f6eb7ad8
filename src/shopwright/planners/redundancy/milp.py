"""The problem as a choice of one mix for each subsystem.

A product of reliabilities is not linear, so the model holds its natural logarithm. For `reliability`, and
for `front`, which no single model can state, the optimum is the logarithm of the highest reliability.
"""

import math

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.formulation import Formulation, Limited, Terms, terms
from shopwright.engine.locks import Locks
from shopwright.engine.milp import Milp
from shopwright.planners.redundancy.locks import narrowed
from shopwright.planners.redundancy.menus import Menu, build_menus
from shopwright.planners.redundancy.problem import STANDBY, Redundancy
from shopwright.planners.redundancy.totals import COST, RISK, ROW_OF, WEIGHT, Units
from shopwright.tables.faults import InputError
from shopwright.tables.schema import Plan

_MOST_MIXES = 2_000_000
_LONGEST_SIDE = 1e6  # of a row, so that a solver's tolerance is a like share of every limit


def build_milp(model: Redundancy) -> Milp:
    if formulation := formulate(model, Locks(), {}):
        return formulation.milp
    milp = Milp()
    milp.rows("min count fits", (), lower=1)
    return milp


def formulate(problem: Redundancy, locks: Locks, limited: Limited) -> Formulation | None:
    model = narrowed(problem, locks)
    if model is None:
        return None
    # A limit can forbid the mix that beats another.
    menus = build_menus(model, keep_beaten="design" in limited) or []
    if not all(menu.complete for menu in menus) or sum(map(len, menus)) > _MOST_MIXES:
        raise InputError(
            "The subsystems have too many mixes for one model. Lower max_components or use fewer types."
        )
    if not all(menus):
        return None
    choice = _Choice(model, menus)
    value = math.exp if choice.milp.maximise else float
    return Formulation(choice.milp, choice.to_plan, choice.values_of, choice.terms, value)


def _counts_by_way(menu: Menu) -> Ints:
    """By mix, way of holding spares, and type."""
    is_way = menu.standby[:, None] == [way == STANDBY for way in menu.subsystem.spares]
    return is_way[:, :, None] * menu.counts[:, None, :]


class _Choice:
    def __init__(self, model: Redundancy, menus: list[Menu]) -> None:
        units, objective = Units.of(model), ROW_OF[model.objective]
        worth = -1.0 if objective == RISK else units.value(objective, 1)
        self.milp = milp = Milp(maximise=objective == RISK)
        self._menus = menus
        self._mixes = [
            milp.variables(
                "mix", len(menu), worth * menu.totals[objective], upper=1, whole=True, period=0, group=place
            )
            for place, menu in enumerate(menus)
        ]
        self._counts = [
            milp.variables("count", most.shape, upper=most, whole=True, period=0, group=place)
            for place, most in enumerate(_counts_by_way(menu).max(axis=0) for menu in menus)
        ]
        self._one_mix_each()
        self._counts_of_the_mix()
        self._within_limits(units.limits(model))

    def to_plan(self, values: Floats) -> Plan:
        chosen = zip(self._menus, self._mixes, strict=True)
        return {"design": [row for menu, mixes in chosen for row in menu.rows(int(values[mixes].argmax()))]}

    def values_of(self, plan: Plan) -> Floats:
        values = np.full(self.milp.column_count, np.nan)
        for menu, mixes, counts in zip(self._menus, self._mixes, self._counts, strict=True):
            if (mix := menu.find(plan.get("design", []))) is not None:
                values[mixes], values[counts] = mixes == mixes[mix], _counts_by_way(menu)[mix]
        return values

    def terms(self, table: str) -> list[Terms]:
        return [
            terms(row, subsystem=each.name, component=list(each.components), spares=way)
            for each, counts in zip((menu.subsystem for menu in self._menus), self._counts, strict=True)
            for way, row in zip(each.spares, counts, strict=True)
        ]

    def _one_mix_each(self) -> None:
        for mixes in self._mixes:
            self.milp.row("one mix", mixes, lower=1, upper=1)

    def _counts_of_the_mix(self) -> None:
        for menu, mixes, counts in zip(self._menus, self._mixes, self._counts, strict=True):
            rows = self.milp.rows("count of mix", counts.shape, lower=0, upper=0)
            self.milp.add(rows, counts, -1.0)
            self.milp.add(rows, mixes[:, None, None], _counts_by_way(menu))

    def _within_limits(self, limits: Floats) -> None:
        for total, name in ((COST, "max cost"), (WEIGHT, "max weight"), (RISK, "min reliability")):
            if np.isinf(limit := limits[total]):
                continue
            # Risks can be smaller than a solver's tolerance, so they count in thousandths of their limit.
            scale = 1e3 / limit if total == RISK else _LONGEST_SIDE / max(limit, _LONGEST_SIDE)
            row = self.milp.rows(name, (), upper=limit * scale)
            for menu, mixes in zip(self._menus, self._mixes, strict=True):
                self.milp.add(row, mixes, menu.totals[total] * scale)
