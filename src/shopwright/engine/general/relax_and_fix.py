"""A first plan: make one window of periods whole at a time, with earlier ones fixed and the rest relaxed.

Branch and bound settles a window's switches. Its quantities, which round well, are left to diving in the LP.
"""

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.general.neighbourhoods import Relaxation, Structure
from shopwright.engine.highs import run_lp, run_mip
from shopwright.engine.matrix import Matrix
from shopwright.engine.search import Search
from shopwright.engine.solver import Solver

_MOST_WINDOWS, _FRACTIONS_A_WINDOW = 12, 30
_DIVING_SHARE = 0.3  # of the time


def relax_and_fix(
    structure: Structure, relaxation: Relaxation | None, search: Search, seconds: float
) -> Floats:
    """Whole values, which break some rows if the dive met a dead end or time ran out."""
    matrix, whole, until = structure.matrix, structure.whole, search.elapsed + seconds
    if relaxation is None:
        return matrix.rounded(np.zeros(len(matrix.cost)))
    in_order = whole[np.lexsort((structure.groups[whole], structure.periods[whole] % 2**31))]
    values, switches = relaxation.values, in_order[structure.is_switch[in_order]]
    count = min(_MOST_WINDOWS, 1 + len(_fractional(values, switches)) // _FRACTIONS_A_WINDOW)
    for done, window in enumerate(np.array_split(switches, count)):
        model = matrix.changed(whole=np.isin(np.arange(len(values)), window))
        solver = Solver(model, seed=search.seed, mip_rel_gap=2e-3, mip_max_nodes=50)
        share = (until - _DIVING_SHARE * seconds - search.elapsed) / (count - done)
        found = run_mip(solver, search, seconds=share).values
        values = _dive(matrix, window, values, search, until) if found is None else found
        lower, upper = matrix.lower.copy(), matrix.upper.copy()
        lower[window] = upper[window] = np.rint(values[window])
        matrix = matrix.changed(lower=lower, upper=upper)
    return matrix.rounded(_dive(matrix, in_order, values, search, until + seconds))


def _dive(matrix: Matrix, in_order: Ints, values: Floats, search: Search, until: float) -> Floats:
    """Fixes the first fraction at its nearer side, or failing that at the other, until none is left."""
    lp = Solver(matrix, relax=True, presolve="off")
    while len(fractions := _fractional(values, in_order)) and search.elapsed < until:
        column = int(fractions[0])
        value = values[column]
        for side in sorted((np.floor(value), np.ceil(value)), key=lambda side: abs(side - value)):
            lp.changeColBounds(column, side, side)
            answer = run_lp(lp, search, until - search.elapsed, recheck=False)
            if answer.status == "optimal" and answer.values is not None:
                values = answer.values
                break
        else:
            lp.changeColBounds(column, matrix.lower[column], matrix.upper[column])
            in_order = in_order[in_order != column]
    return values


def _fractional(values: Floats, columns: Ints) -> Ints:
    return columns[np.abs(values[columns] - np.rint(values[columns])) > 1e-6]
