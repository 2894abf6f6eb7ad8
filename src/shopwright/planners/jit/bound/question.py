"""What is the least cost within some caps? Answered by climbing the prices, then by a beam."""

import math
from collections.abc import Iterator

from shopwright.engine.arrays import Ints
from shopwright.engine.search import Search
from shopwright.planners.jit.bound.beam import Beam, widest_beam
from shopwright.planners.jit.bound.prices import Prices
from shopwright.planners.jit.machine import Caps, Machine

# At effort 0. Each further effort doubles the rounds and makes the beam four times as wide.
_ROUNDS = 150
_WIDTH = 100


class Question:
    """Asked of one machine again and again, each time from the prices of the time before."""

    def __init__(self, machine: Machine, search: Search) -> None:
        self.machine, self._search = machine, search
        self._prices: Prices | None = None
        self._priced: tuple[int, int] | None = None
        self._last_beam = (0, 0.0, 0.0)  # its width, the bound it started from, and its seconds
        # The last answer: a plan within the caps if one turned up, and a cost that none of them goes below.
        self.pieces: Ints | None = None
        self.cost, self.floor = math.inf, 0.0
        self.is_exact = False  # no plan within the caps is cheaper than the answer's

    def ask(self, caps: Caps, effort: int, share: float = 0.5) -> Iterator[float]:
        """Yields the floor as it rises, at least once. Pricing takes at most a `share` of the time left."""
        prices, search = self._prices_for(caps), self._search
        self.pieces, self.cost, self.is_exact = None, math.inf, False
        for bound in prices.climb(search, _ROUNDS << effort, caps.cost, share):
            yield self._rounded_up(bound)
        floor, width = prices.bound, self._width(prices, effort)
        if width and floor <= caps.cost and floor < math.inf and search.running:
            beam, began = Beam(self.machine, prices, width, caps.cost), search.elapsed
            beam.run(search)
            self._last_beam = (width, prices.bound, search.elapsed - began)
            self.pieces, self.cost = beam.pieces, self._rounded_up(beam.cost)
            floor, self.is_exact = min(beam.dropped, beam.cost), beam.dropped >= beam.cost
        self.floor = self._rounded_up(floor)
        yield self.floor

    def _prices_for(self, caps: Caps) -> Prices:
        if self._prices is None or self._priced != (caps.makespan, caps.off_time):
            prices = Prices(self.machine, caps)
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
        width = min(_WIDTH << 2 * effort, widest_beam(prices))
        last_width, last_bound, seconds = self._last_beam
        if seconds > 0.1:
            width = min(width, int(0.7 * last_width * self._search.remaining / seconds))
        return 0 if width <= last_width and prices.bound == last_bound else width

    def _rounded_up(self, cost: float) -> float:
        unit = self.machine.cost_unit
        if not 0 < cost < 1e8 * unit:
            return cost
        return math.ceil(cost * (1 - 2e-9) / unit - 2e-9) * unit
