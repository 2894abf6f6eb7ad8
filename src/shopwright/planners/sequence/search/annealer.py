"""Runs the annealing loop on a search's clock and offers what it finds."""

import math

import numpy as np

from shopwright.engine.annealing import cooled
from shopwright.engine.arrays import Ints
from shopwright.engine.kernels import random_state
from shopwright.engine.search import Search
from shopwright.planners.sequence.first import counting_bound
from shopwright.planners.sequence.line import NO_LIMIT, NONE, Launches
from shopwright.planners.sequence.search.colours import colour_cost, new_colours
from shopwright.planners.sequence.search.spacing import new_spacing
from shopwright.planners.sequence.search.stages import Stage, stages_of
from shopwright.planners.sequence.search.stations import new_stations, settle
from shopwright.planners.sequence.search.timing import new_timing
from shopwright.planners.sequence.search.walk import BEST, Walk, anneal


class Annealer:
    """Takes sequences in which no colour runs too long, and keeps them so."""

    def __init__(self, launches: Launches, search: Search) -> None:
        self._launches, self._search = launches, search
        self._random = random_state(search.seed)
        self._stations = new_stations(launches)
        self._stages = stages_of(launches)
        self._offered = math.inf

    def cool(self, sequence: Ints, steps: int, reheat: float = 1.0, share: float = 1.0) -> float:
        """One round of so many steps a stage, whatever the machine. Returns the cost of its best sequence.

        `reheat` is the share of the range of temperatures that the round covers, from the cold end.
        The round is broken off once it has used a `share` of the time left.
        """
        leave = (1 - share) * self._search.remaining
        for stage in self._stages:
            self._begin(stage, sequence)
            span = reheat * math.log(stage.hot / stage.cold)
            for count in self._search.slices(steps, first=2_000):
                self._advance(count, stage.cold * math.exp(span), -span / steps)
                if self._search.remaining < leave or self._is_done():
                    break
            sequence = self._walk.best
        return self._walk.costs[BEST]

    def cool_for(self, sequence: Ints, seconds: float, reheat: float = 1.0) -> None:
        """One round that ends after so many seconds."""
        search = self._search
        leave = max(search.remaining - seconds, 0.0)
        for done, stage in enumerate(self._stages):
            if not search.running or search.remaining <= leave:
                return
            self._begin(stage, sequence)
            length = (search.remaining - leave) / (len(self._stages) - done)
            until = search.remaining - length
            for count in search.slices(first=2_000):
                if (left := (search.remaining - until) / length) <= 0 or self._is_done():
                    break
                self._advance(count, cooled(stage.hot, stage.cold, 1 - reheat * left), 0.0)
            sequence = self._walk.best

    def _begin(self, stage: Stage, sequence: Ints) -> None:
        launches, stations, units = stage.launches, self._stations, len(sequence)
        self._spacing, self._timing = new_spacing(launches, sequence), new_timing(launches, sequence)
        self._colours = new_colours(launches)
        closing, spacing = settle(stations, sequence, 0, units), self._spacing.cost @ self._spacing.excess
        utility = stations.overflow_cost * stations.utility.sum()
        cost = launches.constant + utility + closing + spacing + self._timing.owed.sum()
        cost += colour_cost(self._colours, sequence) if self._colours.change_cost else 0.0
        free = launches.lots.fixed == NONE
        places, today = np.flatnonzero(free), slice(self._spacing.padding, self._spacing.padding + units)
        is_last = stage is self._stages[-1]
        self._walk = Walk(
            self._spacing.sequence[today],
            self._spacing.trial[today],
            sequence.copy(),
            np.array([cost, cost, closing, spacing]),
            np.concatenate([[0], np.cumsum(~free)]),
            int(places[0]),
            int(places[-1]) + 1,
            _seam_reach(launches),
            len(self._stages) > 1 or len(self._colours.longest) > 0,
            -math.inf if is_last else counting_bound(launches) * (1 + 1e-12),
            self._random,
        )
        self._step = 0
        if len(self._stages) > 1:
            self._offered = math.inf  # the costs of two stages do not compare

    def _is_done(self) -> bool:
        return self._walk.costs[BEST] <= self._walk.lower_bound

    def _advance(self, count: int, temperature: float, cooling: float) -> None:
        steps = self._step, self._step + count
        anneal(
            self._walk,
            self._stations,
            self._spacing,
            self._colours,
            self._timing,
            steps,
            temperature,
            cooling,
        )
        self._step += count
        cost = self._walk.costs[BEST]
        if cost < self._offered and self._search.improves(cost):
            self._offered = cost
            self._search.offer(self._launches.to_plan(self._walk.best))


def _seam_reach(launches: Launches) -> int:
    """How many units on either side of a seam it takes to price a move."""
    line = launches.line
    if len(line.slack) or len(launches.orders.soonest):
        return launches.units
    return int(
        max(
            line.window.max(initial=1),
            line.paint.longest.max(where=line.paint.longest < NO_LIMIT, initial=0) + 1,
        )
    )
