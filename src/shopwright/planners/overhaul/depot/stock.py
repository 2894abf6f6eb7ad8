"""The checker's count of a part's stock: who takes which units, and who goes short."""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

Arrival = tuple[int, int]  # time and quantity


class Draw(NamedTuple):
    time: int
    need: int
    quantity: int


class Drawn(NamedTuple):
    need: int
    units: list[Arrival]
    short: int


def wanted(given: Sequence[Arrival], lots: Sequence[Arrival], draws: Sequence[Draw]) -> list[Arrival]:
    """The ordered lots without the units that no task is in want of, which are the last to come.

    Were those used in place of older stock, a plan could save holding by buying what it does not need.
    """
    events = [(time, -quantity) for time, quantity in given] + [(time, units) for time, _, units in draws]
    lacking, kept = max(accumulate((change for _, change in sorted(events)), initial=0)), []
    for time, quantity in sorted(lots):
        kept.append((time, min(quantity, lacking)))
        lacking -= kept[-1][1]
    return kept


def draw_newest(arrivals: Sequence[Arrival], draws: Sequence[Draw]) -> list[Drawn]:
    """Each need takes the newest units there are, which leaves any surplus to the oldest."""
    coming, shelf, drawn = sorted(arrivals, reverse=True), list[Arrival](), []
    for time, need, quantity in sorted(draws):
        while coming and coming[-1][0] <= time:
            shelf.append(coming.pop())
        units = []
        while quantity and shelf:
            since, there = shelf.pop()
            units.append((since, min(quantity, there)))
            if there > quantity:
                shelf.append((since, there - quantity))
            quantity -= units[-1][1]
        drawn.append(Drawn(need, units, quantity))
    return drawn
