"""Projected subgradient ascent on a Lagrangian dual, with a deflected direction and three step rules."""

import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from shopwright.engine.arrays import Floats
from shopwright.engine.search import Search

_PATIENCE = 8  # Polyak steps without a better bound, before the target comes nearer


class Relaxed(NamedTuple):
    """The subproblem's answer at some multipliers."""

    value: float  # a lower bound
    subgradient: Floats  # by how much each relaxed rule is broken
    solution: Any = None


class Ascent:
    """Call `evaluate`, then one of the steps, in turn. `value` is a valid lower bound at every moment.

    `deflection` is the newest subgradient's share of the direction.
    """

    def __init__(
        self,
        subproblem: Callable[[Floats], Relaxed],
        multipliers: Floats,
        deflection: float,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = math.inf,
    ) -> None:
        self.multipliers, self.value = multipliers, -math.inf  # the best so far
        self.trial, self.direction = multipliers, np.zeros_like(multipliers)
        self.failures = 0  # evaluations since the best
        self._subproblem, self._deflection, self._limits = subproblem, deflection, (lower, upper)
        self._last, self._evaluations = Relaxed(-math.inf, self.direction), 0
        self._mean_square: Floats | float = 0.0

    def evaluate(self, multipliers: Floats | None = None) -> Relaxed:
        """Solve the subproblem at the trial multipliers, or at others that then take their place."""
        self.trial = self.trial if multipliers is None else multipliers
        self._last = relaxed = self._subproblem(self.trial)
        self._evaluations += 1
        self.failures += 1
        if relaxed.value > self.value:
            self.multipliers, self.value, self.failures = self.trial, relaxed.value, 0
        self.direction += self._deflection * (relaxed.subgradient - self.direction)
        return relaxed

    def step(self, size: float | Floats, direction: Floats | None = None) -> None:
        moved = size * (self.direction if direction is None else direction)
        moved += self.trial
        self.trial = np.clip(moved, *self._limits, out=moved)

    def adam_step(self, size: float | Floats) -> None:
        """Each multiplier moves by about `size`, however large its subgradients have been."""
        weight = max(0.02, 1 / self._evaluations)
        self._mean_square += weight * (self._last.subgradient**2 - self._mean_square)
        self.step(size / (np.sqrt(self._mean_square) + 1e-9))

    def polyak_step(self, target_gap: float, direction: Floats | None = None) -> float:
        """Aim `target_gap` above the best value. Returns the gap to aim for next."""
        if self.failures >= _PATIENCE:
            target_gap, self.failures = target_gap / 2, 0
        direction = self.direction if direction is None else direction
        if (slope := (direction * self.direction).sum()) > 1e-9:
            shortfall = min(self.value - self._last.value, 2 * target_gap) + target_gap
            self.step(self._deflection * shortfall / slope, direction)
        return target_gap

    def restart(self) -> None:
        """The subproblem has changed: the next evaluation values the best multipliers afresh."""
        self.trial, self.value = self.multipliers, -math.inf


def diminishing_steps(
    search: Search, first: float, last: float, rounds: int, seconds: float
) -> Iterator[float]:
    """Step sizes that shrink geometrically over `rounds` or `seconds`, whichever ends first."""
    began = search.elapsed
    for done in range(rounds):
        progress = max(done / rounds, (search.elapsed - began) / max(seconds, 1e-9)) if done else 0.0
        if progress >= 1 or not search.running:
            return
        yield first * (last / first) ** progress
