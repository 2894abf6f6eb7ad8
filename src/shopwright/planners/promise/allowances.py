"""What a set of deliveries leaves of the problem's own `limits`."""

import math
from collections import defaultdict
from typing import NamedTuple

from shopwright.engine.tolerance import ample, lean, room
from shopwright.limits.limit import Key, Limit
from shopwright.planners.promise.deliveries import Deliveries
from shopwright.planners.promise.problem import OrderBook
from shopwright.planners.promise.schema import ON_LINE, SOURCES
from shopwright.tables.conditions import all_hold
from shopwright.tables.schema import Row
from shopwright.tables.wording import show_number


class Sum(NamedTuple):
    limit: int
    key: Key


Draws = dict[Sum, float]  # what one unit adds to each sum


class Allowances:
    def __init__(self, book: OrderBook, deliveries: Deliveries) -> None:
        self._book, self.limits = book, book.limits
        self.used: dict[Sum, float] = defaultdict(float)
        for *way, units in deliveries.entries() if self.limits else ():
            self.enter(self.draws(*way), units)

    def draws(self, line: int, late: int, source: int, early: int) -> Draws:
        if not self.limits:
            return {}
        book, period = self._book, int(self._book.due[line]) + late + 1
        order, model = book.orders.names[book.lines.order[line]], book.plant.models[book.lines.model[line]]
        return self.draws_of(
            {
                "order": order,
                "model": model,
                "source": SOURCES[source],
                "period": period,
                "made": period - early,
            }
        )

    def draws_of(self, production: Row) -> Draws:
        rows = {"production": production}
        if self._book.chained and production["source"] in ON_LINE:
            rows["sequence"] = production | {"period": production["made"]}
        return {
            Sum(index, tuple(row[name] for name in limit.per)): weight
            for index, limit in enumerate(self.limits)
            if (row := rows.get(limit.table))
            and all_hold(limit.where, row)
            and (weight := limit.times.of(row))
        }

    def enter(self, draws: Draws, units: int) -> float:
        """Returns what this adds to the cost of going beyond limits."""
        cost = 0.0
        for each, weight in draws.items():
            limit, before = self.limits[each.limit], self.used[each]
            self.used[each] += lean(weight) * units
            cost += (limit.cost or 0) * (_beyond(limit, self.used[each]) - _beyond(limit, before))
        return cost

    def fitting(self, draws: Draws, wanted: int, gain: float) -> int:
        """How many of the wanted units keep every cap, but for those that their `gain` can pay to pass."""
        pays = gain > sum((self.limits[each.limit].cost or 0) * weight for each, weight in draws.items())
        for each, weight in draws.items():
            limit = self.limits[each.limit]
            if limit.at_most is not None and (limit.cost is None or not pays):
                wanted = min(
                    wanted, math.floor((room(limit.at_most, limit.unit) - self.used[each]) / lean(weight))
                )
        return max(wanted, 0)

    def obstacle(self, changes: list[tuple[Draws, int]], gain: float) -> str:
        """The limit that forbids these changes to the plan, or charges all that they would gain."""
        added: Draws = defaultdict(float)
        for draws, units in changes:
            for each, weight in draws.items():
                added[each] += lean(weight) * units
        costs = {}
        for each, amount in added.items():
            limit, before = self.limits[each.limit], self.used[each]
            name = f"the limit {limit.name}{f' for {limit.about(each.key)}' * bool(limit.per)}"
            if limit.cost is not None:
                costs[name] = limit.cost * (_beyond(limit, before + amount) - _beyond(limit, before))
            elif _beyond(limit, before + amount) > room(0, limit.unit):
                side, bound = ("above", limit.at_most) if amount > 0 else ("below", limit.at_least)
                total = show_number(before + amount)
                return f"{name} would come to {total}, {side} its {show_number(bound or 0)}"
        if costs and (cost := sum(costs.values())) >= gain:
            return f"going beyond {max(costs, key=costs.__getitem__)} would cost {show_number(cost)}"
        return ""


def _beyond(limit: Limit, amount: float) -> float:
    over = 0.0 if limit.at_most is None else amount - ample(limit.at_most)
    return max(0.0, over, lean(limit.at_least or 0) - amount)
