"""The exact model: lot sizing with a setup for each mode and period."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.milp import Milp
from shopwright.planners.disassembly.network import Network
from shopwright.planners.disassembly.quantities import Quantities


@dataclass(frozen=True)
class Flows:
    """A model of the quantities, with no setups yet, and the indices of its variables and rows."""

    network: Network
    milp: Milp
    balance: Ints
    capacity: Ints
    variables: dict[str, Ints] = field(default_factory=dict)  # a rule that is not in use has none
    seldom_binding: list[int] = field(default_factory=list)  # rows that only a wasteful plan would break

    def __getitem__(self, name: str) -> Ints:
        return self.variables[name]

    def new(self, name: str, cost: Floats, lower: ArrayLike, upper: ArrayLike, whole: bool = True) -> Ints:
        """Variables by mode or item and by period, each in the group of its family."""
        network = self.network
        group = network.family[network.input] if name in ("runs", "setups") else network.family
        shape, period = (len(group), network.periods), np.arange(network.periods)
        variables = self.milp.variables(
            name, shape, cost[:, None], lower, upper, whole, period, group[:, None]
        )
        return self.variables.setdefault(name, variables)

    def quantities(self, values: Floats) -> Quantities:
        used = {table: values[self[table]] for table in Quantities._fields if table in self.variables}
        return self.network.least.zeros()._replace(**used)

    def whole(self, values: Floats) -> Quantities:
        return self.quantities(np.rint(values))

    def values_of(self, plan: Quantities) -> Floats:
        network, values = self.network, np.zeros(self.milp.column_count)
        known = plan._asdict() | {
            "stock": network.stock(plan),
            "setups": plan.runs > 0,
            "overtime": network.centres.overtime(plan.runs),
            "total bought": plan.purchases[network.most.purchases.any(axis=1)].sum(axis=1),
        }
        for name, variables in self.variables.items():
            values[variables] = known[name]
        return values


def exact_model(network: Network, most_runs: Floats) -> Flows:
    flows = flow_model(network, most_runs)
    runs_need_setups(flows, most_runs)
    _totals_are_whole(flows)
    return flows


def flow_model(network: Network, most_runs: Floats) -> Flows:
    """An item's row in `balance` says that what comes in a period, less what goes or stays, is its demand."""
    milp, need, centres = Milp(), network.demand - network.arrivals, network.centres
    balance = milp.rows("stock balance", need.shape, need, need)
    side = np.where(centres.has_overtime, centres.regular, centres.whole_room)
    flows = Flows(network, milp, balance, milp.rows("capacity", side.shape, upper=side))
    _runs_turn_inputs_into_yields(flows, most_runs)
    _items_are_bought_and_disposed_of(flows)
    _stock_is_carried_forward(flows)
    _runs_fit_capacity(flows)
    _overtime_adds_capacity(flows)
    _demand_may_be_lost(flows)
    _demand_may_wait(flows)
    return flows


def _runs_turn_inputs_into_yields(flows: Flows, most_runs: Floats) -> None:
    network = flows.network
    runs = flows.new("runs", network.cost, network.least.runs, most_runs)
    flows.milp.add(flows.balance[network.input], runs, -1)
    arrival = network.arrival[network.yield_mode]
    rows = flows.balance[network.yield_item[:, None], arrival % network.periods]
    flows.milp.add(rows, runs[network.yield_mode], network.yield_count[:, None] * (arrival < network.periods))


def _items_are_bought_and_disposed_of(flows: Flows) -> None:
    network, least, most = flows.network, flows.network.least, flows.network.most
    purchases = flows.new("purchases", network.purchase_cost, least.purchases, most.purchases)
    disposals = flows.new("disposals", network.disposal_cost, least.disposals, most.disposals)
    flows.milp.add(flows.balance, purchases)
    flows.milp.add(flows.balance, disposals, -1)


def _stock_is_carried_forward(flows: Flows) -> None:
    stock = flows.new("stock", flows.network.holding_cost, 0, math.inf, whole=False)
    flows.milp.add(flows.balance, stock, -1)
    flows.milp.add(flows.balance[:, 1:], stock[:, :-1])


def _runs_fit_capacity(flows: Flows) -> None:
    take_time(flows, flows["runs"], flows.network.centres.time)


def take_time(flows: Flows, variables: Ints, time: Floats, share: Floats | None = None) -> None:
    centre, mode = time.nonzero()
    flows.milp.add(
        flows.capacity[centre],
        variables[mode],
        time[centre, mode, None] * (1 if share is None else share[mode]),
    )


def _overtime_adds_capacity(flows: Flows) -> None:
    centres, period = flows.network.centres, np.arange(flows.network.periods)
    if centres.has_overtime.any():
        most = np.zeros_like(centres.most)
        np.subtract(centres.whole_room, centres.regular, out=most, where=centres.has_overtime)
        # Below 0 where no whole runs can end in the overtime.
        upper = np.maximum(most, 0)
        overtime = flows.milp.variables(
            "overtime", most.shape, centres.overtime_cost, 0, upper, period=period
        )
        flows.milp.add(flows.capacity, flows.variables.setdefault("overtime", overtime), -1)


def _demand_may_be_lost(flows: Flows) -> None:
    network = flows.network
    if network.most.lost.any():
        lost = flows.new("lost", network.lost_sale_cost, network.least.lost, network.most.lost)
        flows.milp.add(flows.balance, lost)


def _demand_may_wait(flows: Flows) -> None:
    """Only demand can be owed: otherwise a backlog would lend units to take apart or to sell."""
    network, milp = flows.network, flows.milp
    if (waits := network.most.backlog.any(axis=1)).any():
        backlog = flows.new("backlog", network.backorder_cost, network.least.backlog, network.most.backlog)
        delivery = milp.rows("delivery", backlog[waits].shape, upper=network.demand[waits])
        for rows in (flows.balance[waits], delivery):
            milp.add(rows, backlog[waits])
            milp.add(rows[:, 1:], backlog[waits, :-1], -1)
        if "lost" in flows.variables:
            milp.add(delivery, flows["lost"][waits])
        gains_nothing = (np.diff(network.first_mode) == 0) & (network.backorder_cost > 0)
        flows.seldom_binding.extend(delivery[gains_nothing[waits]].ravel().tolist())


def runs_need_setups(flows: Flows, most_runs: Floats) -> None:
    network, milp = flows.network, flows.milp
    setups = flows.new("setups", network.setup_cost, network.least.runs > 0, most_runs > 0)
    rows = milp.rows("setup", most_runs.shape, upper=0)
    milp.add(rows, flows["runs"])
    milp.add(rows, setups, -most_runs)
    take_time(flows, setups, network.centres.setup_time)


def _totals_are_whole(flows: Flows) -> None:
    """Adds each item's total purchase, which is far better to branch on than that of one period."""
    purchases = flows["purchases"][flows.network.most.purchases.any(axis=1)]
    totals = flows.variables["total bought"] = flows.milp.variables(
        "total bought", len(purchases), whole=True
    )
    rows = flows.milp.rows("total", len(purchases), 0, 0)
    flows.milp.add(rows[:, None], purchases)
    flows.milp.add(rows, totals, -1)
