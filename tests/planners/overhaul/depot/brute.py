"""The best plan of a `random_depot`, by trying all. It walks the days and counts single units.

It shares nothing with the product, not even the reading of the tables.
"""

import math
from datetime import date, timedelta
from fractions import Fraction
from functools import cache
from itertools import combinations, product

_WEEKDAYS = {"long": {5, 6, 0, 1, 2, 3}, "short": {0, 1, 2, 3, 4}}


def optimum(data, locks=None, until=0):
    """None if there is no plan. `locks` has `starts` by task, `lots`, and `repairs` by task and part."""
    best = _Depot(data, locks or {}, until).least_cost()
    return None if best == math.inf else best


def _exact(number):
    return Fraction(number).limit_denominator(100)


class _Depot:
    def __init__(self, data, locks, until):
        self.data, self.settings, self.locks, self.until = data, data["settings"], locks, until
        self.horizon, self.parts = self.settings["horizon"], {row["part"]: row for row in data["parts"]}
        self.shops = {row["shop"]: row for row in data["shops"]}
        self.products = {row["product"]: dict(row) for row in data["products"]}
        tasks, done, self.running = {row["task"]: row for row in data["tasks"]}, set(), {}
        for row in data["progress"]:
            self.products[row["product"]]["release"] = 0
            reached = list(tasks[row["task"]]["after"]) if row["remaining"] else [row["task"]]
            self.running |= {row["task"]: row["remaining"]} if row["remaining"] else {}
            while reached:
                done.add(name := reached.pop())
                reached += tasks[name]["after"]
        self.tasks = [row for name, row in tasks.items() if name not in done]
        self.needs = [row for row in data["needs"] if row["task"] not in done | set(self.running)]
        self.is_common = {
            part: len({tasks[row["task"]]["shop"] for row in data["needs"] if row["part"] == part}) > 1
            for part in self.parts
        }

    def least_cost(self):
        schedules = {}
        for flags in product(*map(self._choices, self.needs)):
            repaired = [row for row, flag in zip(self.needs, flags, strict=True) if flag]
            replaced = [row for row in self.needs if row not in repaired]
            repairs = sum(row["quantity"] * self.parts[row["part"]]["repair_cost"] for row in repaired)
            for days in self._schedules([self._ways(task, repaired) for task in self.tasks], {}):
                draws = sorted(
                    (days[row["task"]][0], days[row["task"]][3], row["part"], row["quantity"])
                    for row in replaced
                )
                cost = repairs + self._time_cost(days)
                schedules[tuple(draws)] = min(cost, schedules.get(tuple(draws), cost))
        best = math.inf
        for draws, cost in sorted(schedules.items(), key=lambda each: each[1]):
            best = min(best, cost + self._supply_cost(draws)) if cost < best else best
        return best

    def _choices(self, need):
        policy, kept = self.settings["repair"], self.locks.get("repairs", {})
        if policy == "best":
            return (
                [kept[need["task"], need["part"]]] if (need["task"], need["part"]) in kept else [False, True]
            )
        return [policy in ("all", "common" if self.is_common[need["part"]] else "specific")]

    def _is_on(self, calendar, day):
        today = date.fromisoformat(self.settings["start_date"]) + timedelta(days=day)
        return (
            calendar is None
            or any(
                row["calendar"] == calendar and row["start"] <= day < row["end"]
                for row in self.data["overtime"]
            )
            or (today.weekday() in _WEEKDAYS[calendar] and {"date": str(today)} not in self.data["holidays"])
        )

    def _ways(self, task, repaired):
        """Each as its start, its end, the days worked, and the end of its setup."""
        name, own, setup = task["task"], self.products[task["product"]], task.get("setup", 0)
        times = (
            row["quantity"] * _exact(part.get("repair_time", 1 / _exact(part["production_rate"]) / 2))
            for row in repaired
            for part in [self.parts[row["part"]]]
            if row["task"] == name
        )
        length = self.running.get(name) or setup + task["duration"] + math.ceil(sum(times))
        calendars = [
            self.shops[task["shop"]].get("calendar"),
            task.get("crew") and self.data["crews"][0].get("calendar"),
        ]
        pins = [
            row["start"]
            for row in self.data["fixed_starts"]
            if row["task"] == name and name not in self.running
        ]
        kept = self.locks.get("starts", {}).get(name)
        last, ways = min(self.horizon, own.get("deadline", math.inf)), []
        for start in range(own.get("release", 0), last + 1):
            if any(start != pin for pin in pins) or (start < self.until if kept is None else start != kept):
                continue
            days = [day for day in range(start, last) if all(self._is_on(one, day) for one in calendars)][
                :length
            ]
            if not length:
                ways.append((start, start, [], start))
            elif (
                len(days) == length
                and days[0] == start
                and (task.get("can_pause", True) or days[-1] < start + length)
            ):
                stops = (
                    row for row in self.data["downtime"] if row.get("shop", task["shop"]) == task["shop"]
                )
                if not any(row["start"] <= days[-1] and row["end"] > start for row in stops):
                    ways.append(
                        (start, days[-1] + 1, days, days[setup - 1] + 1 if 0 < setup <= length else start)
                    )
        return ways

    def _schedules(self, ways, days):
        if len(days) == len(self.tasks):
            yield days
            return
        task = self.tasks[len(days)]
        for way in ways[len(days)]:
            more = days | {task["task"]: way}
            if all(days[other][1] <= way[0] for other in task["after"] if other in days) and self._has_room(
                task, more
            ):
                yield from self._schedules(ways, more)

    def _has_room(self, task, days):
        placed = [(row, days[row["task"]]) for row in self.tasks[: len(days)]]
        for day in range(days[task["task"]][1]):
            inside = [
                row for row, way in placed if (row["task"] in self.running or way[0] <= day) and day < way[1]
            ]
            if sum(row["shop"] == task["shop"] for row in inside) > self.shops[task["shop"]]["bays"]:
                return False
            if (
                sum(row.get("people", 0) for row, way in placed if day in way[2])
                > self.data["crews"][0]["people"]
            ):
                return False
        return True

    def _time_cost(self, days):
        cost = 0
        for name, row in self.products.items():
            if ends := [days[task["task"]][1] for task in self.tasks if task["product"] == name]:
                cost += row["weight"] * max(ends) + row["tardiness_cost"] * max(
                    0, max(ends) - row.get("due", math.inf)
                )
        return cost

    def _supply_cost(self, draws):
        ways = [
            self._ways_to_buy(part, tuple((*each[:2], each[3]) for each in draws if each[2] == part))
            for part in self.parts
        ]
        if self.data["deliveries"] or not self.settings["supplier_limited"]:
            return sum(own[0][0] if own else math.inf for own in ways)
        best = math.inf
        for together in product(*ways):
            if (cost := sum(cost for cost, _ in together)) < best and self._can_be_made(
                sorted(lot for _, lots in together for lot in lots)
            ):
                best = cost
        return best

    def _can_be_made(self, lots):
        work = 0
        for time, part, quantity in lots:
            work += quantity / _exact(self.parts[part]["production_rate"])
            if work > time + self.settings["supplier_head_start"]:
                return False
        return len({lot[0] for lot in lots}) == len(lots)

    @cache  # noqa: B019
    def _ways_to_buy(self, part, draws):
        """With their costs, the cheapest first."""
        row, agreed = self.parts[part], [lot for lot in self.data["deliveries"] if lot["part"] == part]
        given = [0] * row.get("initial_stock", 0)
        given += [
            lot["time"]
            for lot in (*agreed, *self.data["open_orders"])
            if lot["part"] == part
            for _ in range(lot["quantity"])
        ]
        units = [(start, until) for start, until, quantity in draws for _ in range(quantity)]
        ways = []
        for lots in [[]] if self.data["deliveries"] else self._lots(part, draws, len(units)):
            bought = sorted(time for time, _, quantity in lots for _ in range(quantity))
            waits = (_waiting(given + bought[:count], units) for count in range(len(bought) + 1))
            if (waited := next((each for each in waits if each is not None), None)) is not None:
                ways.append((row["order_cost"] * len(lots + agreed) + row["holding_cost"] * waited, lots))
        return sorted(ways)

    def _lots(self, part, draws, demand):
        row, kept = self.parts[part], [lot for lot in self.locks.get("lots", []) if lot[1] == part]
        least, real = row.get("min_order", 1), [lot for lot in kept if lot[2]]
        most = max(0, demand - row.get("initial_stock", 0)) + least - 1 - sum(lot[2] for lot in kept)
        # One lot a day: others' lots can push a lot back from a start by no more days than there are of them.
        reach = (len(self.needs) - 1) * self.settings["supplier_limited"] + len(self.locks.get("lots", []))
        times = {start - back for start, _, _ in draws for back in range(reach + 1)} - {
            lot[0] for lot in kept
        }
        times = sorted(time for time in times if time >= max(self.until, row.get("lead_time", 0)))
        if any(time < row.get("lead_time", 0) or quantity < least for time, _, quantity in real):
            return
        for count in range(len(draws) + 1):
            sizes = [each for each in product(range(least, most + 1), repeat=count) if sum(each) <= most]
            for when, quantities in product(combinations(times, count), sizes):
                yield real + [(time, part, quantity) for time, quantity in zip(when, quantities, strict=True)]


def _waiting(arrivals, units):
    """Each unit takes the newest that is there. None if one finds nothing."""
    arrivals, waited = sorted(arrivals), 0
    for start, until in units:
        if not (there := [time for time in arrivals if time <= start]):
            return None
        arrivals.remove(there[-1])
        waited += until - there[-1]
    return waited
