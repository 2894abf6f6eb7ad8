"""A Lagrangian bound from a price on every step of every shop, of the supplier, and of each need's lot.

At any prices, what the products pay in `market`, less what all capacity earns, is a bound. The last steps
are free, so the span cuts off no plan. Prices rise where capacity has been short of late, in ever
smaller steps. Those of time settle first, which is quick, and then the needs bid for lots.
"""

import numpy as np

from shopwright.engine.arrays import Flags, Floats
from shopwright.engine.kernels import bare_kernel
from shopwright.engine.search import Search
from shopwright.planners.overhaul.bound.market import Bidders, Buyers, market_for, trade
from shopwright.planners.overhaul.bound.relaxation import Relaxation, least_parts_cost
from shopwright.planners.overhaul.bound.split import Split
from shopwright.planners.overhaul.floor import REPAIR_ROOM, Floor, lengths, sums

_MOST_CELLS = 30_000_000
_MOST_BIDS = 3_000_000
_MOST_MODES = 6
_TOGETHER = 5  # needs of a task: each further one doubles the work
_MEMORY = 0.02  # the weight of the newest excess in the direction
_STEPS = 4_000
_FIRST_STRIDE, _LAST_STRIDE = 4e-2, 1.5e-4  # as shares of the highest price


def price_bound(floor: Floor, relaxed: Relaxation, split: Split, search: Search, seconds: float) -> None:
    needs, end = floor.needs, search.elapsed + seconds
    longest = int(lengths(floor, needs.may_repair).max())
    span = int(1.1 * max(split.end.max(initial=0), relaxed.done.max()) + 2 * longest) + 2
    width = span + longest + 1
    if not search.running or width * max(len(relaxed.length), 10 * floor.shops) > _MOST_CELLS:
        return
    given = floor.parts.stock + np.diff(floor.supply.first_given) > 0
    bidding = ~needs.may_repair & ~given[needs.part] & (not floor.supply.closed)
    bidding &= bidding.sum() * width <= _MOST_BIDS
    prices = _first_prices(split, floor.shops + 1, width) * (np.arange(width) < span)
    first_end = end - 0.7 * seconds * bidding.any()
    prices = _ascend(floor, relaxed, np.zeros_like(bidding), prices, span, search, first_end)
    if bidding.any() and search.running:
        _ascend(floor, relaxed, bidding, np.pad(prices, ((0, bidding.sum()), (0, 0))), span, search, end)


def _ascend(
    floor: Floor, relaxed: Relaxation, bidding: Flags, prices: Floats, span: int, search: Search, end: float
) -> Floats:
    """Reports bounds until the steps are taken or `end` comes, and gives the best prices."""
    buyers, bidders, rest = _traders(floor, relaxed, bidding)
    market = market_for(buyers, bidders, floor.shops, prices.shape[1])
    scale = max(prices.max(), floor.products.weight.max(), floor.parts.order_cost.max(initial=0))
    best, trial, direction = -np.inf, prices.copy(), np.zeros_like(prices)
    began, told, steps = search.elapsed, 0.0, _STEPS * (5 if bidding.any() else 1)
    for step in range(steps):
        if (value := trade(buyers, bidders, market, trial, relaxed.lead)) > best:
            best, prices[:] = value, trial
        progress = max(step / steps, (search.elapsed - began) / max(end - began, 1e-9))
        if progress >= 1 or not search.running or not np.isfinite(best):
            break
        stride = scale * _FIRST_STRIDE * (_LAST_STRIDE / _FIRST_STRIDE) ** progress
        _step(trial, market.excess, direction, stride, span)
        if search.elapsed > told + 0.2:
            search.bound(best + rest)
            told = search.elapsed
    search.bound(best + rest)
    return prices


@bare_kernel
def _step(prices: Floats, excess: Floats, direction: Floats, stride: float, span: int) -> None:
    for row in range(len(prices)):
        for step in range(span):
            direction[row, step] += _MEMORY * (excess[row, step] - direction[row, step])
            prices[row, step] = max(prices[row, step] + stride * direction[row, step], 0.0)


def _first_prices(split: Split, machines: int, span: int) -> Floats:
    """A step of a machine is worth the weight that still waits for it."""
    prices = np.zeros((machines, span))
    for machine in range(machines):
        loads = split.queue[split.first_load[machine] : split.first_load[machine + 1]]
        weights = split.share[loads] * split.weight[split.product[loads]]
        times = np.append(split.free[machine], split.end[loads] - split.tail[loads])
        prices[machine] = np.interp(np.arange(span), times, weights.sum() - np.append(0, weights.cumsum()))
    return np.maximum(prices, 0)


def _traders(floor: Floor, relaxed: Relaxation, bidding: Flags) -> tuple[Buyers, Bidders, float]:
    """The last value is the least of the costs that the market leaves out."""
    tasks, products, needs, parts = floor.tasks, floor.products, floor.needs, floor.parts
    order, longest = np.argsort(tasks.product, kind="stable"), lengths(floor, needs.may_repair)
    work = needs.quantity * parts.effort[needs.part]
    bid_work = sums(needs.task, work * bidding, len(order))
    options = [_task_modes(floor, relaxed, task, longest[task]) for task in order.tolist()]
    counts = [len(modes) for modes in options]
    buyers = Buyers(
        np.searchsorted(tasks.product[order], np.arange(len(products.due) + 1)).astype(np.int64),
        products.weight,
        relaxed.done,
        products.due,
        tasks.shop[order],
        relaxed.earliest[order],
        tasks.latest[order],
        np.cumsum([0, *counts], dtype=np.int64),
        np.cumsum([0, *sums(needs.task, bidding, len(order))[order]], dtype=np.int64),
        np.array([length for modes in options for length, _ in modes], np.int64),
        np.maximum(
            [work for modes in options for _, work in modes] - np.repeat(bid_work[order], counts), 0.0
        ),
    )
    own = np.flatnonzero(bidding)
    own = own[np.argsort(tasks.product[needs.task[own]], kind="stable")]
    holding = (needs.quantity * parts.holding[needs.part])[own]
    bidders = Bidders(
        needs.part[own],
        work[own],
        holding,
        parts.order_cost,
        floor.supply.limited,
        floor.supply.opens,
        _TOGETHER if floor.supply.limited else 1,
    )
    ordering = relaxed.order_cost - parts.order_cost[np.unique(bidders.part)].sum()
    return buyers, bidders, least_parts_cost(floor, ~bidding).sum() + ordering


def _task_modes(floor: Floor, relaxed: Relaxation, task: int, longest: int) -> list[tuple[int, float]]:
    """Each stands for a range of lengths: the shortest of them, with the least work that any leaves."""
    tasks, needs, shortest = floor.tasks, floor.needs, relaxed.length[task]
    if longest == shortest or not floor.supply.limited:
        return [(shortest, relaxed.work[task])]
    own = np.arange(tasks.first_need[task], tasks.first_need[task + 1])
    open_ = own[needs.may_repair[own] & ~needs.must_repair[own]]
    work, time = needs.quantity[open_] * floor.parts.effort[needs.part[open_]], needs.repair_time[open_]
    thrift = np.argsort(time / work)
    spent, saved = np.append(0, time[thrift].cumsum()), np.append(0, work[thrift].cumsum())
    base = tasks.length[task] + needs.repair_time[own] @ needs.must_repair[own] - 2 * REPAIR_ROOM
    edges = np.unique(np.append(shortest, np.linspace(shortest + 1, longest + 1, _MOST_MODES).astype(int)))
    left = relaxed.work[task] + work.sum() - np.interp(edges[1:] - 1 - base, spent, saved)
    return list(zip(edges[:-1], left, strict=True))
