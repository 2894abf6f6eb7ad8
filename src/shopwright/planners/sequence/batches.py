"""Runs of one colour: what counting says of them, and sequences that keep them short enough."""

from collections import deque

import numpy as np
from numpy.typing import NDArray

from shopwright.engine.arrays import Ints
from shopwright.engine.search import Search
from shopwright.planners.sequence.clock import OutOfTimeError
from shopwright.planners.sequence.line import NONE, Launches


def fewest_changes(launches: Launches) -> int:
    """Each colour needs so many new runs, and the commonest may need others split to part its own."""
    paint = launches.line.paint
    if not len(paint.longest):
        return 0
    runs = _new_runs(launches)
    parted = 2 * runs - 1 + (np.arange(len(runs)) == paint.last)
    return int(max(runs.sum(), parted[runs > 0].max(initial=0))) - (paint.last == NONE)


def crowded_colours(launches: Launches) -> NDArray[np.bool_]:
    """Those with too few other units to part their runs. Without locks, nothing else forbids a sequence."""
    runs = _new_runs(launches)
    return runs - (np.arange(len(runs)) != launches.line.paint.last) > launches.units - _counts(launches)


def within_runs(launches: Launches, preferred: Ints, search: Search) -> Ints | None:
    """A sequence with no run too long, like the preferred one if it can be. None proves that none exists."""
    if _keeps_runs(launches, preferred):
        return preferred
    if crowded_colours(launches).any():
        return None
    for in_batches in (False, True):
        if (sequence := greedy_colours(launches, preferred, in_batches)) is not None:
            return sequence
    if search.plan:
        return launches.from_plan(search.plan)
    from shopwright.planners.sequence.milp import solve_colours

    status, colours = solve_colours(launches, search)
    if colours is None and status != "infeasible":
        raise OutOfTimeError
    return None if colours is None else _painted(launches, preferred, colours)


def greedy_colours(launches: Launches, preferred: Ints, in_batches: bool) -> Ints | None:
    """Launch the first unit waiting, or `in_batches` keep each colour for as long as it may run.

    A colour goes first once the others are too few to part its runs. Only locks can make this fail.
    """
    paint, fixed = launches.line.paint, launches.lots.fixed
    colours, longest, left = _colours(launches, preferred), paint.longest.tolist(), _counts(launches).tolist()
    waiting = [
        deque(np.flatnonzero((colours == each) & (fixed == NONE)).tolist()) for each in range(len(left))
    ]
    locked = [*np.where(fixed == NONE, NONE, colours).tolist(), NONE]
    ahead = [0] * len(locked)  # the length of the locked run that starts at each position
    for place in np.flatnonzero(fixed != NONE)[::-1].tolist():
        ahead[place] = 1 + ahead[place + 1] * (locked[place + 1] == locked[place])
    last, run, chosen = paint.last, paint.run, []
    for place, colour in enumerate(locked[:-1]):
        if colour == NONE:
            allowed = [
                each
                for each, queue in enumerate(waiting)
                if queue
                and run * (each == last) + ahead[place + 1] * (each == locked[place + 1]) < longest[each]
            ]
            if not allowed:
                return None
            rest = len(colours) - place
            allowed = [
                each for each in allowed if left[each] > longest[each] * (rest - left[each])
            ] or allowed
            if not in_batches:
                colour = min(allowed, key=lambda each: waiting[each][0])
            else:
                colour = (
                    last if last in allowed else min(allowed, key=lambda each: -left[each] // longest[each])
                )
            waiting[colour].popleft()
        last, run = colour, 1 + run * (colour == last)
        if run > longest[colour]:
            return None
        left[colour] -= 1
        chosen.append(colour)
    return _painted(launches, preferred, np.array(chosen))


def _painted(launches: Launches, preferred: Ints, colours: Ints) -> Ints:
    """The free units of each colour, in their preferred order, at the free positions of that colour."""
    free, sequence = np.flatnonzero(launches.lots.fixed == NONE), preferred.copy()
    by_colour = np.argsort(_colours(launches, preferred[free]), kind="stable")
    sequence[free[np.argsort(colours[free], kind="stable")]] = preferred[free[by_colour]]
    return sequence


def _keeps_runs(launches: Launches, sequence: Ints) -> bool:
    paint = launches.line.paint
    if not len(paint.longest):
        return True
    colours = _colours(launches, sequence)
    starts = np.flatnonzero(np.diff(colours, prepend=NONE))
    lengths = np.diff(starts, append=len(colours))
    lengths[0] += paint.run * (colours[0] == paint.last)
    return bool((lengths <= paint.longest[colours[starts]]).all())


def _colours(launches: Launches, sequence: Ints) -> Ints:
    return launches.line.paint.colour[launches.lots.model[sequence]]


def _counts(launches: Launches) -> Ints:
    paint = launches.line.paint
    return np.bincount(paint.colour, launches.by_model, len(paint.longest)).astype(np.int64)


def _new_runs(launches: Launches) -> Ints:
    """By colour, beyond what is left of yesterday's last run."""
    paint = launches.line.paint
    carried = (np.arange(len(paint.longest)) == paint.last) * (paint.longest - paint.run)
    return -(-np.maximum(_counts(launches) - carried, 0) // paint.longest)
