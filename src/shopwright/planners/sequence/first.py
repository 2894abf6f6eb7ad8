"""A first sequence and a first bound, at once and without compiled code."""

import numpy as np

from shopwright.planners.sequence.line import NONE, Floats, Ints, Launches, Orders, order_costs
from shopwright.tables.schema import Plan


def level_sequence(launches: Launches) -> Ints:
    """Spread each lot evenly from the start to the position where its order should end."""
    lots, orders = launches.lots, launches.orders
    target = np.where(orders.late_cost > 0, np.clip(orders.latest + 1, 1, launches.units), launches.units)
    lot = np.repeat(np.arange(len(lots.free)), lots.free)
    rank = np.arange(len(lot)) - np.repeat(np.cumsum(lots.free) - lots.free, lots.free)
    due = np.append(target, launches.units)[lots.order[lot]]
    return _around_locks(launches, lot[np.argsort((rank + 0.5) / lots.free[lot] * due, kind="stable")])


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
    """What the totals alone force: overloaded stations, crowded options, and each order on its own."""
    line, lots = launches.line, launches.lots
    counts = launches.free_by_model
    counts += np.bincount(lots.model[lots.fixed[lots.fixed != NONE]], minlength=len(counts))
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
    return float(max(launches.constant + stations.sum(), 0) + rules.sum() + orders)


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
