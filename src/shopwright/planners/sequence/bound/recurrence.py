"""The published relaxation: a multiplier on each step of the offset recurrence, and on each spacing window.

What is left is to place the units, with one more multiplier for each position's holding exactly one. Apart
from the orders, that can be no stronger than the linear relaxation.
"""

import numpy as np

from shopwright.engine.arrays import Floats
from shopwright.engine.subgradient import Relaxed
from shopwright.planners.sequence.bound.mix import multiplier_scale
from shopwright.planners.sequence.bound.split import SmoothedAscent, place_lots
from shopwright.planners.sequence.line import NONE, Launches


class Recurrence:
    """Multipliers by position: one a station, one for each window that ends there, and its own."""

    def __init__(self, launches: Launches) -> None:
        self._launches, line = launches, launches.line
        # Station multipliers are for this much time, which brings them to the size of the others.
        self._time = float(np.abs(line.extra).max(initial=0) or 1)
        full = np.arange(launches.units)[:, None] >= line.window - 1
        stations = np.full((launches.units, len(line.slack)), line.overflow_cost * self._time)
        free = np.where(launches.lots.fixed == NONE, np.inf, 0)[:, None]
        self._upper = np.hstack([stations, full * line.rule_cost, free])
        self._lower = np.hstack([0 * stations, 0.0 * full, -free])
        target_gap = multiplier_scale(launches, line) * launches.units
        self.ascent = SmoothedAscent(
            self._subproblem, np.zeros_like(self._upper), target_gap, self._lower, self._upper
        )

    def grow(self) -> bool:
        return False

    def _subproblem(self, multipliers: Floats) -> Relaxed:
        launches, line = self._launches, self._launches.line
        stations = len(line.slack)
        carrying, crowding, filling = (
            multipliers[:, :stations] / self._time,
            multipliers[:, stations:-1],
            multipliers[:, -1],
        )
        unit_costs = carrying @ line.extra.T + self._window_sums(crowding[::-1])[::-1] @ line.fitted.T
        value, placed = place_lots(launches, unit_costs - filling[:, None])
        locked = np.flatnonzero(launches.lots.fixed != NONE)
        locked_models = launches.lots.model[launches.lots.fixed[locked]]
        placed[locked, locked_models] = 1
        offsets_value, offsets = self._cheapest_offsets(carrying)
        value += offsets_value + unit_costs[locked, locked_models].sum() + filling.sum()
        value += launches.constant - (crowding @ line.at_most).sum()
        subgradient = np.hstack(
            [
                (offsets[:-1] + placed @ line.extra - offsets[1:]) / self._time,
                self._window_sums(placed @ line.fitted) - line.at_most,
                1 - placed.sum(1, keepdims=True),
            ]
        )
        subgradient[np.where(subgradient > 0, multipliers >= self._upper, multipliers <= self._lower)] = 0
        return Relaxed(value, subgradient, np.lexsort((unit_costs, -placed))[:, 0])

    def _cheapest_offsets(self, carrying: Floats) -> tuple[float, Floats]:
        """Each offset, and the last finish, goes to whichever of its limits its multiplier favours."""
        line, rise = self._launches.line, np.diff(carrying, axis=0)
        offsets = np.where(rise < 0, line.slack, 0)
        finishes = np.stack([np.minimum(line.extra.min(0), 0), 0 * line.slack, line.slack])
        closing = (line.finish_cost - carrying[-1]) * finishes + line.return_cost * np.maximum(finishes, 0)
        finish = np.take_along_axis(finishes, closing.argmin(0)[None], 0)
        return (rise * offsets).sum() + closing.min(0).sum(), np.vstack([0 * finish, offsets, finish])

    def _window_sums(self, values: Floats) -> Floats:
        """By position and rule, the sum over the window that ends there."""
        so_far = np.pad(values.cumsum(0), ((1, 0), (0, 0)))
        starts = np.maximum(np.arange(1, len(so_far))[:, None] - self._launches.line.window, 0)
        return so_far[1:] - np.take_along_axis(so_far, starts, 0)
