"""Every row of the model but the stock balances, as a cap on a sum over cells.

Capacities and the user's limits are alike here. A row may be passed at a price up to a point, as by
overtime, and beyond that at a penalty.
"""

from typing import NamedTuple

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.planners.disassembly.quantities import Quantities
from shopwright.planners.disassembly.relaxation import Relaxation
from shopwright.planners.disassembly.search.activities import PENALTY, USED, Activities

NOISE = 1e-6  # of the tableau. The checker holds a plan to the true bounds.
_MOST_WORK = 1e8  # cells times rows that count stock


class SideRows(NamedTuple):
    first: Ints  # a cell's entries run from its place to the next one's
    cell: Ints
    row: Ints
    rate: Floats  # of a unit
    setup: Floats
    room: Floats
    most_paid: Floats
    price: Floats
    penalty: Floats

    def load(self, solution: Floats) -> Floats:
        quantity = solution.ravel()[self.cell]
        loads = self.rate * quantity + self.setup * (quantity > USED)
        return np.bincount(self.row, loads, len(self.room)).astype(float)

    def cost(self, load: Floats) -> float:
        beyond = np.maximum(load - self.room, 0)
        return np.inf if (beyond > self.most_paid + NOISE).any() else float(self.price @ beyond)


def side_rows_of(relaxation: Relaxation, activities: Activities) -> SideRows | None:
    """None if there are too many limits on stock, each of which reaches back to all earlier cells."""
    flows, matrix, network = relaxation.flows, relaxation.matrix, relaxation.flows.network
    is_side, room = np.isfinite(matrix.row_upper), matrix.row_upper.copy()
    is_side[flows.balance] = is_side[flows.seldom_binding] = False
    cell_of = np.full(len(matrix.cost), -1)
    starts = np.cumsum([0, *(part.size for part in network.least)])
    for table, start in zip(Quantities._fields, starts, strict=False):
        if table in flows.variables:
            cell_of[flows[table].ravel()] = start + np.arange(flows[table].size)
    kept = is_side[matrix.rows]
    row, column, rate = matrix.rows[kept], matrix.columns[kept], matrix.coefficients[kept]
    of_cell, of_stock = cell_of[column] >= 0, np.isin(column, flows["stock"])
    centre, mode = network.centres.setup_time.nonzero()
    set_up = (
        cell_of[flows["runs"][mode]],
        flows.capacity[centre],
        0.0,
        network.centres.setup_time[centre, mode, None],
    )
    families: list[tuple] = [(cell_of[column[of_cell]], row[of_cell], rate[of_cell], 0.0), set_up]
    if len(stock_rows := np.unique(row[of_stock])) * activities.low.size > _MOST_WORK:
        return None
    idle = network.stock(network.least.zeros())
    for each in stock_rows:
        weights, own = np.zeros_like(idle), of_stock & (row == each)
        weights.flat[column[own] - flows["stock"][0, 0]] = rate[own]
        room[each] -= (weights * idle).sum()
        rates = activities.effects.weighed(weights).ravel() * (activities.high.ravel() > 0)
        families.append((rates.nonzero()[0], each, rates[rates != 0], 0.0))
    paid, (most_paid, price) = ~of_cell & ~of_stock, np.zeros((2, len(room)))
    most_paid[row[paid]], price[row[paid]] = matrix.upper[column[paid]], matrix.cost[column[paid]]
    parts = zip(*(np.broadcast_arrays(*family) for family in families), strict=True)
    cell, row, rate, setup = (np.concatenate([array.ravel() for array in part]) for part in parts)
    order = np.flatnonzero(is_side[row])[np.argsort(cell[is_side[row]], kind="stable")]
    cell, row, rate, setup = cell[order], (is_side.cumsum() - 1)[row[order]], rate[order], setup[order]
    first, penalty = (
        np.searchsorted(cell, np.arange(activities.low.size + 1)),
        _penalties(row, rate + setup, is_side.sum()),
    )
    price = activities.scale * price[is_side]
    return SideRows(first, cell, row, rate, setup, room[is_side], most_paid[is_side], price, price + penalty)


def _penalties(row: Ints, rate: Floats, count: int) -> Floats:
    sizes, entries = np.bincount(row, np.abs(rate), count), np.bincount(row, minlength=count)
    return PENALTY * np.maximum(entries, 1) / np.where(sizes > 0, sizes, 1)
