"""A bound that lets the line and the orders each choose their own sequence, with multipliers on disagreeing.

The line takes a shortest path through its graph. Each order picks where it ends and the cheapest positions
for its units up to there. A multiplier on each position and model pulls them together.
"""

import math
from collections.abc import Callable

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.kernels import bare_kernel
from shopwright.engine.subgradient import Ascent, Relaxed
from shopwright.planners.sequence.bound.mix import MOST_CELLS, Mix, grow, multiplier_scale, with_locks
from shopwright.planners.sequence.bound.paths import cheapest_path, costs_to_go
from shopwright.planners.sequence.clock import Clock
from shopwright.planners.sequence.line import NONE, Launches, order_costs


class SmoothedAscent(Ascent):
    """Polyak steps on multipliers by position. Neighbours want much the same ones, so they move together."""

    def __init__(
        self, subproblem: Callable[[Floats], Relaxed], first: Floats, target_gap: float, *limits: Floats
    ) -> None:
        super().__init__(subproblem, first, 0.3, *limits or (-np.inf,))
        self._target_gap = self._first_gap = target_gap

    def restart(self) -> None:
        super().restart()
        self._target_gap = max(self._target_gap, 0.02 * self._first_gap)

    def advance(self) -> Relaxed:
        relaxed, units = self.evaluate(), len(self.direction)
        so_far = np.pad(self.direction.cumsum(0), ((1, 0), (0, 0)))
        smoothed, reach, places = self.direction.copy(), 2, np.arange(units)
        while reach < 4 * units:
            near = so_far[np.minimum(places + reach + 1, units)] - so_far[np.maximum(places - reach, 0)]
            smoothed += near / min(2 * reach + 1, units) ** 0.75
            reach *= 4
        self._target_gap = self.polyak_step(self._target_gap, smoothed)
        return relaxed


class Split:
    """Starts from the graph and the multipliers of a `Mix`."""

    def __init__(self, launches: Launches, mix: Mix, clock: Clock) -> None:
        self._launches, self._mix, self._clock = launches, mix, clock
        self._positions = np.arange(launches.units)
        multipliers = mix.table(mix.bundle.multipliers, self._positions)
        target_gap = multiplier_scale(launches, launches.line) * launches.units
        self.ascent = SmoothedAscent(
            self._subproblem, np.where(np.isfinite(multipliers), multipliers, 0), target_gap
        )

    def grow(self) -> bool:
        """Lengthen the graph's memory along its cheapest paths. False if it cannot grow."""
        graph, most = self._mix.graph, min(self._mix.most_nodes, MOST_CELLS // self._launches.units)
        if grown := grow(graph, graph.stages, self._table(self.ascent.multipliers), most, self._clock):
            self.ascent.restart()
        return grown

    def _table(self, multipliers: Floats) -> Floats:
        return with_locks(self._launches, multipliers.copy(), self._positions)

    def _subproblem(self, multipliers: Floats) -> Relaxed:
        launches, graph, table = self._launches, self._mix.graph, self._table(multipliers)
        value, subgradient = place_lots(launches, multipliers)
        to_go = costs_to_go(graph.arcs, graph.stages, table, self._clock)
        models = cheapest_path(graph.arcs, graph.stages, table, to_go)
        subgradient[self._positions, models] -= launches.lots.fixed == NONE
        return Relaxed(launches.constant + value + to_go[0, 0], subgradient, models)


def place_lots(launches: Launches, multipliers: Floats) -> tuple[float, Floats]:
    """The least that the orders and their units cost at these multipliers, and the units at each place."""
    lots, orders, units = launches.lots, launches.orders, launches.units
    multipliers = np.where(lots.fixed == NONE, multipliers.T, math.inf).copy()
    ranked = np.argsort(multipliers, axis=1, kind="stable")
    # By order and end. The lots of no order share the last row, and may reach the last position.
    costs = np.zeros((len(orders.soonest) + 1, units))
    costs[:-1] = order_costs(orders, np.arange(units)[:, None]).T
    costs[np.arange(units) < np.append(orders.soonest, units - 1)[:, None]] = math.inf
    _add_cheapest_places(
        lots.model, lots.order, lots.free, multipliers, ranked, np.argsort(ranked, axis=1), costs
    )
    ends, placed = costs.argmin(1), np.zeros_like(multipliers)
    _take_cheapest_places(lots.model, lots.free, ends[lots.order], ranked, placed)
    return costs.min(1).sum(), placed.T.copy()


@bare_kernel
def _add_cheapest_places(
    model: Ints, order: Ints, free: Ints, multipliers: Floats, ranked: Ints, rank: Ints, costs: Floats
) -> None:
    """Move each lot's end forward from the last position, replacing each place it loses by the next best."""
    units = multipliers.shape[1]
    for lot in range(len(free)):
        multiplier, places, taken, total = multipliers[model[lot]], ranked[model[lot]], free[lot], 0.0
        for index in range(taken):
            total += multiplier[places[index]]
        for end in range(units - 1, -1, -1):
            costs[order[lot], end] += total
            if rank[model[lot], end] < taken and total < math.inf:
                while taken < units and places[taken] >= end:
                    taken += 1
                total += multiplier[places[taken]] - multiplier[end] if taken < units else math.inf
                taken += 1


@bare_kernel
def _take_cheapest_places(model: Ints, free: Ints, ends: Ints, ranked: Ints, placed: Floats) -> None:
    for lot in range(len(free)):
        wanted = free[lot]
        for place in ranked[model[lot]]:
            if wanted > 0 and place <= ends[lot]:
                placed[model[lot], place] += 1
                wanted -= 1
