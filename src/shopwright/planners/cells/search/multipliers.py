"""Multipliers on machine time and warehouse room at which demand, going its cheapest way, just about fits."""

from dataclasses import replace

import numpy as np

from shopwright.engine.arrays import Floats
from shopwright.engine.search import Search
from shopwright.planners.cells.arrays import Shop
from shopwright.planners.cells.decisions import Decisions, Design, nothing
from shopwright.planners.cells.first import stock_deliveries
from shopwright.planners.cells.scales import scales_of
from shopwright.planners.cells.search import dispatch
from shopwright.planners.cells.search.dispatch import Costs
from shopwright.planners.cells.search.routes import new_labels
from shopwright.planners.cells.search.supply import cheapest_supply, new_shelf, new_supply


class Multipliers:
    """The multipliers of one design. They follow it as it is changed in place."""

    def __init__(self, shop: Shop, design: Design, search: Search) -> None:
        self.design, self._search, self.scales = design, search, scales_of(shop)
        # The kernels see only the demand and the room that the initial stock leaves.
        self._from_stock, served, self._held = stock_deliveries(shop)
        self.shop = replace(shop, network=shop.network._replace(demand=shop.network.demand - served))
        self.shortage = self.scales.shortage  # of a unit, while a plant is redesigned
        self.time = np.zeros(design.counts.shape)
        self.room = np.zeros(shop.network.holding.shape[:2])
        self._labels = new_labels(shop)
        self._unread = nothing(shop)

    def costs(self) -> Costs:
        """With every unit cost worked out, and all capacity free."""
        shop, (counts, opened) = self.shop, self.design
        costs = Costs(
            self.time + shop.floors.operating[:, :, None, :],
            np.where(counts > 0, counts * shop.floors.capacity[:, :, None, :], -1.0),
            np.where(opened[:, None] > 0, self.room, np.inf),
            (shop.network.room[:, None] - self._held).astype(float),
            np.zeros(shop.parts.outsource.shape),
            np.zeros(shop.parts.outsource.shape),
        )
        dispatch.price_routes(shop.routings, shop.parts, costs, self._labels)
        return costs

    def ascend(self, rounds: int, first: float, last: float, tried: Decisions | None = None) -> None:
        """Projected subgradient steps, which shrink from `first` to `last` as shares of a unit's cost.

        Every way that some demand took is added to `tried`.
        """
        shop, flows = self.shop, tried or self._unread
        room = np.maximum(shop.network.room[:, None], 1)
        for step in np.geomspace(first, last, rounds) * self.scales.unit:
            if not self._search.running:
                return
            costs = self.costs()
            supply = cheapest_supply(shop.network, costs.unit_cost, costs.room_price)
            left, output = costs.time_left.copy(), np.zeros(costs.unit_cost.shape, np.int64)
            dispatch.uncapacitated(
                shop.routings, shop.parts, shop.network, costs, supply, self._labels, flows, output, left
            )
            self.time[:] = _moved(
                self.time, left / np.maximum(costs.time_left, 1e-9), step / self.scales.time
            )
            self.room[:] = _moved(self.room, costs.room_left / room, step) * self.design.opened[:, None]
        # A machine that is put in later starts from the multiplier of its like.
        counts = self.design.counts
        usual = (self.time * counts).sum(axis=2) / np.maximum(counts.sum(axis=2), 1)
        self.time[:] = np.where(counts > 0, self.time, usual[:, :, None, :])

    def flows(self) -> Decisions | None:
        """A whole plan for the design, built greedily at these multipliers."""
        shop, network = self.shop, self.shop.network
        flows = nothing(shop)._replace(counts=self.design.counts.copy(), opened=self.design.opened.copy())
        flows.shipped[:] = self._from_stock
        shelf, supply = new_shelf(network), new_supply(network.demand.shape)
        costs = self.costs()
        done = dispatch.within_capacity(
            shop.routings, shop.parts, network, costs, shelf, supply, self._labels, flows
        )
        return flows if done else None


def _moved(values: Floats, share_left: Floats, step: float) -> Floats:
    return np.maximum(values - step * np.clip(share_left, -1, 1), 0)
