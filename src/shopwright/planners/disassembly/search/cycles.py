"""One cycle of the search: anneal the setups, make the quantities whole, and polish."""

import math
from collections.abc import Iterator
from itertools import count

from shopwright.engine.search import Search
from shopwright.planners.disassembly.formulation import LotSizing
from shopwright.planners.disassembly.network import Network
from shopwright.planners.disassembly.relaxation import Relaxation
from shopwright.planners.disassembly.search.activities import activities_of
from shopwright.planners.disassembly.search.improve import MOVE_TEMPERATURE, WINDOW_TEMPERATURE, Improver
from shopwright.planners.disassembly.search.side_rows import side_rows_of

_FIRST_SECONDS, _GROWTH = 1.0, 3.0
_CYCLES_FOR_A_PLAN = 2  # after so many without one, the general path takes over
_ANNEALING = 0.5  # its share of a cycle's time


def cycles_of(exact: LotSizing, relaxation: Relaxation, search: Search) -> "Cycles | None":
    activities = activities_of(exact.flows.network, exact.most_runs, relaxation)
    side = side_rows_of(relaxation, activities)
    return side and Cycles(exact.flows.network, Improver(activities, side, relaxation, search.seed), search)


class Cycles:
    def __init__(self, network: Network, improver: Improver, search: Search) -> None:
        self._network, self._improver, self._search = network, improver, search
        self._rounding_seconds = 0.0

    def counted(self, sweeps: int) -> None:
        """A cycle whose result depends on the seed alone."""
        windows = sweeps * self._improver.sweep
        self._cycle(self._by_count(windows), self._by_count(3 * windows))

    def until_the_end(self) -> None:
        """Ever longer cycles, each from the best plan of any worker; the last takes all that is left."""
        search = self._search
        for cycle in count():
            if plan := search.shared_plan():
                search.offer(plan)
                self._improver.start_from(self._network.from_plan(plan))
            if not search.running or (plan is None and cycle >= _CYCLES_FOR_A_PLAN):
                return
            seconds = _FIRST_SECONDS * _GROWTH ** min(cycle, 4)
            left = search.remaining - 2 * self._rounding_seconds
            seconds = left if left < (1 + _GROWTH / 2) * seconds else seconds
            self._cycle(
                self._by_time(_ANNEALING * seconds), self._by_time(max(0.1, (1 - _ANNEALING) * seconds))
            )

    def _cycle(self, annealing: Iterator[float], polishing: Iterator[float]) -> None:
        """Each iterator gives the share of its stage that is left, with which the temperature falls."""
        for left in annealing:
            self._improver.anneal(left * MOVE_TEMPERATURE)
        began = self._search.elapsed
        if self._round():
            self._rounding_seconds = self._search.elapsed - began
            self._offer()
            for left in polishing:
                if self._improver.polish(left * WINDOW_TEMPERATURE):
                    self._offer()

    def _round(self) -> bool:
        improver = self._improver
        for period in range(self._network.periods):
            for _ in range(10 + len(self._network.modes)):
                if not self._search.running:
                    return False
                if not improver.round_some(period):
                    break
        improver.recount()
        return True

    def _offer(self) -> None:
        if (cost := self._improver.cost()) < math.inf and self._search.improves(cost):
            self._search.attempt(self._network.to_plan(self._improver.plan))

    def _by_count(self, windows: int) -> Iterator[float]:
        for window in range(windows):
            if not self._search.running:
                return
            yield 1 - (window + 1) / windows

    def _by_time(self, seconds: float) -> Iterator[float]:
        began, seconds = self._search.elapsed, min(seconds, self._search.remaining)
        while self._search.running and (spent := self._search.elapsed - began) < seconds:
            yield 1 - spent / seconds
