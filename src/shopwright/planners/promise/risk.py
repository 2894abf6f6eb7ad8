"""A plan carried out with drawn capacities, times and receipts: what does not fit a period slips."""

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.tolerance import ample, room
from shopwright.planners.promise.deliveries import Deliveries, from_rows, merged
from shopwright.planners.promise.plant import column, numbered
from shopwright.planners.promise.problem import OrderBook, totals
from shopwright.planners.promise.schema import MADE, STOCK
from shopwright.planners.promise.slipping import Made, Wanted, make
from shopwright.risk.draws import Draws
from shopwright.risk.execution import Execution, Promise, Runs, block_for
from shopwright.risk.uncertainty import Uncertainty
from shopwright.tables.schema import Plan

_MAKING = ("regular_time", "overtime", "subcontracting")
_TIMES = ("time", "overtime_time", "subcontract_time")


class _Supply:
    """The plant's figures in each run, from the rows of the tables that they come from."""

    def __init__(self, book: OrderBook) -> None:
        tables, plant = book.tables, book.plant
        models, stations, materials = map(numbered, (plant.models, plant.stations, plant.materials))
        self._plant, self._capacity = plant, np.vectorize(ample, otypes=[float])(plant.capacity)
        self._station_row = np.full((book.periods, len(stations)), -1)
        for index, row in sorted(enumerate(tables["stations"]), key=lambda at: at[1]["period"] is not None):
            when = slice(None) if row["period"] is None else slice(row["period"] - 1, row["period"])
            self._station_row[when, stations[row["station"]]] = index
        self._time_row, self._is_own = np.full(plant.time[:, 0].shape, -1), np.zeros(plant.time.shape, bool)
        for index, row in enumerate(tables["times"]):
            model, station = models[row["model"]], stations[row["station"]]
            self._time_row[model, station] = index
            self._is_own[model, :, station] = [row[name] is not None for name in _TIMES]
        self._receipt_row, self.typed_receipts = np.full(plant.receipts.shape, -1), 0 * plant.receipts
        for index, row in enumerate(tables["receipts"]):
            if row["period"] <= book.periods:
                place = row["period"] - 1, materials[row["material"]]
                self._receipt_row[place], self.typed_receipts[place] = index, row["quantity"]
        self.typed_usage = 0 * plant.usage
        for row in tables["usage"]:
            self.typed_usage[models[row["model"]], materials[row["material"]]] = row["quantity"]

    def time(self, draws: Draws) -> Floats:
        """A blank time for overtime or subcontracting follows the regular one."""
        factors = np.stack([_factors(draws, "times", name, self._time_row) for name in _TIMES], axis=2)
        return self._plant.time * np.where(self._is_own, factors, factors[:, :, :1])

    def time_room(self, draws: Draws) -> Floats:
        factors = [_factors(draws, "stations", f"{source}_capacity", self._station_row) for source in MADE]
        return _rooms(self._capacity * np.stack(factors, axis=2))

    def receipt_factors(self, draws: Draws) -> Floats:
        return _factors(draws, "receipts", "quantity", self._receipt_row)


class CarriedOut(Execution):
    in_periods = True

    def __init__(self, book: OrderBook, plan: Plan, uncertainty: Uncertainty) -> None:
        self._book, self._supply, plant, orders = book, _Supply(book), book.plant, book.orders
        tables, usage = book.tables, self._supply.typed_usage
        self._making = np.nan_to_num([column(tables["models"], f"{source}_cost") for source in MADE])
        self._materials = usage @ column(tables["materials"], "cost")
        self._rows = rows = _in_turn(book, merged(book, from_rows(book, plan.get("production", []))))
        self._order, self._model = book.lines.order[rows.line], book.lines.model[rows.line]
        self._planned = np.full(len(orders.names), -1)
        np.maximum.at(self._planned, self._order, rows.period(book))
        self.promises = [
            Promise(name, due + 1, None if period < 0 else period + 1)
            for name, due, period in zip(
                orders.names, orders.due.tolist(), self._planned.tolist(), strict=True
            )
        ]
        figures = plant.time.size + plant.capacity.size + plant.receipts.size
        self.block = block_for(3 * len(rows.line) + len(self.promises) + figures)
        if uncertainty.sources and book.periods - 1 in self._planned:
            self.notices = [
                f"What slips beyond period {book.periods:,}, the last, is lost. Raise the setting periods to "
                "see when it would come."
            ]

    def run(self, draws: Draws) -> Runs:
        book, rows, receipts = self._book, self._rows, self._supply.receipt_factors(draws)
        made = self._made(draws, receipts)
        delivered = np.where(made.units < rows.quantity, np.inf, np.maximum(made.last, rows.period(book)))
        done = np.tile(np.where(self._planned < 0, np.inf, 0.0), (draws.runs, 1))
        np.maximum.at(done.T, self._order, delivered.T)
        costs = self._costs(made, done[:, self._order], receipts)
        return Runs(np.sum(list(costs.values()), axis=0), done + 1, costs)

    def _made(self, draws: Draws, receipts: Floats) -> Made:
        """Finished stock is there from the start."""
        book, rows, supply = self._book, self._rows, self._supply
        is_made = rows.source != STOCK
        timing = rows.made(book), rows.period(book), book.due[rows.line]
        wanted = Wanted(self._model, rows.source % STOCK, *timing, rows.quantity * is_made)
        arriving = np.diff(_rooms((book.plant.receipts * receipts).cumsum(axis=1)), axis=1, prepend=0.0)
        time, time_room = map(np.ascontiguousarray, (supply.time(draws), supply.time_room(draws)))
        made = make(wanted, time, time_room, book.plant.usage, np.ascontiguousarray(arriving))
        for figure, a_unit in ((made.units, 1), (made.late, rows.late > 0), (made.delay, rows.late)):
            figure += rows.quantity * ~is_made * a_unit
        return made

    def _costs(self, made: Made, done: Floats, receipts: Floats) -> dict[str, Floats]:
        """`done` is when each row's order is complete. A whole order leaves then, or never."""
        book, rows, model, lines = self._book, self._rows, self._model, self._book.lines
        line, is_made, whole = rows.line, rows.source != STOCK, book.orders.whole[self._order]
        leaves = np.minimum(done, book.periods)
        sold = np.where(whole & np.isinf(done), 0.0, made.units)
        late = np.where(whole, sold * (leaves > book.due[line]), made.late)
        delay = np.where(whole, sold * (leaves - book.due[line]), made.delay)
        waiting = np.where(whole, (made.units * leaves - made.periods) * is_made, made.ahead)
        revenue = (sold - late) * lines.price[line] + late * lines.late_price[line]
        revenue += sold * book.surcharge(line, rows.source) - (delay - late) * lines.late_cost[line]
        amounts = {"revenue": revenue}
        for source, name in enumerate(_MAKING):
            amounts[name] = made.units * -(self._making[source, model] * (rows.source == source))
        amounts["materials"] = made.units * -(self._materials[model] * is_made)
        spared = (made.units * book.periods - made.periods) * is_made * book.plant.material_holding[model]
        amounts["holding"] = spared - waiting * book.plant.unit_holding[model]
        amounts["lost_sales"] = (sold - rows.quantity) * lines.lost_cost[line]
        costs = {name: np.ascontiguousarray(amount).sum(axis=1) for name, amount in amounts.items()}
        costs["lost_sales"] -= lines.lost_cost @ (
            lines.quantity - totals(line, rows.quantity, len(lines.order))
        )
        if_unused = (self._supply.typed_receipts * receipts).cumsum(axis=1).sum(axis=1)
        costs["holding"] -= (if_unused * column(book.tables["materials"], "holding_cost")).sum(axis=1)
        return costs


def _in_turn(book: OrderBook, rows: Deliveries) -> Deliveries:
    """Committed orders, then priority ones, then the rest; among equals, by the order's margin on a unit."""
    rows = rows.only(rows.quantity > 0)
    order, model = book.lines.order[rows.line], book.lines.model[rows.line]
    margin = book.price(rows.line, rows.late) + book.surcharge(rows.line, rows.source)
    margin -= book.plant.plain_cost[model, rows.source] + rows.early * book.plant.unit_holding[model]
    of_order = totals(order, margin * rows.quantity)[order] / totals(order, rows.quantity)[order]
    committed = book.orders.committed[order]
    priority = column(book.tables["orders"], "priority", bool)[order]
    keys = (~committed, ~priority, -of_order, book.due[rows.line], order, rows.period(book), -margin)
    return rows.only(np.lexsort(keys[::-1]))


def _factors(draws: Draws, table: str, name: str, rows: Ints) -> Floats:
    return draws.factors(table, name, rows.ravel()).reshape(draws.runs, *rows.shape)


def _rooms(limits: Floats) -> Floats:
    """The `room` of each limit, which is linear in it."""
    return limits * (room(1) - room(0)) + room(0)
