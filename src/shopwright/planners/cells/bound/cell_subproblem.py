"""The Lagrangian subproblem of one cell: its greatest profit at given multipliers, and what that uses.

Every unit is credited to the cell that does its middle step. Its other steps stay in that cell if it
has their machines, and else pay a move to an imagined cell that has every machine. No real route costs
less, and a cell's profit then depends only on its mix: the set of machine types that it holds.
"""

from typing import NamedTuple

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.kernels import bare_kernel, inner_kernel
from shopwright.planners.cells.arrays import Floors, Network, Parts, Routings
from shopwright.planners.cells.search.routes import Labels, cheapest_route
from shopwright.planners.cells.search.supply import stay


class Mixes(NamedTuple):
    """Machine types past the first `tracked` count as present in every mix."""

    members: Ints  # [mix, place], ended by -1
    tracked: int
    bit: Ints  # [plant, part, machine]: the type's bit in the part's subset, or 0 if it counts as present
    whole: Ints  # [plant, part]: all those bits
    subsets: np.ndarray  # [plant, part, mix]: those of the part's machine types that the mix holds


class Multipliers(NamedTuple):
    """One for each rule that ties cells together; or, in the same shape, what a solution uses of each."""

    demand: Floats  # [period, part, market]
    room: Floats  # [warehouse, period]
    time: Floats  # [plant, period, machine], as are the rest
    available: Floats
    split: Floats
    rebuilding: Floats


class Sales(NamedTuple):
    """The demands that one plant could serve from one period at a gain, part after part."""

    first: Ints  # [part], and one past the end
    revenue: Floats  # of a unit at the plant's gate
    units: Floats
    period: Ints
    market: Ints
    warehouse: Ints


class Workspace(NamedTuple):
    sales: Sales
    labels: Labels
    rate: Floats  # [this cell or the imagined one, machine]
    present: Floats  # shaped alike: infinite or -1
    shelf: Floats  # [warehouse, period]: the cost of getting a unit there and keeping it until then
    reach: int  # periods from plant to market, at most
    by_subset: Floats
    profit: Floats  # [mix]
    net: Floats  # [mix]
    share: Floats  # [mix]: how many of the plant's cells choose it


@inner_kernel
def _route(
    routings: Routings, parts: Parts, bit: Ints, batch: tuple[int, int, int], subset: int, scratch: Workspace
) -> int:
    plant, _, part = batch
    for machine in range(bit.shape[2]):
        scratch.present[0, machine] = -1.0 if bit[plant, part, machine] & ~subset else np.inf
    made = plant * bit.shape[1] + part
    middle = (routings.first_step[made] + routings.first_step[made + 1]) // 2
    between = parts.intercell[batch]
    within = min(between, parts.intracell[batch])
    return cheapest_route(
        routings, made, scratch.rate, scratch.present, between, within, middle, scratch.labels
    )


@inner_kernel
def _list_sales(
    network: Network, duals: Multipliers, batch: tuple[int, int, int], least: float, scratch: Workspace
) -> None:
    plant, sent, part = batch
    sales, shelf, end = scratch.sales, scratch.shelf, scratch.sales.first[part]
    stop = min(sent + scratch.reach + 1, len(network.demand))
    for warehouse in range(len(shelf)):
        cost, arrives = network.inbound_cost[plant, warehouse], sent + network.inbound_lead[plant, warehouse]
        for leaves in range(sent, stop):
            shelf[warehouse, leaves] = cost if arrives < leaves <= arrives + network.longest_stay else np.inf
            if leaves >= arrives:
                cost += network.holding[warehouse, leaves, part] + duals.room[warehouse, leaves]
    for period in range(sent, stop):
        for market in range(network.demand.shape[2]):
            if network.demand[period, part, market] == 0 or duals.demand[period, part, market] <= least:
                continue
            is_direct = period == sent + network.direct_lead[plant, market]
            carriage, through = (network.direct_cost[plant, market] if is_direct else np.inf), -1
            for warehouse in range(len(shelf) if period > sent else 0):
                leaves = max(period - network.outbound_lead[warehouse, market], sent)
                if shelf[warehouse, leaves] + network.outbound_cost[warehouse, market] < carriage:
                    carriage = shelf[warehouse, leaves] + network.outbound_cost[warehouse, market]
                    through = warehouse
            if duals.demand[period, part, market] - carriage > least:
                sales.revenue[end] = duals.demand[period, part, market] - carriage
                sales.units[end] = network.demand[period, part, market]
                sales.period[end], sales.market[end], sales.warehouse[end] = period, market, through
                end += 1
    sales.first[part + 1] = end


@inner_kernel
def _gain(sales: Sales, part: int, cost: float, width: float) -> float:
    """The corner at which a sale starts to pay is rounded off from above, which keeps the bound valid."""
    gain = 0.0
    for sale in range(sales.first[part], sales.first[part + 1]):
        margin = sales.revenue[sale] - cost
        if margin > -width:
            gain += sales.units[sale] * (margin if margin >= width else (margin + width) ** 2 / (4 * width))
    return gain


@bare_kernel
def value_mixes(
    routings: Routings,
    parts: Parts,
    network: Network,
    mixes: Mixes,
    duals: Multipliers,
    at: tuple[int, int],
    width: float,
    scratch: Workspace,
) -> None:
    plant, period = at
    for part in range(mixes.bit.shape[1]):
        batch, whole = (plant, period, part), mixes.whole[plant, part]
        materials = parts.materials[plant, part]
        last = _route(routings, parts, mixes.bit, batch, whole, scratch)
        least = np.inf if last < 0 else scratch.labels.cost[last] + materials - width
        _list_sales(network, duals, batch, least, scratch)
        if scratch.sales.first[part + 1] == scratch.sales.first[part]:
            continue
        for subset in range(whole + 1):
            last = _route(routings, parts, mixes.bit, batch, subset, scratch)
            scratch.by_subset[subset] = (
                0 if last < 0 else _gain(scratch.sales, part, scratch.labels.cost[last] + materials, width)
            )
        for mix in range(len(scratch.profit)):
            scratch.profit[mix] += scratch.by_subset[mixes.subsets[plant, part, mix]]


@inner_kernel
def _stock_cell(
    mixes: Mixes, mix: int, cost: Floats, split: Floats, least: int, most: int, spare: int
) -> tuple[float, int, int]:
    """One of each member, and more of the cheapest type. Returns the cost, that type, and how many more."""
    total, size, cheapest = 0.0, 0, spare
    for machine in mixes.members[mix]:
        if machine >= 0:
            total, size = total + cost[machine] + split[machine], size + 1
            if cheapest < 0 or cost[machine] < cost[cheapest]:
                cheapest = machine
    if size > most or (cheapest < 0 and least > 0):
        return np.inf, 0, 0
    if cheapest < 0:
        return 0.0, 0, 0
    more = most - size if cost[cheapest] < 0 else max(least - size, 0)
    return total + more * cost[cheapest], cheapest, more


@bare_kernel
def choose_mixes(
    floors: Floors,
    mixes: Mixes,
    cost: Floats,
    split: Floats,
    plant: int,
    temperature: float,
    scratch: Workspace,
    counts: Floats,
    holders: Floats,
) -> float:
    """The least net cost of the plant's cells. A softmin at this `temperature` shares out the choice."""
    net, total, cells, spare = scratch.net, 0.0, 0, -1
    for machine in range(mixes.tracked, len(cost)):
        if spare < 0 or cost[machine] < cost[spare]:
            spare = machine
    for cell in range(floors.most.shape[1]):
        least, most, cells = floors.least[plant, cell], floors.most[plant, cell], cells + 1
        following = min(cell + 1, floors.most.shape[1] - 1)
        if (
            following > cell
            and least == floors.least[plant, following]
            and most == floors.most[plant, following]
        ):
            continue
        if most > 0:
            best, weight = np.inf, 0.0
            for mix in range(len(net)):
                net[mix] = _stock_cell(mixes, mix, cost, split, least, most, spare)[0] - scratch.profit[mix]
                best = min(best, net[mix])
            total += cells * best
            for mix in range(len(net)):
                net[mix] = (
                    np.exp((best - net[mix]) / temperature) if net[mix] < best + 8 * temperature else 0.0
                )
                weight += net[mix]
            for mix in range(len(net)):
                if net[mix] > 0:
                    share = cells * net[mix] / weight
                    _, cheapest, more = _stock_cell(mixes, mix, cost, split, least, most, spare)
                    scratch.share[mix] += share
                    counts[cheapest] += share * more
                    for machine in mixes.members[mix]:
                        if machine >= 0:
                            counts[machine] += share
                            holders[machine] += share
        cells = 0
    return total


@bare_kernel
def add_usage(
    routings: Routings,
    parts: Parts,
    network: Network,
    mixes: Mixes,
    chosen: Ints,
    at: tuple[int, int],
    width: float,
    scratch: Workspace,
    used: Multipliers,
) -> None:
    """Add the demand served, and the time and room taken, by the mixes chosen."""
    sales, labels, (plant, period) = scratch.sales, scratch.labels, at
    for part in range(mixes.bit.shape[1]):
        if sales.first[part + 1] == sales.first[part]:
            continue
        for subset in range(mixes.whole[plant, part] + 1):
            scratch.by_subset[subset] = 0.0
        for mix in chosen:
            scratch.by_subset[mixes.subsets[plant, part, mix]] += scratch.share[mix]
        for subset in range(mixes.whole[plant, part] + 1):
            if scratch.by_subset[subset] == 0:
                continue
            last = _route(routings, parts, mixes.bit, (plant, period, part), subset, scratch)
            if last < 0:
                continue
            cost, made = labels.cost[last] + parts.materials[plant, part], 0.0
            for sale in range(sales.first[part], sales.first[part + 1]):
                share = min(max((sales.revenue[sale] - cost + width) / (2 * width), 0.0), 1.0)
                units = scratch.by_subset[subset] * share * sales.units[sale]
                made += units
                due, market, warehouse = sales.period[sale], sales.market[sale], sales.warehouse[sale]
                used.demand[due, part, market] += units
                arrives, leaves = stay(network, plant, period, warehouse, market, due)
                for held in range(arrives, leaves):
                    used.room[warehouse, held] += units
            while last >= 0:
                option = labels.option[last]
                used.time[plant, period, routings.machine[option]] += made * routings.time[option]
                last = labels.previous[last]
