"""The Dantzig-Wolfe master LP. A column is a layout for one plant and period, with the demand that it serves.

Each column keeps its own capacity with whole machines, so the master bounds cost far more tightly than
fractions of machines do. A slot is one plant in one period, numbered plant * periods + period.
"""

from typing import NamedTuple

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.highs import run_lp
from shopwright.engine.milp import Milp
from shopwright.engine.search import Search
from shopwright.planners.cells.arrays import Shop
from shopwright.planners.cells.milp.network import budget_row
from shopwright.planners.cells.scales import scales_of

_MOST_COLUMNS = 300
_DUAL, _PRIMAL = 1, 4


class UnsolvedError(Exception):
    """Time ran out, or HiGHS gave up."""


class Ways(NamedTuple):
    """How output of one period can reach each demand in its reach: directly, then through each warehouse."""

    part: Ints  # [sale]
    units: Floats
    carriage: Floats  # [plant, sale, way]
    rows: Ints  # [sale, way, entry]: the rows that a unit counts in; -1 for none


class Master:
    def __init__(self, shop: Shop, search: Search, cutoff: float) -> None:
        self._shop, self._search = shop, search
        milp, network, self.scales = Milp(), shop.network, scales_of(shop)
        self.opened = milp.variables("open", len(network.room), network.opening, upper=1)
        milp.row("max warehouses", self.opened, upper=network.most_open)
        budget_row(milp, network, self.opened, np.arange(len(network.room)))
        self.one_layout = milp.rows("one layout", len(shop.names.plants) * shop.periods, 1, 1)
        milp.add(
            self.one_layout, milp.variables("no layout", len(self.one_layout), cutoff + self.scales.unit)
        )
        self.rebuilding = self._rebuilding(milp)
        self.ways = self._network(milp)
        for period, ways in enumerate(self.ways):
            self._outsourcing(milp, period, ways)
        self._fixed, self.row_count = milp.column_count, milp.row_count
        self._highs = milp.highs(
            relax=True, presolve="off", later_costs=[self.scales.unit] * len(self.one_layout)
        )
        self.slot, self.layout, self._used = (np.zeros(0, np.int64) for _ in range(3))
        self._solves, self._restricted = 0, True
        self.closed = np.zeros(1 + len(network.room), bool)  # by way
        self.cost, self.duals, self.values = np.inf, np.zeros(0), np.zeros(0)

    def _rebuilding(self, milp: Milp) -> Ints:
        """By [plant, period, cell, machine], with -1 for the period after the last."""
        floors = self._shop.floors
        before = floors.initial[:, None] * (np.arange(self._shop.periods) == 0)[:, None, None]
        rows = milp.rows("rebuilding", before.shape, before, before)
        milp.add(rows, milp.variables("installed", rows.shape, floors.install[:, :, None]), -1)
        milp.add(rows, milp.variables("removed", rows.shape, floors.removal[:, :, None]))
        return np.concatenate([rows, np.full(rows[:, :1].shape, -1)], axis=1)

    def _network(self, milp: Milp) -> list[Ways]:
        network, periods = self._shop.network, self._shop.periods
        period, part, market = due = np.nonzero(network.demand)
        units = network.demand[due].astype(float)
        met = milp.rows("demand", len(units), units, units)
        milp.add(
            met,
            milp.variables(
                "short", len(units), np.minimum(10 * self.scales.shortage, network.lost_cost[due])
            ),
        )
        tied = milp.rows("used means open", (len(units), len(network.room)), upper=0)
        milp.add(tied, self.opened, -units[:, None])
        room = milp.rows("room", (len(network.room), periods), upper=0)
        milp.add(room, self.opened[:, None], -network.room[:, None])
        listed = []
        for sent in range(periods):
            (sales,) = np.nonzero((period >= sent) & (period <= sent + network.longest_stay))
            stay = period[sales] - sent
            carriage = np.full((len(network.direct), len(sales), 1 + len(network.room)), np.inf)
            carriage[:, stay == 0, 0] = network.direct_cost[:, market[sales[stay == 0]]]
            rows = np.full((*carriage.shape[1:], 2 + stay.max(initial=0)), -1)
            rows[:, :, 0], rows[:, 1:, 1] = met[sales, None], tied[sales]
            holding = np.where(stay[:, None] > 0, network.outbound_cost[:, market[sales]].T, np.inf)
            for age in range(stay.max(initial=0)):
                holding[stay > age] += network.holding[:, sent + age, part[sales[stay > age]]].T
                rows[stay > age, 1:, 2 + age] = room[:, sent + age]
            carriage[:, :, 1:] = network.inbound_cost[:, None, :] + holding
            listed.append(Ways(part[sales], units[sales], carriage, rows))
        return listed

    def _outsourcing(self, milp: Milp, period: int, ways: Ways) -> None:
        costs = (self._shop.parts.outsource[:, period, ways.part, None] + ways.carriage).min(axis=0)
        offered = np.isfinite(costs)
        bought, rows = milp.variables("bought", offered.sum(), costs[offered]), ways.rows[offered]
        milp.add(rows, bought[:, None], rows >= 0)

    def add_column(self, slot: int, layout: int, cost: float, column: Floats) -> None:
        rows = np.flatnonzero(np.abs(column) > 1e-7).astype(np.int32)
        self._highs.addCol(cost, 0, np.inf, len(rows), rows, column[rows])
        self.slot, self.layout = np.append(self.slot, slot), np.append(self.layout, layout)
        self._used = np.append(self._used, self._solves)

    def restrict(self, alive: list[Ints], lower: Ints, upper: Ints) -> None:
        """Allow only these layouts, and these limits on opening warehouses."""
        self._restricted, self.closed[1:] = True, upper == 0
        allowed = np.zeros(len(self.slot), bool)
        for slot, layouts in enumerate(alive):
            own = self.slot == slot
            allowed[own] = np.isin(self.layout[own], layouts)
        columns = np.concatenate([self.opened, self._fixed + np.arange(len(allowed))]).astype(np.int32)
        least = np.concatenate([lower, np.zeros(len(allowed))])
        self._highs.changeColsBounds(
            len(columns), columns, least, np.append(upper, np.where(allowed, np.inf, 0))
        )

    def _forget_stale(self) -> None:
        if len(self.slot) > 1.5 * _MOST_COLUMNS:
            stale = self._used < min(np.sort(self._used)[-_MOST_COLUMNS], self._solves)
            self._highs.deleteCols(int(stale.sum()), (self._fixed + np.flatnonzero(stale)).astype(np.int32))
            self.slot, self.layout, self._used = self.slot[~stale], self.layout[~stale], self._used[~stale]

    def solve(self) -> bool:
        """False if the warehouses that must be open break their limits."""
        self._forget_stale()
        # New columns leave the last solution feasible, which suits the primal simplex method.
        self._highs.setOptionValue("simplex_strategy", _DUAL if self._restricted else _PRIMAL)
        self._restricted, answer = False, run_lp(self._highs, self._search)
        if answer.status == "stopped":
            self._highs.clearSolver()
            answer = run_lp(self._highs, self._search)
        if answer.status == "infeasible":
            return False
        if answer.status != "optimal" or answer.values is None or answer.objective is None:
            raise UnsolvedError
        self._solves += 1
        self.cost, self.values = answer.objective, answer.values
        self.duals = np.append(self._highs.getSolution().row_dual, 0.0)  # the last answers for row -1
        self._used[self.shares > 0] = self._solves
        return True

    @property
    def shares(self) -> Floats:
        """Of each column in the last solution."""
        return np.append(
            self.values[self._fixed :], np.zeros(len(self.slot) + self._fixed - len(self.values))
        )
