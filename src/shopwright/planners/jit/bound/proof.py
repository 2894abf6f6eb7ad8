"""Bounds and proofs. Every objective comes down to finding the least cost within some caps."""

import math

from shopwright.planners.jit.archive import Archive
from shopwright.planners.jit.bound.beam import just_below
from shopwright.planners.jit.bound.capped import CappedProblem
from shopwright.planners.jit.bound.decomposition import Decomposition
from shopwright.planners.jit.first import lower_bounds
from shopwright.planners.jit.machine import Caps


class Prover:
    """The lower bounds in `least` rise as it learns. Schedules that turn up go to the archive."""

    def __init__(self, archive: Archive) -> None:
        self._archive, self._machine, self._search = archive, archive.machine, archive.search
        self.least = lower_bounds(self._machine)
        self._by_cost = CappedProblem(self._machine, self._search)
        self._by_count = CappedProblem(self._machine.counting_off_time(), self._search)
        self._parts = Decomposition(archive)
        self._settled: set[Caps] = set()  # no plan within these is cheaper than the archive's

    def advance(self, effort: int) -> bool:
        """True once the archive holds the best plan, or the whole front, or nothing because none exists."""
        objective, caps = self._machine.model.objective, self._machine.caps
        if objective in ("off_time", "front") or caps.off_time < len(self._machine.jobs):
            self._raise_off_time_bound(effort)
        if objective == "cost":
            return self._settle_cost(effort)
        return self._settle_front(effort) if objective == "front" else self._settle_least(objective, effort)

    def _settle_cost(self, effort: int) -> bool:
        """Where the parts give the better bound, the whole gets little time."""
        caps = self._machine.caps
        self._parts.advance(effort)
        if self._parts.bound > self._cutoff(caps):
            return True
        if effort and self._parts.bound > self._by_cost.bound:
            return self._settle(caps, effort // 2, share=0.1)
        return self._settle(caps, effort, share=0.1 if self._parts.bound and not effort else 0.5)

    def _settle(self, caps: Caps, effort: int, share: float = 0.5) -> bool:
        """Look for a cheaper plan within the caps than the archive's. True if none is left to find."""
        if caps.makespan < self.least.makespan or caps.off_time < self.least.off_time:
            return True
        capped = self._by_cost
        for bound in capped.solve(caps._replace(cost=self._cutoff(caps)), effort, share):
            if capped.pieces is not None:
                self._archive.add(self._machine.measure(capped.pieces))
            incumbent = self._archive.cheapest(caps)
            if self._machine.model.objective == "cost":
                self._search.bound(bound if incumbent is None else min(bound, incumbent.cost))
        return capped.is_exact or bound == math.inf or bound > self._cutoff(caps)

    def _cutoff(self, caps: Caps) -> float:
        incumbent = self._archive.cheapest(caps)
        return caps.cost if incumbent is None else just_below(self._machine, incumbent.cost)

    def _raise_off_time_bound(self, effort: int) -> None:
        machine, count = self._machine, len(self._machine.jobs)
        least = min((one.off_time for one in self._archive.schedules), default=machine.caps.off_time + 1)
        if self.least.off_time >= least:
            return
        *_, bound = self._by_count.solve(Caps(machine.caps.makespan, least - 1 + 1e-6, count), effort)
        if self._by_count.pieces is not None:
            self._archive.add(machine.measure(self._by_count.pieces))
        bound = max(self.least.off_time, math.ceil(min(bound, least) - 1e-6))
        self.least = self.least._replace(off_time=bound)

    def _settle_least(self, measure: str, effort: int) -> bool:
        """Bisect on the cap of the measure, then find the cheapest plan at its least value."""
        archive, caps = self._archive, self._machine.caps

        def reached() -> int:
            return getattr(caps, measure) + 1 if archive.best is None else getattr(archive.best, measure)

        doubtful = reached()
        while (bound := getattr(self.least, measure)) < min(doubtful, reached()) and self._search.running:
            self._report(measure)
            tried = (bound + min(doubtful, reached())) // 2
            if self._settle(caps._replace(**{measure: tried}), effort) and reached() > tried:
                self.least = self.least._replace(**{measure: tried + 1})
            else:
                doubtful = tried
        self._report(measure)
        if bound < reached():
            return False
        return archive.best is None or self._settle(caps._replace(**{measure: bound}), effort)

    def _report(self, measure: str) -> None:
        bound = getattr(self.least, measure)
        if bound <= getattr(self._machine.caps, measure):
            self._search.bound(self._machine.model.tables.time(bound) if measure == "makespan" else bound)

    def _settle_front(self, effort: int) -> bool:
        """For each cap on off_time, walk down the makespans. Gives up at the first box left in doubt."""
        caps = self._machine.caps
        while True:
            box, most_off_time = caps, -1
            while True:
                if box not in self._settled:
                    if not (self._search.running and self._settle(box, effort)):
                        return False
                    self._settled.add(box)
                if (point := self._archive.cheapest(box)) is None:
                    break
                box = box._replace(makespan=point.makespan - 1)
                most_off_time = max(most_off_time, point.off_time)
            if most_off_time <= 0:
                return True
            caps = caps._replace(off_time=most_off_time - 1)
