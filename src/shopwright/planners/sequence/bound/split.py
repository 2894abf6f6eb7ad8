"""Bounds that let parts of the problem each choose their own sequence, with prices on disagreeing.

Each part of the line takes a shortest path through its graph. Each order picks where it ends and the
cheapest positions for its units up to there. A price on each part, position and model pulls them together.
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
    """Starts from the graphs and prices of one `Mix` for each part of the line."""

    def __init__(self, launches: Launches, parts: list[Mix], clock: Clock) -> None:
        self._launches, self._parts, self._clock = launches, parts, clock
        self._positions = np.arange(launches.units)
        prices = np.stack([part.table(part.bundle.prices, self._positions) for part in parts])
        hope = price_scale(launches, launches.line) * launches.units
        self.ascent = Ascent(self._relax, np.where(np.isfinite(prices), prices, 0), hope)

    def grow(self) -> bool:
        """Lengthen each graph's memory along its cheapest paths. False if none can grow."""
        grown, most = False, MOST_CELLS // self._launches.units
        for part, prices in zip(self._parts, self.ascent.prices, strict=True):
            limit = min(part.most_nodes, most) // len(self._parts)
            grown |= grow(part.graph, part.graph.stages, self._table(prices), limit, self._clock)
        if grown:
            self.ascent.restart()
        return grown

    def _table(self, prices: Floats) -> Floats:
        return with_locks(self._launches, prices.copy(), self._positions)

    def _relax(self, prices: Floats) -> Relaxed:
        launches, positions = self._launches, self._positions
        value, placed = place_lots(launches, prices.sum(0))
        slope, votes = np.repeat(placed[None], len(prices), 0), np.zeros_like(placed)
        for index, part in enumerate(self._parts):
            arcs, stages, table = part.graph.arcs, part.graph.stages, self._table(prices[index])
            to_go = costs_to_go(arcs, stages, table, self._clock)
            models = cheapest_path(arcs, stages, table, to_go)
            value += to_go[0, 0]
            slope[index, positions, models] -= launches.lots.fixed == NONE
            votes[positions, models] += 1
        return Relaxed(launches.constant + value, slope, votes.argmax(1))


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
    return costs.min(1).sum(), placed.T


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
