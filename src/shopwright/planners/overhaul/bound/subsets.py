"""Dynamic programming over the sets of products that are done first.

The last product of a set is done no sooner than any shop, or the supplier, can get through the whole set.
That gives a bound. Without parts and releases it is the optimum, and the order that reaches it is a plan.
"""

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.kernels import kernel
from shopwright.planners.overhaul.bound.split import Split
from shopwright.planners.overhaul.floor import ROUNDING, Floor

MOST_PRODUCTS = 20


def best_order(floor: Floor, split: Split) -> tuple[float, Ints]:
    """A bound on the weighted completion times, infinite if no order keeps the deadlines, and its order."""
    count = len(split.weight)
    loads = np.zeros((len(split.free), count))
    np.add.at(loads, (split.machine, split.product), split.size)
    through = np.zeros(1 << count)
    for machine in np.flatnonzero(loads.any(axis=1)):
        load = np.zeros(1)
        for size in loads[machine]:
            load = np.concatenate([load, load + size])
        tail = split.tail[split.machine == machine].min()
        through = np.maximum(through, (np.ceil(split.free[machine] + load - ROUNDING) + tail) * (load > 0))
    cost, last = _cheapest(through, split.weight, split.done, floor.products.due)
    order, members = np.zeros(count, np.int64), len(through) - 1
    for place in range(count - 1, -1, -1):
        order[place] = last[members]
        members &= ~(1 << int(last[members]))
    return float(cost[-1]), order


@kernel
def _cheapest(through: Floats, weight: Floats, earliest: Floats, due: Ints) -> tuple[Floats, Ints]:
    cost, last = np.zeros(len(through)), np.zeros(len(through), np.int64)
    for members in range(1, len(through)):
        cost[members] = np.inf
        for product in range(len(weight)):
            done = max(through[members], earliest[product])
            if members >> product & 1 and done <= due[product]:
                value = cost[members ^ 1 << product] + weight[product] * done
                if value < cost[members]:
                    cost[members], last[members] = value, product
    return cost, last
