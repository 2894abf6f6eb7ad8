"""What a move does to spacing rules. Only windows that span a seam can change.

Sequences are padded on both sides, with yesterday's units and with blanks, so that no window is cut short.
"""

import math
from typing import NamedTuple

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.kernels import pasted_kernel
from shopwright.planners.sequence.line import Launches
from shopwright.planners.sequence.search.moves import Move, new_seams

_MOST_SAVED = 6  # excess units that a move is taken to save at most, in all rules still to be priced


class Spacing(NamedTuple):
    sequence: Ints
    trial: Ints
    padding: int
    fitted: Ints  # by rule, the dearest first, and lot
    at_most: Ints
    window: Ints
    cost: Floats
    first: Ints  # by rule: the windows that count start in [first, stop)
    stop: Ints
    most_saved: Floats  # by the rules from each one on
    excess: Ints  # by rule, in the current sequence
    change: Ints  # by rule, if the move last priced is made


def new_spacing(launches: Launches, sequence: Ints) -> Spacing:
    line = launches.line.part(
        list(range(len(launches.line.slack))), np.argsort(-launches.line.rule_cost, kind="stable").tolist()
    )
    lots, padding = len(launches.lots.model), int(line.window.max(initial=1)) - 1
    fitted = np.vstack([line.fitted[launches.lots.model], line.previous, np.zeros_like(line.window)]).T.copy()
    blanks = np.full(padding, lots + len(line.previous))
    before = np.append(blanks, lots + np.arange(len(line.previous)))[len(line.previous) :]
    padded = np.concatenate([before, sequence, blanks])
    first, stop = (padding + ends for ends in line.window_starts(len(sequence)))
    excess = np.zeros(len(fitted), np.int64)
    for rule, window in enumerate(line.window):
        so_far = np.concatenate([[0], np.cumsum(fitted[rule, padded])])
        counts = (so_far[window:] - so_far[:-window])[first[rule] : stop[rule]]
        excess[rule] = np.maximum(counts - line.at_most[rule], 0).sum()
    rules = (
        fitted,
        line.at_most,
        line.window,
        line.rule_cost,
        first,
        stop,
        _MOST_SAVED * np.append(line.rule_cost, 0),
    )
    return Spacing(padded, padded.copy(), padding, *rules, excess, np.zeros_like(excess))


@pasted_kernel
def _excess_across(spacing: Spacing, rule: int, sequence: Ints, seams: tuple[int, int, int, int]) -> int:
    fitted, window, at_most = spacing.fitted[rule], spacing.window[rule], spacing.at_most[rule]
    excess, done = 0, spacing.first[rule]
    for seam in seams:
        first = max(seam + spacing.padding - window + 1, done)
        stop = min(seam + spacing.padding, spacing.stop[rule])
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
def spacing_change(spacing: Spacing, move: Move, owed: float, allowance: float) -> float:
    """What the move adds to the rules' cost, now `owed`. Infinite once it seems to pass the allowance."""
    old, new = (move.start, move.middle, move.second, move.end), new_seams(move)
    is_swap = move.middle - move.start == 1 and move.end - move.second == 1
    one, other = (
        spacing.sequence[spacing.padding + move.start],
        spacing.sequence[spacing.padding + move.end - 1],
    )
    added = 0.0
    for rule in range(len(spacing.cost)):
        change = 0
        if not is_swap or spacing.fitted[rule, one] != spacing.fitted[rule, other]:
            change = _excess_across(spacing, rule, spacing.trial, new)
            if spacing.excess[rule]:
                change -= _excess_across(spacing, rule, spacing.sequence, old)
        spacing.change[rule] = change
        added += spacing.cost[rule] * change
        owed -= spacing.cost[rule] * spacing.excess[rule]
        if added - min(owed, spacing.most_saved[rule + 1]) > allowance:
            return math.inf
    return added


@pasted_kernel
def keep_spacing(spacing: Spacing) -> None:
    for rule in range(len(spacing.cost)):
        spacing.excess[rule] += spacing.change[rule]
