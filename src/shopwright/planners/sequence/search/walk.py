"""The annealing loop.

A move is priced in stages, cheapest first, and dropped as soon as it cannot come within the allowance
drawn for it. Between steps, `trial` equals `sequence`, and `costs` holds the exact cost of both.
"""

import math
from typing import NamedTuple

from shopwright.engine.annealing import allowed_rise
from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.kernels import RandomState, bare_kernel, pasted_kernel, random_unit
from shopwright.planners.sequence.search.colours import Colours, colour_change, keeps_runs, whole_batches
from shopwright.planners.sequence.search.moves import (
    Move,
    copy_changes,
    draw_move,
    is_allowed,
    stretches,
    write_move,
)
from shopwright.planners.sequence.search.spacing import Spacing, keep_spacing, spacing_change
from shopwright.planners.sequence.search.stations import (
    Stations,
    closing_cost,
    estimate,
    follow_backwards,
    follow_forwards,
)
from shopwright.planners.sequence.search.timing import Timing, keep_timing, owed_near, timing_change

CURRENT, BEST, CLOSING, SPACING = range(4)
_WHOLE_BATCHES = 0.3  # the share of moves, where colour changes cost


class Walk(NamedTuple):
    sequence: Ints
    trial: Ints
    best: Ints
    costs: Floats  # CURRENT, BEST, and the CLOSING and SPACING parts of CURRENT
    locks_before: Ints  # by position
    first: int  # moves stay within [first, stop)
    stop: int
    reach: int  # a move is priced from so many units around its seams
    goes_far: bool
    lower_bound: float  # the walk ends at this cost
    random: RandomState


@pasted_kernel
def _try_stations(walk: Walk, stations: Stations, move: Move, allowance: float) -> float:
    """The move's exact cost at the stations, which follow it; infinite if that passes the allowance."""
    until, resume = stretches(move)
    added, first_in_step = follow_forwards(stations, walk.trial, move.start, until)
    second_in_step, closing = first_in_step, walk.costs[CLOSING]
    if resume < move.end:
        cost, second_in_step = follow_forwards(stations, walk.trial, resume, move.end)
        added += cost
    if max(first_in_step, second_in_step) == len(walk.trial):
        closing = closing_cost(stations, walk.trial)
    added += closing - walk.costs[CLOSING]
    if added > allowance:
        for start, end in ((move.start, until), (resume, move.end)):
            follow_forwards(stations, walk.sequence, start, end)
        return math.inf
    walk.costs[CLOSING] = closing
    if resume < move.end:
        follow_backwards(stations, walk.trial, resume, move.end, second_in_step)
    follow_backwards(stations, walk.trial, move.start, until, first_in_step)
    return added


@bare_kernel
def anneal(
    walk: Walk,
    stations: Stations,
    spacing: Spacing,
    colours: Colours,
    timing: Timing,
    steps: tuple[int, int],
    first_temperature: float,
    cooling: float,
) -> None:
    """Take the steps from steps[0] up to steps[1], at `first_temperature` × exp(`cooling` × step)."""
    sequence, trial, costs = walk.sequence, walk.trial, walk.costs
    has_stations, has_orders = len(stations.slack) > 0, len(timing.end) > 0
    temperature = first_temperature * math.exp(cooling * (steps[0] & -256))
    for step in range(steps[0], steps[1]):
        if step & 255 == 0:
            temperature = first_temperature * math.exp(cooling * step)
        if costs[BEST] <= walk.lower_bound:
            return
        move = draw_move(walk.random, walk.first, walk.stop, walk.goes_far)
        if colours.change_cost and move.end <= walk.stop and random_unit(walk.random) < _WHOLE_BATCHES:
            move = whole_batches(colours, sequence, move)
        if not is_allowed(move, walk.stop, walk.locks_before):
            continue
        allowance = allowed_rise(temperature, walk.random)
        painted = colour_change(colours, sequence, move) if colours.change_cost else 0.0
        allowance -= painted
        guess = estimate(stations, sequence, move) if has_stations else 0.0
        if move.end == len(sequence):
            guess = min(guess, 0.0)  # the estimate knows nothing of the last finish
        if (
            guess
            - min(costs[SPACING], spacing.most_saved[0])
            - (owed_near(timing, move) if has_orders else 0.0)
            > allowance
        ):
            continue
        write_move(move, sequence, trial, walk.reach)
        if colours.is_limited and not keeps_runs(colours, trial, move):
            copy_changes(move, sequence, trial, walk.reach)
            continue
        timed, met = timing_change(timing, sequence, trial, move, step) if has_orders else (0.0, 0)
        spaced = spacing_change(spacing, move, costs[SPACING], allowance - guess - timed)
        added = timed + spaced
        if guess + added > allowance:
            added = math.inf
        elif has_stations:
            added += _try_stations(walk, stations, move, allowance - added)
        if added == math.inf:
            copy_changes(move, sequence, trial, walk.reach)
            continue
        if move.end - move.start > 2 * walk.reach:
            write_move(move, sequence, trial, len(sequence))
        copy_changes(move, trial, sequence, len(sequence))
        keep_timing(timing, met)
        keep_spacing(spacing)
        costs[SPACING] += spaced
        costs[CURRENT] += added + painted
        if costs[CURRENT] < costs[BEST] - 1e-12 * abs(costs[BEST]):
            costs[BEST] = costs[CURRENT]
            for place in range(len(sequence)):
                walk.best[place] = sequence[place]
