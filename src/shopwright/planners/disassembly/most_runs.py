"""The most runs of each mode, in each period, that a best plan can need.

Among the best plans, take one with the fewest runs and purchases. Each of its runs and purchases either
feeds a demand or a lock, or pays for itself, because the parts are cheaper to keep or scrap than the
whole. The first kind is limited by demand, and the second by supply.

Fractional yields add a third kind, which fills up a fraction so that it can be scrapped or taken apart.
Dropping such runs strands less than one unit of each item, so there are only as many as that loss pays for.

The user's `limits` add two things. A floor is one more need, for any item. And under a cap on stock or
disposals a spare unit may have to be taken apart, so that every run counts as paying.
"""

import math

import numpy as np

from shopwright.engine.arrays import Flags, Floats
from shopwright.engine.formulation import Limited
from shopwright.planners.disassembly.leftovers import leftover_costs
from shopwright.planners.disassembly.network import Network

MOST_FILLERS = 1_000  # bought a period only to fill up fractions, where their cost sets no lower bound


def most_runs(network: Network, limited: Limited | None = None) -> Floats:
    limited, most = limited or {}, network.most
    forced = sum(limited[table].forced for table in limited.keys() - {"backlog", "lost"})
    feed, has_fractions = _units_that_feed_one(network)
    useful_units, useful_runs = _useful(network, feed, forced)
    run_margin, purchase_margin, stranded = _margins(network)
    runs_pay = (run_margin < 0) | ("stock" in limited or "disposals" in limited)
    useful_runs += _fillers(np.where(has_fractions[network.input, None], stranded, 0.0), run_margin)
    runs = np.minimum(np.where(runs_pay, math.inf, useful_runs), network.centres.runs_that_fit)

    buying_pays, endless = purchase_margin < 0, np.isinf(most.purchases)
    fillers = np.where(buying_pays | ("stock" in limited), math.inf, _fillers(stranded, purchase_margin))
    needed = useful_units[:, 0] + has_fractions * np.minimum(fillers, MOST_FILLERS * network.periods)
    # Buying that pays and has no limit goes through timed runs, or the data would have been refused.
    within_limits = np.where(endless, 0.0, most.purchases).sum(axis=1)
    paying = within_limits + endless.any(axis=1) * feed * _most_timed_runs(network)
    needed += np.where(buying_pays, paying, network.least.purchases.sum(axis=1))
    bought = np.minimum(most.purchases.cumsum(axis=1), needed[:, None])
    return np.maximum(_supplied(network, np.minimum(runs, most.runs), bought), network.least.runs)


def _most_timed_runs(network: Network) -> float:
    centres = network.centres
    shortest = centres.time.min(axis=1, where=centres.time > 0, initial=math.inf, keepdims=True)
    return float(np.ceil(np.where(np.isfinite(centres.room), centres.room, 0) / shortest).sum())


def _units_that_feed_one(network: Network) -> tuple[Floats, Flags]:
    """The most units of each item that can go into one unit below it, and whether a fraction lies below."""
    least = np.ones(len(network.items))
    np.minimum.at(least, network.yield_item, network.yield_count)
    runs_a_unit = np.ceil(1 / least) + network.is_fractional
    feed, has_fractions = np.ones(len(least)), np.zeros(len(least), bool)
    for item, child in zip(network.input[network.yield_mode][::-1], network.yield_item[::-1], strict=True):
        feed[item] = max(feed[item], runs_a_unit[child] * feed[child])
        has_fractions[item] |= has_fractions[child] or network.is_fractional[child]
    return feed, has_fractions


def _useful(network: Network, feed: Floats, forced: float) -> tuple[Floats, Floats]:
    """The most units of each item, and runs of each mode, that can feed needs from each period on."""
    need = network.demand + network.least.disposals
    np.add.at(need, network.input, network.least.runs)
    ahead = np.pad(need[:, ::-1].cumsum(axis=1)[:, ::-1], ((0, 0), (0, 1)))
    ahead[:, 1:] += network.most.backlog
    needed, periods_left = np.flatnonzero(ahead[:, 0]), np.arange(network.periods, 0, -1)
    units, runs = ahead.copy(), np.zeros_like(network.least.runs)
    contains = np.zeros((len(network.items), len(needed)), bool)
    contains[needed, np.arange(len(needed))] = True
    for item in reversed(range(len(network.items))):
        for mode in network.modes_of(item):
            for child, count in network.yields[mode]:
                wanted = units[child, network.arrival[mode]]
                rounding = network.is_fractional[child] * (wanted > 0) * periods_left  # a run a period
                np.maximum(runs[mode], np.ceil(wanted / count) + rounding, out=runs[mode])
                contains[item] |= contains[child]
            units[item, :-1] += runs[mode]
        np.minimum(units[item], feed[item] * ahead[needed[contains[item]]].sum(axis=0), out=units[item])
    return units + forced * feed[:, None], runs + forced * feed[network.input, None]


def _margins(network: Network) -> tuple[Floats, Floats, float]:
    """The least that a run and a purchase add to the cost with no demand, and the most that fractions do."""
    of_item, of_run = leftover_costs(network, network.most.runs > 0)
    kept = network.holding_cost[:, None] * np.arange(network.periods, 0, -1)
    scrapped = np.where(np.isinf(network.most.disposals), network.disposal_cost[:, None], math.inf)
    stranded = float((kept - of_item)[network.is_fractional, 0].sum())
    untouched = np.minimum(kept, scrapped)[network.input]
    return of_run - untouched, network.purchase_cost + of_item.min(axis=1), stranded


def _fillers(stranded: Floats | float, margin: Floats) -> Floats:
    most = np.divide(stranded, margin, out=np.full_like(margin, math.inf), where=margin > 0)
    return np.where(np.greater(stranded, 0), np.floor(most), 0.0)


def _supplied(network: Network, runs: Floats, bought: Floats) -> Floats:
    """The runs, cut to the units of each mode's input that can exist by then."""
    size = np.ones(len(network.items))  # the most pieces that one unit can end in
    for mode in reversed(range(len(network.modes))):
        pieces = sum(count * size[child] for child, count in network.yields[mode])
        size[network.input[mode]] = max(size[network.input[mode]], pieces)
    units = network.arrivals.cumsum(axis=1) + bought
    pieces_in_all = size @ units
    for item in range(len(network.items)):
        whole = np.floor(np.minimum(units[item], pieces_in_all / size[item]) + 1e-6)
        for mode in network.modes_of(item):
            np.minimum(runs[mode], whole, out=runs[mode])
            so_far, lead = np.minimum(runs[mode].cumsum(), whole), network.lead_time[mode]
            for child, count in network.yields[mode]:
                units[child, lead:] += count * so_far[: network.periods - lead]
    return runs
