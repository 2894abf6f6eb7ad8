"""The optimum by dynamic programming over all stocks, straight from the rows of a problem with modes."""

import math

MOST_BOUGHT = 4  # held at once, of an item with no limit: all the demand of `tiny`


def optimum(data):
    """Infinite if no plan exists. The items must stand parents first."""
    names = [item["item"] for item in data["items"]]
    states = {tuple(item["initial_stock"] or 0 for item in data["items"]): 0.0}
    for period in data["periods"]:
        room = math.inf if period["capacity"] is None else period["capacity"]
        working = {(stock, room): cost for stock, cost in states.items()}
        for place, item in enumerate(data["items"]):
            working = _cheapest(_buy(working, place, item))
            for mode in data["modes"]:
                if mode["input"] == item["item"]:
                    gives = {
                        row["item"]: row["quantity"] for row in data["yields"] if row["mode"] == mode["mode"]
                    }
                    working = _cheapest(_run(working, place, mode, [gives.get(name, 0) for name in names]))
            due = [
                row
                for row in data["demand"]
                if (row["item"], row["period"]) == (item["item"], period["period"])
            ]
            working = _cheapest(_close(working, place, item, sum(row["quantity"] for row in due)))
        states = _cheapest((stock, cost) for (stock, _), cost in working.items())
    return min(states.values(), default=math.inf)


def _cheapest(outcomes):
    best = {}
    for state, cost in outcomes:
        if cost < best.get(state, math.inf):
            best[state] = cost
    return best


def _with(stock, place, change):
    return (*stock[:place], stock[place] + change, *stock[place + 1 :])


def _buy(states, place, item):
    most = 0 if item["purchase_cost"] is None else item["purchase_limit"] or MOST_BOUGHT
    for (stock, room), cost in states.items():
        for count in range(most + 1):
            if item["purchase_limit"] or not count or stock[place] + count <= MOST_BOUGHT:
                yield (_with(stock, place, count), room), cost + count * (item["purchase_cost"] or 0)


def _run(states, place, mode, gives):
    for (stock, room), cost in states.items():
        yield (stock, room), cost
        for count in range(1, stock[place] + 1):
            if (left := room - count * mode["time"] - (mode["setup_time"] or 0)) >= 0:
                after = tuple(held + count * more for held, more in zip(stock, gives, strict=True))
                yield (_with(after, place, -count), left), cost + count * mode["cost"] + mode["setup_cost"]


def _close(states, place, item, due):
    """Delivers, scraps, and pays for what is kept."""
    for (stock, room), cost in states.items():
        spare = stock[place] - due
        for scrapped in range(spare + 1 if item["disposal_cost"] is not None else min(1, spare + 1)):
            price = scrapped * (item["disposal_cost"] or 0) + (spare - scrapped) * item["holding_cost"]
            yield (_with(stock, place, -due - scrapped), room), cost + price
