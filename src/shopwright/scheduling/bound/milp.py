"""The exact model. It has variables for orders of two operations and for shifts, and none for time steps.

Each operation picks a piece: an option, a machine, and a range of starts with one span from start to end.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import combinations, islice, permutations

import numpy as np

from shopwright.engine.arrays import Floats
from shopwright.engine.milp import Milp
from shopwright.engine.tolerance import budget
from shopwright.scheduling.bound.pieces import Piece, boundaries, pieces_of
from shopwright.scheduling.instance import NONE, Caps, Instance, Option
from shopwright.scheduling.schedule import Slot
from shopwright.scheduling.windows import Window, earliest, latest, tails

Terms = list[tuple[int, float]]


class TooLargeError(Exception):
    """The model would pass the size that was asked for."""


class ShopMilp:
    """Admits every schedule within `caps` whose operations end by `ends`, which must be finite.

    The objective is the cost, the makespan times `time_unit`, or the off time. A planner may add variables
    and rows on `start`, `end` and `chosen`; its costs then count in the objective, and not against a cap.
    """

    def __init__(
        self,
        instance: Instance,
        objective: str,
        caps: Caps,
        ends: Sequence[int],
        most_pieces: int,
        time_unit: float = 1,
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
        for machine in range(len(instance.machines)):
            self._one_at_a_time(machine)
            self._changeovers(machine)
        for crew in self._cuts:
            self._crew_at_starts(crew)
            self._crew_at_shift_changes(crew)
        self._dues()
        if objective == "makespan":
            self._makespan(time_unit)
        self._cost_cap()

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

    def _one_at_a_time(self, machine: int) -> None:
        operations, users = self.instance.operations, self._users(lambda _, piece: piece.machine == machine)
        for one, other in combinations(users, 2):
            orders = [
                (self._ends_before(*pair), 1.0)
                for pair in ((one, other), (other, one))
                if not operations[pair[1]].running
            ]
            self.row(
                "machine", [*orders, *self._on(one, machine, -1), *self._on(other, machine, -1)], lower=-1
            )
        # Not needed, but it tightens the relaxation: what goes first on the machine takes its time.
        bound = [index for index in users if all(piece.machine == machine for piece in self.pieces[index])]
        opens = min((self._soonest[index].start for index in bound), default=0)
        spans = {index: min(piece.span for piece in self.pieces[index]) for index in bound}
        for index in bound:
            queue = [(self._ends_before(one, index), -spans[one]) for one in bound if one != index]
            self.row("queue", [(self.start[index], 1), *queue], lower=opens)

    def _changeovers(self, machine: int) -> None:
        instance, users = self.instance, self._users(lambda _, piece: piece.machine == machine)
        if instance.machines[machine].changeovers is None:
            return
        worked, family = (
            instance.calendar(machine).worked,
            {one: instance.operations[one].family for one in users},
        )
        family[NONE] = instance.machines[machine].initial_family

        def working_time(index: int, at_end: bool, sign: int) -> tuple[Terms, int]:
            """The machine's, up to the start or end of an operation done there; and the terms' least."""
            times = [piece.first + at_end * piece.span for piece in self.pieces[index]]
            off_shift = [
                (pick, sign * (worked(time) - time))
                for pick, time in zip(self._picks[index], times, strict=True)
            ]
            ranges = zip(times, (piece.last - piece.first for piece in self.pieces[index]), strict=True)
            least = min(
                (sign * (worked(time) + later) for time, room in ranges for later in (0, room)), default=0
            )
            return [((self.end if at_end else self.start)[index], sign), *off_shift], least

        starts = {index: working_time(index, False, 1) for index in users}
        ends = {index: working_time(index, True, -1) for index in users} | {NONE: ([], 0)}
        follows = {}
        for one, other in [*((NONE, index) for index in users), *permutations(users, 2)]:
            running = instance.operations[other].running
            time, cost = (0, 0.0) if running else instance.changeover(machine, family[one], family[other])
            flag = follows[one, other] = self._variable("follows", cost=cost)
            if one != NONE:
                self.row("follows", [(flag, 1), (self._ends_before(one, other), -1)], upper=0)
            if time and (least := starts[other][1] + ends[one][1]) < time:
                self.row("changeover", [*starts[other][0], *ends[one][0], (flag, least - time)], lower=least)
        for index in users:
            before = [(follows[one, index], 1.0) for one in (NONE, *users) if one != index]
            after = [(follows[index, one], 1.0) for one in users if one != index]
            self.row("one_before", [*before, *self._on(index, machine, -1)], 0, 0)
            self.row("one_after", [*after, *self._on(index, machine, -1)], upper=0)
        if users:
            self.row("one_first", [(follows[NONE, index], 1) for index in users], upper=1)

    def _is_worked(self, index: int, piece: Piece, time: int) -> bool:
        calendar = self.instance.calendar(piece.machine, self._option(index, piece).crew)
        return calendar.worked(time + 1) > calendar.worked(time)

    def _people(self, index: int, crew: int, wanted: Callable[[Piece], bool] = lambda _: True) -> Terms:
        def people(piece: Piece) -> int:
            option = self._option(index, piece)
            return option.people if option.crew == crew and wanted(piece) else 0

        return self._each(index, people)

    def _crew_at_starts(self, crew: int) -> None:
        """A crew's load rises only when an operation starts, or resumes."""
        instance, users = (
            self.instance,
            self._users(lambda index, piece: self._option(index, piece).crew == crew),
        )
        for index in users:
            loads = [self._load_at_start(one, index, crew) for one in users if one != index]
            terms = [*self._people(index, crew), *((load, 1) for load in loads)]
            self.row("crew", terms, upper=instance.crews[crew].people)

    def _load_at_start(self, one: int, starter: int, crew: int) -> int:
        """At least the people whom `one` takes at the moment that `starter` starts with this crew."""
        load, later = (
            self._variable("load", self.instance.crews[crew].people, whole=False),
            self._variable("later"),
        )
        slack = max(0, self._last[starter].start + 1 - self._soonest[one].start)
        self.row("later", [(self.start[one], 1), (self.start[starter], -1), (later, -slack)], lower=1 - slack)
        kinds: dict[tuple, list[int]] = {}
        for at, piece in enumerate(self.pieces[one]):
            if (option := self._option(one, piece)).crew == crew:
                kinds.setdefault((self.instance.calendar(piece.machine, crew), option.people), []).append(at)
        for (calendar, people), own in kinds.items():
            meets = [
                (pick, -people)
                for pick, piece in zip(self._picks[starter], self.pieces[starter], strict=True)
                if self._option(starter, piece).crew == crew
                and calendar.worked(piece.first + 1) > calendar.worked(piece.first)
            ]
            apart = [(later, people), (self._ends_before(one, starter), people)]
            self.row(
                "load",
                [(load, 1), *apart, *meets, *((self._picks[one][at], -people) for at in own)],
                lower=-people,
            )
        return load

    def _crew_at_shift_changes(self, crew: int) -> None:
        under_way: dict[int, Terms] = {}
        cuts = np.array(self._cuts[crew])
        for index, (pieces, picks) in enumerate(zip(self.pieces, self._picks, strict=True)):
            for piece, pick in zip(pieces, picks, strict=True):
                if (option := self._option(index, piece)).crew == crew:
                    for time in cuts[(cuts > piece.first) & (cuts < piece.first + piece.span)].tolist():
                        if self._is_worked(index, piece, time):
                            under_way.setdefault(time, []).append((pick, option.people))
        for terms in under_way.values():
            self.row("crew_resumes", terms, upper=self.instance.crews[crew].people)

    def _dues(self) -> None:
        counted, off = self._objective == "off_time" or self._caps.off_time < len(self.pieces) * 2, []
        for index, operation in enumerate(self.instance.operations):
            for due in operation.dues:
                sides = (
                    ("early", -1, due.time - self._soonest[index].end, due.earliness, due.early_fee),
                    ("late", 1, self._last[index].end - due.time, due.tardiness, due.late_fee),
                )
                for name, sign, most, rate, fee in sides:
                    counts = counted and due.counts
                    if most > 0 and (rate or fee or counts):
                        amount = self._variable(name, most, rate)
                        self.row(name, [(amount, 1), (self.end[index], -sign)], lower=-sign * due.time)
                    if most > 0 and (fee or counts):
                        flag = self._variable(f"is_{name}", cost=fee)
                        self.row(f"is_{name}", [(flag, most), (amount, -1)], lower=0)
                        off += [(flag, -1.0)] * counts
        if counted:
            total = self.milp.variables(
                "off_time", (), self._objective == "off_time", 0, min(len(off), self._caps.off_time), True
            )
            self.row("off_time", [(int(total), 1), *off], lower=0)

    def _makespan(self, time_unit: float) -> None:
        latest_end, after = max(window.end for window in self._last), tails(self.instance)
        makespan = int(self.milp.variables("makespan", (), time_unit, 0, latest_end, True))
        for end, tail in zip(self.end, after, strict=True):
            self.row("makespan", [(makespan, 1), (end, -1)], lower=tail)
        for machine in range(len(self.instance.machines)):
            if users := self._users(lambda _, piece: piece.machine == machine):  # noqa: B023
                load = [
                    (pick, -piece.span)
                    for one in users
                    for pick, piece in zip(self._picks[one], self.pieces[one], strict=True)
                    if piece.machine == machine
                ]
                edges = min(self._soonest[one].start for one in users) + min(after[one] for one in users)
                self.row("load", [(makespan, 1), *load], lower=edges)

    def _cost_cap(self) -> None:
        self.milp.offset = self.instance.fixed_cost * (self._objective == "cost")
        if self._caps.cost < math.inf and (terms := [each for each in self._costs if each[1]]):
            unit = max(min(abs(cost) for _, cost in terms), 1e-6 * max(abs(cost) for _, cost in terms))
            spare = budget(self._caps.cost) - self.instance.fixed_cost
            self.row("max_cost", [(variable, cost / unit) for variable, cost in terms], upper=spare / unit)
        elif self.instance.fixed_cost > budget(self._caps.cost):
            self.row("max_cost", [(self.start[0], 0)], lower=1)
