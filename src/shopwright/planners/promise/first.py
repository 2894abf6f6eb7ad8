"""A first plan and a first bound that need no solver."""

from collections.abc import Callable

import numpy as np

from shopwright.planners.promise.deliveries import Deliveries, deliveries_of
from shopwright.planners.promise.ledger import DUST, Ledger
from shopwright.planners.promise.problem import OrderBook
from shopwright.planners.promise.schema import OVERTIME, REGULAR, STOCK, SUBCONTRACT

Entry = tuple[int, int, int, int]  # line, periods late, source and units


def unlimited_profit(book: OrderBook) -> float:
    """The profit if every unit could have its best source and period."""
    best = (book.gain * book.allowed[:, None, :]).max(axis=(1, 2)).clip(0)
    return book.idle_profit + float(best @ book.lines.quantity)


def first_fit(book: OrderBook, in_time: Callable[[], bool]) -> Deliveries | None:
    """Committed orders first, then the others by gain for their work. None if a commitment finds no room."""
    orders, lines = book.orders, book.lines
    gain, work = (
        np.bincount(lines.order, unit * lines.quantity, len(orders.names))
        for unit in (book.gain[:, 0, REGULAR], book.plant.work[lines.model, REGULAR])
    )
    # Of the committed orders, the earliest and those with the fewest ways to be served go first.
    freedom = 3 * orders.due + orders.may_be_rushed + 2 * orders.may_be_late
    rank = np.where(orders.committed, freedom, -gain / (work + DUST))
    ledger, entries = Ledger(book, deliveries_of([])), []
    for order in np.lexsort((rank, ~orders.committed)).tolist():
        if not orders.committed[order] and not in_time():
            break
        found = _serve(book, ledger, order)
        if found is None and orders.committed[order]:
            return None
        entries += found or []
    return deliveries_of(entries)


def _serve(book: OrderBook, ledger: Ledger, order: int) -> list[Entry] | None:
    orders = book.orders
    delays = (0, 1) if orders.may_be_late[order] else (0,)
    if not orders.whole[order] and not orders.committed[order]:
        return _fill(book, ledger, order, delays, in_full=False)
    wanted = sum(book.lines.quantity[line] for line in book.lines_of[order])
    for attempt in [(late,) for late in delays] if orders.whole[order] else [delays]:
        entries = _fill(book, ledger, order, attempt, in_full=True)
        pays = sum(book.gain[line, late, source] * units for line, late, source, units in entries) > 0
        if sum(entry[3] for entry in entries) == wanted and (pays or orders.committed[order]):
            return entries
        for line, late, source, units in entries:
            ledger.enter(book.lines.model[line], source, orders.due[order] + late, -units)
    return None


def _fill(book: OrderBook, ledger: Ledger, order: int, delays: tuple[int, ...], in_full: bool) -> list[Entry]:
    entries, work_left, due = [], float(book.orders.max_work[order]), book.orders.due[order]
    for line in book.lines_of[order]:
        model, wanted, allowed = (
            book.lines.model[line],
            int(book.lines.quantity[line]),
            book.allowed[line].tolist(),
        )
        for late in delays:
            for source in (STOCK, REGULAR, OVERTIME, SUBCONTRACT):
                if not (wanted and allowed[source] and (in_full or book.gain[line, late, source] > 0)):
                    continue
                work = book.plant.work[model, source]
                most = wanted if work * wanted <= work_left + DUST else int((work_left + DUST) / work)
                if units := ledger.fitting(model, source, due + late, most):
                    ledger.enter(model, source, due + late, units)
                    entries.append((line, late, source, units))
                    wanted, work_left = wanted - units, max(0.0, work_left - work * units)
        if wanted and in_full:
            break
    return entries
