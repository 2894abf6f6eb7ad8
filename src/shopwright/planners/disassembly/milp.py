"""The exact model: lot sizing with a setup for each mode and period."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.milp import Milp
from shopwright.planners.disassembly.network import Network, Quantities


@dataclass(frozen=True)
class Flows:
    """A model of the quantities, with no setups yet, and the indices of its variables and rows."""

    network: Network
    milp: Milp
    runs: Ints
    purchases: Ints
    disposals: Ints
    stock: Ints
    balance: Ints
    capacity: Ints

    def quantities(self, values: Floats) -> Quantities:
        return Quantities(values[self.runs], values[self.purchases], values[self.disposals])

    def whole(self, values: Floats) -> Quantities:
        return self.quantities(np.rint(values))


@dataclass(frozen=True)
class ExactModel:
    flows: Flows
    limits: Floats
    setups: Ints
    totals: Ints

    def values_of(self, plan: Quantities) -> Floats:
        flows, values = self.flows, np.zeros(self.flows.milp.column_count)
        values[flows.runs], values[flows.purchases], values[flows.disposals] = plan
        values[flows.stock], values[self.setups] = flows.network.stock(plan), plan.runs > 0
        values[self.totals] = plan.purchases[flows.network.most.purchases.any(axis=1)].sum(axis=1)
        return values


def exact_model(network: Network, limits: Floats) -> ExactModel:
    flows = flow_model(network, limits)
    return ExactModel(flows, limits, runs_need_setups(flows, limits), _totals_are_whole(flows))


def flow_model(network: Network, limits: Floats) -> Flows:
    milp, least, most = Milp(), network.least, network.most
    by_mode, by_item = _by_period(milp, network, network.input), _by_period(milp, network, slice(None))
    runs = by_mode("runs", network.cost, least.runs, limits)
    purchases = by_item("purchases", network.purchase_cost, least.purchases, most.purchases)
    disposals = by_item("disposals", network.disposal_cost, least.disposals, most.disposals)
    stock = by_item("stock", network.holding_cost, 0, math.inf, whole=False)
    balance = _stock_balances(milp, network, runs, purchases, disposals, stock)
    return Flows(
        network, milp, runs, purchases, disposals, stock, balance, _runs_fit_capacity(milp, network, runs)
    )


def _by_period(milp: Milp, network: Network, items: Ints | slice) -> Callable[..., Ints]:
    """Makes variables with a row for each of these items, in the group of its family."""
    period, group = np.arange(network.periods), network.family[items, None]

    def variables(name: str, cost: Floats, lower: ArrayLike, upper: ArrayLike, whole: bool = True) -> Ints:
        shape = (len(group), network.periods)
        return milp.variables(name, shape, cost[:, None], lower, upper, whole, period, group)

    return variables


def _stock_balances(
    milp: Milp, network: Network, runs: Ints, purchases: Ints, disposals: Ints, stock: Ints
) -> Ints:
    need = network.demand.copy()
    need[:, 0] -= network.initial_stock
    rows = milp.rows("stock balance", need.shape, need, need)
    milp.add(rows[:, 1:], stock[:, :-1])
    milp.add(rows, purchases)
    milp.add(rows[network.yield_item], runs[network.yield_mode], network.yield_count[:, None])
    milp.add(rows[network.input], runs, -1)
    milp.add(rows, disposals, -1)
    milp.add(rows, stock, -1)
    return rows


def _runs_fit_capacity(milp: Milp, network: Network, runs: Ints) -> Ints:
    rows = milp.rows("capacity", network.periods, upper=network.whole_room)
    milp.add(rows, runs, network.time[:, None])
    return rows


def runs_need_setups(flows: Flows, limits: Floats) -> Ints:
    """Adds the setups, with their cost and time, and returns their variables."""
    network, milp = flows.network, flows.milp
    by_mode = _by_period(milp, network, network.input)
    setups = by_mode("setups", network.setup_cost, network.least.runs > 0, limits > 0)
    rows = milp.rows("setup", limits.shape, upper=0)
    milp.add(rows, flows.runs)
    milp.add(rows, setups, -limits)
    milp.add(flows.capacity, setups, network.setup_time[:, None])
    return setups


def _totals_are_whole(flows: Flows) -> Ints:
    """Adds each item's total purchase, which is far better to branch on than that of one period."""
    purchases = flows.purchases[flows.network.most.purchases.any(axis=1)]
    totals = flows.milp.variables("total bought", len(purchases), whole=True)
    rows = flows.milp.rows("total", len(purchases), 0, 0)
    flows.milp.add(rows[:, None], purchases)
    flows.milp.add(rows, totals, -1)
    return totals
