"""The default method."""

from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING

import numpy as np

from shopwright.engine.arrays import Ints
from shopwright.engine.search import Search
from shopwright.planners.sequence.clock import Clock, OutOfTimeError
from shopwright.planners.sequence.first import counting_bound, level_sequence, mended_sequence
from shopwright.planners.sequence.line import Launches, lock_conflicts, prepare
from shopwright.planners.sequence.problem import Sequence

if TYPE_CHECKING:
    from shopwright.planners.sequence.search.annealer import Annealer

_FIRST_STEPS = 500  # of annealing, for each unit
_MOST_COUNT_DIGITS = 10  # a proof is tried up to this many digits in the number of count vectors


def auto(problem: Sequence, search: Search) -> None:
    """The lead anneals and tries for a proof. The next worker bounds first. All others only anneal."""
    launches = begin(problem, search, search.bound)
    if launches is None:
        return
    if search.worker == 1:
        _bound(launches, search, 0.7)
    if not search.running:
        return
    from shopwright.planners.sequence.search.annealer import Annealer

    annealer = Annealer(launches, search)
    if search.lead:
        annealer.cool(_own_best(launches, search), _FIRST_STEPS * launches.units, share=0.25)
        if _is_small(launches):
            _prove(launches, search, 0.6)
        _anneal_in_counted_rounds(annealer, launches, search)
    if search.workers == 1:
        _bound(launches, search, 0.25)
    annealer.cool_for(_own_best(launches, search), 0.8 * search.remaining)
    if search.running and (plan := search.shared_plan()):
        annealer.cool_for(launches.from_plan(plan), search.remaining, reheat=0.5)


def begin(problem: Sequence, search: Search, report: Callable[[float], None]) -> Launches | None:
    """Offer a first plan and report a first bound. None if that settles the problem."""
    if lock_conflicts(problem, search.locks):
        search.infeasible()
        return None
    if not problem.units:
        search.offer({"sequence": []})
        report(0.0)
        return None
    launches = prepare(problem, search.locks)
    if search.hint and not search.start:
        search.offer(launches.to_plan(mended_sequence(launches, search.hint)))
    search.offer(launches.to_plan(level_sequence(launches)))
    only_one_plan = np.count_nonzero(launches.lots.free) <= 1
    if only_one_plan and search.verdict:
        report(search.verdict.objective)
    else:
        report(launches.rounded_up(counting_bound(launches)))
    return launches if search.running else None


def _own_best(launches: Launches, search: Search) -> Ints:
    return launches.from_plan(search.plan) if search.plan else level_sequence(launches)


def _is_small(launches: Launches) -> bool:
    return np.log10(launches.lots.free + 1).sum() <= _MOST_COUNT_DIGITS


def _anneal_in_counted_rounds(annealer: "Annealer", launches: Launches, search: Search) -> None:
    """Ever longer rounds that are the same on every machine, so that a proven plan is repeatable."""
    steps, leave = _FIRST_STEPS * launches.units, 0.88 * search.remaining
    while search.running and search.remaining > leave:
        steps *= 2
        annealer.cool(_own_best(launches, search), steps, share=0.25)


def _prove(launches: Launches, search: Search, share: float) -> None:
    if search.running:
        from shopwright.planners.sequence.bound.beam import widen_beam

        with suppress(OutOfTimeError):
            widen_beam(launches, search, Clock(search, share))


def _bound(launches: Launches, search: Search, share: float) -> None:
    if search.running:
        from shopwright.planners.sequence.bound.tighten import tighten

        with suppress(OutOfTimeError):
            tighten(launches, search, Clock(search, share))
