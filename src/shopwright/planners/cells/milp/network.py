"""Rules on shipments and warehouses."""

import numpy as np
from numpy.typing import ArrayLike

from shopwright.engine.arrays import Flags, Floats, Ints
from shopwright.engine.milp import Milp
from shopwright.planners.cells.arrays import Network, Shop
from shopwright.planners.cells.milp.blocks import Block, add_block, at_most, axes
from shopwright.planners.cells.scope import Scope


class NetworkRules:
    def __init__(self, milp: Milp, shop: Shop, scope: Scope, output: Ints, whole: bool) -> None:
        self.milp, self.network, self.scope = milp, shop.network, scope
        lower, upper = scope
        period, part, _ = axes(upper.shipped)
        tags = {"cost": self.network.lane_cost, "period": period, "group": part}
        self.shipped = add_block(milp, "shipped", lower.shipped, upper.shipped, whole=whole, **tags)
        tags["cost"] = self.network.lost_cost
        self.lost = add_block(milp, "lost", lower.lost, upper.lost, whole=whole, **tags)
        self.opened = add_block(
            milp, "open", lower.opened, upper.opened, cost=self.network.opening, whole=True
        )
        self.period, self.part, lane = self.shipped.places
        self.plant, self.warehouse, self.market = self._ends()[:, lane]
        self.arrival = self.period + self.network.lead_time[lane]
        self._inbound, self._outbound = self.market < 0, self.plant < 0
        self._at_warehouse = np.where(self._inbound, self.arrival, self.period)

        self._ship_all_output(output)
        self.demand = self._meet_demand()
        self.stock = self._stock_balance()
        self.room = self._room()
        self._used_means_open()
        self.most_open, self.budget = self._opening_limits()

    def fill(self, values: Floats) -> None:
        """Work out the stock from the shipments."""
        stored = self.warehouse >= 0
        change = np.zeros(self.network.holding.shape)
        signed = values[self.shipped.variables] * np.where(self._inbound, 1, -1)
        np.add.at(
            change, (self.warehouse[stored], self._at_warehouse[stored], self.part[stored]), signed[stored]
        )
        values[self.stock.variables] = (self.network.initial[:, None] + change.cumsum(axis=1))[
            self.stock.places
        ]

    def _ends(self) -> Ints:
        """The plant, warehouse and market on each lane, or -1."""
        network = self.network
        ends = np.full((3, len(network.lane_cost)), -1)
        for lanes, start, end in ((network.direct, 0, 2), (network.inbound, 0, 1), (network.outbound, 1, 2)):
            exists = lanes >= 0
            ends[start, lanes[exists]], ends[end, lanes[exists]] = np.nonzero(exists)
        return ends

    def _ship_all_output(self, output: Ints) -> None:
        sent = ~self._outbound
        self.milp.add(
            output[self.plant[sent], self.period[sent], self.part[sent]], self.shipped.variables[sent], -1
        )

    def _meet_demand(self) -> Ints:
        demand, arrives = self.network.demand, ~self._inbound
        rows = np.full(demand.shape, -1)
        rows[demand > 0] = self.milp.rows(
            "demand", int(np.count_nonzero(demand)), demand[demand > 0], demand[demand > 0]
        )
        meets = rows[self.arrival[arrives], self.part[arrives], self.market[arrives]]
        self.milp.add(meets, self.shipped.variables[arrives])
        self.milp.add(rows[self.lost.places], self.lost.variables)
        return rows

    def _stock_balance(self) -> Block:
        """Closing stock, wherever there can be any. At the end only initial stock may be left."""
        network, periods, stored = self.network, len(self.network.demand), self.warehouse >= 0
        touched = network.initial > 0
        touched[self.warehouse[stored], self.part[stored]] = True
        warehouse, part = np.nonzero(touched)
        shelf = (touched.cumsum().reshape(touched.shape) - 1)[self.warehouse[stored], self.part[stored]]
        initial, period = network.initial[warehouse, part, None], np.arange(periods)
        places = np.broadcast_arrays(warehouse[:, None], period, part[:, None])
        cost, most = network.holding[tuple(places)], np.where(period < periods - 1, np.inf, initial)
        stock = self.milp.variables("stock", cost.shape, cost, upper=most, period=period, group=places[2])
        rows = self.milp.rows("stock balance", stock.shape, initial * (period == 0), initial * (period == 0))
        shipped, when, arrives = (
            self.shipped.variables[stored],
            self._at_warehouse[stored],
            self._inbound[stored],
        )
        self.milp.add(rows, stock)
        self.milp.add(rows[:, 1:], stock[:, :-1], -1)
        self.milp.add(rows[shelf, when], shipped, np.where(arrives, -1, 1))
        self._storage_time(stock, initial > 0, shipped[arrives], shelf[arrives], when[arrives])
        none = np.zeros(stock.size, np.int64)
        return Block(
            tuple(axis.ravel() for axis in places), stock.ravel(), none, network.room[places[0]].ravel()
        )

    def _storage_time(self, stock: Ints, stocked: Flags, arrivals: Ints, shelf: Ints, period: Ints) -> None:
        """What is still to leave holds all of this period's arrivals, and nothing older than allowed."""
        longest, periods = self.network.longest_stay, stock.shape[1]

        def less_arrivals(name: str, ages: int, lower: ArrayLike, upper: ArrayLike) -> None:
            rows = self.milp.rows(name, stock.shape, lower, upper)
            self.milp.add(rows, stock)
            self.milp.add(rows, stock[:, -1:], -1.0 * stocked)
            for age in range(ages):
                fresh = period + age < periods
                self.milp.add(rows[shelf[fresh], period[fresh] + age], arrivals[fresh], -1)

        less_arrivals("stays a period", 1, 0, 0 if longest == 1 else np.inf)
        if longest != 1 and longest < max(periods - (not stocked.any()), 1):
            initial_is_fresh = stocked & (np.arange(1, periods + 1) < longest)
            less_arrivals("leaves in time", longest, -np.inf, np.where(initial_is_fresh, np.inf, 0))

    def _room(self) -> Ints:
        rows = self.milp.rows("room", self.network.holding.shape[:2], upper=0)
        self.milp.add(rows[self.stock.places[:2]], self.stock.variables)
        (warehouse,) = self.opened.places
        self.milp.add(rows[warehouse], self.opened.variables[:, None], -self.network.room[warehouse, None])
        return rows

    def _used_means_open(self) -> None:
        """Tying each delivery to its warehouse gives a far tighter bound than room alone."""
        tied = np.flatnonzero(self._outbound)
        tied = tied[self.scope.lower.opened[self.warehouse[tied]] == 0]
        is_open = self.opened.variables[np.searchsorted(self.opened.places[0], self.warehouse[tied])]
        at_most(self.milp, "used means open", self.shipped.variables[tied], is_open, self.shipped.upper[tied])

    def _opening_limits(self) -> tuple[int, int]:
        network, opened = self.network, self.opened
        return (
            self.milp.row("max warehouses", opened.variables, upper=network.most_open),
            budget_row(self.milp, network, opened.variables, opened.places[0]),
        )


def budget_row(milp: Milp, network: Network, opened: Ints, warehouses: Ints) -> int:
    """In thousandths of the budget, so that the solver's tolerance means the same in any currency."""
    opening = network.opening[warehouses] * np.isfinite(network.budget)
    unit = (network.budget if 0 < network.budget < np.inf else opening[opening > 0].min(initial=1)) / 1000
    return milp.row("warehouse budget", opened, np.minimum(opening / unit, 1e6), upper=network.budget / unit)
