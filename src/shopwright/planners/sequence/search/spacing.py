"""What a move does to spacing rules. Only windows that span a seam can change."""

import math
from typing import NamedTuple

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.kernels import pasted_kernel
from shopwright.planners.sequence.line import Launches
from shopwright.planners.sequence.search.moves import Move


class Spacing(NamedTuple):
    fitted: Ints  # by rule and lot
    at_most: Ints
    window: Ints
    cost: Floats
    excess: Ints  # by rule, in the current sequence
    change: Ints  # by rule, if the move last priced is made


def new_spacing(launches: Launches, sequence: Ints) -> Spacing:
    line = launches.line
    fitted = line.fitted[launches.lots.model].T.copy()
    excess = np.zeros(len(fitted), np.int64)
    for rule, window in enumerate(line.window):
        so_far = np.concatenate([[0], np.cumsum(fitted[rule, sequence])])
        excess[rule] = np.maximum(so_far[window:] - so_far[:-window] - line.at_most[rule], 0).sum()
    return Spacing(fitted, line.at_most, line.window, line.rule_cost, excess, np.zeros_like(excess))


@pasted_kernel
def _excess_across(spacing: Spacing, rule: int, sequence: Ints, seams: tuple[int, int, int, int]) -> int:
    fitted, window, at_most = spacing.fitted[rule], spacing.window[rule], spacing.at_most[rule]
    excess = done = 0
    for seam in seams:
        first, stop = max(seam - window + 1, done), min(seam, len(sequence) - window + 1)
        if first >= stop:
            continue
        # Unsigned indices spare the test for a negative one.
        count = -at_most
        for place in range(first, first + window - 1):
            count += fitted[np.uint64(sequence[np.uint64(place)])]
        for place in range(first, stop):
            count += fitted[np.uint64(sequence[np.uint64(place + window - 1)])]
            excess += max(count, 0)
            count -= fitted[np.uint64(sequence[np.uint64(place)])]
        done = stop
    return excess


@pasted_kernel
def spacing_change(
    spacing: Spacing, sequence: Ints, trial: Ints, move: Move, owed: float, allowance: float
) -> float:
    """What the move adds to the rules' cost, now `owed`. Infinite once that is sure to pass the allowance."""
    old = (move.start, move.middle, move.second, move.end)
    new = (move.start, move.start + move.end - move.second, move.end - move.middle + move.start, move.end)
    added = 0.0
    for rule in range(len(spacing.cost)):
        change = _excess_across(spacing, rule, trial, new)
        if spacing.excess[rule]:
            change -= _excess_across(spacing, rule, sequence, old)
        spacing.change[rule] = change
        added += spacing.cost[rule] * change
        owed -= spacing.cost[rule] * spacing.excess[rule]
        if added - owed > allowance:
            return math.inf
    return added


@pasted_kernel
def keep_spacing(spacing: Spacing) -> None:
    for rule in range(len(spacing.cost)):
        spacing.excess[rule] += spacing.change[rule]
