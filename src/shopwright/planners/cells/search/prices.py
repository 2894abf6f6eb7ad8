"""Prices on machine time and warehouse room at which demand, going its cheapest way, just about fits."""

import numpy as np

from shopwright.engine.arrays import Floats
from shopwright.engine.search import Search
from shopwright.planners.cells.arrays import Shop
from shopwright.planners.cells.decisions import Decisions, Design, nothing
from shopwright.planners.cells.scales import scales_of
from shopwright.planners.cells.search.dispatch import (
    Books,
    dispatch_freely,
    dispatch_within_capacity,
    quote_all,
)
from shopwright.planners.cells.search.routes import new_trail
from shopwright.planners.cells.search.supply import cheapest_supply, new_supply


class Prices:
    """The prices of one design. They follow it as it is changed in place."""

    def __init__(self, shop: Shop, design: Design, search: Search) -> None:
        self.shop, self.design, self._search = shop, design, search
        self.scales = scales_of(shop)
        self.time = np.zeros(design.counts.shape)
        self.rent = np.zeros(shop.network.holding.shape[:2])
        self._trail = new_trail(shop)
        self._unread = nothing(shop)

    def books(self) -> Books:
        """With every unit cost quoted, and all capacity free."""
        shop, (counts, opened) = self.shop, self.design
        books = Books(
            self.time + shop.floors.operating[:, :, None, :],
            np.where(counts > 0, counts * shop.floors.capacity[:, :, None, :], -1.0),
            np.where(opened[:, None] > 0, self.rent, np.inf),
            np.zeros(self.rent.shape) + shop.network.room[:, None],
            np.zeros(shop.parts.outsource.shape),
            np.zeros(shop.parts.outsource.shape),
        )
        quote_all(shop.routings, shop.parts, books, self._trail)
        return books

    def adjust(self, rounds: int, first: float, last: float, tried: Decisions | None = None) -> None:
        """Raise the price of what is overbooked and lower the rest, by ever smaller shares of a unit's cost.

        Every way that some demand took is added to `tried`.
        """
        shop, flows = self.shop, tried or self._unread
        room = np.maximum(shop.network.room[:, None], 1)
        for step in np.geomspace(first, last, rounds) * self.scales.unit:
            if not self._search.running:
                return
            books = self.books()
            supply = cheapest_supply(shop.network, books.unit_cost, books.rent)
            left, output = books.time_left.copy(), np.zeros(books.unit_cost.shape, np.int64)
            dispatch_freely(
                shop.routings, shop.parts, shop.network, books, supply, self._trail, flows, output, left
            )
            self.time[:] = _moved(
                self.time, left / np.maximum(books.time_left, 1e-9), step / self.scales.time
            )
            self.rent[:] = _moved(self.rent, books.room_left / room, step) * self.design.opened[:, None]
        # A machine that is put in later starts from the price of its like.
        counts = self.design.counts
        usual = (self.time * counts).sum(axis=2) / np.maximum(counts.sum(axis=2), 1)
        self.time[:] = np.where(counts > 0, self.time, usual[:, :, None, :])

    def flows(self) -> Decisions | None:
        """A whole plan for the design, built greedily at these prices."""
        shop, network = self.shop, self.shop.network
        flows = nothing(shop)._replace(counts=self.design.counts.copy(), opened=self.design.opened.copy())
        shelf, supply = new_supply(network.room.shape), new_supply(network.demand.shape)
        books = self.books()
        done = dispatch_within_capacity(
            shop.routings, shop.parts, network, books, shelf, supply, self._trail, flows
        )
        return flows if done else None


def _moved(prices: Floats, share_left: Floats, step: float) -> Floats:
    return np.maximum(prices - step * np.clip(share_left, -1, 1), 0)
