"""Serves one order at a time from what a plan leaves."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from shopwright.engine.arrays import Flags, Ints
from shopwright.planners.promise.allowances import Allowances
from shopwright.planners.promise.deliveries import Deliveries
from shopwright.planners.promise.ledger import DRIFT, Ledger
from shopwright.planners.promise.problem import OrderBook, net_sum, totals
from shopwright.planners.promise.schema import STOCK


class Way(NamedTuple):
    order: int
    line: int
    late: int
    source: int
    early: int
    model: int
    made: int
    work: float
    gain: float


Served = list[tuple[Way, int]]


class Filler:
    def __init__(self, book: OrderBook, plan: Deliveries) -> None:
        self._book, self.ledger = book, Ledger(book, plan)
        self._allowances, self._limit_cost = Allowances(book, plan), 0.0
        orders, lines = book.orders, book.lines
        served = totals(plan.line, plan.quantity, len(lines.order)).astype(np.int64)
        self.open: Ints = (lines.quantity - served).clip(0)  # by line
        self.wanted = totals(lines.order, self.open, len(orders.names))  # at the outset
        begun = plan.only((plan.quantity > 0) & orders.whole[lines.order[plan.line]])
        self.delay = np.full(len(orders.names), -1)  # of whole orders that the plan has begun to serve
        self.delay[lines.order[begun.line]] = begun.late
        self.bound: Flags = orders.committed | (self.delay >= 0)  # to be served in full

    def serve(self, order: int, ways: list[Way]) -> Served:
        whole = bool(self._book.orders.whole[order])
        if not whole and not self.bound[order]:
            return self._fill(order, ways, in_full=False)
        for attempt in _attempts(ways, whole):
            self._limit_cost = 0.0
            served = self._fill(order, attempt, in_full=True)
            pays = net_sum([-self._limit_cost, *(way.gain * units for way, units in served)]) > 0
            if sum(units for _, units in served) == self.wanted[order] and (pays or self.bound[order]):
                return served
            self.take_back(served)
        return []

    def take_back(self, served: Served) -> None:
        for way, units in served:
            self._enter(way, -units)

    def enter_all(self, deliveries: Deliveries) -> None:
        """Each serves the rest of its line. Limits are not counted."""
        self.ledger.enter_all(deliveries)
        self.open[deliveries.line] = 0

    def _fill(self, order: int, ways: list[Way], in_full: bool) -> Served:
        served, most_work = [], self._book.work_room[order] + DRIFT
        for way in ways:
            if wanted := int(self.open[way.line]):
                if way.work and most_work < np.inf:
                    wanted = int(min(wanted, (most_work - self.ledger.work[order]) / way.work))
                if draws := self._allowances.draws(*way[1:5]):
                    wanted = self._allowances.fitting(draws, wanted, np.inf if in_full else way.gain)
                if (units := self.ledger.fitting(way.model, way.source, way.made, wanted)) > 0:
                    self._enter(way, units)
                    served.append((way, units))
        return served

    def _enter(self, way: Way, units: int) -> None:
        self.ledger.enter(way.model, way.source, way.made, units)
        self.ledger.work[way.order] += units * way.work
        self.open[way.line] -= units
        self._limit_cost += self._allowances.enter(self._allowances.draws(*way[1:5]), units)


def by_order(book: OrderBook, orders: Ints, ways: Deliveries, filler: Filler) -> list[tuple[int, list[Way]]]:
    """Those of the orders that still wait for units, and have a way to get some."""
    ways, found = ways.only(filler.open[ways.line] > 0), defaultdict(list)
    order, model = book.lines.order[ways.line], book.lines.model[ways.line]
    fields = (
        order,
        *ways[:-1],
        model,
        ways.made(book),
        book.plant.work[model, ways.source],
        ways.unit_gain(book),
    )
    for way in map(Way, *(field.tolist() for field in fields)):
        found[way.order].append(way)
    return [(each, found[each]) for each in orders.tolist() if each in found]


def _attempts(ways: list[Way], in_one_period: bool) -> Iterator[list[Way]]:
    """Mixed sources first, but one alone may keep a `max_work` or a margin that the mix does not."""
    delays = sorted({way.late for way in ways}) if in_one_period else [None]
    for some in ([way for way in ways if late in (None, way.late)] for late in delays):
        yield some
        if len({(way.source, way.made) for way in some}) > 1 and some[0].line != some[-1].line:
            yield sorted(some, key=lambda way: -way.line)  # the lines may pack better the other way round
        if len(sources := {way.source for way in some} - {STOCK}) > 1:
            yield from ([way for way in some if way.source in (each, STOCK)] for each in sorted(sources))
