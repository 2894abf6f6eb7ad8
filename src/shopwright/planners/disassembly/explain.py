"""Why no plan exists: first what cannot be had at all, then what cannot be done in time.

Each question goes to an elastic model, in which one kind of limit may give way at a price and nothing
else costs anything.
"""

import math
from dataclasses import replace

import numpy as np

from shopwright.engine.arrays import Flags, Floats
from shopwright.engine.diagnosis import Change, Diagnosis
from shopwright.engine.highs import run_mip
from shopwright.engine.search import Search
from shopwright.planners.disassembly.first import first_plan
from shopwright.planners.disassembly.milp import Flows, flow_model, runs_need_setups
from shopwright.planners.disassembly.model import Disassembly
from shopwright.planners.disassembly.most_runs import most_runs
from shopwright.planners.disassembly.network import Network, network_of
from shopwright.tables.wording import show_list, show_number

_SECONDS = 3.0  # for each elastic model; the best change by then is good enough
_MOST_REASONS = 8


def explain(model: Disassembly, search: Search) -> Diagnosis:
    network, diagnosis = _free_of_cost(network_of(model)), Diagnosis([])
    if first_plan(_without_capacity(network)) is None:
        network = _cut_demand(model, network, search, diagnosis)
        network = _raise_purchase_limits(model, network, search, diagnosis)
    _add_capacity(network, search, diagnosis)
    if (more := len(diagnosis.reasons) - 1 - _MOST_REASONS) > 1:
        diagnosis.reasons[_MOST_REASONS:-1] = [f"{more:,} more changes like these are needed."]
    return diagnosis


def _free_of_cost(network: Network) -> Network:
    costs = ("holding_cost", "purchase_cost", "disposal_cost", "cost", "setup_cost")
    return replace(network, **{name: np.zeros_like(getattr(network, name)) for name in costs})


def _without_capacity(network: Network) -> Network:
    return replace(network, capacity=np.full(network.periods, math.inf))


def _without_purchase_limits(network: Network, limited: Flags) -> Network:
    purchases = np.where(limited[:, None], math.inf, network.most.purchases)
    return replace(network, most=network.most._replace(purchases=purchases))


def _later_is_cheaper(network: Network) -> Floats:
    """Prices of about 1 that break ties towards the later period."""
    return 1 + np.arange(network.periods, 0, -1) * 1e-3 / network.periods


def _solved(flows: Flows, search: Search) -> Floats | None:
    highs = flows.milp.highs(mip_rel_gap=0.0)
    return run_mip(highs, search, seconds=min(_SECONDS, search.remaining / 2)).values


def _cut_demand(model: Disassembly, network: Network, search: Search, diagnosis: Diagnosis) -> Network:
    """Demand that no purchase limit and no capacity would meet."""
    priced = np.array([item.purchase_cost is not None for item in model.items.values()])
    loose = _without_purchase_limits(_without_capacity(network), priced)
    flows = flow_model(loose, most_runs(loose))
    early = _later_is_cheaper(network)
    unmet = flows.milp.variables("unmet", network.demand.shape, early, upper=network.demand, whole=True)
    flows.milp.add(flows.balance, unmet)
    values = _solved(flows, search)
    cut = np.zeros_like(network.demand) if values is None else np.rint(values[unmet])
    for item in np.flatnonzero(cut.any(axis=1)).tolist():
        name, periods = network.items[item], np.flatnonzero(cut[item]).tolist()
        cuts = show_list(f"{cut[item, period]:,.0f} in period {period + 1}" for period in periods)
        origins = show_list((network.items[origin] for origin in _origins(network, item)), joint="or")
        source = "nothing that it comes from can be bought" if network.sources[item] else "no mode yields it"
        diagnosis.reasons.append(
            f"{name} is {cut[item].sum():,.0f} short: it cannot be bought, and {source}. "
            f"Cut its demand by {cuts}, or give {origins} a purchase_cost or more initial_stock."
        )
        for period in periods:
            left = int(network.demand[item, period] - cut[item, period])
            diagnosis.changes.append(Change("demand", "quantity", left, {"item": name, "period": period + 1}))
    return replace(network, demand=network.demand - cut)


def _origins(network: Network, item: int) -> list[int]:
    """The items at the top of the structure that this one comes from."""
    reached = {item}
    for child in range(item, -1, -1):
        if child in reached:
            reached.update(int(network.input[mode]) for mode, _ in network.sources[child])
    return [origin for origin in sorted(reached) if not network.sources[origin]]


def _raise_purchase_limits(
    model: Disassembly, network: Network, search: Search, diagnosis: Diagnosis
) -> Network:
    limited = np.array(
        [item.purchase_cost is not None and item.purchase_limit is not None for item in model.items.values()]
    )
    loose = _without_purchase_limits(_without_capacity(network), limited)
    flows, limits = flow_model(loose, most_runs(loose)), network.most.purchases.copy()
    rise = flows.milp.variables("rise", int(limited.sum()), 1.0, whole=True)
    rows = flows.milp.rows("purchase limit", limits[limited].shape, upper=limits[limited])
    flows.milp.add(rows, flows.purchases[limited])
    flows.milp.add(rows, rise[:, None], -1)
    if (values := _solved(flows, search)) is None:
        return network
    for item, more in zip(np.flatnonzero(limited), np.rint(values[rise]), strict=True):
        if more:
            name, old, new = network.items[item], int(limits[item, 0]), int(limits[item, 0] + more)
            diagnosis.reasons.append(
                f"The demand takes more of {name} than the {old:,} a period that can be bought: "
                f"raise its purchase_limit to {new:,}."
            )
            diagnosis.changes.append(Change("items", "purchase_limit", new, {"item": name}))
            limits[item] = new
    return replace(network, most=network.most._replace(purchases=limits))


def _add_capacity(network: Network, search: Search, diagnosis: Diagnosis) -> None:
    load = _least_overload(network, search)
    over = np.flatnonzero(load > network.capacity * (1 + 1e-9)).tolist()
    for period in over:
        has, needs = network.capacity[period], _rounded_up(load[period])
        diagnosis.reasons.append(
            f"Period {period + 1} needs {show_number(needs)} of capacity and has {show_number(has)}: "
            f"add {show_number(needs - has)}."
        )
        diagnosis.changes.append(Change("periods", "capacity", needs, {"period": period + 1}))
    if over and (moves := _postponements(network, search)):
        diagnosis.reasons.append(f"Or keep the capacity, and {show_list(moves)}.")


def _rounded_up(load: float) -> float:
    whole = round(load)
    return whole if math.isclose(load, whole, rel_tol=1e-10) else math.ceil(load * 1e6 - 1e-4) / 1e6


def _least_overload(network: Network, search: Search) -> Floats:
    """The load of a plan that passes the capacity by as little as it can, and as late."""
    unlimited = _without_capacity(network)
    limits = most_runs(unlimited)
    flows = flow_model(network, limits)
    if network.setup_time.any():
        runs_need_setups(flows, limits)
    early = _later_is_cheaper(network)
    flows.milp.add(flows.capacity, flows.milp.variables("overtime", network.periods, early), -1)
    values = _solved(flows, search)
    plan = first_plan(unlimited) if values is None else flows.whole(values)
    return np.zeros(network.periods) if plan is None else network.load(plan.runs)


def _postponements(network: Network, search: Search) -> list[str]:
    """The least demand to deliver late, or failing that to drop, for the capacity to do."""
    all_at_end = np.zeros_like(network.demand)
    all_at_end[:, -1] = network.demand.sum(axis=1)
    limits = most_runs(replace(network, demand=all_at_end))
    flows = flow_model(network, limits)
    if network.setup_time.any():
        runs_need_setups(flows, limits)
    price = np.append(np.ones(network.periods - 1), 10.0 * network.periods)
    owed = flows.milp.variables("owed", network.demand.shape, price, whole=True)
    flows.milp.add(flows.balance, owed)
    flows.milp.add(flows.balance[:, 1:], owed[:, :-1], -1)
    only_demand = flows.milp.rows("only demand is owed", owed.shape, upper=network.demand)
    flows.milp.add(only_demand, owed)
    flows.milp.add(only_demand[:, 1:], owed[:, :-1], -1)
    if (values := _solved(flows, search)) is None:
        return []
    late = np.rint(values[owed])
    return [
        f"move {late[item, period]:,.0f} of {network.items[item]} from period {period + 1} to {period + 2}"
        if period + 1 < network.periods
        else f"cut the demand for {network.items[item]} by {late[item, period]:,.0f}"
        for period, item in np.argwhere(late.T).tolist()
    ]
