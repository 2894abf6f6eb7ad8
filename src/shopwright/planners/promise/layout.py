"""The decisions that the MILP is written in, which are far fewer than a plan has rows.

A *bundle* is accepted or declined as one: a whole order, or one unit of a line of any other order.
A *take* counts a bundle's acceptances in one period.
A *pool* holds the accepted units of one model and period whose source makes no difference to anyone.
A *supply* counts a pool's units from one source and period of making.
A *batch* counts all units of a model that one source makes in one period.
"""

from dataclasses import dataclass

import numpy as np

from shopwright.engine.arrays import Flags, Floats, Ints
from shopwright.engine.locks import Locks
from shopwright.planners.promise.deliveries import Deliveries, counted_off
from shopwright.planners.promise.problem import OrderBook, totals
from shopwright.planners.promise.schema import OVERTIME, STOCK


@dataclass(frozen=True)
class Slots:
    """Each pair of a line and a period in which it may be served."""

    first: Ints  # by line; its later slots follow
    line: Ints
    late: Ints
    take: Ints
    pool: Ints
    units: Ints  # of the line, in one acceptance


@dataclass(frozen=True)
class Bundles:
    order: Ints
    size: Ints  # how often it can be accepted


@dataclass(frozen=True)
class Takes:
    bundle: Ints
    period: Ints


@dataclass(frozen=True)
class Supplies:
    first: Ints  # by pool and allowed source; those that are made earlier follow
    pool: Ints
    source: Ints
    early: Ints
    batch: Ints
    line: Ints  # one of the pool's lines
    owned: Flags  # whether that is its only line
    most: Floats


@dataclass(frozen=True)
class Batches:
    model: Ints
    source: Ints
    period: Ints  # of the making


@dataclass(frozen=True)
class Layout:
    slots: Slots
    bundles: Bundles
    takes: Takes
    supplies: Supplies
    batches: Batches
    capped: Flags  # the orders that could pass their `max_work`

    def deliveries(self, taken: Ints, supplied: Ints) -> Deliveries:
        """Hands each pool's supplies to its lines in turn, by laying both out along one run of units."""
        slots = self.slots
        by_pool = np.argsort(slots.pool, kind="stable")
        slot_ends, supply_ends = (taken[slots.take] * slots.units)[by_pool].cumsum(), supplied.cumsum()
        cuts = np.union1d(np.append(slot_ends, 0), supply_ends)
        slot = by_pool[np.searchsorted(slot_ends, cuts[1:])]
        supply = np.searchsorted(supply_ends, cuts[1:])
        source, early = self.supplies.source[supply], self.supplies.early[supply]
        return Deliveries(slots.line[slot], slots.late[slot], source, early, np.diff(cuts))

    def supply_of(self, deliveries: Deliveries) -> Ints:
        slot = self.slots.first[deliveries.line] + deliveries.late
        return self.supplies.first[self.slots.pool[slot], deliveries.source] + deliveries.early

    def counts(self, deliveries: Deliveries) -> tuple[Floats, Floats]:
        """The takes and supplies of a plan."""
        slots, supplies, quantity = self.slots, self.supplies, deliveries.quantity
        served = totals(slots.first[deliveries.line] + deliveries.late, quantity, len(slots.line))
        taken = np.zeros(len(self.takes.bundle))
        taken[slots.take] = served // slots.units
        return taken, totals(self.supply_of(deliveries), quantity, len(supplies.pool))


def lay_out(book: OrderBook, locks: Locks, by_line: bool = False) -> Layout:
    """With `by_line`, no two lines share a pool."""
    lines, orders = book.lines, book.orders
    line, late = counted_off(orders.max_late[lines.order] + 1)
    order = lines.order[line]
    period, whole = orders.due[order] + late, orders.whole[order]
    bundle, first = _grouped(order, np.where(whole, -1, line))
    bundles = Bundles(order[first], np.where(whole, 1, lines.quantity[line])[first])
    take, first = _grouped(bundle, late)
    takes = Takes(bundle[first], period[first])

    capped = _capped(book)
    # Where a rule speaks of a line's sources, the line has a pool to itself.
    owner = np.where(capped[order] | _locked(book, locks)[line] | by_line, line, -1)
    rushed = book.allowed[line, OVERTIME:STOCK].any(axis=1)
    pool, first = _grouped(period, lines.model[line], np.where(rushed, lines.surcharge[line], -1), owner)
    slots = Slots(np.flatnonzero(late == 0), line, late, take, pool, np.where(whole, lines.quantity[line], 1))
    demand = totals(pool, lines.quantity[line])
    supplies = _supplies(book, line[first], period[first], np.bincount(pool) == 1, demand)
    return Layout(slots, bundles, takes, *supplies, capped)


def _supplies(
    book: OrderBook, pool_line: Ints, period: Ints, owned: Flags, demand: Floats
) -> tuple[Supplies, Batches]:
    allowed = book.allowed[pool_line]
    pool, source = np.nonzero(allowed)
    at, early = counted_off(book.most_early(source, period[pool]) + 1)
    starts = np.full(allowed.shape, -1)
    starts[allowed] = np.flatnonzero(early == 0)
    pool, source = pool[at], source[at]
    model, made = book.lines.model[pool_line[pool]], period[pool] - early
    batch, first = _grouped(made, source, model)
    supplies = Supplies(starts, pool, source, early, batch, pool_line[pool], owned[pool], demand[pool])
    return supplies, Batches(model[first], source[first], made[first])


def _capped(book: OrderBook) -> Flags:
    lines = book.lines
    longest = (book.plant.work[lines.model] * book.allowed).max(axis=1) * lines.quantity
    return totals(lines.order, longest, len(book.orders.names)) > book.work_room


def _locked(book: OrderBook, locks: Locks) -> Flags:
    names = {(row["order"], row["model"]) for rows in locks.rows.values() for row in rows}
    locked = np.zeros(len(book.lines.order), bool)
    locked[[book.line_named[name] for name in names if name in book.line_named]] = True
    return locked


def _grouped(*keys: Ints | Floats) -> tuple[Ints, Ints]:
    """Each item's group, numbered in the order of the keys, and each group's first item."""
    ranked = np.lexsort(keys[::-1])
    opens = np.ones(len(ranked), bool)
    opens[1:] = np.any([np.diff(key[ranked]) != 0 for key in keys], axis=0)
    group = np.empty(len(ranked), np.int64)
    group[ranked] = opens.cumsum() - 1
    return group, ranked[opens]
