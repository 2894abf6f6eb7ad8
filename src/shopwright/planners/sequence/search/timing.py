"""What a move does to the positions at which orders end."""

from typing import NamedTuple

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.kernels import pasted_kernel
from shopwright.planners.sequence.line import NONE, Launches, Orders, order_costs
from shopwright.planners.sequence.search.moves import Move, stretches

_BUCKET = 8


class Timing(NamedTuple):
    orders: Orders
    order: Ints  # by lot
    end: Ints  # by order
    owed: Floats  # by bucket of positions: the cost of the orders that end there
    # The move last priced: which orders it met, where they would end, and a stamp on each.
    met: Ints
    new_end: Ints
    stamp: Ints


def new_timing(launches: Launches, sequence: Ints) -> Timing:
    orders, order = launches.orders, launches.lots.order
    end = np.zeros(len(orders.soonest) + 1, np.int64)  # a spare cell takes the lots of no order
    np.maximum.at(end, order[sequence], np.arange(len(sequence)))
    end = end[:-1]
    owed = np.bincount(end // _BUCKET, order_costs(orders, end), len(sequence) // _BUCKET + 1).astype(float)
    return Timing(orders, order, end, owed, np.zeros_like(end), np.zeros_like(end), np.full_like(end, NONE))


@pasted_kernel
def order_cost(orders: Orders, order: int, end: int) -> float:
    """What an order costs when its last unit stands at `end`."""
    early, late = max(orders.earliest[order] - end, 0.0), max(end - orders.latest[order], 0.0)
    return orders.early_cost[order] * early + orders.late_cost[order] * late


@pasted_kernel
def owed_near(timing: Timing, move: Move) -> float:
    """The cost of the orders that end among the moved units: about the most the move can save."""
    until, resume = stretches(move)
    owed = timing.owed[resume // _BUCKET] + timing.owed[move.end // _BUCKET]
    for bucket in range(move.start // _BUCKET, until // _BUCKET + 1):
        owed += timing.owed[bucket]
    return owed


@pasted_kernel
def timing_change(timing: Timing, sequence: Ints, trial: Ints, move: Move, step: int) -> tuple[float, int]:
    """What the move adds to the orders' cost, and how many orders it met."""
    until, resume = stretches(move)
    for place in range(resume, move.end):
        order = timing.order[sequence[place]]
        if order != NONE and timing.end[order] == place:
            until = resume  # this order may now end in the middle
    added, met, place = 0.0, 0, move.end
    while place > move.start:
        place = (until if place == resume else place) - 1
        order = timing.order[trial[place]]
        if order == NONE or timing.end[order] >= move.end or timing.stamp[order] == step:
            continue
        timing.stamp[order] = step
        end = timing.end[order]
        if place != end and not (place < until <= end < resume):
            timing.met[met], timing.new_end[met] = order, place
            met += 1
            added += order_cost(timing.orders, order, place) - order_cost(timing.orders, order, end)
    return added, met


@pasted_kernel
def keep_timing(timing: Timing, met: int) -> None:
    for index in range(met):
        order, end = timing.met[index], timing.new_end[index]
        timing.owed[timing.end[order] // _BUCKET] -= order_cost(timing.orders, order, timing.end[order])
        timing.owed[end // _BUCKET] += order_cost(timing.orders, order, end)
        timing.end[order] = end
