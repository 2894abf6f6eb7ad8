"""The published method: subgradient steps, and at each a plan repaired from the relaxed answer."""

import math
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from shopwright.engine.arrays import Ints
from shopwright.engine.goal import PROOF_GAP, relative_gap
from shopwright.engine.search import Search
from shopwright.planners.sequence.batches import greedy_colours
from shopwright.planners.sequence.bound.mix import MOST_CELLS, Mix, can_relax
from shopwright.planners.sequence.bound.recurrence import Recurrence
from shopwright.planners.sequence.bound.split import Split
from shopwright.planners.sequence.clock import Clock, OutOfTimeError
from shopwright.planners.sequence.first import level_sequence
from shopwright.planners.sequence.line import NONE, Launches
from shopwright.planners.sequence.problem import Sequence
from shopwright.planners.sequence.search.annealer import Annealer
from shopwright.planners.sequence.solve import begin, own_best

_GAP = 0.01
_NODES = 500  # of the graphs at the first step
_GROWTH_EVERY = 15
_POLISH_STEPS = 500  # of cool annealing after a repair, for each unit


def by_line(problem: Sequence, search: Search) -> None:
    def relaxation(launches: Launches, clock: Clock) -> Split:
        nodes = min(_NODES, MOST_CELLS // (2 * launches.units))
        return Split(launches, Mix(launches, launches.line, clock, timed=True).develop(nodes), clock)

    _ascend(problem, search, relaxation)


def by_offset(problem: Sequence, search: Search) -> None:
    _ascend(problem, search, lambda launches, clock: Recurrence(launches))


def _ascend(
    problem: Sequence, search: Search, relax: Callable[[Launches, Clock], Split | Recurrence]
) -> None:
    history = _History(search)
    launches = begin(problem, search, history.add)
    if launches is None:
        return
    annealer, clock = Annealer(launches, search), Clock(search)
    if not can_relax(launches):
        annealer.cool_for(own_best(launches, search), search.remaining)
        return
    with suppress(OutOfTimeError):
        relaxation = relax(launches, clock)
        for step in range(1, problem.tables.settings["lagrangian_steps"] + 1):
            clock.check()
            relaxed = relaxation.ascent.advance()
            repaired = _repair(launches, relaxed.solution)
            if len(launches.line.paint.longest):
                painted = greedy_colours(launches, repaired, in_batches=False)
                repaired = own_best(launches, search) if painted is None else painted
            cost = annealer.cool(repaired, _POLISH_STEPS * launches.units, reheat=0.6)
            history.add(launches.rounded_up(relaxed.value), cost)
            if history.gap <= (_GAP if search.gap <= PROOF_GAP else search.gap):
                return
            if step % _GROWTH_EVERY == 0:
                relaxation.grow()


class _History:
    """Both bounds at every step. Step 0 is the first plan and the bound from totals."""

    def __init__(self, search: Search) -> None:
        self._search = search
        self._steps: list[dict[str, float]] = []
        self.gap = 1.0

    def add(self, relaxed: float, repaired: float | None = None) -> None:
        search = self._search
        lower = float(max(relaxed, self._steps[-1]["lower"]) if self._steps else relaxed)
        upper = search.verdict.objective if search.verdict else math.inf
        step = {"step": len(self._steps), "lower": min(lower, upper), "upper": upper}
        self._steps.append(
            step | {"relaxed": float(relaxed), "repaired": float(upper if repaired is None else repaired)}
        )
        self.gap = relative_gap(upper, lower) or 0.0
        # The history goes first, since a bound may end the run.
        search.detail("lagrangian", self._steps)
        search.bound(relaxed)


def _repair(launches: Launches, wanted: Ints) -> Ints:
    """Launch each wanted model while units of it are left, most urgent first, and the rest in the gaps."""
    lots = launches.lots
    places = np.flatnonzero(lots.fixed == NONE)
    waiting = level_sequence(launches)[places]
    chosen, used = np.full(len(places), NONE), np.zeros(len(places), bool)
    for model in np.unique(wanted[places]):
        asked, units = np.flatnonzero(wanted[places] == model), np.flatnonzero(lots.model[waiting] == model)
        count = min(len(asked), len(units))
        chosen[asked[:count]], used[units[:count]] = waiting[units[:count]], True
    chosen[chosen == NONE] = waiting[~used]
    sequence = lots.fixed.copy()
    sequence[places] = chosen
    return sequence
