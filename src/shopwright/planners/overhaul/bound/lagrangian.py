"""A Lagrangian bound, with a multiplier on every step of every shop, of the supplier and of each need's lot.

The last steps have none, so the span cuts off no plan. The subgradient ascent first settles the multipliers
of time, which is quick, and then adds those that link needs to lots.
"""

import numpy as np

from shopwright.engine.arrays import Flags, Floats
from shopwright.engine.search import Search
from shopwright.engine.subgradient import Ascent, Relaxed, diminishing_steps
from shopwright.planners.overhaul.bound.relaxation import Relaxation, least_parts_cost
from shopwright.planners.overhaul.bound.split import Split
from shopwright.planners.overhaul.bound.subproblem import (
    LinkedNeeds,
    ProductModes,
    scratch_for,
    solve_subproblem,
)
from shopwright.planners.overhaul.floor import REPAIR_ROOM, Floor, lengths, sums

_MOST_CELLS = 30_000_000
_MOST_LINK_CELLS = 3_000_000
_MOST_MODES = 6
_TOGETHER = 5  # needs of a task: each further one doubles the work
_DEFLECTION = 0.02
_ROUNDS = 4_000
_FIRST_STEP, _LAST_STEP = 4e-2, 1.5e-4  # as shares of the highest multiplier


def lagrangian_bound(floor: Floor, relaxed: Relaxation, split: Split, search: Search, seconds: float) -> None:
    needs, end = floor.needs, search.elapsed + seconds
    longest = int(lengths(floor, needs.may_repair).max())
    span = int(1.1 * max(split.end.max(initial=0), relaxed.done.max()) + 2 * longest) + 2
    width = span + longest + 1
    if not search.running or width * max(len(relaxed.length), 10 * floor.shops) > _MOST_CELLS:
        return
    given = floor.parts.stock + np.diff(floor.supply.first_given) > 0
    is_linked = ~needs.may_repair & ~given[needs.part] & (not floor.supply.closed)
    is_linked &= is_linked.sum() * width <= _MOST_LINK_CELLS
    multipliers = _first_multipliers(split, floor.shops + 1, width) * (np.arange(width) < span)
    first_end = end - 0.7 * seconds * is_linked.any()
    multipliers = _ascend(floor, relaxed, np.zeros_like(is_linked), multipliers, span, search, first_end)
    if is_linked.any() and search.running:
        multipliers = np.pad(multipliers, ((0, is_linked.sum()), (0, 0)))
        _ascend(floor, relaxed, is_linked, multipliers, span, search, end)


def _ascend(
    floor: Floor, relaxed: Relaxation, is_linked: Flags, first: Floats, span: int, search: Search, end: float
) -> Floats:
    """Reports bounds until the steps are taken or `end` comes, and gives the best multipliers."""
    products, linked, rest = _subproblem_data(floor, relaxed, is_linked)
    scratch = scratch_for(products, linked, floor.shops, first.shape[1])

    def subproblem(multipliers: Floats) -> Relaxed:
        value = solve_subproblem(products, linked, scratch, multipliers, relaxed.lead)
        scratch.subgradient[:, span:] = 0
        return Relaxed(value + rest, scratch.subgradient)

    scale = max(first.max(), floor.products.weight.max(), floor.parts.order_cost.max(initial=0))
    ascent, told, rounds = (
        Ascent(subproblem, first, _DEFLECTION),
        0.0,
        _ROUNDS * (5 if is_linked.any() else 1),
    )
    for size in diminishing_steps(search, _FIRST_STEP, _LAST_STEP, rounds, end - search.elapsed):
        if not np.isfinite(ascent.evaluate().value):
            break
        ascent.step(scale * size)
        if search.elapsed > told + 0.2:
            search.bound(ascent.value)
            told = search.elapsed
    search.bound(ascent.value)
    return ascent.multipliers


def _first_multipliers(split: Split, machines: int, span: int) -> Floats:
    """A step of a machine is worth the weight that still waits for it."""
    multipliers = np.zeros((machines, span))
    for machine in range(machines):
        loads = split.queue[split.first_load[machine] : split.first_load[machine + 1]]
        weights = split.share[loads] * split.weight[split.product[loads]]
        times = np.append(split.free[machine], split.end[loads] - split.tail[loads])
        multipliers[machine] = np.interp(
            np.arange(span), times, weights.sum() - np.append(0, weights.cumsum())
        )
    return np.maximum(multipliers, 0)


def _subproblem_data(
    floor: Floor, relaxed: Relaxation, is_linked: Flags
) -> tuple[ProductModes, LinkedNeeds, float]:
    """The last value is the least of the costs that the subproblem leaves out."""
    tasks, needs, parts = floor.tasks, floor.needs, floor.parts
    order, longest = np.argsort(tasks.product, kind="stable"), lengths(floor, needs.may_repair)
    work = needs.quantity * parts.effort[needs.part]
    linked_work = sums(needs.task, work * is_linked, len(order))
    options = [_task_modes(floor, relaxed, task, longest[task]) for task in order.tolist()]
    counts = [len(modes) for modes in options]
    products = ProductModes(
        np.searchsorted(tasks.product[order], np.arange(len(relaxed.done) + 1)).astype(np.int64),
        floor.products.weight,
        relaxed.done,
        floor.products.due,
        tasks.shop[order],
        relaxed.earliest[order],
        tasks.latest[order],
        np.cumsum([0, *counts], dtype=np.int64),
        np.cumsum([0, *sums(needs.task, is_linked, len(order))[order]], dtype=np.int64),
        np.array([length for modes in options for length, _ in modes], np.int64),
        np.maximum(
            [work for modes in options for _, work in modes] - np.repeat(linked_work[order], counts), 0.0
        ),
    )
    own = np.flatnonzero(is_linked)
    own = own[np.argsort(tasks.product[needs.task[own]], kind="stable")]
    holding = (needs.quantity * parts.holding[needs.part])[own]
    linked = LinkedNeeds(
        needs.part[own],
        work[own],
        holding,
        parts.order_cost,
        floor.supply.limited,
        floor.supply.opens,
        _TOGETHER if floor.supply.limited else 1,
    )
    ordering = relaxed.order_cost - parts.order_cost[np.unique(linked.part)].sum()
    return products, linked, least_parts_cost(floor, ~is_linked).sum() + ordering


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
