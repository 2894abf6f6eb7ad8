"""The default method."""

from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING

import numpy as np

from shopwright.engine.arrays import Ints
from shopwright.engine.search import Search
from shopwright.planners.sequence.batches import greedy_colours, within_runs
from shopwright.planners.sequence.clock import Clock, OutOfTimeError
from shopwright.planners.sequence.first import counting_bound, level_sequence, mended_sequence
from shopwright.planners.sequence.line import Launches, prepare
from shopwright.planners.sequence.problem import Sequence
from shopwright.planners.sequence.replanning import locked_beyond_demand, position_conflicts

if TYPE_CHECKING:
    from shopwright.planners.sequence.search.annealer import Annealer

_FIRST_STEPS = 500  # of annealing, for each unit
_MANY_MODELS = 35
_MOST_COUNT_DIGITS = 10  # a proof is tried up to this many digits in the number of count vectors


def auto(problem: Sequence, search: Search) -> None:
    """The lead anneals and tries for a proof. The next worker bounds first. All others only anneal."""
    launches = begin(problem, search, search.bound)
    if launches is None:
        return
    if search.worker == 1:
        _bound(launches, search, 0.7 * _worth_bounding(launches))
    if not search.running:
        return
    from shopwright.planners.sequence.search.annealer import Annealer

    annealer = Annealer(launches, search)
    if search.lead:
        annealer.cool(own_best(launches, search), _FIRST_STEPS * launches.units, share=0.25)
        if _is_small(launches):
            _prove(launches, search, 0.6)
        _anneal_in_counted_rounds(annealer, launches, search)
    if search.workers == 1:
        _bound(launches, search, 0.25 * _worth_bounding(launches))
    annealer.cool_for(own_best(launches, search), 0.8 * search.remaining)
    if search.running and (plan := search.shared_plan()):
        annealer.cool_for(launches.from_plan(plan), search.remaining, reheat=0.5)


def begin(problem: Sequence, search: Search, report: Callable[[float], None]) -> Launches | None:
    """Offer a first plan and report a first bound. None if that settles the problem."""
    if locked_beyond_demand(problem, search.locks) or position_conflicts(problem, search.locks):
        search.infeasible()
        return None
    if not problem.units:
        search.offer({"sequence": []})
        report(0.0)
        return None
    launches = prepare(problem, search.locks)
    with suppress(OutOfTimeError):
        _offer_first_plans(launches, search)
    if search.verdict is None:
        return None
    only_one_plan = np.count_nonzero(launches.lots.free) <= 1
    if only_one_plan:
        report(search.verdict.objective)
    else:
        report(launches.rounded_up(counting_bound(launches)))
    return launches if search.running else None


def _offer_first_plans(launches: Launches, search: Search) -> None:
    level = level_sequence(launches)
    mended = [mended_sequence(launches, search.hint)] if search.hint and not search.start else []
    for preferred in (*mended, level):
        if (sequence := within_runs(launches, preferred, search)) is None:
            return search.infeasible()
        search.offer(launches.to_plan(sequence))
    if launches.line.paint.change_cost and (batched := greedy_colours(launches, level, True)) is not None:
        search.offer(launches.to_plan(batched))
    return None


def own_best(launches: Launches, search: Search) -> Ints:
    assert search.plan is not None
    return launches.from_plan(search.plan)


def _worth_bounding(launches: Launches) -> float:
    """A graph of very many models remembers too little to repay its time."""
    return 1.0 if len(launches.line.extra) <= _MANY_MODELS or len(launches.line.slack) else 0.15


def _is_small(launches: Launches) -> bool:
    return np.log10(launches.lots.free + 1).sum() <= _MOST_COUNT_DIGITS


def _anneal_in_counted_rounds(annealer: "Annealer", launches: Launches, search: Search) -> None:
    """Ever longer rounds that are the same on every machine, so that a proven plan is repeatable."""
    steps, leave = _FIRST_STEPS * launches.units, 0.88 * search.remaining
    while search.running and search.remaining > leave:
        steps *= 2
        annealer.cool(own_best(launches, search), steps, share=0.25)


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
