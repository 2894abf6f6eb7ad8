"""First fit: adds to a plan every order that fits and pays. From nothing, that makes the first plan."""

import numpy as np

from shopwright.engine.locks import Locks
from shopwright.planners.promise.deliveries import Deliveries, deliveries_of, merged, to_rows
from shopwright.planners.promise.filling.filler import Filler, Way, by_order
from shopwright.planners.promise.filling.screening import Screening
from shopwright.planners.promise.problem import OrderBook
from shopwright.tables.schema import Row

_IN_BULK_FROM = 2_000  # lines that wait for units


def completed_production(book: OrderBook, locks: Locks, plan: Deliveries) -> list[Row]:
    """Where units that must be served find no room, the plan stays as it is."""
    filler = Filler(book, plan)
    screening, parts = Screening(book, locks, filler), [plan]
    in_bulk = np.count_nonzero(filler.open) > _IN_BULK_FROM and not book.limits
    for orders in screening.batches():
        ways = screening.ways(orders)
        if in_bulk:
            parts.append(screening.uncontested(ways))
            filler.enter_all(parts[-1])
        served = [
            each for order, own in by_order(book, orders, ways, filler) for each in filler.serve(order, own)
        ]
        parts.append(deliveries_of([(way.line, way.late, way.source, way.early, n) for way, n in served]))
    is_whole = not (filler.open * filler.bound[book.lines.order]).any()
    return to_rows(book, merged(book, *parts) if is_whole else plan)


def openings(book: OrderBook, plan: Deliveries) -> dict[int, float]:
    """The lines that could still be served, with the gain from one more unit, or from their whole order."""
    filler, found = Filler(book, plan), dict[int, float]()
    screening = Screening(book, Locks(), filler)
    for orders in screening.batches():
        for order, ways in by_order(book, orders, screening.ways(orders), filler):
            found |= _trial(filler, order, ways, bool(book.orders.whole[order]))
    return found


def _trial(filler: Filler, order: int, ways: list[Way], whole: bool) -> dict[int, float]:
    found: dict[int, float] = {}
    for line in [None] if whole else {way.line for way in ways}:
        served = filler.serve(order, [way for way in ways if line in (None, way.line)])
        filler.take_back(served)
        gain = sum(way.gain * units for way, units in served) if whole or not served else served[0][0].gain
        found |= {way.line: gain for way, _ in served}
    return found
