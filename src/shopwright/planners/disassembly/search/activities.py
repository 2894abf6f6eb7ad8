"""Runs, purchases and disposals as one kind of thing: an activity that changes stock, at a cost.

A solution is a quantity for each cell: an activity in a period. It never leaves stock short, but it may be
fractional, and it may pass a capacity or use artificial units, at a penalty that the search soon avoids.
"""

import math
from typing import NamedTuple

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.planners.disassembly.network import Network
from shopwright.planners.disassembly.quantities import Quantities
from shopwright.planners.disassembly.relaxation import Relaxation

USED = 1e-4  # a smaller quantity is rounding noise
_DEAREST = 10_000.0  # money is scaled so that a unit and a setup cost about this much at most
_PENALTY = 20 * _DEAREST  # for one run's time over capacity


class Activities(NamedTuple):
    """The modes, then for each item a purchase, then a disposal, then an artificial supply."""

    first_effect: Ints  # an activity's effects run from its entry to the next one's
    effect_item: Ints
    effect_count: Floats
    unit_cost: Floats  # by period; includes holding its effects to the end
    time: Floats
    setup_cost: Floats
    setup_time: Floats
    charge: Floats  # by period: the setup's cost, and its time at the capacity's dual
    low: Floats
    high: Floats
    capacity: Floats
    excess_penalty: float


def activities_of(network: Network, limits: Floats, relaxation: Relaxation) -> Activities:
    items, modes = np.arange(len(network.items)), len(network.modes)
    owner = np.concatenate([np.arange(modes), network.yield_mode, modes + np.arange(3 * len(items))])
    item = np.concatenate([network.input, network.yield_item, items, items, items])
    count = np.concatenate([-np.ones(modes), network.yield_count, np.repeat([1, -1, 1], len(items))])
    order = np.argsort(owner, kind="stable")
    scale = _DEAREST / (relaxation.largest_dual + network.setup_cost.max(initial=0) or 1.0)
    cost = scale * np.concatenate([network.cost, network.purchase_cost, network.disposal_cost])
    holding = scale * np.bincount(owner, count * network.holding_cost[item])
    time, setup_cost, setup_time = (
        np.pad(part, (0, 3 * len(items)))
        for part in (network.centres.time[0], scale * network.setup_cost, network.centres.setup_time[0])
    )
    times, none = time[time > 0] if time.any() else setup_time[setup_time > 0], np.zeros_like(network.demand)
    return Activities(
        first_effect=np.searchsorted(owner[order], np.arange(len(time) + 1)),
        effect_item=item[order],
        effect_count=count[order],
        unit_cost=np.append(cost, np.full(len(items), 10 * _PENALTY))[:, None]
        + holding[:, None] * np.arange(network.periods, 0, -1),
        time=time,
        setup_cost=setup_cost,
        setup_time=setup_time,
        charge=setup_cost[:, None] + setup_time[:, None] * (scale * relaxation.capacity_dual + 1e-3),
        low=np.vstack([*network.least[:3], none]),
        high=np.vstack([limits, network.most.purchases, network.most.disposals, none + math.inf]),
        capacity=network.centres.whole_room[0],
        excess_penalty=_PENALTY / float(np.median(times) if times.size else 1),
    )


def effects_of(activities: Activities, activity: Ints) -> tuple[Ints, Floats]:
    """The items that these activities touch, and by how much: a row an item, a column an activity."""
    first, counts = activities.first_effect[activity], np.diff(activities.first_effect)[activity]
    cell = np.repeat(np.arange(len(activity)), counts)
    effect = np.arange(len(cell)) + (first - counts.cumsum() + counts)[cell]
    items, item = np.unique(activities.effect_item[effect], return_inverse=True)
    effects = np.zeros((len(items), len(activity)))
    effects[item, cell] = activities.effect_count[effect]
    return items, effects


def solution_of(plan: Quantities) -> Floats:
    return np.vstack([*plan[:3], np.zeros_like(plan.purchases)])


def quantities_of(network: Network, solution: Floats) -> Quantities:
    """Artificial units count as bought, which `Network.price` then refuses."""
    purchases, disposals, artificial = np.split(solution[len(network.modes) :], 3)
    return Quantities.on_time(solution[: len(network.modes)], purchases + artificial, disposals)
