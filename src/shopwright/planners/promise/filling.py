"""First fit: adds to a plan every order that fits and pays. From nothing, that makes the first plan."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from shopwright.engine.arrays import Flags, Ints
from shopwright.engine.locks import Locks
from shopwright.planners.promise.allowances import Allowances
from shopwright.planners.promise.deliveries import (
    Deliveries,
    Entry,
    counted_off,
    deliveries_of,
    every_way,
    from_rows,
    merged,
    to_rows,
)
from shopwright.planners.promise.ledger import DRIFT, Ledger
from shopwright.planners.promise.problem import OrderBook, net_sum, totals
from shopwright.planners.promise.schema import REGULAR, STOCK
from shopwright.tables.schema import Row

_WAYS_A_SCREENING = 8_000


class _Way(NamedTuple):
    order: int
    line: int
    late: int
    source: int
    early: int
    model: int
    made: int
    work: float
    gain: float


_Served = list[tuple[_Way, int]]


def completed_production(book: OrderBook, locks: Locks, plan: Deliveries) -> list[Row]:
    """Where units that must be served find no room, the plan stays as it is."""
    filler, entries = _Filler(book, locks, plan), list[Entry]()
    for order, ways in filler.candidates():
        served = filler.serve(order, ways)
        if filler.bound[order] and not served:
            return to_rows(book, plan)
        entries += [(way.line, way.late, way.source, way.early, units) for way, units in served]
    return to_rows(book, merged(book, plan, deliveries_of(entries)))


def openings(book: OrderBook, plan: Deliveries) -> dict[int, float]:
    """The lines that could still be served, with the gain from one more unit, or from their whole order."""
    filler, found = _Filler(book, Locks(), plan), {}
    for order, ways in filler.candidates():
        whole = book.orders.whole[order]
        for _, some in groupby(ways, attrgetter("order" if whole else "line")):
            served = filler.serve(order, list(some))
            filler.take_back(served)
            if served:
                gain = sum(way.gain * units for way, units in served) if whole else served[0][0].gain
                found |= {way.line: gain for way, _ in served}
    return found


class _Filler:
    def __init__(self, book: OrderBook, locks: Locks, plan: Deliveries) -> None:
        self._book, self._ledger = book, Ledger(book, plan)
        self._allowances, self._limit_cost = Allowances(book, plan), 0.0
        orders, lines, count = book.orders, book.lines, len(book.orders.names)
        self._open = lines.quantity - totals(plan.line, plan.quantity, len(lines.order)).astype(np.int64)
        self._wanted = totals(lines.order, self._open.clip(0), count)
        self._kept, self._first_period = (
            from_rows(book, locks["production"]).way(book),
            (locks.until or 1) - 1,
        )
        begun = plan.only((plan.quantity > 0) & orders.whole[lines.order[plan.line]])
        self._delay = np.full(count, -1)  # of whole orders that the plan has begun to serve
        self._delay[lines.order[begun.line]] = begun.late
        self.bound: Flags = orders.committed | (self._delay >= 0)  # to be served in full
        due = np.zeros((book.periods, len(book.plant.models)))
        np.add.at(due, (book.due, lines.model), lines.quantity)
        self._overbooked = (due @ book.plant.time[:, REGULAR] > book.plant.capacity[:, REGULAR]).any(axis=1)

    def candidates(self) -> Iterator[tuple[int, list[_Way]]]:
        """Orders with the ways that may be open to them. Screening many at once spares most a closer look."""
        book, ranked = self._book, self._ranked()
        sizes = np.bincount(book.lines.order, minlength=len(book.orders.names))
        count = (sizes * (book.orders.max_late + 1) * (book.max_early + 1))[ranked].cumsum()
        for orders in np.split(ranked, np.flatnonzero(np.diff(count // _WAYS_A_SCREENING)) + 1):
            at, offset = counted_off(sizes[orders])
            lines, ways_of = np.searchsorted(book.lines.order, orders)[at] + offset, defaultdict(list)
            for way in self._screened(lines[self._open[lines] > 0]):
                ways_of[way.order].append(way)
            yield from (
                (each, ways_of[each]) for each in orders.tolist() if each in ways_of or self.bound[each]
            )

    def serve(self, order: int, ways: list[_Way]) -> _Served:
        orders = self._book.orders
        if not orders.whole[order] and not self.bound[order]:
            return self._fill(order, ways, in_full=False)
        for attempt in _attempts(ways, bool(orders.whole[order])):
            self._limit_cost = 0.0
            served = self._fill(order, attempt, in_full=True)
            pays = net_sum([-self._limit_cost, *(way.gain * units for way, units in served)]) > 0
            if sum(units for _, units in served) == self._wanted[order] and (pays or self.bound[order]):
                return served
            self.take_back(served)
        return []

    def take_back(self, served: _Served) -> None:
        for way, units in served:
            self._enter(way, -units)

    def _ranked(self) -> Ints:
        """Those that must be served, the earliest and least free first. Then the rest by gain for work."""
        book, orders = self._book, self._book.orders
        gain, work = (
            totals(book.lines.order, unit * self._open, len(orders.names))
            for unit in (
                book.gain(np.arange(len(self._open)), 0, REGULAR, 0),
                book.plant.work[book.lines.model, REGULAR],
            )
        )
        freedom = 3 * orders.due + orders.may_be_rushed + 2 * orders.max_late
        ranked = np.lexsort((np.where(self.bound, freedom, -gain / (work + DRIFT)), ~self.bound))
        return ranked[self._wanted[ranked] > 0]

    def _screened(self, lines: Ints) -> Iterator[_Way]:
        """The ways that have room for a unit, each line's in the order in which to try them."""
        book, ways = self._book, every_way(self._book, lines)
        order, model = book.lines.order[ways.line], book.lines.model[ways.line]
        made, gain, whole = ways.made(book), ways.unit_gain(book), book.orders.whole[order]
        room = self._ledger.room_for(model, ways.source, made)
        usable = (room >= 1) & ((gain > 0) | whole | self.bound[order])
        usable &= (made >= self._first_period) & ~np.isin(ways.way(book), self._kept)
        usable &= (self._delay[order] < 0) | (self._delay[order] == ways.late)
        # Stock goes first. Where regular time is short, priority orders leave it to those that have no other.
        rank = np.where(
            ways.source == STOCK, -1, (ways.source - self._overbooked[book.due[ways.line]]) % STOCK
        )
        tried = np.lexsort((rank, ways.late, ways.late + ways.early, gain <= 0, ways.line))
        fields = (order, *ways[:-1], model, made, book.plant.work[model, ways.source], gain)
        return map(_Way, *(field[tried[usable[tried]]].tolist() for field in fields))

    def _fill(self, order: int, ways: list[_Way], in_full: bool) -> _Served:
        served, most_work = [], self._book.work_room[order] + DRIFT
        for way in ways:
            if wanted := int(self._open[way.line]):
                if way.work and most_work < np.inf:
                    wanted = int(min(wanted, (most_work - self._ledger.work[order]) / way.work))
                if draws := self._allowances.draws(*way[1:5]):
                    wanted = self._allowances.fitting(draws, wanted, np.inf if in_full else way.gain)
                if (units := self._ledger.fitting(way.model, way.source, way.made, wanted)) > 0:
                    self._enter(way, units)
                    served.append((way, units))
        return served

    def _enter(self, way: _Way, units: int) -> None:
        self._ledger.enter(way.model, way.source, way.made, units)
        self._ledger.work[way.order] += units * way.work
        self._open[way.line] -= units
        self._limit_cost += self._allowances.enter(self._allowances.draws(*way[1:5]), units)


def _attempts(ways: list[_Way], in_one_period: bool) -> Iterator[list[_Way]]:
    """Mixed sources first, but one alone may keep a `max_work` or a margin that the mix does not."""
    delays = sorted({way.late for way in ways}) if in_one_period else [None]
    for some in ([way for way in ways if late in (None, way.late)] for late in delays):
        yield some
        if len(sources := {way.source for way in some} - {STOCK}) > 1:
            yield from ([way for way in some if way.source in (each, STOCK)] for each in sorted(sources))
