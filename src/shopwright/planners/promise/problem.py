"""An order book, as arrays. Periods count from 0 here."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from shopwright.engine.arrays import Flags, Floats, Ints
from shopwright.engine.goal import Goal, Objective
from shopwright.limits.limit import Limit
from shopwright.planners.promise.plant import Plant, column, numbered, read_plant, room_for
from shopwright.planners.promise.review import add_notices, refuse_faults
from shopwright.planners.promise.schema import OVERTIME, STOCK, SUBCONTRACT, most_late
from shopwright.tables.parsed import Tables
from shopwright.tables.schema import Row

_ROUNDING = 1e-13  # of the figures behind a gain: what adding them up may leave of nothing


@dataclass(frozen=True)
class Orders:
    names: list[str]
    due: Ints
    max_late: Ints  # as far as the order's terms and the plan's end allow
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
    price: Floats
    late_price: Floats
    late_cost: Floats
    surcharge: Floats
    lost_cost: Floats


@dataclass(frozen=True)
class OrderBook:
    """A unit is delivered `late` periods after the due one, and made `early` periods before that."""

    tables: Tables
    periods: int
    plant: Plant
    orders: Orders
    lines: Lines
    limits: tuple[Limit, ...] = ()

    @property
    def chained(self) -> bool:
        """Whether each period's units are sequenced too."""
        return self.tables.settings["cycle_time"] is not None

    @property
    def max_early(self) -> int:
        return min(self.tables.settings["max_early"], self.periods)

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
    def due(self) -> Ints:
        """By line."""
        return self.orders.due[self.lines.order]

    @cached_property
    def allowed(self) -> Flags:
        """The sources that each line may draw on."""
        allowed = self.plant.offered[self.lines.model]
        allowed[:, OVERTIME:STOCK] &= self.orders.may_be_rushed[self.lines.order, None]
        return allowed

    @cached_property
    def work_room(self) -> Floats:
        """The most work that fits each order's `max_work`."""
        room = self.orders.max_work.copy()
        if (capped := np.isfinite(room)).any():
            room[capped] = room_for(room[capped], self.plant.time)
        return room

    def most_early(self, source: Any, period: Any) -> Ints:
        """For a delivery in this period. Finished stock is not made at all."""
        return np.where(source == STOCK, 0, np.minimum(period, self.max_early))

    def price(self, line: Any, late: Any) -> Floats:
        lines = self.lines
        return np.where(late, lines.late_price[line] - lines.late_cost[line] * (late - 1), lines.price[line])

    def surcharge(self, line: Any, source: Any) -> Floats:
        return self.lines.surcharge[line] * ((source == OVERTIME) | (source == SUBCONTRACT))

    def gain(self, line: Any, late: Any, source: Any, early: Any) -> Floats:
        """What serving one unit adds to the profit."""
        plant, model = self.plant, self.lines.model[line]
        earned = self.price(line, late) + self.surcharge(line, source) + self.lines.lost_cost[line]
        cost = (
            plant.unit_cost(model, source, self.due[line] + late - early) + early * plant.unit_holding[model]
        )
        return net(earned, cost)

    @property
    def idle_profit(self) -> float:
        """The profit of declining every order."""
        return -float(self.lines.lost_cost @ self.lines.quantity) - self.plant.idle_holding


def build(tables: Tables) -> OrderBook:
    periods = tables.settings["periods"] or max((row["period"] for row in tables["orders"]), default=1)
    refuse_faults(tables, periods)
    add_notices(tables, periods)
    plant, orders = read_plant(tables, periods), _orders(tables["orders"], periods)
    return OrderBook(tables, periods, plant, orders, _lines(tables["lines"], orders, plant))


def goal(book: OrderBook) -> Goal:
    return Goal(Objective("profit", maximise=True), ties_matter=book.chained)


def totals(group: Ints, amounts: NDArray[Any], groups: int = 0) -> Floats:
    """The sum of the amounts in each group."""
    return np.bincount(group, amounts, groups).astype(float, copy=False)


def net(earned: Any, spent: Any) -> Floats:
    """The difference, which is exactly 0 where only rounding sets the two apart."""
    return np.where(np.abs(earned - spent) > _ROUNDING * np.abs(spent), earned - spent, 0.0)


def net_sum(gains: list[float]) -> float:
    """Likewise, of gains and losses."""
    total = sum(gains)
    return total if abs(total) > _ROUNDING * sum(map(abs, gains)) else 0.0


def _orders(rows: list[Row], periods: int) -> Orders:
    return Orders(
        [row["order"] for row in rows],
        due=column(rows, "period", np.int64) - 1,
        max_late=np.array([most_late(row, periods) for row in rows], np.int64),
        may_be_rushed=column(rows, "priority", bool) & column(rows, "accepts_surcharge", bool),
        whole=column(rows, "whole", bool),
        committed=column(rows, "committed", bool),
        max_work=np.nan_to_num(column(rows, "max_work"), nan=np.inf),
    )


def _lines(given: list[Row], orders: Orders, plant: Plant) -> Lines:
    order_at, model_at = numbered(orders.names), numbered(plant.models)
    rows = sorted((row for row in given if row["quantity"]), key=lambda row: order_at[row["order"]])
    price, late_price = column(rows, "price"), column(rows, "late_price")
    return Lines(
        np.array([order_at[row["order"]] for row in rows], np.int64),
        np.array([model_at[row["model"]] for row in rows], np.int64),
        column(rows, "quantity", np.int64),
        price,
        np.where(np.isnan(late_price), price, late_price),
        *(column(rows, name) for name in ("late_cost", "surcharge", "lost_cost")),
    )
