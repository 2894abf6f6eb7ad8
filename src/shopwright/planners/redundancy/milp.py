"""The problem as a choice of one mix for each subsystem.

A product of reliabilities is not linear, so the model holds its natural logarithm. For `reliability`, and
for `front`, which no single model can state, the optimum is the logarithm of the highest reliability.
"""

import numpy as np

from shopwright.engine.arrays import Ints
from shopwright.engine.locks import Locks
from shopwright.engine.milp import Milp
from shopwright.planners.redundancy.menus import Menu, build_menus, count_ranges
from shopwright.planners.redundancy.problem import Redundancy
from shopwright.planners.redundancy.totals import COST, RISK, ROW_OF, WEIGHT, Units
from shopwright.tables.faults import InputError

_MOST_MIXES = 2_000_000


def build_milp(model: Redundancy) -> Milp:
    ranges = count_ranges(model, Locks())
    if ranges is None:
        return _impossible()
    menus = build_menus(model, ranges) or []
    if not all(menu.complete for menu in menus) or sum(map(len, menus)) > _MOST_MIXES:
        raise InputError(
            "The subsystems have too many mixes to export. Lower max_components or use fewer types."
        )
    return choice_of_mixes(model, menus)[0]


def choice_of_mixes(model: Redundancy, menus: list[Menu]) -> tuple[Milp, list[Ints]]:
    """The model, and for each subsystem the variables that choose its mix."""
    units, objective = Units.of(model), ROW_OF[model.objective]
    milp = Milp(maximise=objective == RISK)
    worth = -1.0 if objective == RISK else units.value(objective, 1)
    chosen = [
        milp.variables("mix", len(menu), worth * menu.totals[objective], upper=1, whole=True)
        for menu in menus
    ]
    _one_mix_each(milp, chosen)
    _within_limits(milp, model, menus, chosen)
    return milp, chosen


def _one_mix_each(milp: Milp, chosen: list[Ints]) -> None:
    for row, mixes in zip(milp.rows("one mix", len(chosen), lower=1, upper=1), chosen, strict=True):
        milp.add(row, mixes)


def _within_limits(milp: Milp, model: Redundancy, menus: list[Menu], chosen: list[Ints]) -> None:
    units = Units.of(model)
    limits = units.limits(model)
    for total, name in ((COST, "max cost"), (WEIGHT, "max weight"), (RISK, "min reliability")):
        if np.isinf(limits[total]):
            continue
        # Risks can be smaller than a solver's tolerance, so they are stated in thousandths of their limit.
        scale = 1e3 / limits[RISK] if total == RISK else units.value(total, 1)
        row = milp.rows(name, (), upper=limits[total] * scale)
        for menu, mixes in zip(menus, chosen, strict=True):
            milp.add(row, mixes, menu.totals[total] * scale)


def _impossible() -> Milp:
    milp = Milp()
    milp.rows("min count fits", (), lower=1)
    return milp
