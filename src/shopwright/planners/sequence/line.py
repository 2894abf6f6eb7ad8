"""The problem as the solvers see it: arrays, with positions from 0 and a cost that only grows with offsets.

An operator's working and waiting add up to the time until the last unit is finished. So idle time is
utility work, plus the last finish, plus a constant, and a smaller offset is never worse.
"""

import math
from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.locks import Locks
from shopwright.planners.sequence.problem import Sequence, Unit
from shopwright.tables.schema import Plan, Row

NONE = -1


class Line(NamedTuple):
    """Stations and spacing rules."""

    extra: Floats  # by model and station: the time beyond a cycle, of the work that fits the station
    slack: Floats  # the largest offset each station allows
    overflow_cost: float  # of time past the slack: the utility work, and the idle time it brings later
    finish_cost: float  # of the last unit's finish
    return_cost: float  # of the offset left at the end
    fitted: Ints  # by model and rule
    at_most: Ints
    window: Ints
    rule_cost: Floats

    def part(self, stations: list[int], rules: list[int]) -> "Line":
        return self._replace(
            extra=self.extra.take(stations, 1),
            slack=self.slack[stations],
            fitted=self.fitted.take(rules, 1),
            at_most=self.at_most[rules],
            window=self.window[rules],
            rule_cost=self.rule_cost[rules],
        )


class Lots(NamedTuple):
    """Units that cost the same wherever they swap places: one model, for one timed order or for none."""

    model: Ints
    order: Ints  # or NONE
    free: Ints  # the units that no lock places
    fixed: Ints  # by position: the lot locked there, or NONE


class Orders(NamedTuple):
    """The orders whose timing has a cost, with times as positions of the last unit."""

    earliest: Floats
    latest: Floats
    early_cost: Floats
    late_cost: Floats
    soonest: Ints  # the first position at which it can end
    last_fixed: Ints  # the position of its last locked unit, or NONE


@dataclass(frozen=True)
class Launches:
    """One solve's arrays, and the way between them and plans."""

    line: Line
    lots: Lots
    orders: Orders
    constant: float  # the cost that no sequence changes
    grain: float  # every cost is a whole number of these; 0 if unknown
    lot_of: dict[Unit, int]
    queues: list[list[Unit]]  # each lot's free units
    locked: dict[int, Unit]

    @property
    def units(self) -> int:
        return len(self.lots.fixed)

    @property
    def free_by_model(self) -> Floats:
        return np.bincount(self.lots.model, self.lots.free, len(self.line.extra)).astype(float)

    @property
    def order_sizes(self) -> Floats:
        """Free units by order."""
        return np.bincount(self.lots.order + 1, self.lots.free, len(self.orders.latest) + 1)[1:].astype(float)

    @property
    def deadlines(self) -> Ints:
        """The orders that can be late at a cost."""
        return np.flatnonzero((self.orders.late_cost > 0) & (self.orders.latest < self.units - 1))

    def to_plan(self, sequence: Ints) -> Plan:
        queues = [iter(queue) for queue in self.queues]
        units = (self.locked.get(place) or next(queues[lot]) for place, lot in enumerate(sequence.tolist()))
        rows = [
            {"position": at, "model": model, "order": order} for at, (model, order) in enumerate(units, 1)
        ]
        return {"sequence": rows}

    def from_plan(self, plan: Plan) -> Ints:
        rows = sorted(plan["sequence"], key=lambda row: row["position"])
        return np.array([self.lot_of[row["model"], row.get("order")] for row in rows], np.int64)

    def rounded_up(self, bound: float) -> float:
        """The least cost that a plan can have at or above a computed bound."""
        if not self.grain or not math.isfinite(bound):
            return bound
        noise = 1e-9 * (abs(bound) + abs(self.constant)) / self.grain + 1e-4
        return max(bound, self.grain * math.ceil(bound / self.grain - noise))


def lock_conflicts(problem: Sequence, locks: Locks) -> list[str]:
    """Why the locks cannot all hold. Without locks, every problem has a plan."""
    kept = {(row["position"], row["model"], row.get("order")) for row in locks["sequence"]}
    places, units = Counter(row[0] for row in kept), Counter(row[1:] for row in kept)
    total = problem.units
    found = [f"Position {at} is locked twice." for at, count in places.items() if count > 1]
    found += [f"Position {at} is locked, outside 1 to {total}." for at in places if not 1 <= at <= total]
    found += [
        f"Locks place {count} of {model}{f' for order {order}' if order else ''}, and the demand is {demand}."
        for (model, order), count in units.items()
        if count > (demand := problem.demand.get((model, order), 0))
    ]
    frozen = (at for at in range(1, total + 1) if locks.frozen(at))
    return found + [f"Position {at} is frozen and has no unit." for at in frozen if at not in places]


def prepare(problem: Sequence, locks: Locks) -> Launches:
    """The arrays of a problem whose locks do not conflict."""
    windows = _timed_orders(problem)
    order_of: dict[str | None, int] = {row["order"]: index for index, row in enumerate(windows)}
    numbers: dict[tuple[int, int], int] = {}
    lot_of = {
        (model, order): numbers.setdefault((problem.models[model], order_of.get(order, NONE)), len(numbers))
        for model, order in problem.demand
    }
    locked = {row["position"] - 1: (row["model"], row.get("order")) for row in locks["sequence"]}
    queues: list[list[Unit]] = [[] for _ in numbers]
    for unit, count in (Counter(problem.demand) - Counter(locked.values())).items():
        queues[lot_of[unit]] += [unit] * count
    fixed = np.full(problem.units, NONE, np.int64)
    fixed[list(locked)] = [lot_of[unit] for unit in locked.values()]
    model, order = np.array(list(numbers), np.int64).reshape(-1, 2).T.copy()
    lots = Lots(model, order, np.array([len(queue) for queue in queues], np.int64), fixed)
    orders, constant = _orders(problem, windows, lots), _constant(problem)
    return Launches(_line(problem), lots, orders, constant, _grain(problem, windows), lot_of, queues, locked)


def order_costs(orders: Orders, ends: Floats | Ints) -> Floats:
    """What the orders cost when they end at these positions; the last axis is by order."""
    early, late = np.maximum(orders.earliest - ends, 0), np.maximum(ends - orders.latest, 0)
    return orders.early_cost * early + orders.late_cost * late


def _line(problem: Sequence) -> Line:
    settings, rules = problem.tables.settings, problem.tables["rules"]
    binding = [
        index
        for index, rule in enumerate(rules)
        if rule["cost"]
        and rule["at_most"] < rule["window"] <= problem.units
        and problem.fitted[:, index].any()
    ]
    return Line(
        np.minimum(problem.times, problem.stay) - problem.cycle,
        np.maximum(problem.stay - problem.cycle, 0),
        float(settings["utility_cost"] + settings["idle_cost"]),
        float(settings["idle_cost"]),
        float(settings["utility_cost"] * settings["return_to_start"]),
        problem.fitted.take(binding, 1).astype(np.int64),
        np.array([rules[index]["at_most"] for index in binding], np.int64),
        np.array([rules[index]["window"] for index in binding], np.int64),
        np.array([rules[index]["cost"] for index in binding], float),
    )


def _constant(problem: Sequence) -> float:
    settings, fitting = problem.tables.settings, np.minimum(problem.times, problem.stay)
    helped = settings["utility_cost"] * (problem.times - fitting)
    return float(problem.counts @ (helped + settings["idle_cost"] * (problem.cycle - fitting)).sum(1))


def _timed_orders(problem: Sequence) -> list[Row]:
    demanded, first = {order for _, order in problem.demand}, problem.stay.sum()
    last = first + (problem.units - 1) * problem.cycle
    return [
        row
        for row in problem.tables["orders"]
        if row["order"] in demanded
        and (
            (row["earliness_cost"] and row["earliest"] > first)
            or (row["tardiness_cost"] and row["latest"] is not None and row["latest"] < last)
        )
    ]


def _orders(problem: Sequence, windows: list[Row], lots: Lots) -> Orders:
    def column(name: str) -> Floats:
        return np.array([math.inf if row[name] is None else row[name] for row in windows], float)

    last_fixed = np.full(len(windows) + 1, NONE, np.int64)  # a spare cell takes the lots of no order
    places = np.flatnonzero(lots.fixed != NONE)
    np.maximum.at(last_fixed, lots.order[lots.fixed[places]], places)
    sizes = np.bincount(lots.order + 1, lots.free, len(windows) + 1)[1:].astype(np.int64)
    soonest = np.concatenate([[NONE], np.flatnonzero(lots.fixed == NONE)])[sizes]
    transit, cycle = problem.stay.sum(), problem.cycle
    return Orders(
        (column("earliest") - transit) / cycle,
        (column("latest") - transit) / cycle,
        column("earliness_cost") * cycle,
        column("tardiness_cost") * cycle,
        np.maximum(soonest, last_fixed[:-1]),
        last_fixed[:-1],
    )


def _grain(problem: Sequence, windows: list[Row]) -> float:
    settings = problem.tables.settings
    step = _divisor([problem.cycle, *problem.stay, *np.unique(problem.times)])
    moments = [row[name] or 0 for row in windows for name in ("earliest", "latest")]
    order_step = _divisor([problem.cycle, problem.stay.sum(), *moments])
    if not step or not order_step:
        return 0.0
    costs = [step * settings[name] for name in ("utility_cost", "idle_cost") if problem.stations]
    costs += [order_step * row[name] for row in windows for name in ("earliness_cost", "tardiness_cost")]
    return _divisor(costs + [rule["cost"] for rule in problem.tables["rules"]])


def _divisor(values: list[float]) -> float:
    """The greatest common divisor of numbers with at most four decimals, and otherwise 0."""
    scaled = np.array(values, float) * 10_000
    whole = scaled.round()
    if not len(values) or scaled.max() > 1e13 or (np.abs(scaled - whole) > 1e-14 * scaled).any():
        return 0.0
    return int(np.gcd.reduce(whole.astype(np.int64))) / 10_000
