"""The exact model's variables: when and how each operation is done, and which ends before which.

Each operation picks a piece: an option, a machine, and a range of starts with one span from start to end.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import islice

import numpy as np

from shopwright.engine.arrays import Floats
from shopwright.engine.milp import Milp
from shopwright.scheduling.bound.pieces import Piece, boundaries, pieces_of
from shopwright.scheduling.instance import NONE, Caps, Instance, Option
from shopwright.scheduling.schedule import Slot
from shopwright.scheduling.windows import Window, earliest, latest

Terms = list[tuple[int, float]]


class TooLargeError(Exception):
    """The model would pass the size that was asked for."""


class TimingModel:
    """Jobs' routes and calendars, with no limit yet on machines or crews."""

    def __init__(
        self, instance: Instance, objective: str, caps: Caps, ends: Sequence[int], most_pieces: int
    ) -> None:
        self.instance, self.milp, self._objective, self._caps = instance, Milp(), objective, caps
        self._soonest, self._last = (
            earliest(instance),
            latest(instance, [min(end, caps.makespan) for end in ends]),
        )
        self._costs: Terms = []
        self._before: dict[tuple[int, int], int] = {}
        self._list_pieces(most_pieces)
        self._timing()
        self._precedence()

    def chosen(self, index: int, wanted: Callable[[Piece], object], factor: float = 1.0) -> Terms:
        """Terms that sum to `factor` if the operation has such a piece, and to 0 otherwise."""
        return self._each(index, lambda piece: factor * bool(wanted(piece)))

    def slots(self, values: Floats) -> list[Slot]:
        slots = []
        for index, (pieces, picks) in enumerate(zip(self.pieces, self._picks, strict=True)):
            piece = pieces[int(values[picks].argmax())]
            start = min(piece.last, max(piece.first, round(values[self.start[index]])))
            slots.append(Slot(piece.option, piece.machine, start, start + piece.span))
        return slots

    def values(self, slots: Sequence[Slot]) -> Floats:
        """A start for the solver, with NaN for what follows from the slots."""
        values = np.full(self.milp.column_count, np.nan)
        for index, slot in enumerate(slots):
            values[self.start[index]] = slot.start
            values[self._picks[index]] = [
                one[:2] == slot[:2] and one.first <= slot.start <= one.last for one in self.pieces[index]
            ]
        return values

    def row(
        self, name: str, terms: Iterable[tuple[int, float]], lower: float = -math.inf, upper: float = math.inf
    ) -> None:
        listed = list(terms)
        self.milp.row(name, [one for one, _ in listed], [factor for _, factor in listed], lower, upper)

    def _variable(
        self, name: str, upper: float = 1, cost: float = 0.0, lower: float = 0, whole: bool = True
    ) -> int:
        variable = int(
            self.milp.variables(name, (), cost * (self._objective == "cost"), lower, max(lower, upper), whole)
        )
        self._costs.append((variable, cost))
        return variable

    def _each(self, index: int, factor: Callable[[Piece], float]) -> Terms:
        pairs = zip(self._picks[index], map(factor, self.pieces[index]), strict=True)
        return [(pick, each) for pick, each in pairs if each]

    def _option(self, index: int, piece: Piece) -> Option:
        return self.instance.operations[index].options[piece.option]

    def _on(self, index: int, machine: int, factor: float = 1.0) -> Terms:
        return self.chosen(index, lambda piece: piece.machine == machine, factor)

    def _users(self, wanted: Callable[[int, Piece], bool]) -> list[int]:
        return [index for index, own in enumerate(self.pieces) if any(wanted(index, piece) for piece in own)]

    def _list_pieces(self, most: int) -> None:
        instance, until = self.instance, max(window.end for window in self._last) + 1
        options = {option for each in instance.operations for option in each.options if option.crew != NONE}
        self._cuts = {
            crew: boundaries(
                [one for each in options if each.crew == crew for one in instance.calendars_of(each)], until
            )
            for crew in sorted({option.crew for option in options})
        }
        self.pieces: list[list[Piece]] = []
        for index, windows in enumerate(zip(self._soonest, self._last, strict=True)):
            self.pieces.append(list(islice(pieces_of(instance, index, *windows, self._cuts), most + 1)))
            if (most := most - len(self.pieces[-1])) < 0:
                raise TooLargeError

    def _timing(self) -> None:
        self.start, self.end, self._picks = list[int](), list[int](), list[list[int]]()
        for index, (operation, pieces) in enumerate(zip(self.instance.operations, self.pieces, strict=True)):
            first = min((piece.first for piece in pieces), default=0)
            last = max((piece.last for piece in pieces), default=0)
            first_end = min((piece.first + piece.span for piece in pieces), default=0)
            last_end = max((piece.last + piece.span for piece in pieces), default=0)
            self._soonest[index] = Window(first, first_end)
            self._last[index] = Window(last, last_end)
            start = self._variable("start", last, operation.start_cost, first)
            end = self._variable("end", last_end, operation.end_cost, first_end)
            self.start.append(start)
            self.end.append(end)
            self._picks.append(
                [self._variable("piece", cost=self._option(index, one).cost) for one in pieces]
            )
            self.row("one_piece", [(start, 0), *self._each(index, lambda _: 1)], 1, 1)
            self.row("first_start", [(start, 1), *self._each(index, lambda piece: -piece.first)], lower=0)
            self.row("last_start", [(start, 1), *self._each(index, lambda piece: -piece.last)], upper=0)
            self.row("span", [(end, 1), (start, -1), *self._each(index, lambda piece: -piece.span)], 0, 0)

    def _precedence(self) -> None:
        self._ancestors: list[set[int]] = []
        for index, operation in enumerate(self.instance.operations):
            self._ancestors.append(
                set(operation.after).union(*(self._ancestors[one] for one in operation.after))
            )
            for earlier in operation.after:
                waits = [-self._option(earlier, piece).wait for piece in self.pieces[earlier]]
                terms = [
                    (self.start[index], 1),
                    (self.end[earlier], -1),
                    *zip(self._picks[earlier], waits, strict=True),
                ]
                self.row("precedence", terms, lower=0)

    def _ends_before(self, one: int, other: int) -> int:
        """A flag that can be 1 only if `one` ends by the time that `other` starts."""
        if (one, other) not in self._before:
            overlap = self._last[one].end - self._soonest[other].start
            sure = overlap <= 0 or one in self._ancestors[other]
            possible = self._soonest[one].end <= self._last[other].start and other not in self._ancestors[one]
            flag = self._before[one, other] = self._variable("before", possible, lower=sure)
            if possible and not sure:
                self.row(
                    "order", [(self.end[one], 1), (self.start[other], -1), (flag, overlap)], upper=overlap
                )
        return self._before[one, other]
