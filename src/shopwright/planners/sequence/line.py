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
from shopwright.planners.sequence.grain import grain_of
from shopwright.planners.sequence.problem import Sequence, Unit
from shopwright.tables.schema import Plan, Row

NONE = -1
NO_LIMIT = 10**9  # on a run


class Paint(NamedTuple):
    """It has no colours where they make no difference."""

    colour: Ints  # by model
    longest: Ints  # by colour: the longest run allowed
    change_cost: float
    overrun_cost: float  # what a relaxation charges for each unit beyond the longest run
    last: int  # yesterday's last colour, or NONE
    run: int  # its length, as far as it is allowed


class Line(NamedTuple):
    """Stations, spacing rules and colours."""

    extra: Floats  # by model and station: the time beyond a cycle, of the work that fits the station
    slack: Floats  # the largest offset each station allows
    overflow_cost: float  # of time past the slack: the utility work, and the idle time it brings later
    finish_cost: float  # of the last unit's finish
    return_cost: float  # of the offset left at the end
    fitted: Ints  # by model and rule
    at_most: Ints
    window: Ints
    rule_cost: Floats
    previous: Ints  # like `fitted`, by unit: as many of yesterday's as a window reaches
    open_start: bool  # whether windows count that begin before the first unit
    open_end: bool
    paint: Paint

    def window_starts(self, units: int) -> tuple[Ints, Ints]:
        """By rule: the windows that count start from the first and before the second."""
        return (1 - self.window) * self.open_start, units + (1 - self.window) * (not self.open_end)

    def part(self, stations: list[int], rules: list[int]) -> "Line":
        """Without colours."""
        return self._replace(
            paint=_unpainted(len(self.extra)),
            previous=self.previous.take(rules, 1),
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
    def by_model(self) -> Floats:
        locked = self.lots.model[self.lots.fixed[self.lots.fixed != NONE]]
        return self.free_by_model + np.bincount(locked, minlength=len(self.line.extra))

    @property
    def noise(self) -> float:
        """What rounding can leave of a cost that is 0."""
        line = self.line
        unit = line.overflow_cost * np.abs(line.extra).max(0, initial=0).sum() + line.rule_cost.sum()
        rates = self.orders.early_cost.sum() + self.orders.late_cost.sum() + line.paint.change_cost
        return 1e-14 * (abs(self.constant) + self.units * (unit + rates))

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
        bound = 0.0 if 0 < bound < 100 * self.noise else bound
        if not self.grain or not math.isfinite(bound):
            return bound
        noise = 1e-9 * (abs(bound) + abs(self.constant)) / self.grain + 1e-4
        return max(bound, self.grain * math.ceil(bound / self.grain - noise))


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
    return Launches(
        _line(problem), lots, orders, constant, grain_of(problem, windows), lot_of, queues, locked
    )


def order_costs(orders: Orders, ends: Floats | Ints) -> Floats:
    """What the orders cost when they end at these positions; the last axis is by order."""
    early, late = np.maximum(orders.earliest - ends, 0), np.maximum(ends - orders.latest, 0)
    return orders.early_cost * early + orders.late_cost * late


def _line(problem: Sequence) -> Line:
    settings, rules = problem.tables.settings, problem.tables["rules"]
    longest = math.inf if problem.previous or settings["open_end"] else problem.units
    in_use = problem.fitted.sum(0) + problem.previous_fitted.sum(0)
    binding = [
        index
        for index, rule in enumerate(rules)
        if rule["cost"] and rule["at_most"] < rule["window"] <= longest and in_use[index]
    ]
    reach = max((rules[index]["window"] for index in binding), default=1)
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
        problem.previous_fitted[-reach:].take(binding, 1).astype(np.int64),
        bool(problem.previous),
        bool(settings["open_end"]),
        _paint(problem),
    )


def _paint(problem: Sequence) -> Paint:
    settings, palette = problem.tables.settings, problem.palette
    colour = np.array([palette.index(problem.colours.get(model)) for model in problem.models], np.int64)
    before = [problem.colours.get(model) for model in reversed(problem.previous)]
    last = palette.index(before[0]) if before else NONE
    most = min(settings["max_colour_run"] or NO_LIMIT, NO_LIMIT)
    run = min(most, next((place for place, each in enumerate(before) if each != before[0]), len(before)))
    units = np.bincount(colour, problem.counts, len(palette)) + run * (np.arange(len(palette)) == last)
    longest = np.where((units > most) & [each is not None for each in palette], most, NO_LIMIT)
    cost = float(settings["colour_change_cost"]) * (len(palette) > 1)
    if not cost and (longest == NO_LIMIT).all():
        return _unpainted(len(colour))
    others = settings["utility_cost"] * problem.cycle * bool(problem.stations) + sum(
        rule["cost"] for rule in problem.tables["rules"]
    )
    return Paint(colour, longest.astype(np.int64), cost, 3 * (cost + others), last, run)


def _unpainted(models: int) -> Paint:
    return Paint(np.zeros(models, np.int64), np.zeros(0, np.int64), 0.0, 0.0, NONE, 0)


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
