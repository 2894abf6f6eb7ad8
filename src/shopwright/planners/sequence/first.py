"""A first sequence and a first bound, at once and without compiled code."""

import math

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.planners.sequence.batches import fewest_changes
from shopwright.planners.sequence.line import NONE, Launches, Orders, order_costs
from shopwright.tables.schema import Plan


def level_sequence(launches: Launches) -> Ints:
    """Spread each lot evenly up to its order's deadline, or to the end if it has none."""
    lots = launches.lots
    lot = np.repeat(np.arange(len(lots.free)), lots.free)
    rank = np.arange(len(lot)) - np.repeat(np.cumsum(lots.free) - lots.free, lots.free)
    turn = np.log((rank + 0.5) / lots.free[lot]) + _head_starts(launches)[lots.order[lot]]
    return _around_locks(launches, lot[np.argsort(turn, kind="stable")])


def _head_starts(launches: Launches) -> Floats:
    """Going back from the end, all orders not yet due are used up at one rate.

    Returns the logarithm of the share that is left when each order joins in, and a 0 for no order.
    """
    orders, sizes = launches.orders, launches.order_sizes
    free = np.flatnonzero(launches.lots.fixed == NONE)
    room = np.where(orders.late_cost > 0, np.searchsorted(free, orders.latest, "right"), len(free))
    starts, start = np.zeros(len(sizes) + 1), 0.0
    unfilled, pool = float(len(free)), float(len(free) - sizes.sum())
    for order in np.argsort(-room, kind="stable"):
        used = min(unfilled - room[order], pool - 0.25)
        if used > 0:
            start += math.log(1 - used / pool)
            unfilled, pool = unfilled - used, pool - used
        starts[order] = start
        pool += sizes[order]
    return starts


def mended_sequence(launches: Launches, plan: Plan) -> Ints:
    """Keep the order of a plan made for other demand, and spread the units it lacks over it."""
    left, kept = launches.lots.free.copy(), []
    for row in sorted(plan.get("sequence", []), key=lambda row: row["position"]):
        unit = row["model"], row.get("order")
        lot = launches.lot_of.get(unit)
        if lot is not None and left[lot] and launches.locked.get(row["position"] - 1) != unit:
            left[lot] -= 1
            kept.append(lot)
    shares = [(np.arange(count) + 0.5) / max(count, 1) for count in (len(kept), *left)]
    lots = np.concatenate([np.array(kept, np.int64), np.repeat(np.arange(len(left)), left)])
    return _around_locks(launches, lots[np.argsort(np.concatenate(shares), kind="stable")])


def counting_bound(launches: Launches) -> float:
    """What the totals alone force: overloaded stations, crowded options, colours, and each order alone."""
    line, counts = launches.line, launches.by_model
    # The extra work of all units is utility work, or still shows in the last finish.
    extra = counts @ line.extra
    finish = np.maximum(np.minimum(extra, line.slack), line.extra.min(0))
    stations = (
        line.overflow_cost * np.maximum(extra - line.slack, 0)
        + line.finish_cost * finish
        + line.return_cost * np.maximum(finish, 0)
    )
    windows, rest = np.divmod(launches.units, line.window)
    room = windows * line.at_most + np.minimum(rest, line.at_most)
    rules = line.rule_cost * np.maximum(counts @ line.fitted - room, 0)
    orders = least_order_costs(launches.orders, launches.orders.soonest, last_ends(launches)).sum()
    colours = line.paint.change_cost * fewest_changes(launches)
    return float(max(launches.constant + stations.sum(), 0) + rules.sum() + orders + colours)


def last_ends(launches: Launches) -> Ints:
    """The last position at which each order can end."""
    orders, lots = launches.orders, launches.lots
    has_free = np.isin(np.arange(len(orders.soonest)), lots.order[lots.free > 0])
    return np.where(has_free, launches.units - 1, orders.soonest)


def least_order_costs(orders: Orders, soonest: Ints, last: Ints) -> Floats:
    """The cost of each order if it could end wherever suits it within these positions."""
    ideal = np.stack([np.floor(orders.earliest), np.ceil(orders.earliest)])
    return order_costs(orders, np.clip(ideal, soonest, last)).min(0)


def _around_locks(launches: Launches, free: Ints) -> Ints:
    sequence = launches.lots.fixed.copy()
    sequence[sequence == NONE] = free
    return sequence
