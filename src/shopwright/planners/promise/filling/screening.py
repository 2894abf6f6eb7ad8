"""Looks at many orders at once, which spares most of them a closer look."""

from typing import Any

import numpy as np

from shopwright.engine.arrays import Ints
from shopwright.engine.locks import Locks
from shopwright.planners.promise.deliveries import Deliveries, counted_off, every_way, from_rows
from shopwright.planners.promise.filling.filler import Filler
from shopwright.planners.promise.ledger import DRIFT
from shopwright.planners.promise.problem import OrderBook, totals
from shopwright.planners.promise.schema import REGULAR, STOCK

_TIMINGS_A_BATCH = 2_000


class Screening:
    def __init__(self, book: OrderBook, locks: Locks, filler: Filler) -> None:
        self._book, self._filler, plant = book, filler, book.plant
        self._kept = from_rows(book, locks["production"]).way(book)
        self._first_period = (locks.until or 1) - 1
        self._sizes = np.bincount(book.lines.order, minlength=len(book.orders.names))
        due = np.zeros((book.periods, len(plant.models)))
        np.add.at(due, (book.due, book.lines.model), book.lines.quantity)
        self._overbooked: Any = (due @ plant.time[:, REGULAR] > plant.capacity[:, REGULAR]).any(axis=1)

    def batches(self) -> list[Ints]:
        """Orders that must be served, the earliest and least free first. Then the rest by gain for work."""
        book, orders, filler = self._book, self._book.orders, self._filler
        gain, work = (
            totals(book.lines.order, unit * filler.open, len(orders.names))
            for unit in (
                book.gain(np.arange(len(book.due)), 0, REGULAR, 0),
                book.plant.work[book.lines.model, REGULAR],
            )
        )
        freedom = 3 * orders.due + orders.may_be_rushed + 2 * orders.max_late
        ranked = np.lexsort((np.where(filler.bound, freedom, -gain / (work + DRIFT)), ~filler.bound))
        ranked = ranked[filler.wanted[ranked] > 0]
        timings = (self._sizes * (orders.max_late + 1) * (book.max_early + 1))[ranked].cumsum()
        batch = timings // (_TIMINGS_A_BATCH * (book.max_early + 1)) + ~filler.bound[ranked]
        return np.split(ranked, np.flatnonzero(np.diff(batch)) + 1)

    def ways(self, orders: Ints) -> Deliveries:
        """Those with room, in the order in which to try them, with the units that each could take."""
        book, filler = self._book, self._filler
        at, offset = counted_off(self._sizes[orders])
        lines = np.searchsorted(book.lines.order, orders)[at] + offset
        ways = every_way(book, lines[filler.open[lines] > 0])
        order, made, gain = book.lines.order[ways.line], ways.made(book), ways.unit_gain(book)
        room = filler.ledger.room_for(book.lines.model[ways.line], ways.source, made)
        usable = (room >= 1) & ((gain > 0) | book.orders.whole[order] | filler.bound[order])
        usable &= (made >= self._first_period) & ~np.isin(ways.way(book), self._kept)
        usable &= (filler.delay[order] < 0) | (filler.delay[order] == ways.late)
        # Stock goes first. Where regular time is short, priority orders leave it to those that have no other.
        rank = np.where(
            ways.source == STOCK, -1, (ways.source - self._overbooked[book.due[ways.line]]) % STOCK
        )
        tried = np.lexsort((rank, ways.late, ways.late + ways.early, gain <= 0, ways.line))
        units = np.minimum(room.clip(0), filler.open[ways.line]).astype(np.int64)
        return ways._replace(quantity=units).only(tried[usable[tried]])

    def uncontested(self, ways: Deliveries) -> Deliveries:
        """Of the orders whose lines can all take their first way, those that do not crowd each other out."""
        book, orders, filler = self._book, self._book.orders, self._filler
        ways = ways.only(ways.quantity == filler.open[ways.line])
        ways = ways.only(np.diff(ways.line, prepend=-1) != 0)
        order = book.lines.order[ways.line]
        first = np.searchsorted(order, order)
        good = (ways.unit_gain(book) > 0) & np.isinf(orders.max_work[order]) & (ways.late == ways.late[first])
        good &= ~filler.ledger.overloading(ways)
        return ways.only((totals(order, ways.quantity * good, len(orders.names)) == filler.wanted)[order])
