"""What a move does to colour changes and to runs of one colour. Both can change only at its seams."""

from typing import NamedTuple

import numpy as np

from shopwright.engine.arrays import Ints
from shopwright.engine.kernels import pasted_kernel
from shopwright.planners.sequence.line import NO_LIMIT, NONE, Launches
from shopwright.planners.sequence.search.moves import Move, new_seams


class Colours(NamedTuple):
    colour: Ints  # by lot
    longest: Ints  # by colour
    is_limited: bool
    change_cost: float
    last: int  # yesterday's last colour and its run
    run: int


def new_colours(launches: Launches) -> Colours:
    paint = launches.line.paint
    is_limited = bool((paint.longest < NO_LIMIT).any())
    return Colours(
        paint.colour[launches.lots.model], paint.longest, is_limited, paint.change_cost, paint.last, paint.run
    )


def colour_cost(colours: Colours, sequence: Ints) -> float:
    changes = np.count_nonzero(np.diff(colours.colour[sequence], prepend=colours.last))
    return colours.change_cost * (changes - (colours.last == NONE))


@pasted_kernel
def _colour_at(colours: Colours, sequence: Ints, place: int) -> int:
    return colours.colour[np.uint64(sequence[np.uint64(place)])]


@pasted_kernel
def colour_change(colours: Colours, sequence: Ints, move: Move) -> float:
    """What the move adds to the cost of changes. With no unit before, the first is always a change."""
    old = new = _colour_at(colours, sequence, move.start - 1) if move.start else colours.last
    added = 0
    for start, end, turned in (
        (move.second, move.end, move.turn_second),
        (move.middle, move.second, False),
        (move.start, move.middle, move.turn_first),
    ):
        if start < end:
            head, tail = _colour_at(colours, sequence, start), _colour_at(colours, sequence, end - 1)
            added += int(new != (tail if turned else head))
            added -= int(head != (_colour_at(colours, sequence, start - 1) if start > move.start else old))
            new = head if turned else tail
    if move.end < len(sequence):
        after = _colour_at(colours, sequence, move.end)
        added += int(new != after) - int(_colour_at(colours, sequence, move.end - 1) != after)
    return colours.change_cost * added


@pasted_kernel
def keeps_runs(colours: Colours, trial: Ints, move: Move) -> bool:
    for seam in new_seams(move):
        if seam == len(trial):
            break
        colour = _colour_at(colours, trial, seam)
        longest, start, end = colours.longest[colour], seam, seam + 1
        if longest == NO_LIMIT:
            continue
        while start > 0 and seam - start < longest and _colour_at(colours, trial, start - 1) == colour:
            start -= 1
        room = longest - (colours.run if start == 0 and colour == colours.last else 0)
        if start == seam and room == longest:
            continue  # the run is part of an old one, or reaches a later seam
        while end < len(trial) and end - start <= room and _colour_at(colours, trial, end) == colour:
            end += 1
        if end - start > room:
            return False
    return True


@pasted_kernel
def whole_batches(colours: Colours, sequence: Ints, move: Move) -> Move:
    """The move with its runs widened to whole batches of one colour, if they then do not overlap."""
    start, end = _batch_edge(colours, sequence, move.start, -1), _batch_edge(colours, sequence, move.end, 1)
    middle = _batch_edge(colours, sequence, move.middle, 1) if move.middle > move.start else start
    second = _batch_edge(colours, sequence, move.second, -1) if move.second < move.end else end
    return Move(start, middle, second, end, move.turn_first, move.turn_second) if middle <= second else move


@pasted_kernel
def _batch_edge(colours: Colours, sequence: Ints, seam: int, way: int) -> int:
    for _ in range(32):
        if not 0 < seam < len(sequence) or _colour_at(colours, sequence, seam - 1) != _colour_at(
            colours, sequence, seam
        ):
            break
        seam += way
    return seam
