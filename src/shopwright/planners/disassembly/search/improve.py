"""Keeps the current solution, and improves it one window at a time."""

import math
from typing import NamedTuple

import numpy as np

from shopwright.engine.arrays import Floats
from shopwright.engine.kernels import random_state
from shopwright.planners.disassembly.quantities import Quantities
from shopwright.planners.disassembly.relaxation import Relaxation
from shopwright.planners.disassembly.search.activities import (
    KINDS,
    USED,
    Activities,
    gathered,
    quantities_of,
    solution_of,
)
from shopwright.planners.disassembly.search.neighbourhood import Neighbourhoods
from shopwright.planners.disassembly.search.setups import anneal_setups, cost_to_beat
from shopwright.planners.disassembly.search.side_rows import NOISE, SideRows
from shopwright.planners.disassembly.search.whole import make_whole
from shopwright.planners.disassembly.search.window import Cells, State, events_of, open_window


class Stage(NamedTuple):
    """How one stage of the search treats a window."""

    width: int  # in periods
    margin: int  # periods either side in which the cells in use are free too
    moves: float  # for each cell
    backtracks: int = 0


ANNEAL = Stage(width=4, margin=2, moves=1.0)
ROUND = Stage(width=4, margin=1, moves=0.5, backtracks=100)
POLISH = Stage(width=4, margin=0, moves=0.1, backtracks=30)
# First temperatures, in typical setups: of the moves within a window, and of taking a polished window.
MOVE_TEMPERATURE, WINDOW_TEMPERATURE = 0.3, 0.1
_LOT_NOISE = 0.5
_MOST_REACH = 2  # periods by which lead times widen a margin


class Improver:
    def __init__(self, activities: Activities, side: SideRows, relaxation: Relaxation, seed: int) -> None:
        self._network = network = relaxation.flows.network
        self._activities, self._side = activities, side
        self._reach = min(int(network.lead_time.max(initial=0)), _MOST_REACH)
        self._random, self._state = np.random.default_rng(seed), random_state(seed)
        self._neighbourhoods = Neighbourhoods(
            network, self._activities, relaxation.reduced_cost, self._random
        )
        self._lots = np.pad(relaxation.lots, (0, KINDS * len(network.items)), constant_values=1)
        charges = self._activities.charge[: len(network.modes)][relaxation.plan.runs > USED]
        self._typical_setup = float(charges.mean()) if charges.size else 0.0
        self.start_from(relaxation.plan)

    def start_from(self, plan: Quantities) -> None:
        self._solution = solution_of(plan)
        self.recount()

    @property
    def plan(self) -> Quantities:
        """The solution as it stands: later steps change it."""
        return quantities_of(self._network, self._solution)

    @property
    def sweep(self) -> int:
        """About how many windows cover the solution once."""
        return self._neighbourhoods.layers(self._solution) * math.ceil(self._network.periods / ANNEAL.width)

    def anneal(self, temperature: float) -> None:
        """One window's setups, with fractional quantities."""
        cells = self._neighbourhoods.cells(
            self._solution, self._some_periods(ANNEAL.width), ANNEAL.margin + self._reach
        )
        self._solve(cells, ANNEAL, temperature, whole_until=0)

    def recount(self) -> None:
        """Works out stocks and loads afresh, free of the errors that fractions have left in them."""
        self._stock, self._load = self._network.stock(self.plan), self._side.load(self._solution)

    def cost(self) -> float:
        """In money. Infinite if the solution is no plan."""
        activities, solution = self._activities, self._solution
        self.recount()
        if solution[-len(self._stock) :].any() or (solution % 1).any() or (self._stock < -NOISE).any():
            return math.inf
        cost = np.vdot(activities.unit_cost, solution) + activities.setup_cost @ (solution > 0).sum(axis=1)
        return float(cost + activities.idle_cost + self._side.cost(self._load)) / activities.scale

    def round_some(self, period: int) -> bool:
        """Makes more of a period whole, once those before it are; the next few adapt. False if it was."""
        quantity = self._solution[:, period]
        quantity[:] = _snapped(quantity, USED)
        if not (fractional := np.flatnonzero(quantity % 1)).size:
            return False
        periods, around = range(period, period + ROUND.width), int(self._random.choice(fractional))
        for artificial in (False, True):
            cells = self._neighbourhoods.cells(
                self._solution, periods, ROUND.margin + self._reach, around, artificial
            )
            if self._solve(cells, ROUND, 0.0, whole_until=period + 1):
                break
        return True

    def polish(self, temperature: float) -> bool:
        """One window's setups and quantities, all whole. True if the solution has changed."""
        periods = self._some_periods(int(self._random.integers(2, POLISH.width + 1)))
        cells = self._neighbourhoods.cells(self._solution, periods, POLISH.margin + self._reach)
        stage = POLISH._replace(moves=POLISH.moves * self._random.random())
        return self._solve(
            cells, stage, MOVE_TEMPERATURE, self._network.periods, temperature * self._typical_setup
        )

    def _some_periods(self, width: int) -> range:
        """The first and last periods lie in the fewest windows, so theirs are drawn twice as often."""
        last_start = max(0, self._network.periods - width)
        first = min(max(0, int(self._random.integers(-1, last_start + 2))), last_start)
        return range(first, first + width)

    def _solve(
        self, cells: Cells, stage: Stage, temperature: float, whole_until: int, taken_at: float = math.inf
    ) -> bool:
        """Re-solves the cells, and takes the result if it passes a Metropolis test at `taken_at`."""
        if not (quantity := self._solution[cells]).size:
            return False
        lots = self._lots * self._random.lognormal(0, _LOT_NOISE, len(self._lots))
        state = State(self._solution, self._stock, self._load)
        window, lp = open_window(self._activities, self._side, state, cells, lots, whole_until)
        cutoff = cost_to_beat(window, quantity, taken_at, self._state) - 1e-3
        moves, temperature = int(stage.moves * len(quantity)), temperature * self._typical_setup
        if anneal_setups(window, lp, moves, temperature, self._state) >= cutoff:
            return False
        if not whole_until:
            return self._put(cells, _snapped(lp.value[: len(quantity)], 1e-7))
        found = make_whole(window, lp, quantity, cutoff, stage.backtracks, self._state)
        return found and self._put(cells, _snapped(quantity, np.where(cells[1] < whole_until, 1, 1e-7)))

    def _put(self, cells: Cells, quantity: Floats) -> bool:
        """Changes the solution, unless the tableau's rounding errors would leave stock short."""
        change = quantity - self._solution[cells]
        if not change.any():
            return False
        items, effects, cell, period = events_of(self._activities, cells, self._network.periods)
        flow, moved = np.zeros((self._network.periods, len(items))), change[cell] != 0
        np.add.at(flow, period[moved], (effects * change[cell]).T[moved])
        stock = self._stock[items] + flow.cumsum(axis=0).T
        if not stock.min() > -1e-2:
            return False
        side, setups = self._side, (quantity > USED) * 1.0 - (self._solution[cells] > USED)
        cell, entry = gathered(side.first, np.ravel_multi_index(cells, self._solution.shape))
        np.add.at(
            self._load, side.row[entry], side.rate[entry] * change[cell] + side.setup[entry] * setups[cell]
        )
        self._solution[cells], self._stock[items] = quantity, stock
        return True


def _snapped(quantity: Floats, within: Floats | float) -> Floats:
    return np.where(abs(quantity - np.rint(quantity)) <= within, np.rint(quantity), quantity)
