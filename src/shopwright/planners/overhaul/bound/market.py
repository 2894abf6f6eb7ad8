"""What the products do at given prices: the sub-problem of the bound in `prices`.

Prices form one table with a column for each step: a row for each shop, one for the supplier's time, and one
for each need, which is its bid for a lot of its part at that step. Each product plans alone. It picks its
completion time, for each task the cheapest start that ends by then, and for each need the cheapest arrival
before that start. At each step the supplier delivers the part with the highest bids above its order cost.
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


def market_for(buyers: Buyers, bidders: Bidders, shops: int, width: int) -> Market:
    parts, rows = len(bidders.order_cost), shops + 1 + len(bidders.part)
    by_part, by_task = np.zeros((2, parts, width)), np.zeros((np.diff(buyers.first_task).max(), width))
    making = [np.zeros(width), np.zeros(width, np.int64)]
    tables = [np.zeros((rows, width)), np.zeros((shops, width + 1)), *making, *by_part, by_task]
    return Market._make([*tables, *np.zeros((2, width))])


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
            for bidder in range(buyers.first_bidder[task], buyers.first_bidder[task + 1]):
                _book_arrival(bidders, market, prices, bidder, start)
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
    cost, making = market.parts_cost[own], market.making_price
    for start in range(len(cost)):
        cost[start] = 0.0
    for bidder in range(buyers.first_bidder[task], buyers.first_bidder[task + 1]):
        bid, cheapest = prices[len(market.paid_until) + 1 + bidder], np.inf
        work, holding = bidders.work[bidder], bidders.holding[bidder]
        for step in range(len(cost)):
            price = bid[step] + work * making[step] - holding * step
            if price < cheapest and step >= bidders.opens:
                cheapest = price
            cost[step] += cheapest + holding * step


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
def _book_arrival(bidders: Bidders, market: Market, prices: Floats, bidder: int, start: int) -> None:
    supplier = len(market.paid_until)
    bid, work, cheapest, arrival = prices[supplier + 1 + bidder], bidders.work[bidder], np.inf, start
    for step in range(start, bidders.opens - 1, -1):
        price = work * market.making_price[step] + bidders.holding[bidder] * (start - step)
        if price >= cheapest:
            break
        if price + bid[step] < cheapest:
            cheapest, arrival = price + bid[step], step
    market.excess[supplier + 1 + bidder, arrival] += 1.0
    market.excess[supplier, market.making_time[arrival]] += work
