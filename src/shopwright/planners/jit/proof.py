"""Bounds and proofs. Every objective comes down to one question: what is the least cost within some caps?"""

import math

from shopwright.engine.search import Search
from shopwright.planners.jit.archive import Archive
from shopwright.planners.jit.beam import Beam, just_below, widest_beam
from shopwright.planners.jit.bound import Prices
from shopwright.planners.jit.greedy import floors
from shopwright.planners.jit.machine import Caps, Machine, Schedule

# At effort 0. Each further effort doubles the rounds and makes the beam four times as wide.
_ROUNDS = 150
_WIDTH = 50
_ROUNDS_AT_ONCE = 10


class _Question:
    """Asks it of one machine, each time from the prices of the time before."""

    def __init__(self, machine: Machine, search: Search) -> None:
        self._machine, self._search = machine, search
        self._prices: Prices | None = None
        self._priced: tuple[int, int] | None = None
        self._last_beam = (0, 0.0, 0.0)  # its width, the bound it started from, and its seconds

    def ask(self, caps: Caps, effort: int, is_objective: bool = False) -> tuple[Schedule | None, float]:
        """A schedule within the caps if one turns up, and a cost that none within them goes below."""
        prices, search = self._prices_for(caps), self._search
        stop_with = search.remaining / 2
        for _ in range((_ROUNDS << effort) // _ROUNDS_AT_ONCE):
            prices.improve(search, _ROUNDS_AT_ONCE, caps.cost)
            if is_objective:
                search.bound(self._rounded_up(prices.bound))
            if prices.settled or prices.bound > caps.cost or search.remaining <= stop_with:
                break
        width = self._width(prices, effort)
        if width == 0 or prices.bound > caps.cost or prices.bound == math.inf:
            return None, self._rounded_up(prices.bound)
        beam, began = Beam(self._machine, prices, width, caps.cost), search.elapsed
        beam.run(search)
        self._last_beam = (width, prices.bound, search.elapsed - began)
        floor = min(beam.dropped, math.inf if beam.found is None else beam.found.cost)
        return beam.found, self._rounded_up(floor)

    def _prices_for(self, caps: Caps) -> Prices:
        if self._prices is None or self._priced != (caps.makespan, caps.off_time):
            prices = Prices(self._machine, caps)
            if self._prices is not None:
                prices.start_from(self._prices)
            self._prices, self._priced, self._last_beam = (
                prices,
                (caps.makespan, caps.off_time),
                (0, 0.0, 0.0),
            )
        return self._prices

    def _width(self, prices: Prices, effort: int) -> int:
        """As wide as the effort asks, and memory and time allow; 0 if that beam has been tried."""
        width, (last_width, last_bound, seconds) = (
            min(_WIDTH << 2 * effort, widest_beam(prices)),
            self._last_beam,
        )
        if seconds > 0.1:
            width = min(width, int(0.7 * last_width * self._search.remaining / seconds))
        return 0 if width <= last_width and prices.bound == last_bound else width

    def _rounded_up(self, cost: float) -> float:
        unit = self._machine.cost_unit
        if not 0 < cost < 1e8 * unit:
            return cost
        return math.ceil(cost * (1 - 2e-9) / unit - 1e-6) * unit


class Prover:
    """`floors` rise as it learns, and schedules that turn up on the way go to the archive."""

    def __init__(self, archive: Archive) -> None:
        self._archive, self._machine, self._search = archive, archive.machine, archive.search
        self.floors = floors(self._machine)
        self._by_cost = _Question(self._machine, self._search)
        self._by_count = _Question(self._machine.counting_off_time(), self._search)
        self._settled: set[Caps] = set()  # no plan within these is cheaper than the archive's

    def advance(self, effort: int) -> bool:
        """True once the archive holds the best plan, or the whole front, or nothing because none exists."""
        objective, caps = self._machine.model.objective, self._machine.caps
        if objective in ("off_time", "front") or caps.off_time < len(self._machine.jobs):
            self._raise_off_time_floor(effort)
        if objective == "cost":
            return self._settle(caps, effort, is_objective=True)
        return self._settle_front(effort) if objective == "front" else self._settle_least(objective, effort)

    def _settle(self, caps: Caps, effort: int, is_objective: bool = False) -> bool:
        """Look for a cheaper plan within the caps than the archive's. True if none is left to find."""
        if caps.makespan < self.floors.makespan or caps.off_time < self.floors.off_time:
            return True
        found, floor = self._by_cost.ask(caps._replace(cost=self._cutoff(caps)), effort, is_objective)
        self._archive.add(found)
        known = self._archive.cheapest(caps)
        if is_objective:
            self._search.bound(floor if known is None else min(floor, known.cost))
        return floor == math.inf or floor > self._cutoff(caps) or (known is not None and floor >= known.cost)

    def _cutoff(self, caps: Caps) -> float:
        known = self._archive.cheapest(caps)
        return caps.cost if known is None else just_below(self._machine, known.cost)

    def _raise_off_time_floor(self, effort: int) -> None:
        machine, count = self._machine, len(self._machine.jobs)
        least = min((one.off_time for one in self._archive.schedules), default=machine.caps.off_time + 1)
        if self.floors.off_time >= least:
            return
        found, floor = self._by_count.ask(Caps(machine.caps.makespan, least - 1 + 1e-6, count), effort)
        self._archive.add(found and machine.measure(found.pieces))
        floor = max(self.floors.off_time, math.ceil(min(floor, least) - 1e-6))
        self.floors = self.floors._replace(off_time=floor)

    def _settle_least(self, measure: str, effort: int) -> bool:
        """Bisect on the cap of the measure, then find the cheapest plan at its least value."""
        archive, caps = self._archive, self._machine.caps

        def reached() -> int:
            return getattr(caps, measure) + 1 if archive.best is None else getattr(archive.best, measure)

        doubtful = reached()
        while (floor := getattr(self.floors, measure)) < min(doubtful, reached()) and self._search.running:
            self._report(measure)
            tried = (floor + min(doubtful, reached())) // 2
            if self._settle(caps._replace(**{measure: tried}), effort) and reached() > tried:
                self.floors = self.floors._replace(**{measure: tried + 1})
            else:
                doubtful = tried
        self._report(measure)
        if floor < reached():
            return False
        return archive.best is None or self._settle(caps._replace(**{measure: floor}), effort)

    def _report(self, measure: str) -> None:
        floor = getattr(self.floors, measure)
        if floor <= getattr(self._machine.caps, measure):
            self._search.bound(self._machine.model.tables.time(floor) if measure == "makespan" else floor)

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
