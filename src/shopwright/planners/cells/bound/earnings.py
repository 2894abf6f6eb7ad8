"""The most that a layout can earn in a period, when each demand offers a price.

This is a tiny linear programme, solved many thousands of times, so it has a simplex method of its own.
Its rows are, for each part, that no more is sold than made, and then the stations' time. Its columns are
the sales, each between 0 and its demand, and the routes, which are found as they are needed.
"""

from typing import NamedTuple

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.kernels import bare_kernel, inner_kernel, pasted_kernel
from shopwright.planners.cells.arrays import Routings
from shopwright.planners.cells.search.routes import ANYWHERE, Trail, cheapest_route

_TINY = 1e-9
_MOST_PIVOTS = 1000


class Bids(NamedTuple):
    """One plant in one period, and the prices that it is offered."""

    first_made: int  # the place of its first part in the routings
    between: Floats  # [part]
    within: Floats
    capacity: Floats  # [machine]
    operating: Floats
    part: Ints  # [sale]
    units: Floats
    worth: Floats  # net of materials and carriage
    negligible: float  # money


class Stations(NamedTuple):
    time: Floats  # [cell, machine]; -1 where there is no station
    present: Floats  # infinite or -1
    rate: Floats  # of a time unit: its operating cost and its price
    route_cost: Floats  # [part]


class Basis(NamedTuple):
    inverse: Floats
    amount: Floats  # [row]: of the basic column
    sale: Ints  # [row]: the basic sale, or -1 for a route or a slack
    dual: Floats
    column: Floats  # the one that enters
    direction: Floats
    row: Ints  # [cell, machine]
    sold: Floats  # [sale]; -1 while it is basic


def new_stations(cells: int, machines: int, parts: int) -> Stations:
    return Stations(
        np.zeros((cells, machines)), np.zeros((cells, machines)), np.zeros((cells, machines)), np.zeros(parts)
    )


def new_basis(cells: int, machines: int, parts: int, sales: int) -> Basis:
    rows = cells * machines + parts
    amount, dual, column, direction = np.zeros((4, rows))
    row = np.zeros((cells, machines), np.int64)
    return Basis(
        np.zeros((rows, rows)),
        amount,
        np.zeros(rows, np.int64),
        dual,
        column,
        direction,
        row,
        np.zeros(sales),
    )


@inner_kernel
def _route(routings: Routings, bids: Bids, part: int, stations: Stations, trail: Trail) -> int:
    made, between, within = bids.first_made + part, bids.between[part], bids.within[part]
    return cheapest_route(routings, made, stations.rate, stations.present, between, within, ANYWHERE, trail)


@inner_kernel
def quote_routes(routings: Routings, bids: Bids, stations: Stations, trail: Trail) -> float:
    """Set each part's route cost at the stations' rates. Returns the price of all their time."""
    rent = 0.0
    for cell in range(len(stations.time)):
        for machine in range(len(bids.operating)):
            price = stations.rate[cell, machine] - bids.operating[machine]
            rent += max(stations.time[cell, machine], 0.0) * price
            stations.present[cell, machine] = np.inf if stations.time[cell, machine] >= 0 else -1.0
    for part in range(len(bids.between)):
        last = _route(routings, bids, part, stations, trail)
        stations.route_cost[part] = np.inf if last < 0 else trail.cost[last]
    return rent


@pasted_kernel
def margins(bids: Bids, route_cost: Floats) -> float:
    """At any rates, stations can earn no more than the price of their time and these margins."""
    total = 0.0
    for sale in range(len(bids.part)):
        total += bids.units[sale] * max(bids.worth[sale] - route_cost[bids.part[sale]], 0.0)
    return total


@inner_kernel
def _begin(time: Floats, parts: int, basis: Basis) -> int:
    """Start from making nothing. Returns the number of rows."""
    rows = parts
    for part in range(parts):
        basis.amount[part] = 1e-9 * (part + 1)  # a little for nothing keeps the method from cycling
    for cell in range(time.shape[0]):
        for machine in range(time.shape[1]):
            basis.row[cell, machine] = 0
            if time[cell, machine] >= 0:
                basis.row[cell, machine], basis.amount[rows] = rows, time[cell, machine] + 1e-9 * rows
                rows += 1
    for row in range(rows):
        basis.sale[row], basis.dual[row], basis.column[row] = -1, 0.0, 0.0
        for other in range(rows):
            basis.inverse[row, other] = row == other
    for sale in range(len(basis.sold)):
        basis.sold[sale] = 0.0
    return rows


@inner_kernel
def _paying_slack_or_sale(bids: Bids, route_cost: Floats, rows: int, basis: Basis) -> tuple[int, float]:
    """Fill in a column that pays. Returns its sale, or -1, and its gain a unit: 0 if none pays."""
    for row in range(rows):
        if basis.dual[row] < -bids.negligible:
            basis.column[row] = 1.0
            return -1, -basis.dual[row]
    best, most = -1, bids.negligible
    for sale in range(len(bids.part)):
        gain = bids.worth[sale] - basis.dual[bids.part[sale]]
        gain = gain if basis.sold[sale] == 0 else -gain
        if gain > most and basis.sold[sale] >= 0 and route_cost[bids.part[sale]] < np.inf:
            best, most = sale, gain
    if best < 0:
        return -1, 0.0
    basis.column[bids.part[best]] = 1.0
    return best, bids.worth[best] - basis.dual[bids.part[best]]


@inner_kernel
def _pivot(units: Floats, sale: int, gain: float, rows: int, basis: Basis) -> float:
    """Move the entering column as far as it can go, down if its gain is negative. Returns how far."""
    inverse, amount, direction = basis.inverse, basis.amount, basis.direction
    sign, leaving, step = (1.0 if gain > 0 else -1.0), -1, (units[sale] if sale >= 0 else np.inf)
    for row in range(rows):
        direction[row] = 0.0
    for other in range(rows):
        for row in range(rows if basis.column[other] else 0):
            direction[row] += inverse[other, row] * basis.column[other]
        basis.column[other] = 0.0
    for row in range(rows):
        fall, room = sign * direction[row], np.inf
        if fall > _TINY:
            room = amount[row] / fall
        elif fall < -_TINY and basis.sale[row] >= 0:
            room = (amount[row] - units[basis.sale[row]]) / fall
        if room < step:
            step, leaving = max(room, 0.0), row
    for row in range(rows):
        amount[row] -= sign * step * direction[row]
    if leaving < 0:
        basis.sold[sale] = units[sale] - basis.sold[sale]
        return step
    if basis.sale[leaving] >= 0:
        basis.sold[basis.sale[leaving]] = 0.0 if sign * direction[leaving] > 0 else units[basis.sale[leaving]]
    amount[leaving], basis.sale[leaving] = (step if sign > 0 else units[sale] - step), sale
    if sale >= 0:
        basis.sold[sale] = -1.0
    for other in range(rows):
        pivot = inverse[other, leaving] / direction[leaving]
        for row in range(rows if pivot else 0):
            inverse[other, row] -= direction[row] * pivot
        inverse[other, leaving] = pivot
        basis.dual[other] += gain * pivot
    return step


@bare_kernel
def most_earned(
    routings: Routings, bids: Bids, stations: Stations, basis: Basis, trail: Trail, enough: float
) -> tuple[float, float]:
    """What the sales left in `basis.sold` earn, and the price of all time at the rates left in `stations`.

    Those rates give a ceiling whether or not the method finished. It stops at one below `enough`.
    """
    rows, earned, rent = _begin(stations.time, len(bids.between), basis), 0.0, np.inf
    for pivots in range(_MOST_PIVOTS):
        sale, gain = _paying_slack_or_sale(bids, stations.route_cost, rows, basis) if pivots else (-1, 0.0)
        if gain == 0 or pivots == _MOST_PIVOTS - 1:
            for cell in range(len(stations.time)):
                for machine in range(len(bids.operating)):
                    price = max(basis.dual[basis.row[cell, machine]], 0.0)
                    stations.rate[cell, machine] = bids.operating[machine] + price
            rent, best, gain = quote_routes(routings, bids, stations, trail), -1, bids.negligible
            if rent + margins(bids, stations.route_cost) < enough:
                break
            for part in range(len(bids.between)):
                if basis.dual[part] - stations.route_cost[part] > gain:
                    best, gain = part, basis.dual[part] - stations.route_cost[part]
            if pivots == _MOST_PIVOTS - 1 or (best < 0 and pivots):
                break
            if best < 0:
                continue
            basis.column[best], stop = -1.0, _route(routings, bids, best, stations, trail)
            while stop >= 0:
                option = trail.option[stop]
                basis.column[basis.row[trail.cell[stop], routings.machine[option]]] += routings.time[option]
                stop = trail.previous[stop]
        earned += abs(gain) * _pivot(bids.units, sale, gain, rows, basis)
    for row in range(rows):
        if basis.sale[row] >= 0:
            basis.sold[basis.sale[row]] = basis.amount[row]
    return earned, rent
