"""The cheapest way to bring each demand to its market, given what a unit costs at each plant."""

from typing import NamedTuple

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.kernels import bare_kernel, inner_kernel, pasted_kernel
from shopwright.planners.cells.arrays import Network


class Supply(NamedTuple):
    """By [period, part, market], or by [lead time, warehouse] for a part that leaves the shelf so early."""

    cost: Floats
    plant: Ints  # -1 if it is lost, or there is no way
    sent: Ints  # the period in which it leaves the plant
    warehouse: Ints  # -1 if it goes directly


def new_supply(shape: tuple[int, ...]) -> Supply:
    return Supply(
        np.zeros(shape), np.zeros(shape, np.int64), np.zeros(shape, np.int64), np.zeros(shape, np.int64)
    )


def new_shelf(network: Network) -> Supply:
    return new_supply((network.outbound_lead.max(initial=0) + 1, len(network.room)))


def cheapest_supply(network: Network, unit_cost: Floats, room_price: Floats) -> Supply:
    """`unit_cost` is by [plant, period, part]; `room_price` by [warehouse, period], inf if closed."""
    supply = new_supply(network.demand.shape)
    supply_all(network, unit_cost, room_price, new_shelf(network), supply)
    return supply


@bare_kernel
def supply_all(
    network: Network, unit_cost: Floats, room_price: Floats, shelf: Supply, supply: Supply
) -> None:
    for period in range(network.demand.shape[0]):
        for part in range(network.demand.shape[1]):
            supply_part(network, unit_cost, room_price, period, part, shelf, supply)


@bare_kernel
def stock_shelves(
    network: Network, unit_cost: Floats, room_price: Floats, period: int, part: int, shelf: Supply
) -> None:
    for lead, warehouse in np.ndindex(shelf.cost.shape):
        place, leaves = (lead, warehouse), period - lead
        shelf.cost[place], holding = np.inf, 0.0
        for arrives in range(leaves - 1, max(leaves - network.longest_stay, 0) - 1, -1):
            holding += network.holding[warehouse, arrives, part] + room_price[warehouse, arrives]
            if holding >= shelf.cost[place]:
                break
            for plant in range(len(unit_cost)):
                sent = arrives - network.inbound_lead[plant, warehouse]
                if sent >= 0:
                    cost = unit_cost[plant, sent, part] + network.inbound_cost[plant, warehouse] + holding
                    if cost < shelf.cost[place]:
                        shelf.cost[place], shelf.plant[place], shelf.sent[place] = cost, plant, sent


@inner_kernel
def supply_part(
    network: Network,
    unit_cost: Floats,
    room_price: Floats,
    period: int,
    part: int,
    shelf: Supply,
    supply: Supply,
) -> None:
    stock_shelves(network, unit_cost, room_price, period, part, shelf)
    for market in range(network.demand.shape[2]):
        due = (period, part, market)
        cheapest, source, sent, through = network.lost_cost[due], -1, period, -1
        for plant in range(len(unit_cost)):
            leaves = period - network.direct_lead[plant, market]
            if leaves >= 0 and unit_cost[plant, leaves, part] + network.direct_cost[plant, market] < cheapest:
                cheapest = unit_cost[plant, leaves, part] + network.direct_cost[plant, market]
                source, sent = plant, leaves
        for warehouse in range(len(network.room)):
            place = (network.outbound_lead[warehouse, market], warehouse)
            if shelf.cost[place] + network.outbound_cost[warehouse, market] < cheapest:
                cheapest = shelf.cost[place] + network.outbound_cost[warehouse, market]
                source, sent, through = shelf.plant[place], shelf.sent[place], warehouse
        supply.cost[due], supply.plant[due] = cheapest, source
        supply.sent[due], supply.warehouse[due] = sent, through


@pasted_kernel
def stay(
    network: Network, plant: int, sent: int, warehouse: int, market: int, period: int
) -> tuple[int, int]:
    """When a unit that is due in `period` arrives at its warehouse, and when it leaves."""
    if warehouse < 0:
        return sent, sent
    return sent + network.inbound_lead[plant, warehouse], period - network.outbound_lead[warehouse, market]
