"""A Lagrangian bound from a price on every step of every shop and of the supplier.

Given prices, each product plans alone: it picks its completion time, and for each task the cheapest start
that ends by then. What the products pay, less the worth of all capacity, is a bound. Time past the priced
span is free, so the span cuts off no plan. The volume algorithm raises the prices where capacity is short.
"""

from typing import NamedTuple

import numpy as np

from shopwright.engine.search import Search
from shopwright.planners.overhaul.bound import Split
from shopwright.planners.overhaul.floor import ROUNDING, Floats, Floor, Ints, lengths
from shopwright.planners.overhaul.lean import inner_kernel, lean_kernel
from shopwright.planners.overhaul.relaxation import Relaxation

_MOST_CELLS = 30_000_000
_MOST_MODES = 6


class Modes(NamedTuple):
    """Ways to do a task, which differ in how much is repaired. Tasks stand in the order of their products."""

    first_task: Ints  # by product
    shop: Ints
    earliest: Ints
    latest: Ints
    first_mode: Ints  # by task
    length: Ints
    work: Floats
    weight: Floats
    done: Ints
    due: Ints


class Market(NamedTuple):
    """Rows are the shops and then the supplier; columns are steps."""

    paid_until: Floats  # the sum of a shop's prices before each step
    making_price: Floats  # the supplier's lowest price up to each step
    making_time: Ints  # and when that is
    used: Floats
    task_cost: Floats  # scratch, by completion time
    product_cost: Floats


def price_bound(floor: Floor, relaxed: Relaxation, split: Split, search: Search, seconds: float) -> None:
    modes = _modes(floor, relaxed)
    ends = [split.end.max(initial=0), relaxed.done.max(), modes.work[modes.first_mode[:-1]].sum() / 2]
    span = int(1.1 * max(ends) + 2 * modes.length.max()) + 2
    width = span + int(modes.length.max()) + 1
    if width * max(len(modes.length), 10 * floor.shops) > _MOST_CELLS:
        return
    capacity = np.ones((floor.shops + 1, span))
    capacity[-1, 0] = relaxed.lead
    rest, end = relaxed.parts_cost.sum() + relaxed.order_cost, search.elapsed + seconds

    def evaluate(prices: Floats) -> tuple[float, Floats]:
        market = _market(prices, width)
        value = _plan_products(modes, market) - (prices * capacity).sum() + rest
        return value, market.used[:, :span] - capacity

    prices = _first_prices(split, floor.shops + 1, span)
    best, direction = evaluate(prices)
    stride, failures, told = 0.02 * max(prices.max(), floor.products.weight.max()), 0, 0.0
    smallest = stride * 1e-4
    while search.running and search.elapsed < end and stride > smallest and np.isfinite(best):
        allowed = np.where((prices > 0) | (direction > 0), direction, 0)
        trial = np.maximum(prices + stride * allowed / (np.sqrt((allowed**2).mean()) + 1e-9), 0)
        value, excess = evaluate(trial)
        direction += 0.02 * (excess - direction)
        failures += 1
        if value > best:
            best, prices, failures, stride = value, trial, 0, stride * 1.1
        elif failures % 30 == 0:
            stride *= 0.7
        if search.elapsed > told + 0.2:
            search.bound(best)
            told = search.elapsed
    search.bound(best)


def _first_prices(split: Split, machines: int, span: int) -> Floats:
    """A step of a machine is worth the weight that still waits for it."""
    prices = np.zeros((machines, span))
    for machine in range(machines):
        loads = split.queue[split.first_load[machine] : split.first_load[machine + 1]]
        weights = split.share[loads] * split.weight[split.product[loads]]
        times = np.append(split.free[machine], split.end[loads] - split.tail[loads])
        prices[machine] = np.interp(np.arange(span), times, weights.sum() - np.append(0, weights.cumsum()))
    return np.maximum(prices, 0)


def _market(prices: Floats, width: int) -> Market:
    padded = np.zeros((len(prices), width + 1))
    padded[:, 1 : prices.shape[1] + 1] = prices
    lowest = np.minimum.accumulate(padded[-1, 1:])
    when = np.maximum.accumulate(np.where(padded[-1, 1:] <= lowest, np.arange(width), 0)).astype(np.int64)
    return Market(
        padded.cumsum(axis=1), lowest, when, np.zeros_like(padded), np.zeros(width), np.zeros(width)
    )


def _modes(floor: Floor, relaxed: Relaxation) -> Modes:
    tasks, products = floor.tasks, floor.products
    order = np.argsort(tasks.product, kind="stable")
    longest = lengths(floor, floor.needs.may_repair)
    options = [_task_modes(floor, relaxed, task, longest[task]) for task in order.tolist()]
    return Modes(
        np.searchsorted(tasks.product[order], np.arange(len(products.due) + 1)).astype(np.int64),
        tasks.shop[order],
        relaxed.earliest[order],
        tasks.latest[order],
        np.cumsum([0, *map(len, options)], dtype=np.int64),
        np.array([length for modes in options for length, _ in modes], np.int64),
        np.array([work for modes in options for _, work in modes], float),
        products.weight,
        relaxed.done,
        products.due,
    )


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
    base = tasks.length[task] + needs.repair_time[own] @ needs.must_repair[own] - 2 * ROUNDING
    edges = np.unique(np.append(shortest, np.linspace(shortest + 1, longest + 1, _MOST_MODES).astype(int)))
    left = relaxed.work[task] + work.sum() - np.interp(edges[1:] - 1 - base, spent, saved)
    return list(zip(edges[:-1], left, strict=True))


@lean_kernel
def _plan_products(modes: Modes, market: Market) -> float:
    total, width = 0.0, len(market.product_cost)
    for product in range(len(modes.weight)):
        last = min(modes.due[product], width - 1)
        for end in range(last + 1):
            market.product_cost[end] = modes.weight[product] * end
        for task in range(modes.first_task[product], modes.first_task[product + 1]):
            _add_task(modes, market, task, last)
        done, cheapest = 0, np.inf
        for end in range(modes.done[product], last + 1):
            if market.product_cost[end] < cheapest:
                done, cheapest = end, market.product_cost[end]
        total += cheapest
        for task in range(modes.first_task[product], modes.first_task[product + 1]):
            _book_task(modes, market, task, done)
    return total


@inner_kernel
def _add_task(modes: Modes, market: Market, task: int, last: int) -> None:
    """Add to each completion time what the task pays at the least if it must end by then."""
    paid, cost = market.paid_until[modes.shop[task]], market.task_cost
    for end in range(last + 1):
        cost[end] = np.inf
    for mode in range(modes.first_mode[task], modes.first_mode[task + 1]):
        length, work = modes.length[mode], modes.work[mode]
        for start in range(modes.earliest[task], min(modes.latest[task], last - length) + 1):
            price = paid[start + length] - paid[start] + work * market.making_price[start]
            cost[start + length] = min(cost[start + length], price)
    cheapest = np.inf
    for end in range(last + 1):
        cheapest = min(cheapest, cost[end])
        market.product_cost[end] += cheapest


@inner_kernel
def _book_task(modes: Modes, market: Market, task: int, done: int) -> None:
    paid = market.paid_until[modes.shop[task]]
    cheapest, best_start, best_mode = np.inf, 0, modes.first_mode[task]
    for mode in range(modes.first_mode[task], modes.first_mode[task + 1]):
        length, work = modes.length[mode], modes.work[mode]
        for start in range(modes.earliest[task], min(modes.latest[task], done - length) + 1):
            price = paid[start + length] - paid[start] + work * market.making_price[start]
            if price <= cheapest:
                cheapest, best_start, best_mode = price, start, mode
    for step in range(best_start, best_start + modes.length[best_mode]):
        market.used[modes.shop[task], step] += 1.0
    market.used[-1, market.making_time[best_start]] += modes.work[best_mode]
