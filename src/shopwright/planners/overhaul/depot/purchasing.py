"""Lots for given start times, and start times that the supply allows. Nothing here needs compiling."""

from collections.abc import Collection, Iterable, Sequence
from types import SimpleNamespace
from typing import NamedTuple

from shopwright.planners.overhaul.depot import lots
from shopwright.planners.overhaul.depot.problem import Lot
from shopwright.planners.overhaul.depot.supply import Supply

_STATE = dict.fromkeys(("lacking", "ready", "opens", "lot", "used", "leader", "arrival", "time", "setup"), 0)


class Bought(NamedTuple):
    lots: list[Lot]  # the new ones
    cost: float
    breach: int  # steps too soon and units short or in excess; feasible if 0


class Purchasing:
    """`line_up` the needs, `cut` them into lots, and then ask for `releases` or `buy`."""

    def __init__(self, supply: Supply) -> None:
        depot, self.supply = supply.depot, supply
        # Of one task's lots from a limited supplier, the slowest to come and the dearest to hold come last.
        self.numbers = sorted(
            range(len(depot.needs)),
            key=lambda at: (
                depot.needs[at].task,
                supply.parts[depot.needs[at].part].opens,
                supply.parts[depot.needs[at].part].holding * depot.needs[at].quantity,
            ),
        )
        self.needs = [SimpleNamespace(**depot.needs[at]._asdict(), **_STATE) for at in self.numbers]
        longest = max((part.needs_end - part.needs for part in supply.parts), default=0)
        self._stages = [SimpleNamespace() for _ in range(longest + 1)]
        self.by_time: list[int] = []
        self.by_part: list[int] = []
        self._short = 0

    def line_up(self, starts: Sequence[int], setups: Sequence[int], repaired: Collection[int]) -> None:
        """Both are by task, and `setups` are in clock time."""
        needs, supply = self.needs, self.supply
        for need, number in zip(needs, self.numbers, strict=True):
            need.time, need.setup = starts[need.task], setups[need.task]
            need.quantity = 0 if number in repaired else supply.depot.needs[number].quantity
        self.by_time = sorted(range(len(needs)), key=lambda at: needs[at].time)
        self.by_part = sorted(self.by_time, key=lambda at: needs[at].part)
        self._short = sum(lots.net(part, needs, self.by_part, supply.given) for part in supply.parts)

    def cut(self, thrift: float = 1.0) -> None:
        """Into the cheapest lots, were holding `thrift` times as dear. If infinite, into the smallest."""
        for part in self.supply.parts:
            smallest = self._cut_smallest(part) if part.min_order > 1 or thrift > 1e9 else None
            if thrift <= 1e9:
                lots.cut_cheapest(part, self.needs, self.by_part, self._stages, thrift * part.holding)
                if smallest is not None and smallest < self._own_cost(part):
                    self._cut_smallest(part)

    def cut_at(self, bought: Iterable[Lot]) -> None:
        """As these lots do."""
        times = [list[int]() for _ in self.supply.parts]
        for time, part, _ in sorted(bought, reverse=True):
            times[part].append(time)
        for need in (self.needs[at] for at in self.by_part):
            need.opens = 0
            while need.lacking and times[need.part] and times[need.part][-1] <= need.time:
                need.opens = 1
                times[need.part].pop()

    def releases(self) -> list[int]:
        """By task, when its parts can be there, if they are handed out in the order of the line."""
        supply, releases = self.supply, [0] * len(self.supply.depot.tasks)
        for part in supply.parts:
            lots.fill(part, self.needs, self.by_part)
        lots.deliver_early(
            self.needs, self.by_time, supply.parts, supply.kept, supply.barred, supply.head_start
        )
        for need in self.needs:
            releases[need.task] = max(releases[need.task], need.ready)
        return releases

    def buy(self) -> Bought:
        supply, needs = self.supply, self.needs
        cost, breach = 0.0, self._short + sum(max(0, need.ready - need.time) for need in needs)
        for part in supply.parts:
            ordered = lots.fill(part, needs, self.by_part)
            breach += 0 if supply.is_closed else max(0, ordered - part.room)
            cost += lots.holding(part, needs, self.by_part, supply.given)
        runs = [(self.by_part, part.needs, part.needs_end) for part in supply.parts]
        for order, first, last in [(self.by_time, 0, len(needs))] if supply.is_limited else runs:
            cost += lots.deliver_late(needs, order, first, last, supply.parts, supply.barred)
            breach += lots.too_soon(needs, order, first, last, supply.parts, supply.kept, supply.head_start)
        return Bought([Lot(need.arrival, need.part, need.lot) for need in needs if need.lot], cost, breach)

    def promised(self, starts: Sequence[int]) -> list[Lot]:
        """The lots behind the last `releases`, as late as these starts allow, in whatever order they are."""
        for need in self.needs:
            need.time = starts[need.task]
        for need in self.needs:
            if need.leader >= 0:
                self.needs[need.leader].time = min(self.needs[need.leader].time, need.time)
        lots.deliver_late(self.needs, self.by_time, 0, len(self.needs), self.supply.parts, self.supply.barred)
        return [Lot(need.arrival, need.part, need.lot) for need in self.needs if need.lot]

    def _cut_smallest(self, part: SimpleNamespace) -> float:
        for at in self.by_part[part.needs : part.needs_end]:
            self.needs[at].opens = 1
        return self._own_cost(part)

    def _own_cost(self, part: SimpleNamespace) -> float:
        supply, order = self.supply, self.by_part
        lots.fill(part, self.needs, order)
        ordering = lots.deliver_late(
            self.needs, order, part.needs, part.needs_end, supply.parts, supply.barred
        )
        return ordering + lots.holding(part, self.needs, order, supply.given)
