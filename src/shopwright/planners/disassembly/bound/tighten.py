"""Adds cuts to the LP round after round, and drops those that no longer bind.

In-out separation: cuts are sought between the LP's optimum and an inner point, which starts with every
setup made and drifts towards the optima. Those cuts lie deeper, and ten rounds do the work of a hundred.
"""

import math

import numpy as np

from shopwright.engine.arrays import Floats
from shopwright.engine.highs import run_lp
from shopwright.engine.search import Search
from shopwright.planners.disassembly.bound.cuts import Cut, Separator
from shopwright.planners.disassembly.milp import Flows

_DRIFT = 0.25  # of the inner point towards each optimum
_REACH = 0.2  # from the inner point towards the optimum, where cuts are sought
_ROUNDING_FROM = 6  # the round; before it, rounding cuts only slow the LP
_MOST_IDLE = 1
_PATIENCE, _PROGRESS = 5, 0.01  # so many rounds must close this share of the gap


def tighten(flows: Flows, limits: Floats, search: Search, until: float) -> None:
    """Reports bounds until this second of the search, and leaves the binding cuts in the model."""
    lp, bounds, inner = _Pool(flows), list[float](), None
    separators = [
        Separator(flows, limits, int(item)) for item in np.flatnonzero(flows.network.demand.any(axis=1))
    ]
    while not _has_stalled(bounds, search):
        answer = run_lp(lp.highs, search, until - search.elapsed)
        if answer.status == "infeasible":
            search.infeasible()
        if answer.values is None or answer.bound is None or not search.running:
            break
        search.bound(answer.bound)
        bounds.append(answer.bound)
        if inner is None:
            inner = answer.values.copy()
            inner[flows["setups"]] = 1
        inner += _DRIFT * (answer.values - inner)
        between = inner + _REACH * (answer.values - inner)
        lp.drop_idle()
        found: list[Cut] = []
        for separator in separators:
            if not search.running or search.elapsed > until:
                break
            found += separator.setup_cuts(between)
            if len(bounds) >= _ROUNDING_FROM:
                found += separator.rounding_cuts(answer.values, len(bounds))
        lp.add([cut for cut in found if cut.shortfall(answer.values) > 1e-5 * cut.least])
    for cut in lp.binding:
        flows.milp.row("cut", cut.variables, cut.coefficients, lower=cut.least)


def _has_stalled(bounds: list[float], search: Search) -> bool:
    if len(bounds) < 2 * _PATIENCE:
        return False
    gap = search.verdict.objective - bounds[-1] if search.verdict else bounds[-1] - bounds[0]
    return bounds[-1] - bounds[-1 - _PATIENCE] <= _PROGRESS * gap + 1e-9 * abs(bounds[-1])


class _Pool:
    """The LP, and the cuts that it holds."""

    def __init__(self, flows: Flows) -> None:
        self.highs, self._first_row = flows.milp.highs(relax=True), flows.milp.row_count
        self.cuts: list[Cut] = []
        self.binding: list[Cut] = []  # at the last optimum
        self._idle = np.zeros(0, int)  # rounds since each cut last bound

    def drop_idle(self) -> None:
        duals = np.array(self.highs.getSolution().row_dual[self._first_row :])
        sums = np.array(self.highs.getSolution().row_value[self._first_row :])
        self.binding = [cut for cut, dual in zip(self.cuts, duals, strict=True) if dual]
        self._idle = np.where(sums > np.array([cut.least for cut in self.cuts]) + 1e-5, self._idle + 1, 0)
        gone = self._idle > _MOST_IDLE
        self.highs.deleteRows(int(gone.sum()), (self._first_row + np.flatnonzero(gone)).astype(np.int32))
        self.cuts = [cut for cut, is_gone in zip(self.cuts, gone, strict=True) if not is_gone]
        self._idle = self._idle[~gone]

    def add(self, cuts: list[Cut]) -> None:
        if not cuts:
            return
        starts = np.cumsum([0, *(len(cut.variables) for cut in cuts)], dtype=np.int32)
        self.highs.addRows(
            len(cuts),
            np.array([cut.least for cut in cuts]),
            np.full(len(cuts), math.inf),
            int(starts[-1]),
            starts[:-1],
            np.concatenate([cut.variables for cut in cuts]).astype(np.int32),
            np.concatenate([cut.coefficients for cut in cuts]),
        )
        self.cuts += cuts
        self._idle = np.append(self._idle, np.zeros(len(cuts), int))
