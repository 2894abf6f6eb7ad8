"""The starts that an operation may have, in ranges within which its calendar treats them alike."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from shopwright.scheduling.calendar import Calendar
from shopwright.scheduling.instance import NONE, Instance
from shopwright.scheduling.windows import Window


class Piece(NamedTuple):
    option: int
    machine: int
    first: int  # start
    last: int
    span: int  # from start to end, pauses included


def boundaries(calendars: Sequence[Calendar], until: int) -> list[int]:
    return sorted({time for one in calendars for each in one.stretches(0, until) for time in each} | {until})


def pieces_of(
    instance: Instance, index: int, soonest: Window, last: Window, cuts: dict[int, list[int]]
) -> Iterator[Piece]:
    """No piece has starts, or ends, on both sides of a boundary of its calendar, or of its crew's `cuts`."""
    for at, option in enumerate(instance.operations[index].options):
        for machine in option.machines or (NONE,):
            calendar, ready = instance.calendar(machine, option.crew), max(soonest.start, option.release)
            edges = cuts.get(option.crew) or boundaries([calendar], last.end + 1)
            while True:
                start, end = calendar.place(ready, option.duration, option.can_pause)
                if start > last.start or end > last.end:
                    break
                room = min(
                    edges[bisect_right(edges, start)] - 1 - start, edges[bisect_left(edges, end)] - end
                )
                ready = start + min(room, last.start - start, last.end - end) + 1
                yield Piece(at, machine, start, ready - 1, end - start)
