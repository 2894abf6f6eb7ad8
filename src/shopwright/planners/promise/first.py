"""A first plan and a first bound that need no solver."""

from collections.abc import Callable

import numpy as np

from shopwright.planners.promise.deliveries import Deliveries, Entry, deliveries_of
from shopwright.planners.promise.ledger import DUST, Ledger
from shopwright.planners.promise.problem import OrderBook, totals
from shopwright.planners.promise.schema import OVERTIME, REGULAR, STOCK, SUBCONTRACT


def unlimited_profit(book: OrderBook) -> float:
    """The profit if every unit could have its best source and period."""
    best = (book.gain * book.allowed[:, None, :]).max(axis=(1, 2)).clip(0)
    return book.idle_profit + float(best @ book.lines.quantity)


def first_fit(book: OrderBook, in_time: Callable[[], bool]) -> Deliveries | None:
    """Committed orders first, then the others by gain for their work. None if a commitment finds no room."""
    orders, lines = book.orders, book.lines
    gain, work = (
        totals(lines.order, unit * lines.quantity, len(orders.names))
        for unit in (book.gain[:, 0, REGULAR], book.plant.work[lines.model, REGULAR])
    )
    # Of the committed orders, the earliest and those with the fewest ways to be served go first.
    freedom = 3 * orders.due + orders.may_be_rushed + 2 * orders.may_be_late
    rank = np.where(orders.committed, freedom, -gain / (work + DUST))
    filler, entries = _Filler(book), []
    for order in np.lexsort((rank, ~orders.committed)).tolist():
        if not orders.committed[order] and not in_time():
            break
        found = filler.serve(order)
        if found is None and orders.committed[order]:
            return None
        entries += found or []
    return deliveries_of(entries)


class _Filler:
    def __init__(self, book: OrderBook) -> None:
        self._book, self._ledger = book, Ledger(book, deliveries_of([]))
        plant, lines = book.plant, book.lines
        due = np.zeros((book.periods, len(plant.models)))
        np.add.at(due, (book.orders.due[lines.order], lines.model), lines.quantity)
        overbooked = (due @ plant.time[:, REGULAR] > plant.capacity[:, REGULAR]).sum(axis=1)
        # Where regular time is short, priority orders leave it to those that have no other.
        self._sources = [
            (STOCK, OVERTIME, SUBCONTRACT, REGULAR) if short else (STOCK, REGULAR, OVERTIME, SUBCONTRACT)
            for short in overbooked
        ]

    def serve(self, order: int) -> list[Entry] | None:
        book, orders = self._book, self._book.orders
        delays = (0, 1) if orders.may_be_late[order] else (0,)
        if not orders.whole[order] and not orders.committed[order]:
            return self._fill(order, delays, in_full=False)
        wanted = sum(book.lines.quantity[line] for line in book.lines_of[order])
        for attempt in [(late,) for late in delays] if orders.whole[order] else [delays]:
            entries = self._fill(order, attempt, in_full=True)
            pays = sum(book.gain[line, late, source] * units for line, late, source, units in entries) > 0
            if sum(entry[3] for entry in entries) == wanted and (pays or orders.committed[order]):
                return entries
            for line, late, source, units in entries:
                self._ledger.enter(book.lines.model[line], source, orders.due[order] + late, -units)
        return None

    def _fill(self, order: int, delays: tuple[int, ...], in_full: bool) -> list[Entry]:
        book, entries = self._book, []
        work_left, due = float(book.orders.max_work[order]), int(book.orders.due[order])
        for line in book.lines_of[order]:
            model, wanted = int(book.lines.model[line]), int(book.lines.quantity[line])
            for late, source in self._ways(line, due, delays, in_full):
                work = book.plant.work[model, source]
                most = wanted if work * wanted <= work_left + DUST else int((work_left + DUST) / work)
                if most and (units := self._ledger.fitting(model, source, due + late, most)):
                    self._ledger.enter(model, source, due + late, units)
                    entries.append((line, late, source, units))
                    wanted, work_left = wanted - units, max(0.0, work_left - work * units)
            if wanted and in_full:
                break
        return entries

    def _ways(
        self, line: int, due: int, delays: tuple[int, ...], at_a_loss_too: bool
    ) -> list[tuple[int, int]]:
        allowed, gain = self._book.allowed[line].tolist(), self._book.gain[line].tolist()
        ways = [(late, source) for late in delays for source in self._sources[due] if allowed[source]]
        paying = [(late, source) for late, source in ways if gain[late][source] > 0]
        return paying + [way for way in ways if way not in paying] if at_a_loss_too else paying
