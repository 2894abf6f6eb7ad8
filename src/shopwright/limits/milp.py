"""Adds the limits to any planner's model."""

import dataclasses
import math
from typing import Any

import numpy as np

from shopwright.engine.arrays import Flags, Floats, Ints
from shopwright.engine.formulation import Formulation, Limitation, Limited, Terms
from shopwright.engine.locks import Locks
from shopwright.engine.milp import Milp
from shopwright.engine.planner import Planner
from shopwright.engine.tolerance import ample, grid_of, lean, whole_room
from shopwright.limits.limit import Limit
from shopwright.tables.schema import Plan


def build_milp(planner: Planner, limits: tuple[Limit, ...], model: Any) -> Milp:
    formulation = formulate(planner, limits, model, Locks(), {})
    return planner.milp(model) if formulation is None else formulation.milp


def formulate(
    planner: Planner, limits: tuple[Limit, ...], model: Any, locks: Locks, limited: Limited
) -> Formulation | None:
    """`planner` is the one without limits."""
    assert planner.formulate is not None
    plain: Formulation | None = planner.formulate(model, locks, _limited(limits, limited))
    return None if plain is None else with_rows(plain, limits)


def with_rows(plain: Formulation, limits: tuple[Limit, ...]) -> Formulation:
    milp, own = plain.milp, plain.milp.column_count
    whole = milp.whole()
    for limit in limits:
        sums, variables, units, weights = _entries(limit, plain.terms(limit.table))
        for sign, bound in ((1, limit.at_most), (-1, limit.at_least)):
            if bound is not None:
                loads = _mapped(lean, sign * weights) * units
                _sums_stay_within(milp, limit, sums, variables, loads, sign * bound, whole)

    def values_of(plan: Plan) -> Floats:
        return np.append(plain.values_of(plan)[:own], np.full(milp.column_count - own, np.nan))

    return dataclasses.replace(plain, values_of=values_of)


def _limited(limits: tuple[Limit, ...], limited: Limited) -> Limited:
    limited = dict(limited)
    for limit in limits:
        forced, columns = limited.get(limit.table, Limitation())
        forced += len(limit.sums) * math.ceil((limit.at_least or 0) / limit.times.smallest)
        columns |= {*limit.per, *limit.times.columns, *(condition.column for condition in limit.where)}
        limited[limit.table] = Limitation(forced, columns)
    return limited


def _sums_stay_within(
    milp: Milp, limit: Limit, sums: Ints, variables: Ints, loads: Floats, bound: float, whole: Flags
) -> None:
    """A floor comes as a cap on the negated sum. Rows are scaled, since a budget may be in any currency."""
    scale = 2.0 ** -round(math.log2(limit.times.smallest))
    if limit.cost is None:
        grid = grid_of(np.unique(loads).tolist()) if whole[variables].all() else None
        rows = milp.rows("limit", len(limit.sums), upper=scale * whole_room(bound, grid, limit.unit))
    else:
        rows = milp.rows("limit", len(limit.sums), upper=scale * ample(bound))
        price = (-1 if milp.maximise else 1) * limit.cost / scale
        milp.add(rows, milp.variables("beyond limit", len(rows), price), -1)
    milp.add(rows[sums], variables, scale * loads)


def _entries(limit: Limit, families: list[Terms]) -> tuple[Ints, Ints, Floats, Floats]:
    """For each term that counts: its sum, its variable, its units, and what a unit counts."""
    place = {key: index for index, key in enumerate(limit.sums)}
    found: list[tuple[int, int, float, float]] = []
    names = (*limit.per, *limit.times.columns)
    for terms in families:
        counts = terms.coefficients != 0
        for condition in limit.where:
            counts &= _mapped(condition.admits, terms.cells[condition.column]) > 0
        columns = [terms.variables, terms.coefficients, *(terms.cells[name] for name in names)]
        known: dict[tuple, tuple[int | None, float]] = {}
        for variable, units, *cells in zip(*(column[counts].tolist() for column in columns), strict=True):
            if (key := tuple(cells)) not in known:
                known[key] = (
                    place.get(key[: len(limit.per)]),
                    limit.times.of(dict(zip(names, key, strict=True))),
                )
            index, weight = known[key]
            if index is not None:  # else no plan has such a row, and the variable is 0
                found.append((index, variable, units, weight))
    table = np.array(found, float).reshape(-1, 4)
    return table[:, 0].astype(np.int64), table[:, 1].astype(np.int64), table[:, 2], table[:, 3]


def _mapped(function: Any, cells: np.ndarray) -> Floats:
    listed = cells.tolist()
    results = {cell: function(cell) for cell in set(listed)}
    return np.array([results[cell] for cell in listed], float)
