"""What the products do at given prices: the sub-problem of the bound in `prices`.

Prices form one table with a column for each step: a row for each shop, one for the supplier's time, and one
for each need, which is its bid for a lot of its part at that step. Each product plans alone. It picks its
completion time, for each task the cheapest start that ends by then, and for that task's needs the cheapest
arrivals before that start, each at a step of its own. At each step the supplier delivers the part with the
highest bids above its order cost.
"""

from typing import NamedTuple

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.kernels import bare_kernel, inner_kernel


class Buyers(NamedTuple):
    """Tasks stand in the order of their products. A task's modes differ in how much is repaired."""

    first_task: Ints  # by product, as are the next three
    weight: Floats
    done: Ints
    due: Ints
    shop: Ints  # by task, as are the next four
    earliest: Ints
    latest: Ints
    first_mode: Ints
    first_bidder: Ints
    length: Ints  # by mode
    work: Floats  # the supplier's, on needs that do not bid


class Bidders(NamedTuple):
    """Needs that only a new lot can meet."""

    part: Ints
    work: Floats
    holding: Floats
    order_cost: Floats  # by part
    limited: bool
    opens: int
    together: int  # so many of a task's needs are kept from arriving in one step


class Market(NamedTuple):
    excess: Floats  # like the prices: what is asked for, less what there is
    paid_until: Floats  # by shop and step: the sum of the prices before it
    making_price: Floats  # the supplier's lowest price up to each step
    making_time: Ints  # and when that is
    bids: Floats  # by part and step
    delivered: Floats
    parts_cost: Floats  # by task of the product at hand, and start
    task_cost: Floats  # by completion time, as is the next
    product_cost: Floats
    arrival_price: Floats  # by need at hand, and step
    arrived: Floats  # by set of needs, and step


def market_for(buyers: Buyers, bidders: Bidders, shops: int, width: int) -> Market:
    parts, rows = len(bidders.order_cost), shops + 1 + len(bidders.part)
    by_part, by_task = np.zeros((2, parts, width)), np.zeros((np.diff(buyers.first_task).max(), width))
    making = [np.zeros(width), np.zeros(width, np.int64)]
    tables = [np.zeros((rows, width)), np.zeros((shops, width + 1)), *making, *by_part, by_task]
    arrivals = [np.zeros((bidders.together, width)), np.zeros((1 << bidders.together, width + 1))]
    return Market._make([*tables, *np.zeros((2, width)), *arrivals])


@bare_kernel
def trade(buyers: Buyers, bidders: Bidders, market: Market, prices: Floats, lead: float) -> float:
    """What the products pay less what all capacity earns. Fills `market.excess`."""
    total = -_sell_time(market, prices, lead) - _sell_lots(bidders, market, prices)
    for product in range(len(buyers.weight)):
        first, last = buyers.first_task[product], min(buyers.due[product], prices.shape[1] - 1)
        for end in range(last + 1):
            market.product_cost[end] = buyers.weight[product] * end
        for task in range(first, buyers.first_task[product + 1]):
            _price_parts(buyers, bidders, market, prices, task, task - first)
            _price_task(buyers, market, task, task - first, last)
        done, cheapest = 0, np.inf
        for end in range(buyers.done[product], last + 1):
            if market.product_cost[end] < cheapest:
                done, cheapest = end, market.product_cost[end]
        total += cheapest
        for task in range(first, buyers.first_task[product + 1]):
            start = _book_task(buyers, market, task, task - first, done)
            stop = buyers.first_bidder[task + 1]
            for bidder in range(buyers.first_bidder[task], stop, bidders.together):
                _book_arrivals(bidders, market, prices, bidder, min(bidders.together, stop - bidder), start)
    return total


@inner_kernel
def _sell_time(market: Market, prices: Floats, lead: float) -> float:
    """The supplier's step 0 stands for all the time it has before the plan begins."""
    shops, earned, cheapest = len(market.paid_until), 0.0, 0
    for shop in range(shops):
        for step in range(prices.shape[1]):
            market.paid_until[shop, step + 1] = market.paid_until[shop, step] + prices[shop, step]
            market.excess[shop, step] = -1.0
        earned += market.paid_until[shop, prices.shape[1]]
    for step in range(prices.shape[1]):
        if prices[shops, step] <= prices[shops, cheapest]:
            cheapest = step
        market.making_price[step], market.making_time[step] = prices[shops, cheapest], cheapest
        market.excess[shops, step] = -1.0 if step else -lead
        earned -= market.excess[shops, step] * prices[shops, step]
    return earned


@inner_kernel
def _sell_lots(bidders: Bidders, market: Market, prices: Floats) -> float:
    first_row, parts, earned = len(market.paid_until) + 1, len(bidders.order_cost), 0.0
    for part in range(parts):
        for step in range(prices.shape[1]):
            market.bids[part, step] = -bidders.order_cost[part]
    for bidder in range(len(bidders.part)):
        bids, own = market.bids[bidders.part[bidder]], prices[first_row + bidder]
        for step in range(len(own)):
            bids[step] += own[step]
    for step in range(prices.shape[1]):
        highest = 0
        for part in range(parts):
            if market.bids[part, step] > market.bids[highest, step]:
                highest = part
        for part in range(parts):
            wins = market.bids[part, step] > 0 and (part == highest or not bidders.limited)
            market.delivered[part, step] = wins
            earned += wins * market.bids[part, step]
    for bidder in range(len(bidders.part)):
        delivered, excess = market.delivered[bidders.part[bidder]], market.excess[first_row + bidder]
        for step in range(len(excess)):
            excess[step] = -delivered[step]
    return earned


@inner_kernel
def _price_parts(
    buyers: Buyers, bidders: Bidders, market: Market, prices: Floats, task: int, own: int
) -> None:
    cost, stop = market.parts_cost[own], buyers.first_bidder[task + 1]
    for start in range(len(cost)):
        cost[start] = 0.0
    for first in range(buyers.first_bidder[task], stop, bidders.together):
        count, holding = min(bidders.together, stop - first), 0.0
        _price_arrivals(bidders, market, prices, first, count, len(cost))
        for bidder in range(first, first + count):
            holding += bidders.holding[bidder]
        for start in range(len(cost)):
            cost[start] += market.arrived[(1 << count) - 1, start + 1] + holding * start


@inner_kernel
def _price_arrivals(
    bidders: Bidders, market: Market, prices: Floats, first: int, count: int, end: int
) -> None:
    """Set arrived[needs, step]: the least that a set of these needs pays to arrive, one a step, before it.

    Holding is counted back to time 0.
    """
    for need in range(count):
        bid, price = prices[len(market.paid_until) + 1 + first + need], market.arrival_price[need]
        work, holding = bidders.work[first + need], bidders.holding[first + need]
        for step in range(end):
            price[step] = bid[step] + work * market.making_price[step] - holding * step
        for step in range(min(bidders.opens, end)):
            price[step] = np.inf
    for needs in range(1, 1 << count):
        paid = market.arrived[needs, 1:]
        for step in range(end):
            paid[step] = np.inf
        for last in range(count):
            before, price = market.arrived[needs ^ 1 << last], market.arrival_price[last]
            for step in range(end if needs >> last & 1 else 0):
                paid[step] = min(paid[step], before[step] + price[step])
        cheapest = market.arrived[needs, 0] = np.inf
        for step in range(end):
            cheapest = paid[step] = min(cheapest, paid[step])


@inner_kernel
def _price_task(buyers: Buyers, market: Market, task: int, own: int, last: int) -> None:
    """Add to each completion time what the task pays at the least if it must end by then."""
    paid, parts, cost = market.paid_until[buyers.shop[task]], market.parts_cost[own], market.task_cost
    for end in range(last + 1):
        cost[end] = np.inf
    for mode in range(buyers.first_mode[task], buyers.first_mode[task + 1]):
        length, work = buyers.length[mode], buyers.work[mode]
        for start in range(buyers.earliest[task], min(buyers.latest[task], last - length) + 1):
            price = paid[start + length] - paid[start] + parts[start] + work * market.making_price[start]
            cost[start + length] = min(cost[start + length], price)
    cheapest = np.inf
    for end in range(last + 1):
        if cost[end] < cheapest:
            cheapest = cost[end]
        market.product_cost[end] += cheapest


@inner_kernel
def _book_task(buyers: Buyers, market: Market, task: int, own: int, done: int) -> int:
    paid, parts = market.paid_until[buyers.shop[task]], market.parts_cost[own]
    cheapest, best_start, best_mode = np.inf, 0, buyers.first_mode[task]
    for mode in range(buyers.first_mode[task], buyers.first_mode[task + 1]):
        length, work = buyers.length[mode], buyers.work[mode]
        for start in range(min(buyers.latest[task], done - length), buyers.earliest[task] - 1, -1):
            price = paid[start + length] - paid[start] + parts[start] + work * market.making_price[start]
            if price < cheapest:
                cheapest, best_start, best_mode = price, start, mode
    for step in range(best_start, best_start + buyers.length[best_mode]):
        market.excess[buyers.shop[task], step] += 1.0
    market.excess[len(market.paid_until), market.making_time[best_start]] += buyers.work[best_mode]
    return best_start


@inner_kernel
def _book_arrivals(
    bidders: Bidders, market: Market, prices: Floats, first: int, count: int, start: int
) -> None:
    supplier, needs = len(market.paid_until), (1 << count) - 1
    _price_arrivals(bidders, market, prices, first, count, start + 1)
    for step in range(start, bidders.opens - 1, -1):
        if needs == 0 or market.arrived[needs, step] <= market.arrived[needs, step + 1]:
            continue
        cheapest, chosen = np.inf, 0
        for last in range(count):
            price = market.arrived[needs ^ 1 << last, step] + market.arrival_price[last, step]
            if needs >> last & 1 and price < cheapest:
                cheapest, chosen = price, last
        needs ^= 1 << chosen
        market.excess[supplier + 1 + first + chosen, step] += 1.0
        market.excess[supplier, market.making_time[step]] += bidders.work[first + chosen]
