"""A bound that lets the line and the orders each choose their own sequence, with prices on disagreeing.

The line takes a shortest path through its graph. Each order picks where it ends and the cheapest positions
for its units up to there. A price on each position and model pulls them together.
"""

import math

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.kernels import bare_kernel
from shopwright.planners.sequence.bound.ascent import Ascent, Relaxed
from shopwright.planners.sequence.bound.mix import MOST_CELLS, Mix, grow, price_scale, with_locks
from shopwright.planners.sequence.bound.paths import cheapest_path, costs_to_go
from shopwright.planners.sequence.clock import Clock
from shopwright.planners.sequence.line import NONE, Launches, order_costs


class Split:
    """Starts from the graph and the prices of a `Mix`."""

    def __init__(self, launches: Launches, mix: Mix, clock: Clock) -> None:
        self._launches, self._mix, self._clock = launches, mix, clock
        self._positions = np.arange(launches.units)
        prices = mix.table(mix.bundle.prices, self._positions)
        hope = price_scale(launches, launches.line) * launches.units
        self.ascent = Ascent(self._relax, np.where(np.isfinite(prices), prices, 0), hope)

    def grow(self) -> bool:
        """Lengthen the graph's memory along its cheapest paths. False if it cannot grow."""
        graph, most = self._mix.graph, min(self._mix.most_nodes, MOST_CELLS // self._launches.units)
        if grown := grow(graph, graph.stages, self._table(self.ascent.prices), most, self._clock):
            self.ascent.restart()
        return grown

    def _table(self, prices: Floats) -> Floats:
        return with_locks(self._launches, prices.copy(), self._positions)

    def _relax(self, prices: Floats) -> Relaxed:
        launches, graph, table = self._launches, self._mix.graph, self._table(prices)
        value, slope = place_lots(launches, prices)
        to_go = costs_to_go(graph.arcs, graph.stages, table, self._clock)
        models = cheapest_path(graph.arcs, graph.stages, table, to_go)
        slope[self._positions, models] -= launches.lots.fixed == NONE
        return Relaxed(launches.constant + value + to_go[0, 0], slope, models)


def place_lots(launches: Launches, prices: Floats) -> tuple[float, Floats]:
    """The least that the orders and their units cost at these prices, and the units at each place."""
    lots, orders, units = launches.lots, launches.orders, launches.units
    prices = np.where(lots.fixed == NONE, prices.T, math.inf).copy()
    ranked = np.argsort(prices, axis=1, kind="stable")
    # By order and end. The lots of no order share the last row, and may reach the last position.
    costs = np.zeros((len(orders.soonest) + 1, units))
    costs[:-1] = order_costs(orders, np.arange(units)[:, None]).T
    costs[np.arange(units) < np.append(orders.soonest, units - 1)[:, None]] = math.inf
    _add_cheapest_places(lots.model, lots.order, lots.free, prices, ranked, np.argsort(ranked, axis=1), costs)
    ends, placed = costs.argmin(1), np.zeros_like(prices)
    _take_cheapest_places(lots.model, lots.free, ends[lots.order], ranked, placed)
    return costs.min(1).sum(), placed.T.copy()


@bare_kernel
def _add_cheapest_places(
    model: Ints, order: Ints, free: Ints, prices: Floats, ranked: Ints, rank: Ints, costs: Floats
) -> None:
    """Move each lot's end forward from the last position, replacing each place it loses by the next best."""
    units = prices.shape[1]
    for lot in range(len(free)):
        price, places, taken, total = prices[model[lot]], ranked[model[lot]], free[lot], 0.0
        for index in range(taken):
            total += price[places[index]]
        for end in range(units - 1, -1, -1):
            costs[order[lot], end] += total
            if rank[model[lot], end] < taken and total < math.inf:
                while taken < units and places[taken] >= end:
                    taken += 1
                total += price[places[taken]] - price[end] if taken < units else math.inf
                taken += 1


@bare_kernel
def _take_cheapest_places(model: Ints, free: Ints, ends: Ints, ranked: Ints, placed: Floats) -> None:
    for lot in range(len(free)):
        wanted = free[lot]
        for place in ranked[model[lot]]:
            if wanted > 0 and place <= ends[lot]:
                placed[model[lot], place] += 1
                wanted -= 1
