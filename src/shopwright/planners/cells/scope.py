"""The range that each decision may take: in any plan, under locks, or with a given design."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from shopwright.engine.arrays import Flags, Floats, Ints
from shopwright.engine.locks import Locks
from shopwright.planners.cells.arrays import Network, Shop, reach
from shopwright.planners.cells.decisions import Decisions, Design, entries, nothing, warehouses_used


class Scope(NamedTuple):
    """The plans that a model chooses among. A decision whose upper limit is 0 gets no variable."""

    lower: Decisions
    upper: Decisions

    @property
    def size(self) -> int:
        return sum(int(np.count_nonzero(limits)) for limits in self.upper)

    @property
    def locks_flows(self) -> bool:
        return any(kept.any() for kept in self.lower[1:-1])

    def holds(self, plan: Decisions) -> bool:
        return all(
            ((low <= x) & (x <= high)).all()
            for low, x, high in zip(self.lower, plan, self.upper, strict=True)
        )


def every_plan(shop: Shop) -> Scope:
    """Limits that follow from demand and the number of machines alone."""
    network, floors, lower, upper = shop.network, shop.floors, nothing(shop), nothing(shop)
    stored = network.longest_stay + network.outbound_lead.max(
        initial=0
    )  # from a warehouse's door to a market
    output = _due(network, 0, reach(network))
    upper.counts[:] = np.minimum(floors.available[:, :, None, :], floors.most[:, None, :, None])
    upper.work[:] = output[:, shop.options.part, None] * stands(shop, upper.counts)
    upper.bought[:] = output * np.isfinite(shop.parts.outsource)
    for lanes in (network.direct, network.outbound):
        for lead, those, market in _by_lead_time(network, lanes):
            upper.shipped[: max(shop.periods - lead, 0), :, those] = network.demand[lead:, :, market]
    warehouse, _ = leaving = np.nonzero(network.outbound >= 0)
    upper.shipped[:1, :, network.outbound[leaving]] *= (network.initial[warehouse].T > 0) & (
        network.longest_stay > 0
    )
    for lead, those, _ in _by_lead_time(network, network.inbound):
        upper.shipped[:, :, those] = _due(network, lead + 1, lead + stored)[:, :, None]
    upper.lost[:] = network.demand * np.isfinite(network.lost_cost)
    lower.opened[:], upper.opened[:] = network.initial.any(axis=1), 1
    return Scope(lower, upper)


def _by_lead_time(network: Network, lanes: Ints) -> Iterator[tuple[int, Ints, Ints]]:
    """Each lead time, with its lanes and their destinations."""
    numbers, destinations = lanes[lanes >= 0], np.nonzero(lanes >= 0)[1]
    for lead in np.unique(network.lead_time[numbers]).tolist():
        own = network.lead_time[numbers] == lead
        yield lead, numbers[own], destinations[own]


def _due(network: Network, first: int, last: int) -> Ints:
    """By [period, part]: the demand of all markets from `first` to `last` periods later."""
    due = network.demand.sum(axis=2)
    before = np.vstack([np.zeros((1, due.shape[1]), np.int64), due.cumsum(axis=0)])
    period = np.arange(len(due))
    return before[np.minimum(period + last + 1, len(due))] - before[np.minimum(period + first, len(due))]


def machines_needed(shop: Shop) -> Ints:
    """By [plant, period, machine]: for demand that nothing else can meet, on steps with no alternative."""
    network, routings, options = shop.network, shop.routings, shop.options
    load = np.zeros(shop.floors.capacity.shape)
    if len(load) == 1 and not network.room.size and not network.lead_time.any():
        made = (network.demand * np.isinf(network.lost_cost)).sum(axis=2) * np.isinf(shop.parts.outsource[0])
        only = np.diff(routings.first_option)[options.step] == 1
        times = np.maximum(routings.time[only], 1e-100)  # a step that takes no time still needs its machine
        np.add.at(load[0].T, routings.machine[only], (made[:, options.part[only]] * times).T)
    return _machines_for(load, shop.floors.capacity)


def _machines_for(load: Floats, capacity: Floats) -> Ints:
    return np.ceil(np.minimum(load / np.maximum(capacity, 1e-12), 2**40) * (1 - 1e-12)).astype(np.int64)


def stands(shop: Shop, counts: Ints) -> Flags:
    """Whether each option's machine is in the cell, by [period, option, cell]."""
    return counts[shop.options.plant, :, :, shop.routings.machine].transpose(1, 0, 2) > 0


def with_design(shop: Shop, scope: Scope, design: Design) -> Scope:
    """Only the flows are left to choose."""
    counts, opened = design
    shipped, closed = scope.upper.shipped.copy(), opened == 0
    for lanes in (shop.network.inbound[:, closed], shop.network.outbound[closed]):
        shipped[:, :, lanes[lanes >= 0]] = 0
    work = scope.upper.work * stands(shop, counts)
    upper = scope.upper._replace(counts=counts, work=work, shipped=shipped, opened=opened)
    return Scope(scope.lower._replace(counts=counts, opened=opened), upper)


def keeping_locks(shop: Shop, locks: Locks) -> Scope | None:
    """Every plan that keeps the locks. None if a lock lies outside what any plan can do."""
    lower, upper = scope = every_plan(shop)
    possible = Decisions(*(limits.copy() for limits in upper)) if locks else upper
    frozen = np.array([locks.frozen(period + 1) for period in range(shop.periods)], bool)
    upper.counts[:, frozen] = upper.work[frozen] = upper.bought[:, frozen] = 0
    upper.lost[frozen] = upper.shipped[frozen & (not shop.delivers_itself)] = 0
    for field, place, amount in entries(shop, locks.rows):
        if amount > (0 if place is None else possible[field][place]):
            return None
        if place is not None:
            lower[field][place] = upper[field][place] = amount
    lower.opened[:] = warehouses_used(shop, lower.shipped)
    _make_room_for_work(shop, lower)
    upper.work[:] *= stands(shop, upper.counts)
    return None if (lower.counts > upper.counts).any() else scope


def _make_room_for_work(shop: Shop, lower: Decisions) -> None:
    period, option, cell = np.nonzero(lower.work)
    station = (shop.options.plant[option], period, cell, shop.routings.machine[option])
    load = np.zeros(lower.counts.shape)
    np.add.at(load, station, lower.work[period, option, cell] * shop.routings.time[option])
    capacity = shop.floors.capacity[station[0], period, station[3]]
    needed = _machines_for(load[station], capacity)
    lower.counts[station] = np.maximum(lower.counts[station], np.maximum(needed, 1))
