"""The Lagrangian subproblem, in which each product plans alone.

The multipliers form one table with a column for each step: a row for each shop, one for the supplier's time,
and one for each need, whose link to a lot of its part is relaxed. A product picks its completion time, for
each task the cheapest start that ends by then, and for that task's needs the cheapest arrivals before that
start, each at a step of its own. At each step the supplier delivers the lot of most negative reduced cost.
"""

from typing import NamedTuple

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.kernels import bare_kernel, inner_kernel


class ProductModes(NamedTuple):
    """Tasks stand in the order of their products. A task's modes differ in how much is repaired."""

    first_task: Ints  # by product, as are the next three
    weight: Floats
    done: Ints
    due: Ints
    shop: Ints  # by task, as are the next four
    earliest: Ints
    latest: Ints
    first_mode: Ints
    first_need: Ints
    length: Ints  # by mode
    work: Floats  # the supplier's, on needs that are not linked


class LinkedNeeds(NamedTuple):
    """Needs that only a new lot can meet."""

    part: Ints
    work: Floats
    holding: Floats
    order_cost: Floats  # by part
    limited: bool
    opens: int
    together: int  # so many of a task's needs are kept from arriving in one step


class Scratch(NamedTuple):
    subgradient: Floats  # like the multipliers: what is asked for, less what there is
    paid_until: Floats  # by shop and step: the sum of the multipliers before it
    making_price: Floats  # the supplier's lowest multiplier up to each step
    making_time: Ints  # and when that is
    lot_gain: Floats  # by part and step: a lot's reduced cost, negated
    delivered: Floats
    parts_cost: Floats  # by task of the product at hand, and start
    task_cost: Floats  # by completion time, as is the next
    product_cost: Floats
    arrival_price: Floats  # by need at hand, and step
    arrived: Floats  # by set of needs, and step


def scratch_for(products: ProductModes, linked: LinkedNeeds, shops: int, width: int) -> Scratch:
    parts, rows = len(linked.order_cost), shops + 1 + len(linked.part)
    by_part, by_task = np.zeros((2, parts, width)), np.zeros((np.diff(products.first_task).max(), width))
    making = [np.zeros(width), np.zeros(width, np.int64)]
    tables = [np.zeros((rows, width)), np.zeros((shops, width + 1)), *making, *by_part, by_task]
    arrivals = [np.zeros((linked.together, width)), np.zeros((1 << linked.together, width + 1))]
    return Scratch._make([*tables, *np.zeros((2, width)), *arrivals])


@bare_kernel
def solve_subproblem(
    products: ProductModes, linked: LinkedNeeds, scratch: Scratch, multipliers: Floats, lead: float
) -> float:
    """The Lagrangian's value, which is a lower bound. Fills `scratch.subgradient`."""
    total = -_capacity_term(scratch, multipliers, lead) - _lot_term(linked, scratch, multipliers)
    for product in range(len(products.weight)):
        first, last = products.first_task[product], min(products.due[product], multipliers.shape[1] - 1)
        for end in range(last + 1):
            scratch.product_cost[end] = products.weight[product] * end
        for task in range(first, products.first_task[product + 1]):
            _price_parts(products, linked, scratch, multipliers, task, task - first)
            _price_task(products, scratch, task, task - first, last)
        done, cheapest = 0, np.inf
        for end in range(products.done[product], last + 1):
            if scratch.product_cost[end] < cheapest:
                done, cheapest = end, scratch.product_cost[end]
        total += cheapest
        for task in range(first, products.first_task[product + 1]):
            start = _choose_start(products, scratch, task, task - first, done)
            stop = products.first_need[task + 1]
            for need in range(products.first_need[task], stop, linked.together):
                _choose_arrivals(linked, scratch, multipliers, need, min(linked.together, stop - need), start)
    return total


@inner_kernel
def _capacity_term(scratch: Scratch, multipliers: Floats, lead: float) -> float:
    """The supplier's step 0 stands for all the time it has before the plan begins."""
    shops, term, cheapest = len(scratch.paid_until), 0.0, 0
    for shop in range(shops):
        for step in range(multipliers.shape[1]):
            scratch.paid_until[shop, step + 1] = scratch.paid_until[shop, step] + multipliers[shop, step]
            scratch.subgradient[shop, step] = -1.0
        term += scratch.paid_until[shop, multipliers.shape[1]]
    for step in range(multipliers.shape[1]):
        if multipliers[shops, step] <= multipliers[shops, cheapest]:
            cheapest = step
        scratch.making_price[step], scratch.making_time[step] = multipliers[shops, cheapest], cheapest
        scratch.subgradient[shops, step] = -1.0 if step else -lead
        term -= scratch.subgradient[shops, step] * multipliers[shops, step]
    return term


@inner_kernel
def _lot_term(linked: LinkedNeeds, scratch: Scratch, multipliers: Floats) -> float:
    first_row, parts, term = len(scratch.paid_until) + 1, len(linked.order_cost), 0.0
    for part in range(parts):
        for step in range(multipliers.shape[1]):
            scratch.lot_gain[part, step] = -linked.order_cost[part]
    for need in range(len(linked.part)):
        gain, own = scratch.lot_gain[linked.part[need]], multipliers[first_row + need]
        for step in range(len(own)):
            gain[step] += own[step]
    for step in range(multipliers.shape[1]):
        highest = 0
        for part in range(parts):
            if scratch.lot_gain[part, step] > scratch.lot_gain[highest, step]:
                highest = part
        for part in range(parts):
            pays = scratch.lot_gain[part, step] > 0 and (part == highest or not linked.limited)
            scratch.delivered[part, step] = pays
            term += pays * scratch.lot_gain[part, step]
    for need in range(len(linked.part)):
        delivered, subgradient = scratch.delivered[linked.part[need]], scratch.subgradient[first_row + need]
        for step in range(len(subgradient)):
            subgradient[step] = -delivered[step]
    return term


@inner_kernel
def _price_parts(
    products: ProductModes, linked: LinkedNeeds, scratch: Scratch, multipliers: Floats, task: int, own: int
) -> None:
    cost, stop = scratch.parts_cost[own], products.first_need[task + 1]
    for start in range(len(cost)):
        cost[start] = 0.0
    for first in range(products.first_need[task], stop, linked.together):
        count, holding = min(linked.together, stop - first), 0.0
        _price_arrivals(linked, scratch, multipliers, first, count, len(cost))
        for need in range(first, first + count):
            holding += linked.holding[need]
        for start in range(len(cost)):
            cost[start] += scratch.arrived[(1 << count) - 1, start + 1] + holding * start


@inner_kernel
def _price_arrivals(
    linked: LinkedNeeds, scratch: Scratch, multipliers: Floats, first: int, count: int, end: int
) -> None:
    """Set arrived[needs, step]: the least that a set of these needs pays to arrive, one a step, before it.

    Holding is counted back to time 0.
    """
    for need in range(count):
        own, price = multipliers[len(scratch.paid_until) + 1 + first + need], scratch.arrival_price[need]
        work, holding = linked.work[first + need], linked.holding[first + need]
        for step in range(end):
            price[step] = own[step] + work * scratch.making_price[step] - holding * step
        for step in range(min(linked.opens, end)):
            price[step] = np.inf
    for needs in range(1, 1 << count):
        paid = scratch.arrived[needs, 1:]
        for step in range(end):
            paid[step] = np.inf
        for last in range(count):
            before, price = scratch.arrived[needs ^ 1 << last], scratch.arrival_price[last]
            for step in range(end if needs >> last & 1 else 0):
                paid[step] = min(paid[step], before[step] + price[step])
        cheapest = scratch.arrived[needs, 0] = np.inf
        for step in range(end):
            cheapest = paid[step] = min(cheapest, paid[step])


@inner_kernel
def _price_task(products: ProductModes, scratch: Scratch, task: int, own: int, last: int) -> None:
    """Add to each completion time what the task pays at the least if it must end by then."""
    paid, parts, cost = scratch.paid_until[products.shop[task]], scratch.parts_cost[own], scratch.task_cost
    for end in range(last + 1):
        cost[end] = np.inf
    for mode in range(products.first_mode[task], products.first_mode[task + 1]):
        length, work = products.length[mode], products.work[mode]
        for start in range(products.earliest[task], min(products.latest[task], last - length) + 1):
            price = paid[start + length] - paid[start] + parts[start] + work * scratch.making_price[start]
            cost[start + length] = min(cost[start + length], price)
    cheapest = np.inf
    for end in range(last + 1):
        if cost[end] < cheapest:
            cheapest = cost[end]
        scratch.product_cost[end] += cheapest


@inner_kernel
def _choose_start(products: ProductModes, scratch: Scratch, task: int, own: int, done: int) -> int:
    paid, parts = scratch.paid_until[products.shop[task]], scratch.parts_cost[own]
    cheapest, best_start, best_mode = np.inf, 0, products.first_mode[task]
    for mode in range(products.first_mode[task], products.first_mode[task + 1]):
        length, work = products.length[mode], products.work[mode]
        for start in range(min(products.latest[task], done - length), products.earliest[task] - 1, -1):
            price = paid[start + length] - paid[start] + parts[start] + work * scratch.making_price[start]
            if price < cheapest:
                cheapest, best_start, best_mode = price, start, mode
    for step in range(best_start, best_start + products.length[best_mode]):
        scratch.subgradient[products.shop[task], step] += 1.0
    scratch.subgradient[len(scratch.paid_until), scratch.making_time[best_start]] += products.work[best_mode]
    return best_start


@inner_kernel
def _choose_arrivals(
    linked: LinkedNeeds, scratch: Scratch, multipliers: Floats, first: int, count: int, start: int
) -> None:
    supplier, needs = len(scratch.paid_until), (1 << count) - 1
    _price_arrivals(linked, scratch, multipliers, first, count, start + 1)
    for step in range(start, linked.opens - 1, -1):
        if needs == 0 or scratch.arrived[needs, step] <= scratch.arrived[needs, step + 1]:
            continue
        cheapest, chosen = np.inf, 0
        for last in range(count):
            price = scratch.arrived[needs ^ 1 << last, step] + scratch.arrival_price[last, step]
            if needs >> last & 1 and price < cheapest:
                cheapest, chosen = price, last
        needs ^= 1 << chosen
        scratch.subgradient[supplier + 1 + first + chosen, step] += 1.0
        scratch.subgradient[supplier, scratch.making_time[step]] += linked.work[first + chosen]
