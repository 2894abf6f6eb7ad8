"""Runs the annealing loop on a search's clock and offers what it finds."""

import math

import numpy as np

from shopwright.engine.annealing import cooled
from shopwright.engine.arrays import Ints
from shopwright.engine.kernels import random_state
from shopwright.engine.search import Search
from shopwright.planners.sequence.line import NONE, Launches
from shopwright.planners.sequence.search.spacing import new_spacing
from shopwright.planners.sequence.search.stations import new_stations, settle
from shopwright.planners.sequence.search.timing import new_timing
from shopwright.planners.sequence.search.walk import BEST, Walk, anneal

# Temperatures at the start and end of a round, as shares of the typical cost of a wrong step.
_STATION_TEMPERATURES = 1.0, 0.025
_RULE_TEMPERATURES = 0.2, 0.1
_ORDER_TEMPERATURES = 0.5, 0.1


class Annealer:
    def __init__(self, launches: Launches, search: Search) -> None:
        self._launches, self._search = launches, search
        self._random = random_state(search.seed)
        self._stations = new_stations(launches)
        self._hot, self._cold = _temperatures(launches)
        self._offered = math.inf

    def cool(self, sequence: Ints, steps: int, reheat: float = 1.0, share: float = 1.0) -> float:
        """One round of so many steps, whatever the machine. Returns the cost of its best sequence.

        `reheat` is the share of the range of temperatures that the round covers, from the cold end.
        The round is broken off once it has used a `share` of the time left.
        """
        leave = (1 - share) * self._search.remaining
        self._begin(sequence)
        span = reheat * math.log(self._hot / self._cold)
        for count in self._search.slices(steps, first=2_000):
            self._advance(count, self._cold * math.exp(span), -span / steps)
            if self._search.remaining < leave:
                break
        return self._walk.costs[BEST]

    def cool_for(self, sequence: Ints, seconds: float, reheat: float = 1.0) -> None:
        """One round that ends after so many seconds."""
        search = self._search
        if not search.running:
            return
        self._begin(sequence)
        leave = max(search.remaining - seconds, 0.0)
        for count in search.slices(first=2_000):
            share = (search.remaining - leave) / seconds
            if share <= 0:
                break
            self._advance(count, cooled(self._hot, self._cold, 1 - reheat * share), 0.0)

    def _begin(self, sequence: Ints) -> None:
        launches, stations, units = self._launches, self._stations, len(sequence)
        self._spacing, self._timing = new_spacing(launches, sequence), new_timing(launches, sequence)
        closing, spacing = settle(stations, sequence, 0, units), self._spacing.cost @ self._spacing.excess
        utility = stations.overflow_cost * stations.utility.sum()
        cost = launches.constant + utility + closing + spacing + self._timing.owed.sum()
        free = launches.lots.fixed == NONE
        places = np.flatnonzero(free)
        self._walk = Walk(
            sequence.copy(),
            sequence.copy(),
            sequence.copy(),
            np.array([cost, cost, closing, spacing]),
            np.concatenate([[0], np.cumsum(~free)]),
            int(places[0]),
            int(places[-1]) + 1,
            self._random,
        )
        self._step = 0

    def _advance(self, count: int, temperature: float, cooling: float) -> None:
        steps = self._step, self._step + count
        anneal(self._walk, self._stations, self._spacing, self._timing, steps, temperature, cooling)
        self._step += count
        cost = self._walk.costs[BEST]
        if cost < self._offered and self._search.improves(cost):
            self._offered = cost
            self._search.offer(self._launches.to_plan(self._walk.best))


def _temperatures(launches: Launches) -> tuple[float, float]:
    """Hot enough for the line's dearest kind of cost, and cold enough for its cheapest."""
    line, orders = launches.line, launches.orders
    ranges = [np.multiply(cost, _RULE_TEMPERATURES) for cost in line.rule_cost]
    if spread := _seam_spread(launches):
        ranges.append(np.multiply(spread, _STATION_TEMPERATURES))
    rates = np.concatenate([orders.early_cost, orders.late_cost])
    if rates.any():
        rate = np.median(rates[rates > 0])
        # Orders only set the first temperature where nothing else does: they are few among the seams.
        ranges.append(
            np.multiply(rate, _ORDER_TEMPERATURES)
            if not ranges
            else np.array([0, rate * _ORDER_TEMPERATURES[1]])
        )
    hot, cold = np.array(ranges or [(1.0, 1.0)]).T
    return float(hot.max()), float(max(cold.min(), 1e-4 * hot.max()))


def _seam_spread(launches: Launches) -> float:
    """How much the cost of a unit varies with the units before it, in a random sequence."""
    line = launches.line
    random = np.random.default_rng(0)
    counts = launches.free_by_model
    models = random.choice(len(counts), (6, 2, 200), p=counts / counts.sum())
    offset = np.zeros((2, 200, len(line.slack)))
    for earlier in models[1:]:
        offset = np.clip(offset + line.extra[earlier], 0, line.slack)
    utility = np.maximum(offset + line.extra[models[0, 0]] - line.slack, 0).sum(2)
    spread = np.std(utility[0] - utility[1]) / math.sqrt(2) or 0.1 * np.abs(line.extra).max(initial=0)
    return float(line.overflow_cost * spread)
