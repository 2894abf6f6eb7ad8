"""The cheapest way to bring each demand to its market, given what a unit costs at each plant."""

from typing import NamedTuple

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.kernels import bare_kernel, inner_kernel
from shopwright.planners.cells.arrays import Network


class Supply(NamedTuple):
    """By [period, part, market], or by [warehouse] for what one part costs on the shelf in one period."""

    cost: Floats
    plant: Ints  # -1 if there is no way
    sent: Ints  # the period in which it leaves the plant
    warehouse: Ints  # -1 if it goes directly


def new_supply(shape: tuple[int, ...]) -> Supply:
    return Supply(
        np.zeros(shape), np.zeros(shape, np.int64), np.zeros(shape, np.int64), np.zeros(shape, np.int64)
    )


def cheapest_supply(network: Network, unit_cost: Floats, room_price: Floats) -> Supply:
    """`unit_cost` is by [plant, period, part]; `room_price` by [warehouse, period], inf if closed."""
    supply = new_supply(network.demand.shape)
    supply_all(network, unit_cost, room_price, new_supply(network.room.shape), supply)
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
    for warehouse in range(len(network.room)):
        shelf.cost[warehouse], holding = np.inf, 0.0
        for sent in range(period - 1, max(period - network.longest_stay, 0) - 1, -1):
            holding += network.holding[warehouse, sent, part] + room_price[warehouse, sent]
            if holding >= shelf.cost[warehouse]:
                break
            for plant in range(len(unit_cost)):
                cost = unit_cost[plant, sent, part] + network.inbound_cost[plant, warehouse] + holding
                if cost < shelf.cost[warehouse]:
                    shelf.cost[warehouse], shelf.plant[warehouse], shelf.sent[warehouse] = cost, plant, sent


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
        cheapest, source, sent, through = np.inf, -1, period, -1
        for plant in range(len(unit_cost)):
            cost = unit_cost[plant, period, part] + network.direct_cost[plant, market]
            if cost < cheapest:
                cheapest, source = cost, plant
        for warehouse in range(len(network.room)):
            cost = shelf.cost[warehouse] + network.outbound_cost[warehouse, market]
            if cost < cheapest:
                cheapest, through = cost, warehouse
        if through >= 0:
            source, sent = shelf.plant[through], shelf.sent[through]
        supply.cost[period, part, market], supply.plant[period, part, market] = cheapest, source
        supply.sent[period, part, market], supply.warehouse[period, part, market] = sent, through
