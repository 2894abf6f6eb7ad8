"""One shape for every move: two runs of units change places around a middle, and either may turn round.

With an empty second run and no middle, that is a reversal. With one run empty, it is a shift.
"""

from typing import NamedTuple

import numpy as np

from shopwright.engine.arrays import Ints
from shopwright.engine.kernels import RandomState, inner_kernel, pasted_kernel, random_below, random_unit

_REVERSALS, _SHIFTS, _NEAR_EXCHANGES = 0.35, 0.7, 0.85  # cumulative shares; the rest go any distance
_REACH = 100
_FAR = 0.6  # the share of moves that may pass the reach, where colours or ranks leave few near ones
_RUN = 10


class Move(NamedTuple):
    """The runs are [start, middle) and [second, end)."""

    start: int
    middle: int
    second: int
    end: int
    turn_first: bool
    turn_second: bool


@pasted_kernel
def draw_move(random: RandomState, first: int, stop: int, goes_far: bool) -> Move:
    """A move within [first, stop), mostly a short one. It may come out too long to fit: see `is_allowed`."""
    kind, near, short = random_unit(random), random_unit(random), random_unit(random)
    coins, room = random_below(random, 8), stop - first
    gap = int((room if goes_far and random_unit(random) < _FAR else min(room, _REACH)) * near * near)
    one = other = 1 + int(min(room // 2, _RUN) * short * short * short)
    turn_first, turn_second = coins & 1 > 0, coins & 2 > 0
    if kind < _REVERSALS:
        one, other, gap, turn_first = gap + 2, 0, 0, True
    elif kind < _SHIFTS:
        one, other, gap = (one, 0, gap + 1) if coins & 4 else (0, other, gap + 1)
    elif kind >= _NEAR_EXCHANGES:
        gap = int(room * near * near)
    start = first + random_below(random, max(1, room - one - gap - other + 1))
    return Move(start, start + one, start + one + gap, start + one + gap + other, turn_first, turn_second)


@pasted_kernel
def stretches(move: Move) -> tuple[int, int]:
    """Units change places only in [move.start, the first) and [the second, move.end)."""
    if move.middle - move.start == move.end - move.second:
        return move.middle, move.second
    return move.end, move.end


@pasted_kernel
def new_seams(move: Move) -> tuple[int, int, int, int]:
    return move.start, move.start + move.end - move.second, move.end - move.middle + move.start, move.end


@pasted_kernel
def is_allowed(move: Move, stop: int, locks_before: Ints) -> bool:
    if move.end > stop:
        return False
    until, resume = stretches(move)
    return locks_before[move.start] == locks_before[until] and locks_before[resume] == locks_before[move.end]


@pasted_kernel
def write_move(move: Move, sequence: Ints, trial: Ints, reach: int) -> None:
    """Make the move in `trial`, a copy of `sequence`, within `reach` of its seams."""
    _, middle, first, _ = new_seams(move)
    _write_run(sequence, move.second, trial, move.start, middle, move.turn_second, reach)
    if middle != move.middle:
        _write_run(sequence, move.middle, trial, middle, first, False, reach)
    _write_run(sequence, move.start, trial, first, move.end, move.turn_first, reach)


@pasted_kernel
def copy_changes(move: Move, source: Ints, target: Ints, reach: int) -> None:
    """Of all that `write_move` writes."""
    _, middle, first, _ = new_seams(move)
    _write_run(source, move.start, target, move.start, middle, False, reach)
    if middle != move.middle:
        _write_run(source, middle, target, middle, first, False, reach)
    _write_run(source, first, target, first, move.end, False, reach)


@inner_kernel
def _write_run(
    source: Ints, origin: int, target: Ints, start: int, end: int, turned: bool, reach: int
) -> None:
    length, way = end - start, -1 if turned else 1
    origin += (length - 1) * turned
    for step in range(min(length, reach)):
        target[np.uint64(start + step)] = source[np.uint64(origin + way * step)]
    for step in range(max(reach, length - reach), length):
        target[np.uint64(start + step)] = source[np.uint64(origin + way * step)]
