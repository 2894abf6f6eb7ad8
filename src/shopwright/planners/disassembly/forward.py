"""Turns runs that ignore lead times and capacity into a plan: starts them early, and follows them forward.

A run that lacks its input or its time waits. Demand that it leaves short is owed or lost.
"""

import math

import numpy as np

from shopwright.engine.arrays import Floats
from shopwright.planners.disassembly.network import Network
from shopwright.planners.disassembly.quantities import Quantities


def forward_plan(network: Network, just_in_time: Floats) -> Quantities:
    """It breaks a rule if demand falls short that may not."""
    plan, wished, can_wait = (
        network.least.zeros(),
        _offset(network, just_in_time),
        network.most.backlog.any(axis=1),
    )
    incoming, centres = np.pad(network.arrivals, ((0, 0), (0, 1))), network.centres
    stock, owed, waiting = np.zeros(len(network.items)), np.zeros(len(network.items)), np.zeros(len(wished))
    for period in range(network.periods):
        waiting, owed = waiting + wished[:, period], owed + network.demand[:, period]
        left, load = centres.room[:, period].copy(), centres.load(waiting)
        # All give way alike, or the products would take the time that their parts need.
        tried = np.ceil(waiting * (left / np.maximum(load, 1e-12)).min(initial=1.0))
        wanted = owed + np.bincount(network.input, tried, len(owed))
        for item in np.flatnonzero(wanted).tolist():
            has = math.floor(stock[item] + incoming[item, period] + 1e-9)
            bought = plan.purchases[item, period] = min(
                max(wanted[item] - has, 0), network.most.purchases[item, period]
            )
            spare, owed[item] = max(has + bought - owed[item], 0), max(owed[item] - has - bought, 0)
            for mode in (mode for mode in network.modes_of(item) if tried[mode]):
                time, after_setup = centres.time[:, mode], left - centres.setup_time[:, mode]
                fit = np.floor(after_setup[time > 0] / time[time > 0]).min(initial=math.inf)
                if (runs := min(tried[mode], spare, fit)) > 0 and after_setup.min() >= 0:
                    plan.runs[mode, period], spare, left = runs, spare - runs, after_setup - runs * time
                    for child, count in network.yields[mode]:
                        incoming[child, network.arrival[mode, period]] += runs * count
            stock[item] += spare - has
        stock += incoming[:, period]
        waiting -= plan.runs[:, period]
        plan.backlog[:, period], plan.lost[:, period] = owed * can_wait, owed * ~can_wait
        owed *= can_wait
    never_met = np.minimum.accumulate(plan.backlog[:, ::-1], axis=1)[:, ::-1]
    return plan._replace(backlog=plan.backlog - never_met, lost=plan.lost + np.diff(never_met, prepend=0))


def _offset(network: Network, runs: Floats) -> Floats:
    """Each mode's runs, earlier by the lead times from it down to its slowest part."""
    ahead, early = np.zeros(len(network.items), int), np.zeros_like(runs)
    for mode in np.flatnonzero(runs.any(axis=1))[::-1]:
        offset = network.lead_time[mode] + max((ahead[child] for child, _ in network.yields[mode]), default=0)
        ahead[network.input[mode]] = max(ahead[network.input[mode]], offset)
        np.add.at(early[mode], np.maximum(np.arange(network.periods) - offset, 0), runs[mode])
    return early
