"""Sweeps the annealing over the periods, from the rounded relaxation to a plan that no window improves."""

from collections.abc import Callable, Iterator

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.kernels import random_state
from shopwright.planners.promise.relaxation import Relaxation
from shopwright.planners.promise.search.annealing import anneal
from shopwright.planners.promise.search.window import Windows

_FIRST_STEPS, _MOST_STEPS = 4_000, 60_000
_MOST_TERMS = 20_000_000  # visited in one window, so that it ends soon however wide the plant


class Annealer:
    """`values` need not be a plan at first. Once it is one, it stays one and only gains."""

    def __init__(self, relaxation: Relaxation, seed: int, first_period: int) -> None:
        self._model, self._matrix, self._windows = relaxation.model, relaxation.matrix, Windows(relaxation)
        self._random, self._kernel_random = np.random.default_rng(seed), random_state(seed)
        self._periods = np.arange(first_period, self._model.book.periods)
        self._reach = self._model.book.orders.max_late.max(initial=0).clip(self._model.book.max_early)
        self._steps = _FIRST_STEPS
        self.restart(relaxation.rounded())

    @property
    def profit(self) -> float:
        return self._matrix.objective(self.values) if self.is_plan else -np.inf

    def restart(self, values: Floats) -> None:
        self.values, self.is_plan = values, self._matrix.admits(values)

    def sweep(self, in_time: Callable[[], bool]) -> Iterator[None]:
        """Anneal around each period once, pausing after each. Later sweeps look longer."""
        for period in self._periods.tolist():
            if not in_time():
                return
            self._anneal(self._window(period))
            yield
        self._steps = min(2 * self._steps, _MOST_STEPS)

    def _window(self, period: int) -> Ints:
        """Neighbours trade late and early units. Any two periods trade materials and finished stock."""
        draw = self._random.random()
        near = period + (self._random.integers(1, self._reach + 1) if draw < 0.3 and self._reach > 1 else 1)
        others = [near] if draw < 0.6 else [self._random.choice(self._periods)] if draw < 0.8 else []
        return np.intersect1d([period, *others], self._periods)

    def _anneal(self, periods: Ints) -> None:
        random, variables = self._random, self._model.variables
        columns, counts, rows = self._windows.cut(self.values, periods, int(random.integers(60, 240)), random)
        if not len(columns):
            return
        temperature = self._windows.unit_gain * np.exp(random.uniform(np.log(0.02), np.log(0.15)))
        steps = min(self._steps, _MOST_TERMS // int(np.diff(counts.terms.starts).max()) + 1_000)
        values = self.values.copy()
        values[columns] = anneal(
            counts, rows, steps, temperature, self._windows.unit_gain / 100, self._kernel_random
        )
        if not np.array_equal(values, self.values):
            values = self._model.completed(values[variables.take], values[variables.supply])
            if (is_plan := self._matrix.admits(values)) or not self.is_plan:
                self.values, self.is_plan = values, is_plan
