"""One shape for every move: two runs of units change places around a middle, and either may turn round.

With an empty second run and no middle, that is a reversal. With one run empty, it is a shift.
"""

from typing import NamedTuple

from shopwright.engine.arrays import Ints
from shopwright.engine.kernels import RandomState, pasted_kernel, random_below, random_unit

_REVERSALS, _SHIFTS, _NEAR_EXCHANGES = 0.35, 0.7, 0.85  # cumulative shares; the rest go any distance
_REACH = 100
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
def draw_move(random: RandomState, first: int, stop: int) -> Move:
    """A move within [first, stop), mostly a short one. It may come out too long to fit: see `is_allowed`."""
    kind, near, short = random_unit(random), random_unit(random), random_unit(random)
    coins, room = random_below(random, 8), stop - first
    gap = int(min(room, _REACH) * near * near)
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
def is_allowed(move: Move, stop: int, locks_before: Ints) -> bool:
    if move.end > stop:
        return False
    until, resume = stretches(move)
    return locks_before[move.start] == locks_before[until] and locks_before[resume] == locks_before[move.end]


@pasted_kernel
def write_move(move: Move, sequence: Ints, trial: Ints) -> None:
    """Make the move in `trial`, a copy of `sequence`."""
    one, other = move.middle - move.start, move.end - move.second
    for step in range(other):
        trial[move.start + step] = sequence[move.end - 1 - step if move.turn_second else move.second + step]
    if one != other:
        for place in range(move.middle, move.second):
            trial[place + other - one] = sequence[place]
    for step in range(one):
        trial[move.end - one + step] = sequence[
            move.middle - 1 - step if move.turn_first else move.start + step
        ]


@pasted_kernel
def copy_changes(move: Move, source: Ints, target: Ints) -> None:
    until, resume = stretches(move)
    for place in range(move.start, until):
        target[place] = source[place]
    for place in range(resume, move.end):
        target[place] = source[place]
