"""Column generation's pricing: the reduced cost of every layout of a slot, nearly all without an LP.

Any multipliers on machine time bound a layout's profit, and the route costs at those multipliers do not
depend on the master's duals. So each layout keeps the last that were good enough to rule it out.
"""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.kernels import bare_kernel
from shopwright.engine.search import Search
from shopwright.planners.cells.arrays import Routings, Shop
from shopwright.planners.cells.bound import simplex
from shopwright.planners.cells.bound.master import Master, UnsolvedError
from shopwright.planners.cells.bound.simplex import Basis, Stations, Subproblem, margins, price_routes
from shopwright.planners.cells.search.routes import Labels, new_labels

_AT_A_TIME = 3


class Cache(NamedTuple):
    time_value: Floats  # [layout]: the dual value of its machines' time; infinite until it is first priced
    route_cost: Floats  # [layout, part]
    usual_rate: Floats  # [machine]: what the layouts solved last paid


@bare_kernel
def _reduce_costs(
    routings: Routings,
    subproblem: Subproblem,
    layouts: Ints,
    cache: Cache,
    alive: Ints,
    reduced: Floats,
    stations: Stations,
    basis: Basis,
    labels: Labels,
) -> None:
    """Take an upper bound on each live layout's profit off `reduced`, which comes in as its cost.

    The bound is exact wherever the result is below both 0 and the best so far.
    """
    least, usual = 0.0, cache.usual_rate
    for place in range(len(alive)):
        layout = alive[place]
        enough = reduced[place] - least
        profit = cache.time_value[layout] + margins(subproblem, cache.route_cost[layout])
        if profit >= enough:
            for cell, machine in np.ndindex(stations.time.shape):
                count = layouts[layout, cell, machine]
                stations.time[cell, machine] = count * subproblem.capacity[machine] if count else -1.0
                stations.rate[cell, machine] = usual[machine]
            time_value = price_routes(routings, subproblem, stations, labels)
            if time_value + margins(subproblem, stations.route_cost) >= enough:
                time_value = simplex.maximise(routings, subproblem, stations, basis, labels, enough)[1]
                for cell, machine in np.ndindex(stations.time.shape):
                    if stations.time[cell, machine] >= 0:
                        usual[machine] += 0.5 * (stations.rate[cell, machine] - usual[machine])
            cache.time_value[layout] = time_value
            profit = time_value + margins(subproblem, stations.route_cost)
            for part in range(len(subproblem.between)):
                cache.route_cost[layout, part] = stations.route_cost[part]
        reduced[place] -= profit
        least = min(least, reduced[place])


def load_pricing(shop: Shop, layouts: Ints, search: Search) -> None:
    """Price one layout, so that at a first solve this compiles while the lead compiles the search."""
    master = Master(shop, search, cutoff=0.0)
    with suppress(UnsolvedError):
        if len(layouts) and master.solve():
            Slot(shop, master, 0, layouts[:1]).price(np.arange(1))


class Slot:
    """One plant in one period, with all its layouts."""

    def __init__(self, shop: Shop, master: Master, number: int, layouts: Ints) -> None:
        self._shop, self._master, self._number, self.layouts = shop, master, number, layouts
        self._at = plant, period = divmod(number, shop.periods)
        self._ways, self._rebuilding = master.ways[period], master.rebuilding[plant, period : period + 2]
        self._counts = layouts.reshape(len(layouts), -1).astype(float)
        further = np.maximum((layouts > 0).sum(axis=1) - 1, 0)
        floors, shape = shop.floors, (layouts.shape[1], layouts.shape[2], len(shop.names.parts))
        self._cost = layouts.sum(axis=1) @ floors.upkeep[self._at] + further @ floors.split[self._at]
        route_cost = np.zeros((len(layouts), len(shop.names.parts)))
        self._cache = Cache(np.full(len(layouts), np.inf), route_cost, floors.operating[self._at].copy())
        self._scratch = *simplex.workspace(*shape, len(self._ways.part)), new_labels(shop)

    def price(self, alive: Ints) -> Floats:
        """A lower bound on each live layout's reduced cost. The most negative enter the master as columns."""
        duals, master = self._master.duals, self._master
        subproblem, rows = self._subproblem()
        charge = (duals[self._rebuilding[1]] - duals[self._rebuilding[0]]).ravel()
        reduced = self._cost[alive] + self._counts[alive] @ charge - duals[master.one_layout[self._number]]
        _reduce_costs(
            self._shop.routings, subproblem, self.layouts, self._cache, alive, reduced, *self._scratch
        )
        (paying,) = np.nonzero(reduced < -1e-8 * (master.scales.unit + abs(master.cost)))
        for layout in alive[paying[np.argsort(reduced[paying], kind="stable")[:_AT_A_TIME]]]:
            self._add_column(layout, subproblem, rows)
        return reduced

    def _subproblem(self) -> tuple[Subproblem, Ints]:
        """Each sale goes the way that gives it the most revenue."""
        shop, ways, at, plant = self._shop, self._ways, self._at, self._at[0]
        revenue = self._master.duals[ways.rows].sum(axis=2) - ways.carriage[plant]
        revenue[:, self._master.closed] = -np.inf
        best, unit = (np.arange(len(revenue)), revenue.argmax(axis=1)), self._master.scales.unit
        subproblem = Subproblem(
            plant * len(shop.names.parts),
            shop.parts.intercell[at],
            shop.parts.intracell[at],
            shop.floors.capacity[at],
            shop.floors.operating[at],
            ways.part,
            ways.units,
            np.maximum(revenue[best] - shop.parts.materials[plant, ways.part], -unit),
            1e-9 * unit,
        )
        return subproblem, ways.rows[best]

    def _add_column(self, layout: int, subproblem: Subproblem, rows: Ints) -> None:
        master, counts = self._master, self.layouts[layout]
        stations, basis, labels = self._scratch
        stations.time[:] = np.where(counts > 0, counts * subproblem.capacity, -1)
        profit, _ = simplex.maximise(self._shop.routings, subproblem, stations, basis, labels, -np.inf)
        column = np.zeros(master.row_count + 1)
        np.add.at(column, rows, basis.sold[:, None])
        cost = self._cost[layout] + column @ master.duals - profit
        column[self._rebuilding[0]], column[self._rebuilding[1]] = counts, -counts
        column[master.one_layout[self._number]] = 1
        master.add_column(self._number, layout, cost, column[:-1])
