"""All decisions as one kind of thing: an activity that changes stock, now and after a delay, at a cost.

A solution is a quantity for each cell: an activity in a period. It never leaves stock short, but it may be
fractional, and it may pass a side row or use artificial units, at a penalty that the search soon avoids.
"""

import math
from typing import NamedTuple

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.planners.disassembly.network import Network
from shopwright.planners.disassembly.quantities import Quantities
from shopwright.planners.disassembly.relaxation import Relaxation

USED = 1e-4  # a smaller quantity is rounding noise
KINDS = len(
    Quantities._fields
)  # of activity for each item: its tables of the plan, then an artificial supply
_DEAREST = 10_000.0  # money is scaled so that a unit and a setup cost about this much at most
PENALTY = 20 * _DEAREST  # for one typical unit beyond a side row


class Effects(NamedTuple):
    first: Ints  # an activity's effects run from its entry to the next one's
    activity: Ints
    item: Ints
    units: Floats
    is_delayed: Ints
    delay: Ints  # by activity

    def weighed(self, weights: Floats) -> Floats:
        """What a unit in each cell adds to a sum over the stocks of all items and periods."""
        periods = weights.shape[1]
        from_then_on = np.pad(weights[:, ::-1].cumsum(axis=1)[:, ::-1], ((0, 0), (0, 1)))
        when = np.minimum(
            np.arange(periods) + (self.is_delayed * self.delay[self.activity])[:, None], periods
        )
        return np.add.reduceat(self.units[:, None] * from_then_on[self.item[:, None], when], self.first[:-1])

    def of(self, activity: Ints) -> tuple[Ints, Floats]:
        """The items that these activities touch, and by how much: at once or later, by item, by activity."""
        cell, effect = gathered(self.first, activity)
        items, item = np.unique(self.item[effect], return_inverse=True)
        effects = np.zeros((2, len(items), len(activity)))
        effects[self.is_delayed[effect], item, cell] = self.units[effect]
        return items, effects


class Activities(NamedTuple):
    """The modes, then all items for each of the `KINDS`."""

    effects: Effects
    scale: float  # of money
    unit_cost: Floats  # by period; includes holding its effects to the end
    idle_cost: float  # of the stock, were nothing done
    setup_cost: Floats
    charge: Floats  # by period: the setup's cost, and its time at the capacity's dual
    low: Floats
    high: Floats


def activities_of(network: Network, most_runs: Floats, relaxation: Relaxation) -> Activities:
    effects, none = _effects(network), np.zeros_like(network.demand)
    scale = _DEAREST / (relaxation.largest_dual + network.setup_cost.max(initial=0) or 1.0)
    prices = network.purchase_cost, network.disposal_cost, network.backorder_cost, network.lost_sale_cost
    cost = np.append(scale * np.concatenate([network.cost, *prices]), np.full(len(none), 10 * PENALTY))
    holding = scale * network.holding_cost[:, None] + none
    setup_cost = np.pad(scale * network.setup_cost, (0, KINDS * len(none)))
    setup_time = np.pad(network.centres.setup_time.T, ((0, KINDS * len(none)), (0, 0)))
    return Activities(
        effects=effects,
        scale=scale,
        unit_cost=cost[:, None] + effects.weighed(holding),
        idle_cost=float((holding * network.stock(network.least.zeros())).sum()),
        setup_cost=setup_cost,
        charge=setup_cost[:, None] + setup_time @ (scale * relaxation.capacity_dual + 1e-3),
        low=np.vstack([*network.least, none]),
        high=np.vstack([most_runs, *network.most[1:], none + math.inf]),
    )


def _effects(network: Network) -> Effects:
    items, modes = np.arange(len(network.items)), np.arange(len(network.modes))
    purchases, disposals, backlog, lost, artificial = (
        len(modes) + np.arange(KINDS)[:, None] * len(items) + items
    )
    families: list[tuple] = [
        (modes, network.input, -1.0, 0),
        (
            network.yield_mode,
            network.yield_item,
            network.yield_count,
            network.lead_time[network.yield_mode] > 0,
        ),
        *((supply, items, 1.0, 0) for supply in (purchases, backlog, lost, artificial)),
        (disposals, items, -1.0, 0),
        (backlog, items, -1.0, 1),
    ]
    columns = zip(*(np.broadcast_arrays(*family) for family in families), strict=True)
    activity, item, count, is_delayed = map(np.concatenate, columns)
    order, delay = np.argsort(activity, kind="stable"), np.pad(network.lead_time, (0, KINDS * len(items)))
    delay[backlog] = 1
    first = np.searchsorted(activity[order], np.arange(len(delay) + 1))
    return Effects(first, activity[order], item[order], count[order], is_delayed[order], delay)


def gathered(first: Ints, owners: Ints) -> tuple[Ints, Ints]:
    """The entries of these owners, each with its owner's place among them."""
    counts = first[owners + 1] - first[owners]
    place = np.repeat(np.arange(len(owners)), counts)
    return place, np.arange(len(place)) + (first[owners] - counts.cumsum() + counts)[place]


def solution_of(plan: Quantities) -> Floats:
    return np.vstack([*plan, np.zeros_like(plan.purchases)])


def quantities_of(network: Network, solution: Floats) -> Quantities:
    """Artificial units count as bought."""
    purchases, *others, artificial = np.split(solution[len(network.modes) :], KINDS)
    return Quantities(solution[: len(network.modes)], purchases + artificial, *others)
