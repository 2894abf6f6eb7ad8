"""The best plan by dynamic programming over all states, straight from the rows of a problem with modes.

A state holds stocks, what is on its way, what is owed, the period's loads and each limit's sums so far.
"""

import contextlib
import itertools
import math
from collections import defaultdict
from fractions import Fraction

from shopwright.engine.tolerance import ample, fits, lean

MOST_BOUGHT = 3  # held at once, unless a lock asks for more
_PARTS = 60  # of a unit, in which stock is counted


class TooLargeError(Exception):
    pass


def small(make, seed):
    """The first problem from this seed on that brute force solves quickly, with its cost."""
    for attempt in itertools.count(1000 * seed):
        with contextlib.suppress(TooLargeError):
            return (data := make(attempt)), best_plan(data, most_states=500)[0]


def best_plan(data, fixed=lambda table, name, period: None, most_states=math.inf):
    """Its cost, which is infinite if there is none, and its tables. The items must stand parents first.

    `fixed` gives the quantity to which a row is locked.
    """
    search = _Search(data, fixed, most_states)
    for period in search.periods:
        for item in data["items"]:
            search.step(search.arrive, item, period)
            search.step(search.buy, item, period)
            for mode in data["modes"]:
                if mode["input"] == item["item"]:
                    search.step(search.run, mode, period)
            search.step(search.deliver, item, period)
            search.step(search.close, item, period)
        search.step(search.settle, period)
    cost, rows = min(search.states.values(), key=lambda found: found[0], default=(math.inf, ()))
    plan = {table: [] for table in ("runs", "purchases", "disposals", "backlog", "lost")}
    for table, name, period, quantity in rows:
        plan[table].append(
            {"mode" if table == "runs" else "item": name, "period": period, "quantity": quantity}
        )
    return cost, plan


def _quantity(rows, name, period):
    return sum(row["quantity"] for row in rows if (row["item"], row["period"]) == (name, period))


class _Search:
    """Each step gives its choices as (changes of the state, cost, rows of the plan)."""

    def __init__(self, data, fixed, most_states):
        self.most_states = most_states
        self.data, self.fixed, self.states = data, fixed, {frozenset(): (0.0, ())}
        self.periods = [row["period"] for row in data["periods"]]
        self.limits = data.get("limits", [])

    def step(self, choices, *arguments):
        best = {}
        for state, (cost, rows) in self.states.items():
            for changes, price, new in choices(defaultdict(int, state), *arguments):
                if any(self.fixed(*row[:3]) not in (None, row[3]) for row in new):
                    continue
                after = dict(state)
                for key, change in [*changes.items(), *self.counted(new)]:
                    after[key] = after.get(key, 0) + change
                key = frozenset(entry for entry in after.items() if entry[1])
                if key not in best or cost + price < best[key][0]:
                    best[key] = cost + price, rows + tuple(row for row in new if row[3] and row[0] != "stock")
            if len(best) > self.most_states:
                raise TooLargeError
        self.states = best

    def counted(self, rows):
        """A limit here names one item or mode or all, and holds for each period or for the whole plan."""
        for table, name, _, quantity in rows:
            for number, limit in enumerate(self.limits):
                if limit["table"] == table and (limit.get("where") or name).split("=")[-1] == name:
                    yield ("limit", number), quantity

    def arrive(self, state, item, period):
        name, on_way = item["item"], ("on way", item["item"], period)
        units = _quantity(self.data.get("returns", []), name, period) + (item["initial_stock"] or 0) * (
            period == 1
        )
        yield {name: _PARTS * units + state[on_way], on_way: -state[on_way]}, 0, ()

    def buy(self, state, item, period):
        name = item["item"]
        most = item["purchase_limit"] or max(
            MOST_BOUGHT - state[name] // _PARTS, self.fixed("purchases", name, period) or 0, 0
        )
        can_buy = item["purchase_cost"] is not None and period > item.get("lead_time", 0)
        for count in range(1 + most * can_buy):
            yield (
                {name: _PARTS * count},
                count * (item["purchase_cost"] or 0),
                [("purchases", name, period, count)],
            )

    def run(self, state, mode, period):
        load, arrival = ("load", mode.get("centre")), period + mode.get("lead_time", 0)
        regular, overtime, _ = self.capacity(mode.get("centre"), period)
        gives = [
            (("on way", row["item"], arrival), row["quantity"] * round(_PARTS * row.get("good_share", 1)))
            for row in self.data["yields"]
            if row["mode"] == mode["mode"] and arrival in self.periods
        ]
        for count in range(state[mode["input"]] // _PARTS + 1):
            time = (count * lean(mode["time"]) + lean(mode["setup_time"] or 0)) * (
                count > 0 and regular < math.inf
            )
            if fits(state[load] + time, regular + overtime):
                changes = {mode["input"]: -_PARTS * count, load: time} | {
                    key: count * units for key, units in gives
                }
                yield (
                    changes,
                    count * mode["cost"] + mode["setup_cost"] * (count > 0),
                    [("runs", mode["mode"], period, count)],
                )

    def capacity(self, centre, period):
        rows = [row for row in self.data["centres" if centre else "periods"] if row.get("centre") == centre]
        row = next((row for row in rows if row.get("period") == period), rows[0])
        regular = math.inf if row["capacity"] is None else ample(row["capacity"])
        return regular, ample(row.get("overtime", 0)), row.get("overtime_cost", 0)

    def deliver(self, state, item, period):
        name, late, gone = item["item"], item.get("backorder_cost"), item.get("lost_sale_cost")
        demand, before = _quantity(self.data["demand"], name, period), state["owed", name]
        for lost in range(1 + demand * (gone is not None)):
            due = before + demand - lost
            for owed in range(1 + due * (late is not None and period != self.periods[-1])):
                if _PARTS * (due - owed) <= state[name]:
                    changes = {name: -_PARTS * (due - owed), ("owed", name): owed - before}
                    rows = [("lost", name, period, lost), ("backlog", name, period, owed)]
                    yield changes, lost * (gone or 0) + owed * (late or 0), rows

    def close(self, state, item, period):
        name = item["item"]
        for scrapped in range(1 + state[name] // _PARTS * (item["disposal_cost"] is not None)):
            kept = (
                Fraction(state[name], _PARTS) - scrapped
                if state[name] % _PARTS
                else state[name] // _PARTS - scrapped
            )
            price = scrapped * (item["disposal_cost"] or 0) + float(kept) * item["holding_cost"]
            yield (
                {name: -state[name] if period == self.periods[-1] else -_PARTS * scrapped},
                price,
                [("disposals", name, period, scrapped), ("stock", name, period, kept)],
            )

    def settle(self, state, period):
        """Pays for overtime and for limits whose sums are complete."""
        changes, price = {}, 0
        for centre in {mode.get("centre") for mode in self.data["modes"]}:
            regular, overtime, cost = self.capacity(centre, period)
            changes["load", centre] = -state["load", centre]
            price += cost * max(0, state["load", centre] - regular) * (overtime > 0)
        for number, limit in enumerate(self.limits):
            if limit.get("per") or period == self.periods[-1]:
                used = state["limit", number]
                beyond = max(0, limit.get("at_least", 0) - used, used - limit.get("at_most", math.inf))
                if beyond and "cost" not in limit:
                    return
                changes["limit", number], price = -used, price + float(beyond) * limit.get("cost", 0)
        yield changes, price, ()
