"""A plan's `production` table as arrays, and back."""

from typing import Any, NamedTuple

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.planners.promise.problem import OrderBook
from shopwright.planners.promise.schema import SOURCES
from shopwright.tables.schema import Row

Entry = tuple[int, int, int, int, int]  # one of the deliveries


class Deliveries(NamedTuple):
    """All fields but the quantity make a *way* of serving a line."""

    line: Ints
    late: Ints  # periods from the due one to the delivery
    source: Ints
    early: Ints  # periods from the making to the delivery
    quantity: Ints

    def period(self, book: OrderBook) -> Ints:
        return book.due[self.line] + self.late

    def made(self, book: OrderBook) -> Ints:
        return self.period(book) - self.early

    def unit_gain(self, book: OrderBook) -> Floats:
        return book.gain(*self[:-1])

    def way(self, book: OrderBook) -> Ints:
        """One number for each way, in the order of the fields."""
        sizes = (len(book.lines.order), book.periods, len(SOURCES), book.periods)
        return np.ravel_multi_index(self[:-1], sizes) if len(self.line) else self.line

    def only(self, chosen: Any) -> "Deliveries":
        return Deliveries(*(field[chosen] for field in self))

    def entries(self) -> list[Entry]:
        return list(zip(*(field.tolist() for field in self), strict=True))


def deliveries_of(entries: list[Entry]) -> Deliveries:
    return Deliveries(*np.array(entries, np.int64).reshape(-1, 5).T)


def merged(book: OrderBook, *parts: Deliveries) -> Deliveries:
    """With one delivery for each way, in order."""
    joined = Deliveries(*map(np.concatenate, zip(*parts, strict=True)))
    _, first, place = np.unique(joined.way(book), return_index=True, return_inverse=True)
    return joined.only(first)._replace(quantity=np.bincount(place, joined.quantity).astype(np.int64))


def every_way(book: OrderBook, lines: Ints) -> Deliveries:
    """All that the book allows these lines, each with its line's full quantity."""
    at, late = counted_off(book.orders.max_late[book.lines.order[lines]] + 1)
    slot, source = np.nonzero(book.allowed[lines[at]])
    line, late = lines[at][slot], late[slot]
    at, early = counted_off(book.most_early(source, book.due[line] + late) + 1)
    return Deliveries(line[at], late[at], source[at], early, book.lines.quantity[line[at]])


def counted_off(counts: Ints) -> tuple[Ints, Ints]:
    """Each index as often as its count says, and beside it 0, 1, 2 and so on."""
    index = np.repeat(np.arange(len(counts)), counts)
    return index, np.arange(len(index)) - (counts.cumsum() - counts)[index]


def from_rows(book: OrderBook, rows: list[Row]) -> Deliveries:
    """The rows, in their order, but for those in a way that the book rules out."""
    named, sources = book.line_named, {name: index for index, name in enumerate(SOURCES)}
    line, period, source, made, quantity = deliveries_of(
        [
            (at, row["period"], sources[row["source"]], row.get("made") or row["period"], row["quantity"])
            for row in rows
            if (at := named.get((row["order"], row["model"]))) is not None and row["source"] in sources
        ]
    )
    late, early = period - 1 - book.due[line], period - made
    in_time = (late >= 0) & (late <= book.orders.max_late[book.lines.order[line]])
    in_time &= (early >= 0) & (early <= book.most_early(source, period - 1))
    return Deliveries(line, late, source, early, quantity).only(in_time & book.allowed[line, source])


def to_rows(book: OrderBook, deliveries: Deliveries) -> list[Row]:
    each = merged(book, deliveries.only(deliveries.quantity > 0))
    orders, models, ahead = book.orders.names, book.plant.models, book.max_early > 0
    columns = (book.lines.order[each.line], book.lines.model[each.line], each.source, each.period(book) + 1)
    return [
        {"order": orders[order], "model": models[model], "source": SOURCES[source], "period": period}
        | ({"made": period - early, "quantity": units} if ahead else {"quantity": units})
        for order, model, source, period, early, units in np.column_stack([*columns, *each[3:]]).tolist()
    ]
