"""The pricing subproblem of one layout: its greatest profit in a period, at the duals of demand.

This is a tiny linear programme, solved many thousands of times, so it has a simplex method of its own.
Its rows are, for each part, that no more is sold than made, and then the stations' time. Its columns are
the sales, each between 0 and its demand, and the routes, which are found as they are needed.
"""

from typing import NamedTuple

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.kernels import bare_kernel, inner_kernel, pasted_kernel
from shopwright.planners.cells.arrays import Routings
from shopwright.planners.cells.search.routes import ANYWHERE, Labels, cheapest_route

_TINY = 1e-9
_MOST_PIVOTS = 1000


class Subproblem(NamedTuple):
    """One plant in one period, and the revenue that the master's duals give each sale."""

    first_made: int  # the place of its first part in the routings
    between: Floats  # [part]
    within: Floats
    capacity: Floats  # [machine]
    operating: Floats
    part: Ints  # [sale]
    units: Floats
    revenue: Floats  # net of materials and carriage
    negligible: float  # money


class Stations(NamedTuple):
    time: Floats  # [cell, machine]; -1 where there is no station
    present: Floats  # infinite or -1
    rate: Floats  # of a time unit: its operating cost and its multiplier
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


def workspace(cells: int, machines: int, parts: int, sales: int) -> tuple[Stations, Basis]:
    rows, row = cells * machines + parts, np.zeros((cells, machines), np.int64)
    amount, dual, column, direction = np.zeros((4, rows))
    time, present, rate = np.zeros((3, cells, machines))
    inverse, sale = np.zeros((rows, rows)), np.zeros(rows, np.int64)
    basis = Basis(inverse, amount, sale, dual, column, direction, row, np.zeros(sales))
    return Stations(time, present, rate, np.zeros(parts)), basis


@inner_kernel
def _route(routings: Routings, subproblem: Subproblem, part: int, stations: Stations, labels: Labels) -> int:
    made, between, within = subproblem.first_made + part, subproblem.between[part], subproblem.within[part]
    return cheapest_route(routings, made, stations.rate, stations.present, between, within, ANYWHERE, labels)


@inner_kernel
def price_routes(routings: Routings, subproblem: Subproblem, stations: Stations, labels: Labels) -> float:
    """Set each part's route cost at the stations' rates. Returns the dual value of all their time."""
    time_value = 0.0
    for cell in range(len(stations.time)):
        for machine in range(len(subproblem.operating)):
            price = stations.rate[cell, machine] - subproblem.operating[machine]
            time_value += max(stations.time[cell, machine], 0.0) * price
            stations.present[cell, machine] = np.inf if stations.time[cell, machine] >= 0 else -1.0
    for part in range(len(subproblem.between)):
        last = _route(routings, subproblem, part, stations, labels)
        stations.route_cost[part] = np.inf if last < 0 else labels.cost[last]
    return time_value


@pasted_kernel
def margins(subproblem: Subproblem, route_cost: Floats) -> float:
    """At any rates, profit is at most the dual value of the stations' time and these margins."""
    total = 0.0
    for sale in range(len(subproblem.part)):
        total += subproblem.units[sale] * max(
            subproblem.revenue[sale] - route_cost[subproblem.part[sale]], 0.0
        )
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
def _paying_slack_or_sale(
    subproblem: Subproblem, route_cost: Floats, rows: int, basis: Basis
) -> tuple[int, float]:
    """Fill in a column that pays. Returns its sale, or -1, and its reduced profit: 0 if none pays."""
    for row in range(rows):
        if basis.dual[row] < -subproblem.negligible:
            basis.column[row] = 1.0
            return -1, -basis.dual[row]
    best, most = -1, subproblem.negligible
    for sale in range(len(subproblem.part)):
        gain = subproblem.revenue[sale] - basis.dual[subproblem.part[sale]]
        gain = gain if basis.sold[sale] == 0 else -gain
        if gain > most and basis.sold[sale] >= 0 and route_cost[subproblem.part[sale]] < np.inf:
            best, most = sale, gain
    if best < 0:
        return -1, 0.0
    basis.column[subproblem.part[best]] = 1.0
    return best, subproblem.revenue[best] - basis.dual[subproblem.part[best]]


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
def maximise(
    routings: Routings,
    subproblem: Subproblem,
    stations: Stations,
    basis: Basis,
    labels: Labels,
    enough: float,
) -> tuple[float, float]:
    """The profit of the sales left in `basis.sold`, and the dual value of time at the rates in `stations`.

    Those rates give an upper bound whether or not the method finished. It stops at one below `enough`.
    """
    rows, profit, time_value = _begin(stations.time, len(subproblem.between), basis), 0.0, np.inf
    for pivots in range(_MOST_PIVOTS):
        sale, gain = (
            _paying_slack_or_sale(subproblem, stations.route_cost, rows, basis) if pivots else (-1, 0.0)
        )
        if gain == 0 or pivots == _MOST_PIVOTS - 1:
            for cell in range(len(stations.time)):
                for machine in range(len(subproblem.operating)):
                    price = max(basis.dual[basis.row[cell, machine]], 0.0)
                    stations.rate[cell, machine] = subproblem.operating[machine] + price
            time_value, best, gain = (
                price_routes(routings, subproblem, stations, labels),
                -1,
                subproblem.negligible,
            )
            if time_value + margins(subproblem, stations.route_cost) < enough:
                break
            for part in range(len(subproblem.between)):
                if basis.dual[part] - stations.route_cost[part] > gain:
                    best, gain = part, basis.dual[part] - stations.route_cost[part]
            if pivots == _MOST_PIVOTS - 1 or (best < 0 and pivots):
                break
            if best < 0:
                continue
            basis.column[best], stop = -1.0, _route(routings, subproblem, best, stations, labels)
            while stop >= 0:
                option = labels.option[stop]
                basis.column[basis.row[labels.cell[stop], routings.machine[option]]] += routings.time[option]
                stop = labels.previous[stop]
        profit += abs(gain) * _pivot(subproblem.units, sale, gain, rows, basis)
    for row in range(rows):
        if basis.sale[row] >= 0:
            basis.sold[basis.sale[row]] = basis.amount[row]
    return profit, time_value
