"""Sends every demand its cheapest way at given multipliers, with or without regard to capacity."""

from typing import NamedTuple

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.kernels import bare_kernel, inner_kernel
from shopwright.planners.cells.arrays import Network, Parts, Routings
from shopwright.planners.cells.decisions import Decisions
from shopwright.planners.cells.search.routes import ANYWHERE, Labels, cheapest_route, units_that_fit
from shopwright.planners.cells.search.supply import Supply, stay, supply_part


class Costs(NamedTuple):
    """Costs with their multipliers, and what is left of each capacity. Dispatching draws the latter down."""

    rate: Floats  # of a time unit, by [plant, period, cell, machine]
    time_left: Floats  # shaped alike; below 0 where there is no machine
    room_price: Floats  # [warehouse, period]; infinite where closed
    room_left: Floats
    make_cost: Floats  # [plant, period, part]
    unit_cost: Floats  # the lesser of making and buying


@inner_kernel
def _price_route(
    routings: Routings, parts: Parts, costs: Costs, plant: int, period: int, part: int, labels: Labels
) -> int:
    last = cheapest_route(
        routings,
        plant * parts.materials.shape[1] + part,
        costs.rate[plant, period],
        costs.time_left[plant, period],
        parts.intercell[plant, period, part],
        parts.intracell[plant, period, part],
        ANYWHERE,
        labels,
    )
    cost = np.inf if last < 0 else labels.cost[last] + parts.materials[plant, part]
    costs.make_cost[plant, period, part] = cost
    costs.unit_cost[plant, period, part] = min(cost, parts.outsource[plant, period, part])
    return last


@bare_kernel
def price_routes(routings: Routings, parts: Parts, costs: Costs, labels: Labels) -> None:
    plants, periods, part_count = costs.unit_cost.shape
    for plant in range(plants):
        for period in range(periods):
            for part in range(part_count):
                _price_route(routings, parts, costs, plant, period, part, labels)


@inner_kernel
def _ship(
    network: Network, supply: Supply, due: tuple[int, int, int], units: int, room_left: Floats, shipped: Ints
) -> None:
    period, part, market = due
    plant, sent, warehouse = supply.plant[due], supply.sent[due], supply.warehouse[due]
    if warehouse < 0:
        shipped[sent, part, network.direct[plant, market]] += units
        return
    arrives, leaves = stay(network, plant, sent, warehouse, market, period)
    shipped[sent, part, network.inbound[plant, warehouse]] += units
    shipped[leaves, part, network.outbound[warehouse, market]] += units
    for held in range(arrives, leaves):
        room_left[warehouse, held] -= units


@inner_kernel
def _make(routings: Routings, labels: Labels, last: int, units: int, time_left: Floats, work: Ints) -> None:
    while last >= 0:
        option, cell = labels.option[last], labels.cell[last]
        work[option, cell] += units
        time_left[cell, routings.machine[option]] -= units * routings.time[option]
        last = labels.previous[last]


@bare_kernel
def uncapacitated(
    routings: Routings,
    parts: Parts,
    network: Network,
    costs: Costs,
    supply: Supply,
    labels: Labels,
    flows: Decisions,
    output: Ints,
    time_left: Floats,
) -> None:
    """Add all of `supply` to `flows` and `output`. Room and `time_left` go below 0 by what is overloaded."""
    for period, part, market in np.ndindex(network.demand.shape):
        due = (period, part, market)
        if network.demand[due] > 0 and supply.plant[due] >= 0:
            output[supply.plant[due], supply.sent[due], part] += network.demand[due]
            _ship(network, supply, due, int(network.demand[due]), costs.room_left, flows.shipped)
    for plant, period, part in np.ndindex(output.shape):
        batch = (plant, period, part)
        if output[batch] > 0 and costs.make_cost[batch] <= parts.outsource[batch]:
            last = _price_route(routings, parts, costs, plant, period, part, labels)
            _make(routings, labels, last, int(output[batch]), time_left[plant, period], flows.work[period])


@bare_kernel
def within_capacity(
    routings: Routings,
    parts: Parts,
    network: Network,
    costs: Costs,
    shelf: Supply,
    supply: Supply,
    labels: Labels,
    flows: Decisions,
) -> bool:
    """Build whole flows that fit, early periods first, since they have the fewest ways. False if stuck.

    Unit costs only rise as capacity runs out, so a route is priced again just when it is about to be used.
    """
    for period, part in np.ndindex(network.demand.shape[:2]):
        stale = True
        for market in range(network.demand.shape[2]):
            due, wanted = (period, part, market), network.demand[period, part, market]
            while wanted > 0:
                if stale:
                    supply_part(network, costs.unit_cost, costs.room_price, period, part, shelf, supply)
                plant, sent, warehouse = supply.plant[due], supply.sent[due], supply.warehouse[due]
                if supply.cost[due] == np.inf:
                    return False
                if plant < 0:
                    flows.lost[due] += wanted
                    break
                batch, units = (plant, sent, part), wanted
                before = costs.unit_cost[batch]
                last = _price_route(routings, parts, costs, plant, sent, part, labels)
                stale = costs.unit_cost[batch] > before
                arrives, leaves = stay(network, plant, sent, warehouse, market, period)
                for held in range(arrives, leaves):
                    units = min(units, int(costs.room_left[warehouse, held]))
                    if costs.room_left[warehouse, held] < 1:
                        costs.room_price[warehouse, held], stale = np.inf, True
                if stale:
                    continue
                if costs.make_cost[batch] > parts.outsource[batch]:
                    flows.bought[batch] += units
                else:
                    time_left = costs.time_left[plant, sent]
                    units = int(min(units, units_that_fit(routings, labels, last, time_left)))
                    if units == 0:
                        _retire_tightest(routings, labels, last, time_left)
                    _make(routings, labels, last, units, time_left, flows.work[sent])
                _ship(network, supply, due, units, costs.room_left, flows.shipped)
                wanted -= units
    return True


@inner_kernel
def _retire_tightest(routings: Routings, labels: Labels, last: int, time_left: Floats) -> None:
    """A route that visits a station twice can have time for each visit and not for both."""
    tightest = (labels.cell[last], routings.machine[labels.option[last]])
    while last >= 0:
        station = (labels.cell[last], routings.machine[labels.option[last]])
        if time_left[station] < time_left[tightest]:
            tightest = station
        last = labels.previous[last]
    time_left[tightest] = -1.0
