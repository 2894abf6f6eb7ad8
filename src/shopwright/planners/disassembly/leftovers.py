"""The least that a unit which nothing needs can cost: kept, disposed of or taken apart, now or later."""

import math

import numpy as np

from shopwright.engine.arrays import Flags, Floats
from shopwright.planners.disassembly.network import Network


def leftover_costs(network: Network, can_run: Flags) -> tuple[Floats, Floats]:
    """From each period on, for a unit of each item, and for a unit that each mode takes apart at once."""
    of_item, of_run = np.zeros((len(network.items), network.periods + 1)), np.zeros(can_run.shape)
    for item in reversed(range(len(network.items))):
        now = np.where(network.most.disposals[item] > 0, network.disposal_cost[item], math.inf)
        for mode in network.modes_of(item):
            parts = sum(
                count * of_item[child, network.arrival[mode]] for child, count in network.yields[mode]
            )
            of_run[mode] = network.cost[mode] + parts
            now = np.where(can_run[mode], np.minimum(now, of_run[mode]), now)
        held = network.holding_cost[item] * np.arange(network.periods + 1)
        of_item[item] = np.minimum.accumulate((np.append(now, 0.0) + held)[::-1])[::-1] - held
    return of_item[:, :-1], of_run
