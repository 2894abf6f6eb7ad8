"""A first plan: make one window of periods whole at a time, with earlier ones fixed and the rest relaxed."""

import numpy as np

from shopwright.engine.arrays import Floats
from shopwright.engine.general.neighbourhoods import Relaxation, Structure
from shopwright.engine.highs import run_mip
from shopwright.engine.search import Search
from shopwright.engine.solver import Solver

_MOST_WINDOWS, _FRACTIONS_A_WINDOW = 12, 40


def relax_and_fix(
    structure: Structure, relaxation: Relaxation | None, search: Search, seconds: float
) -> Floats:
    """Whole values, which break some rows if a window was a dead end or time ran out."""
    matrix, until = structure.matrix, search.elapsed + seconds
    if relaxation is None:
        return matrix.rounded(np.zeros(len(matrix.cost)))
    values, is_open = relaxation.values.copy(), np.ones(len(matrix.cost), bool)
    fractions = int((np.abs(values - matrix.rounded(values)) > 1e-6).sum())
    whole = structure.whole
    in_order = whole[np.lexsort((structure.groups[whole], structure.periods[whole]))]
    windows = np.array_split(in_order, min(_MOST_WINDOWS, 1 + fractions // _FRACTIONS_A_WINDOW))
    for done, window in enumerate(windows):
        free = np.flatnonzero(is_open)
        model = matrix.restricted(free, values)[0].changed(whole=np.isin(free, window))
        solver = Solver(model, seed=search.seed, mip_rel_gap=2e-3, mip_max_nodes=50)
        share = (until - search.elapsed) * min(1.0, 2 / (len(windows) - done))
        answer = run_mip(solver, search, seconds=share)
        if answer.values is None:
            break
        values[free], is_open[window] = answer.values, False
        values[window] = np.rint(values[window])
    return matrix.rounded(values)
