"""The plain formulation, with a variable for every line, source and period."""

from dataclasses import dataclass

import numpy as np

from shopwright.engine.arrays import Ints
from shopwright.engine.highs import solve_exactly
from shopwright.engine.milp import Milp
from shopwright.engine.search import Search
from shopwright.planners.promise.deliveries import every_way, to_rows
from shopwright.planners.promise.problem import OrderBook
from shopwright.planners.promise.schema import STOCK


@dataclass(frozen=True)
class Units:
    variable: Ints
    line: Ints
    late: Ints
    source: Ints
    made: Ints


def solve(book: OrderBook, search: Search) -> None:
    milp = Milp(maximise=True)
    milp.offset = book.idle_profit
    ways = every_way(book, np.arange(len(book.due)))
    variable = milp.variables("units", len(ways.line), ways.unit_gain(book), upper=ways.quantity, whole=True)
    units = Units(variable, ways.line, ways.late, ways.source, ways.made(book))
    _demand(milp, book, units)
    _whole_orders(milp, book, units)
    _stations_and_materials(milp, book, units)
    _stock_and_work(milp, book, units)

    def to_plan(values: np.ndarray) -> dict:
        return {"production": to_rows(book, ways._replace(quantity=np.rint(values[variable]).astype(int)))}

    solve_exactly(milp, search, to_plan)


def _demand(milp: Milp, book: OrderBook, units: Units) -> None:
    quantity = book.lines.quantity
    rows = milp.rows("demand", len(quantity), quantity * book.orders.committed[book.lines.order], quantity)
    milp.add(rows[units.line], units.variable)


def _whole_orders(milp: Milp, book: OrderBook, units: Units) -> None:
    orders, lines = book.orders, book.lines
    whole = orders.whole[lines.order]
    delays = orders.max_late.max(initial=1) + 1
    accepted = milp.variables(
        "accepted", (len(orders.names), delays), upper=orders.whole[:, None], whole=True
    )
    milp.add(milp.rows("one_period", (len(orders.names), 1), upper=1), accepted)
    rows = milp.rows("all_or_nothing", (len(whole), delays), 0, 0)
    milp.add(rows[units.line, units.late], units.variable, whole[units.line])
    milp.add(rows, accepted[lines.order], -(lines.quantity * whole)[:, None])


def _stations_and_materials(milp: Milp, book: OrderBook, units: Units) -> None:
    plant, made = book.plant, units.source != STOCK
    line, source, variable = units.line[made], units.source[made], units.variable[made, None]
    model, period = book.lines.model[line], units.made[made]
    capacity = milp.rows("capacity", plant.capacity.shape, upper=plant.time_room)
    milp.add(capacity[period, source], variable, plant.time[model, source])
    closing = milp.variables("closing", plant.receipts.shape)
    receipts = np.diff(plant.material_room, axis=0, prepend=0)
    balance = milp.rows("material", receipts.shape, receipts, receipts)
    milp.add(balance, closing)
    milp.add(balance[1:], closing[:-1], -1)
    milp.add(balance[period], variable, plant.usage[model])


def _stock_and_work(milp: Milp, book: OrderBook, units: Units) -> None:
    plant, model = book.plant, book.lines.model[units.line]
    stock = milp.rows("stock", len(plant.models), upper=plant.stock)
    milp.add(stock[model], units.variable, units.source == STOCK)
    work = milp.rows("max_work", len(book.orders.names), upper=book.work_room)
    milp.add(work[book.lines.order[units.line]], units.variable, plant.work[model, units.source])
