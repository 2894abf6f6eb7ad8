"""A plan's `production` table as arrays, and back."""

from typing import NamedTuple

import numpy as np

from shopwright.engine.arrays import Ints
from shopwright.planners.promise.problem import OrderBook
from shopwright.planners.promise.schema import SOURCES
from shopwright.tables.schema import Row

Entry = tuple[int, int, int, int]  # one of the deliveries


class Deliveries(NamedTuple):
    line: Ints
    late: Ints  # periods after the due one: 0 or 1
    source: Ints
    quantity: Ints

    def period(self, book: OrderBook) -> Ints:
        return book.orders.due[book.lines.order[self.line]] + self.late


def deliveries_of(entries: list[Entry]) -> Deliveries:
    return Deliveries(*np.array(entries, np.int64).reshape(-1, 4).T)


def from_rows(book: OrderBook, rows: list[Row]) -> Deliveries:
    """The rows, in their order, but for those with a line, period or source that the book rules out."""
    named, sources = book.line_named, {name: index for index, name in enumerate(SOURCES)}
    line, period, source, quantity = deliveries_of(
        [
            (named[row["order"], row["model"]], row["period"], sources[row["source"]], row["quantity"])
            for row in rows
            if (row["order"], row["model"]) in named and row["source"] in sources
        ]
    )
    order = book.lines.order[line]
    late = period - 1 - book.orders.due[order]
    fits = (late >= 0) & (late <= book.orders.may_be_late[order]) & book.allowed[line, source]
    return Deliveries(line[fits], late[fits], source[fits], quantity[fits])


def to_rows(book: OrderBook, deliveries: Deliveries) -> list[Row]:
    line, late, source, quantity = deliveries
    columns = (book.lines.order[line], book.lines.model[line], source, deliveries.period(book) + 1, quantity)
    table = np.column_stack(columns)[np.lexsort((source, late, line))]
    orders, models = book.orders.names, book.plant.models
    return [
        {
            "order": orders[order],
            "model": models[model],
            "source": SOURCES[how],
            "period": when,
            "quantity": units,
        }
        for order, model, how, when, units in table.tolist()
        if units
    ]
