"""The least cost within some caps: by subgradient ascent, and then by a beam."""

import math
from collections.abc import Iterator

from shopwright.engine.arrays import Ints
from shopwright.engine.search import Search
from shopwright.planners.jit.bound.beam import Beam, widest_beam
from shopwright.planners.jit.bound.lagrangian import Lagrangian
from shopwright.planners.jit.machine import Caps, Machine

# At effort 0. Each further effort doubles the rounds and makes the beam four times as wide.
_ROUNDS = 150
_WIDTH = 100


class CappedProblem:
    """Solved again and again, each time from the multipliers of the time before."""

    def __init__(self, machine: Machine, search: Search) -> None:
        self.machine, self._search = machine, search
        self._dual: Lagrangian | None = None
        self._dual_caps: tuple[int, int] | None = None
        self._last_beam = (0, 0.0, 0.0)  # its width, the bound it started from, and its seconds
        # The last answer: a plan within the caps if one turned up, and a cost that none of them goes below.
        self.pieces: Ints | None = None
        self.cost, self.bound = math.inf, 0.0
        self.is_exact = False  # no plan within the caps is cheaper than the answer's

    def solve(self, caps: Caps, effort: int, share: float = 0.5) -> Iterator[float]:
        """Yields the bound as it rises, at least once. The ascent gets a `share` of the time left."""
        dual, search = self._dual_for(caps), self._search
        self.pieces, self.cost, self.is_exact = None, math.inf, False
        yield from map(self._rounded_up, dual.ascend(search, _ROUNDS << effort, caps.cost, share))
        bound, width = dual.bound, self._width(dual, effort)
        if width and bound <= caps.cost and bound < math.inf and search.running:
            beam, began = Beam(self.machine, dual, width, caps.cost), search.elapsed
            beam.run(search)
            self._last_beam = (width, dual.bound, search.elapsed - began)
            self.pieces, self.cost = beam.pieces, self._rounded_up(beam.cost)
            bound, self.is_exact = min(beam.dropped, beam.cost), beam.dropped >= beam.cost
        self.bound = self._rounded_up(bound)
        yield self.bound

    def _dual_for(self, caps: Caps) -> Lagrangian:
        if self._dual is None or self._dual_caps != (caps.makespan, caps.off_time):
            dual = Lagrangian(self.machine, caps)
            if self._dual is not None:
                dual.start_from(self._dual)
            self._dual, self._dual_caps = dual, (caps.makespan, caps.off_time)
            self._last_beam = (0, 0.0, 0.0)
        return self._dual

    def _width(self, dual: Lagrangian, effort: int) -> int:
        """As wide as the effort asks, and memory and time allow; 0 if that beam has been tried."""
        width = min(_WIDTH << 2 * effort, widest_beam(dual))
        last_width, last_bound, seconds = self._last_beam
        if seconds > 0.1:
            width = min(width, int(0.7 * last_width * self._search.remaining / seconds))
        return 0 if width <= last_width and dual.bound == last_bound else width

    def _rounded_up(self, cost: float) -> float:
        unit = self.machine.cost_unit
        if not 0 < cost < 1e8 * unit:
            return cost
        return math.ceil(cost * (1 - 2e-9) / unit - 2e-9) * unit
