"""The exact model. It has variables for orders of operations and for shifts, and none for time steps."""

import math
from collections.abc import Sequence
from itertools import combinations, permutations

import numpy as np

from shopwright.engine.tolerance import budget
from shopwright.scheduling.bound.pieces import Piece
from shopwright.scheduling.bound.timing_model import Terms, TimingModel, TooLargeError
from shopwright.scheduling.instance import NONE, Caps, Instance
from shopwright.scheduling.windows import tails

__all__ = ["ShopMilp", "Terms", "TooLargeError"]


class ShopMilp(TimingModel):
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
        super().__init__(instance, objective, caps, ends, most_pieces)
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
        ends = {index: working_time(index, True, -1) for index in users}
        ends[NONE] = ([], 0)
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

    def _people(self, index: int, crew: int) -> Terms:
        def people(piece: Piece) -> int:
            option = self._option(index, piece)
            return option.people if option.crew == crew else 0

        return self._each(index, people)

    def _crew_at_starts(self, crew: int) -> None:
        """A crew's load rises only when an operation starts, or resumes."""
        instance = self.instance
        users = self._users(lambda index, piece: self._option(index, piece).crew == crew)
        for index in users:
            loads = [self._load_at_start(one, index, crew) for one in users if one != index]
            terms = [*self._people(index, crew), *((load, 1) for load in loads)]
            self.row("crew", terms, upper=instance.crews[crew].people)

    def _load_at_start(self, one: int, starter: int, crew: int) -> int:
        """At least the people whom `one` takes at the moment that `starter` starts with this crew."""
        load = self._variable("load", self.instance.crews[crew].people, whole=False)
        later = self._variable("later")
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
