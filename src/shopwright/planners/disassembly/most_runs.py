"""The most runs of each mode, in each period, that a best plan can need.

Among the best plans, take one with the fewest runs and purchases. Each of its runs and purchases either
feeds a demand or a lock, or pays for itself, because the parts are cheaper to keep or scrap than the
whole. The first kind is limited by demand, and the second by supply.

The user's `limits` add two things. A floor is one more need, for any item. And under a cap on stock or
disposals a spare unit may have to be taken apart, so that every run counts as paying.
"""

import math

import numpy as np

from shopwright.engine.arrays import Flags, Floats
from shopwright.engine.formulation import Limited
from shopwright.planners.disassembly.leftovers import leftover_costs
from shopwright.planners.disassembly.network import Network

_MOST_FORCED = 1e7  # stands for floors whose reach is not known


def most_runs(network: Network, limited: Limited | None = None) -> Floats:
    limited = limited or {}
    forced = min(sum(each.forced for each in limited.values()), _MOST_FORCED)
    useful_units, useful_runs = (useful + forced for useful in _useful(network))
    runs_pay, buying_pays = _pays_for_itself(network)
    runs_pay |= "stock" in limited or "disposals" in limited
    limits = np.minimum(np.where(runs_pay, math.inf, useful_runs), _fitting(network))
    limits = np.minimum(limits, network.most.runs)
    # Buying that pays and has no limit goes through timed runs, or the data would have been refused.
    extra = np.where(buying_pays, _most_timed_runs(network), 0.0)
    endless = np.isinf(network.most.purchases)
    needed = np.where(buying_pays & ~endless.any(axis=1), math.inf, useful_units[:, 0] + extra)
    within_limits = np.where(endless, 0.0, network.most.purchases).sum(axis=1)
    needed += np.where(buying_pays, within_limits, network.least.purchases.sum(axis=1))
    bought = np.minimum(network.most.purchases.cumsum(axis=1), needed[:, None])
    return np.maximum(_supplied(network, limits, bought), network.least.runs)


def _fitting(network: Network) -> Floats:
    room = network.room - network.setup_time[:, None]
    timed = network.time[:, None] > 0
    fitting = np.divide(room, network.time[:, None], out=np.full_like(room, math.inf), where=timed)
    return np.where(room < 0, 0.0, np.floor(fitting))


def _most_timed_runs(network: Network) -> float:
    shortest = network.time[network.time > 0].min(initial=math.inf)
    return float(np.ceil(network.room[np.isfinite(network.room)] / shortest).sum())


def _useful(network: Network) -> tuple[Floats, Floats]:
    """The most units of each item, and runs of each mode, that can feed needs from each period on."""
    need = network.demand + network.least.disposals
    np.add.at(need, network.input, network.least.runs)
    ahead = need[:, ::-1].cumsum(axis=1)[:, ::-1]
    needed = np.flatnonzero(ahead[:, 0])
    units, runs = ahead.copy(), np.zeros_like(network.least.runs)
    contains = np.zeros((len(network.items), len(needed)), bool)
    contains[needed, np.arange(len(needed))] = True
    for item in reversed(range(len(network.items))):
        for mode in network.modes_of(item):
            for child, count in network.yields[mode]:
                np.maximum(runs[mode], np.ceil(units[child] / count), out=runs[mode])
                contains[item] |= contains[child]
            units[item] += runs[mode]
        np.minimum(units[item], ahead[needed[contains[item]]].sum(axis=0), out=units[item])
    return units, runs


def _pays_for_itself(network: Network) -> tuple[Flags, Flags]:
    """Whether a run in each period, and a purchase of each item, can lower the cost with no demand."""
    of_item, of_run = leftover_costs(network, network.most.runs > 0)
    kept = network.holding_cost[:, None] * np.arange(network.periods, 0, -1)
    scrapped = np.where(np.isinf(network.most.disposals), network.disposal_cost[:, None], math.inf)
    return of_run < np.minimum(kept, scrapped)[network.input], network.purchase_cost + of_item.min(axis=1) < 0


def _supplied(network: Network, limits: Floats, bought: Floats) -> Floats:
    """The limits, cut to the units of each mode's input that can exist by then."""
    size = np.ones(len(network.items))  # the most pieces that one unit can end in
    for mode in reversed(range(len(network.modes))):
        pieces = sum(count * size[child] for child, count in network.yields[mode])
        size[network.input[mode]] = max(size[network.input[mode]], pieces)
    units = network.initial_stock[:, None] + bought
    pieces_in_all = size @ units
    limits = limits.copy()
    for item in range(len(network.items)):
        np.minimum(units[item], np.floor(pieces_in_all / size[item] + 1e-6), out=units[item])
        for mode in network.modes_of(item):
            np.minimum(limits[mode], units[item], out=limits[mode])
            so_far = np.minimum(limits[mode].cumsum(), units[item])
            for child, count in network.yields[mode]:
                units[child] += count * so_far
    return limits
