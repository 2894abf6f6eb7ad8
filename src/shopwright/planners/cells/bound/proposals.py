"""Finds the proposals that would lower the blend's cost, and with them a bound."""

from contextlib import suppress

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.search import Search
from shopwright.planners.cells.arrays import Shop
from shopwright.planners.cells.bound.appraisal import Quotes, value_layouts
from shopwright.planners.cells.bound.earnings import Bids, most_earned, new_basis, new_stations
from shopwright.planners.cells.bound.master import Master, UnsolvedError
from shopwright.planners.cells.search.routes import new_trail

_AT_A_TIME = 3


def load_pricing(shop: Shop, layouts: Ints, search: Search) -> None:
    """Price one layout, so that at a first solve this compiles while the lead compiles the search."""
    master = Master(shop, search, ceiling=0.0)
    with suppress(UnsolvedError):
        if len(layouts) and master.solve():
            Slot(shop, master, 0, layouts[:1]).appraise(np.arange(1))


class Slot:
    """One plant in one period, with all its layouts."""

    def __init__(self, shop: Shop, master: Master, number: int, layouts: Ints) -> None:
        self._shop, self._master, self._number, self.layouts = shop, master, number, layouts
        self._at = plant, period = divmod(number, shop.periods)
        self._ways, self._rebuilding = master.ways[period], master.rebuilding[plant, period : period + 2]
        self._counts = layouts.reshape(len(layouts), -1).astype(float)
        further = np.maximum((layouts > 0).sum(axis=1) - 1, 0)
        self._cost = (
            layouts.sum(axis=1) @ shop.floors.upkeep[self._at] + further @ shop.floors.split[self._at]
        )
        self._quotes = Quotes(
            np.full(len(layouts), np.inf),
            np.zeros((len(layouts), len(shop.names.parts))),
            shop.floors.operating[self._at].copy(),
        )
        shape = (layouts.shape[1], layouts.shape[2], len(shop.names.parts))
        self._room = new_stations(*shape), new_basis(*shape, len(self._ways.part)), new_trail(shop)

    def appraise(self, alive: Ints) -> Floats:
        """A floor on what a proposal with each live layout would add to the blend's cost at its prices."""
        duals, master = self._master.duals, self._master
        bids, rows = self._bids()
        charge = (duals[self._rebuilding[1]] - duals[self._rebuilding[0]]).ravel()
        net = self._cost[alive] + self._counts[alive] @ charge - duals[master.one_layout[self._number]]
        value_layouts(self._shop.routings, bids, self.layouts, self._quotes, alive, net, *self._room)
        (paying,) = np.nonzero(net < -1e-8 * (master.scales.unit + abs(master.cost)))
        for layout in alive[paying[np.argsort(net[paying], kind="stable")[:_AT_A_TIME]]]:
            self._propose(layout, bids, rows)
        return net

    def _bids(self) -> tuple[Bids, Ints]:
        """Each sale goes the way that leaves it worth most."""
        shop, ways, at, plant = self._shop, self._ways, self._at, self._at[0]
        worth = self._master.duals[ways.rows].sum(axis=2) - ways.carriage[plant]
        worth[:, self._master.closed] = -np.inf
        best, unit = (np.arange(len(worth)), worth.argmax(axis=1)), self._master.scales.unit
        bids = Bids(
            plant * len(shop.names.parts),
            shop.parts.intercell[at],
            shop.parts.intracell[at],
            shop.floors.capacity[at],
            shop.floors.operating[at],
            ways.part,
            ways.units,
            np.maximum(worth[best] - shop.parts.materials[plant, ways.part], -unit),
            1e-9 * unit,
        )
        return bids, ways.rows[best]

    def _propose(self, layout: int, bids: Bids, rows: Ints) -> None:
        master, counts = self._master, self.layouts[layout]
        stations, basis, trail = self._room
        stations.time[:] = np.where(counts > 0, counts * bids.capacity, -1)
        earned, _ = most_earned(self._shop.routings, bids, stations, basis, trail, -np.inf)
        column = np.zeros(master.row_count + 1)
        np.add.at(column, rows, basis.sold[:, None])
        cost = self._cost[layout] + column @ master.duals - earned
        column[self._rebuilding[0]], column[self._rebuilding[1]] = counts, -counts
        column[master.one_layout[self._number]] = 1
        master.propose(self._number, layout, cost, column[:-1])
