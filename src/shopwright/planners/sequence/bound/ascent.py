"""Subgradient steps towards the prices that give the highest bound."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from shopwright.engine.arrays import Floats, Ints

_BLEND = 0.3  # the newest slope's share of the direction
_PATIENCE = 8  # steps without a better bound, before the hope is halved


class Relaxed(NamedTuple):
    """The answer of a relaxation at some prices."""

    value: float
    slope: Floats  # by how much each priced rule is broken
    models: Ints  # the sequence it would like


class Ascent:
    """Polyak's steps along a running mean of slopes, aimed at the best bound so far plus a `hope`."""

    def __init__(
        self,
        relax: Callable[[Floats], Relaxed],
        prices: Floats,
        hope: float,
        limits: tuple[Floats, Floats] | None = None,
    ) -> None:
        self.prices, self.value = prices, -math.inf  # the best so far
        self._relax, self._limits = relax, limits
        self._next, self._direction = prices, np.zeros_like(prices)
        self._hope, self._first_hope, self._failures = hope, hope, 0

    def restart(self) -> None:
        """The relaxation has changed: the next step values the best prices afresh."""
        self._next, self.value = self.prices, -math.inf
        self._hope = max(self._hope, 0.02 * self._first_hope)

    def step(self) -> Relaxed:
        relaxed = self._relax(self._next)
        if relaxed.value > self.value:
            self.prices, self.value, self._failures = self._next, relaxed.value, 0
        elif (failures := self._failures + 1) < _PATIENCE:
            self._failures = failures
        else:
            self._hope, self._failures = self._hope / 2, 0
        started = self._direction.any()
        self._direction += (_BLEND if started else 1) * (relaxed.slope - self._direction)
        way = self._direction if self._direction.ndim == 1 else _smoothed(self._direction)
        rise = (way * self._direction).sum()
        if rise > 1e-9:
            shortfall = min(self.value - relaxed.value, 2 * self._hope) + self._hope
            self._next = self._next + _BLEND * shortfall / rise * way
        if self._limits is not None:
            self._next = np.clip(self._next, *self._limits)
        return relaxed


def _smoothed(slope: Floats) -> Floats:
    """Neighbouring positions, on the last axis but one, want much the same prices: move them together."""
    slope = np.moveaxis(slope, -2, 0)
    units, so_far = len(slope), np.concatenate([0 * slope[:1], slope.cumsum(0)])
    result, reach, places = slope.copy(), 2, np.arange(len(slope))
    while reach < 4 * units:
        near = so_far[np.minimum(places + reach + 1, units)] - so_far[np.maximum(places - reach, 0)]
        result += near / min(2 * reach + 1, units) ** 0.75
        reach *= 4
    return np.moveaxis(result, 0, -2)
