"""Branches on where each order ends.

Sharing lateness among units understates it, since one late unit makes a whole order late. Within a narrow
range of end positions little is left to share, so ranges are halved, lowest bound first.
"""

import heapq
import itertools
from collections.abc import Iterator

import numpy as np

from shopwright.engine.arrays import Ints
from shopwright.planners.sequence.bound.mix import Mix
from shopwright.planners.sequence.first import last_ends, least_order_costs
from shopwright.planners.sequence.line import Launches

_STEPS = 20  # of tuning, in each range


def rising_bounds(launches: Launches, mix: Mix, bound: float) -> Iterator[float]:
    """The bound after each halving, until the lowest range leaves no lateness open."""
    orders, ties = launches.orders, itertools.count()
    ranges = [(bound, next(ties), orders.soonest, last_ends(launches), mix.bundle.multipliers)]
    for halving in itertools.count(1):
        bound, _, soonest, last, multipliers = heapq.heappop(ranges)
        yield bound
        on_time = np.clip(np.floor(orders.latest), soonest, last).astype(np.int64)
        at_stake = orders.late_cost * (last - on_time)
        if not at_stake.any():
            return
        order = int(at_stake.argmax())
        middle = (2 * on_time[order] + last[order]) // 3
        for half in ((_with(soonest, order, middle + 1), last), (soonest, _with(last, order, middle))):
            mix.confine(*half)
            mix.bundle.multipliers = multipliers
            mix.tune(_STEPS)
            value = launches.constant + least_order_costs(orders, *half).sum() + mix.bound()
            heapq.heappush(ranges, (max(value, bound), next(ties), *half, mix.bundle.multipliers))
        # Growth slows every later range, so it comes ever more rarely.
        if halving >= 8 and halving.bit_count() == 1:
            mix.grow()


def _with(positions: Ints, order: int, position: int) -> Ints:
    return np.where(np.arange(len(positions)) == order, position, positions)
