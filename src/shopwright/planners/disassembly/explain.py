"""Why no plan exists: first what cannot be had at all, then what cannot be done in time.

Each question goes to an elastic model, in which one kind of bound may give way at a price and nothing
else costs anything. Locks never give way.
"""

import math
from dataclasses import replace

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.diagnosis import Diagnosis
from shopwright.engine.highs import run_mip
from shopwright.engine.search import Search
from shopwright.planners.disassembly import advice
from shopwright.planners.disassembly.first import first_plan
from shopwright.planners.disassembly.milp import Flows, flow_model, runs_need_setups
from shopwright.planners.disassembly.model import Disassembly
from shopwright.planners.disassembly.most_runs import most_runs
from shopwright.planners.disassembly.network import Network, locked, network_of

_SECONDS = 3.0  # for each elastic model; the best change by then is good enough
_MOST_REASONS = 8


def explain(model: Disassembly, search: Search) -> Diagnosis | None:
    """None if no change of demand, purchase limits or capacity was found to help."""
    given, diagnosis = _free_of_cost(network_of(model)), Diagnosis([])
    loose = locked(_without_purchase_limits(given, model), search.locks)
    if loose is None:
        return None
    network = _with_purchase_limits(loose, given.most.purchases)
    if first_plan(_without_capacity(network)) is None:
        if (cut := _least_cut(loose, search)) is None:
            return None
        advice.cut_demand(model, loose, cut, bool(search.locks), diagnosis)
        demand, limits = loose.demand - cut, given.most.purchases.max(axis=1)
        loose = replace(
            loose, demand=demand, most=loose.most._replace(lost=np.minimum(loose.most.lost, demand))
        )
        if (rise := _least_rise(loose, limits, search)) is None:
            return None
        advice.raise_purchase_limits(loose, limits, rise, diagnosis)
        network = _with_purchase_limits(loose, (limits + rise)[:, None])
    if (load := _least_overload(network, search)) is None:
        return None
    advice.add_capacity(model, load, diagnosis)
    if (more := len(diagnosis.reasons) - _MOST_REASONS) > 1:
        diagnosis.reasons[_MOST_REASONS:] = [f"{more:,} more changes like these are needed."]
    if (load > network.centres.room).any() and (delays := _least_delay(network, search)):
        advice.postpone(network, *delays, diagnosis)
    return diagnosis if diagnosis.changes else None


def _free_of_cost(network: Network) -> Network:
    costs = (
        "holding_cost",
        "purchase_cost",
        "disposal_cost",
        "backorder_cost",
        "lost_sale_cost",
        "cost",
        "setup_cost",
    )
    centres = replace(network.centres, overtime_cost=np.zeros_like(network.centres.overtime_cost))
    return replace(
        network, centres=centres, **{name: np.zeros_like(getattr(network, name)) for name in costs}
    )


def _without_capacity(network: Network) -> Network:
    return replace(network, centres=network.centres.unlimited())


def _without_purchase_limits(network: Network, model: Disassembly) -> Network:
    purchases = np.zeros_like(network.demand)
    for place, item in enumerate(model.items.values()):
        purchases[place, item.lead_time :] = 0 if item.purchase_cost is None else math.inf
    return replace(network, most=network.most._replace(purchases=purchases))


def _with_purchase_limits(network: Network, limits: Floats) -> Network:
    return replace(network, most=network.most._replace(purchases=np.minimum(network.most.purchases, limits)))


def _later_is_cheaper(network: Network) -> Floats:
    """Prices of about 1 that break ties towards the later period."""
    return 1 + np.arange(network.periods, 0, -1) * 1e-3 / network.periods


def _beyond(flows: Flows, rows: Ints, price: Floats | float) -> Ints:
    """Lets these rows pass their upper side."""
    excess = flows.milp.variables("beyond", rows.shape, price)
    flows.milp.add(rows, excess, -1)
    return excess


def _beyond_bounds(flows: Flows, table: str, bounds: Floats, price: Floats | float) -> Ints:
    rows = flows.milp.rows(table, bounds.shape, upper=bounds)
    if table in flows.variables:
        flows.milp.add(rows, flows[table])
    return _beyond(flows, rows, price)


def _solved(flows: Flows, search: Search) -> Floats | None:
    highs = flows.milp.highs(mip_rel_gap=0.0)
    return run_mip(
        highs, search, seconds=max(min(_SECONDS, search.remaining / 2), search.remaining / 5)
    ).values


def _with_setups(network: Network, runs: Floats) -> Flows:
    flows = flow_model(network, runs)
    if network.centres.setup_time.any():
        runs_need_setups(flows, runs)
    return flows


def _least_cut(network: Network, search: Search) -> Floats | None:
    """Of demand that no purchase limit and no capacity would meet."""
    elastic = replace(_without_capacity(network), most=network.most._replace(lost=network.demand))
    flows = flow_model(elastic, most_runs(elastic))
    _beyond_bounds(flows, "lost", network.most.lost, _later_is_cheaper(network))
    values = _solved(flows, search)
    return None if values is None else np.maximum(flows.whole(values).lost - network.most.lost, 0)


def _least_rise(network: Network, limits: Floats, search: Search) -> Floats | None:
    """Of each item's purchase limit."""
    flows = flow_model(_without_capacity(network), most_runs(_without_capacity(network)))
    limited = np.isfinite(limits) & network.most.purchases.any(axis=1)
    rows = flows.milp.rows("purchase limit", network.demand[limited].shape, upper=limits[limited, None])
    flows.milp.add(rows, flows["purchases"][limited])
    flows.milp.add(rows, flows.milp.variables("rise", (len(rows), 1), 1.0, whole=True), -1)
    values = _solved(flows, search)
    return None if values is None else np.maximum(flows.whole(values).purchases.max(axis=1) - limits, 0)


def _least_overload(network: Network, search: Search) -> Floats | None:
    """The load of a plan that passes the capacity by as little as it can, and as late."""
    flows = _with_setups(network, most_runs(_without_capacity(network)))
    _beyond(flows, flows.capacity, _later_is_cheaper(network))
    values = _solved(flows, search)
    plan = first_plan(_without_capacity(network)) if values is None else flows.whole(values)
    return None if plan is None else network.centres.load(plan.runs)


def _least_delay(network: Network, search: Search) -> tuple[Floats, Floats] | None:
    """The least demand to deliver late, or failing that to drop, for the capacity to do."""
    owed = network.demand.cumsum(axis=1) * (np.arange(network.periods) < network.periods - 1)
    most = network.most._replace(backlog=np.maximum(owed, network.least.backlog), lost=network.demand)
    elastic = replace(network, most=most)
    flows = _with_setups(elastic, most_runs(elastic))
    late = _beyond_bounds(flows, "backlog", network.most.backlog, 1.0)
    dropped = _beyond_bounds(flows, "lost", network.most.lost, 10.0 * network.periods)
    values = _solved(flows, search)
    return None if values is None else (np.rint(values[late]), np.rint(values[dropped]))
