"""An order book and the plant that serves it, as arrays. Periods count from 0 here."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from shopwright.engine.arrays import Flags, Floats, Ints
from shopwright.engine.goal import Goal, Objective
from shopwright.planners.promise.review import add_notices, refuse_faults
from shopwright.planners.promise.schema import MADE, OVERTIME, STOCK
from shopwright.tables.parsed import Tables
from shopwright.tables.schema import Row


@dataclass(frozen=True)
class Plant:
    models: list[str]
    stations: list[str]
    materials: list[str]
    offered: Flags  # by model and source
    making_cost: Floats  # by model and source
    stock: Ints  # by model
    time: Floats  # by model, made source and station
    capacity: Floats  # by period, made source and station
    usage: Floats  # by model and material
    receipts: Floats  # by period and material
    material_cost: Floats
    holding_cost: Floats

    @cached_property
    def work(self) -> Floats:
        """Processing time of one unit over all stations, by model and source."""
        return np.pad(self.time.sum(axis=2), ((0, 0), (0, 1)))

    @cached_property
    def plain_cost(self) -> Floats:
        """Making and materials of one unit, by model and source."""
        return self.making_cost + np.outer(self.usage @ self.material_cost, [1, 1, 1, 0])

    def unit_cost(self, model: Any, source: Any, period: Any) -> Floats:
        """The plain cost, less the holding that using the materials in this period saves."""
        saved = (self.usage @ self.holding_cost)[model] * (len(self.capacity) - period)
        return self.plain_cost[model, source] - np.where(source == STOCK, 0.0, saved)

    @property
    def idle_holding(self) -> float:
        """The holding cost if no material is ever used."""
        return float(self.receipts.cumsum(axis=0).sum(axis=0) @ self.holding_cost)


@dataclass(frozen=True)
class Orders:
    names: list[str]
    due: Ints
    may_be_late: Flags
    may_be_rushed: Flags  # by overtime or subcontracting
    whole: Flags
    committed: Flags
    max_work: Floats


@dataclass(frozen=True)
class Lines:
    """The order lines that ask for at least one unit, with each order's lines together."""

    order: Ints
    model: Ints
    quantity: Ints
    price: Floats  # by line and periods late, 0 or 1
    surcharge: Floats
    lost_cost: Floats


@dataclass(frozen=True)
class OrderBook:
    tables: Tables
    periods: int
    plant: Plant
    orders: Orders
    lines: Lines

    @property
    def chained(self) -> bool:
        """Whether each period's units are sequenced too."""
        return self.tables.settings["cycle_time"] is not None

    @cached_property
    def line_named(self) -> dict[tuple[str, str], int]:
        pairs = zip(self.lines.order.tolist(), self.lines.model.tolist(), strict=True)
        orders, models = self.orders.names, self.plant.models
        return {(orders[order], models[model]): line for line, (order, model) in enumerate(pairs)}

    @cached_property
    def lines_of(self) -> list[range]:
        """Each order's lines."""
        edges = np.searchsorted(self.lines.order, np.arange(len(self.orders.names) + 1)).tolist()
        return list(map(range, edges, edges[1:]))

    @cached_property
    def allowed(self) -> Flags:
        """The sources that each line may draw on."""
        allowed = self.plant.offered[self.lines.model]
        allowed[:, OVERTIME:STOCK] &= self.orders.may_be_rushed[self.lines.order, None]
        return allowed

    @cached_property
    def revenue(self) -> Floats:
        """What one unit earns, by line, periods late and source."""
        return self.lines.price[:, :, None] + self.lines.surcharge[:, None, None] * np.array([0, 1, 1, 0])

    @cached_property
    def gain(self) -> Floats:
        """What serving one unit adds to the profit, by line, periods late and source."""
        lines = self.lines
        period = self.orders.due[lines.order, None, None] + np.arange(2)[:, None]
        cost = self.plant.unit_cost(lines.model[:, None, None], np.arange(4), period)
        return self.revenue + lines.lost_cost[:, None, None] - cost

    @property
    def idle_profit(self) -> float:
        """The profit of declining every order."""
        return -float(self.lines.lost_cost @ self.lines.quantity) - self.plant.idle_holding


def build(tables: Tables) -> OrderBook:
    periods = tables.settings["periods"] or max((row["period"] for row in tables["orders"]), default=1)
    refuse_faults(tables, periods)
    add_notices(tables, periods)
    plant, orders = _plant(tables, periods), _orders(tables["orders"], periods)
    return OrderBook(tables, periods, plant, orders, _lines(tables["lines"], orders, plant))


def goal(book: OrderBook) -> Goal:
    return Goal(Objective("profit", maximise=True), ties_matter=book.chained)


def totals(group: Ints, amounts: NDArray[Any], groups: int = 0) -> Floats:
    """The sum of the amounts in each group."""
    return np.bincount(group, amounts, groups).astype(float, copy=False)


def _plant(tables: Tables, periods: int) -> Plant:
    models, stations, materials = (
        _numbered([row[name] for row in tables[f"{name}s"]]) for name in ("model", "station", "material")
    )
    costs = np.column_stack([_column(tables["models"], f"{source}_cost") for source in MADE])
    stock = _column(tables["models"], "initial_stock", np.int64)
    usage = np.zeros((len(models), len(materials)))
    for row in tables["usage"]:
        usage[models[row["model"]], materials[row["material"]]] = row["quantity"]
    receipts = np.zeros((periods, len(materials)))
    for row in tables["receipts"]:
        if row["period"] <= periods:
            receipts[row["period"] - 1, materials[row["material"]]] = row["quantity"]
    return Plant(
        list(models),
        list(stations),
        list(materials),
        offered=np.column_stack([~np.isnan(costs), stock > 0]),
        making_cost=np.pad(np.nan_to_num(costs), ((0, 0), (0, 1))),
        stock=stock,
        time=_times(tables["times"], models, stations),
        capacity=_capacities(tables["stations"], stations, periods),
        usage=usage,
        receipts=receipts,
        material_cost=_column(tables["materials"], "cost"),
        holding_cost=_column(tables["materials"], "holding_cost"),
    )


def _times(rows: list[Row], models: dict[str, int], stations: dict[str, int]) -> Floats:
    time = np.zeros((len(models), len(MADE), len(stations)))
    for row in rows:
        given = (row["time"], row["overtime_time"], row["subcontract_time"])
        times = [row["time"] if each is None else each for each in given]
        time[models[row["model"]], :, stations[row["station"]]] = times
    return time


def _capacities(rows: list[Row], stations: dict[str, int], periods: int) -> Floats:
    capacity = np.zeros((periods, len(MADE), len(stations)))
    for row in sorted(rows, key=lambda row: row["period"] is not None):
        when = slice(None) if row["period"] is None else slice(row["period"] - 1, row["period"])
        capacity[when, :, stations[row["station"]]] = [row[f"{source}_capacity"] for source in MADE]
    return capacity


def _orders(rows: list[Row], periods: int) -> Orders:
    due, priority = _column(rows, "period", np.int64) - 1, _column(rows, "priority", bool)
    return Orders(
        [row["order"] for row in rows],
        due,
        may_be_late=~priority & _column(rows, "accepts_late", bool) & (due + 1 < periods),
        may_be_rushed=priority & _column(rows, "accepts_surcharge", bool),
        whole=_column(rows, "whole", bool),
        committed=_column(rows, "committed", bool),
        max_work=np.nan_to_num(_column(rows, "max_work"), nan=np.inf),
    )


def _lines(given: list[Row], orders: Orders, plant: Plant) -> Lines:
    order_at, model_at = _numbered(orders.names), _numbered(plant.models)
    rows = sorted((row for row in given if row["quantity"]), key=lambda row: order_at[row["order"]])
    price, late_price = _column(rows, "price"), _column(rows, "late_price")
    return Lines(
        np.array([order_at[row["order"]] for row in rows], np.int64),
        np.array([model_at[row["model"]] for row in rows], np.int64),
        _column(rows, "quantity", np.int64),
        np.column_stack([price, np.where(np.isnan(late_price), price, late_price)]),
        _column(rows, "surcharge"),
        _column(rows, "lost_cost"),
    )


def _numbered(names: list[str]) -> dict[str, int]:
    return {name: index for index, name in enumerate(dict.fromkeys(names))}


def _column(rows: list[Row], name: str, kind: type = float) -> NDArray[Any]:
    """Blanks become NaN."""
    return np.array([row[name] for row in rows], kind)
