"""The best few prices, by a proximal bundle method.

Every path met so far caps the bound at all prices. Each step goes to where those caps are highest, less a
penalty for leaving the best prices. Paths are valued again when the graph grows, so none is lost.
"""

import math
from collections.abc import Callable

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.kernels import bare_kernel
from shopwright.planners.sequence.bound.ascent import Relaxed

_MOST_PATHS = 100
_EXCHANGES = 2_000


class Bundle:
    def __init__(
        self, relax: Callable[[Floats], Relaxed], path_cost: Callable[[Ints], float], size: int, stride: float
    ) -> None:
        self.prices, self.value = np.zeros(size), -math.inf  # the best so far
        self._relax, self._path_cost = relax, path_cost
        self._stride = self._first_stride = stride  # the change of a price for each unit of slope
        self._paths: list[Ints] = []
        self._slopes: Floats = np.zeros((0, size))
        self._weights: Floats = np.zeros(0)
        self._costs: Floats = np.zeros(0)  # a path's cap is its cost, plus its slope times the prices

    def restart(self) -> None:
        """The graph or its costs have changed."""
        self._costs = np.array([self._path_cost(path) for path in self._paths])
        self._stride = max(self._stride, 0.01 * self._first_stride)
        self.value = self._meet(self.prices)

    def step(self) -> bool:
        """False if no better prices are in sight."""
        caps = self._costs + self._slopes @ self.prices - self.value
        _balance(self._stride * self._slopes @ self._slopes.T, caps, self._weights, caps.copy())
        change = self._stride * self._weights @ self._slopes
        promised = (caps + self._slopes @ change).min()
        if promised <= 1e-7 * abs(self.value) + 1e-9:
            return False
        gained = self._meet(self.prices + change) - self.value
        if gained > 0:
            self.prices, self.value = self.prices + change, self.value + gained
        self._stride *= 2 if gained > 0.5 * promised else 1 if gained > -1 * promised else 0.7
        return True

    def _meet(self, prices: Floats) -> float:
        value, slope, path = self._relax(prices)
        self._paths.append(path)
        self._slopes = np.vstack([self._slopes, slope])
        self._costs = np.append(self._costs, value - slope @ prices)
        self._weights = np.append(self._weights, float(len(self._paths) == 1))
        if len(self._paths) > _MOST_PATHS:
            self._drop(int(self._weights[:-1].argmin()))
        return value

    def _drop(self, index: int) -> None:
        del self._paths[index]
        self._slopes, self._costs, self._weights = (
            np.delete(array, index, 0) for array in (self._slopes, self._costs, self._weights)
        )
        self._weights /= self._weights.sum()


@bare_kernel
def _balance(products: Floats, caps: Floats, weights: Floats, gradient: Floats) -> None:
    """Minimise caps·w + w·products·w / 2 over weights that add up to 1, a pair of weights at a time."""
    giver = taker = 0
    moved = 0.0
    for row in range(len(caps)):
        for column in range(len(caps)):
            gradient[row] += products[row, column] * weights[column]
    for _ in range(_EXCHANGES):
        gave, took, highest, lowest = giver, taker, -math.inf, math.inf
        for row in range(len(caps)):
            gradient[row] += moved * (products[took, row] - products[gave, row])
            if gradient[row] < lowest:
                taker, lowest = row, gradient[row]
            if gradient[row] > highest and weights[row] > 0:
                giver, highest = row, gradient[row]
        if highest - lowest <= 1e-4 * abs(highest):
            break
        curvature = products[giver, giver] + products[taker, taker] - 2 * products[giver, taker]
        moved = min(weights[giver], (highest - lowest) / max(curvature, 1e-300))
        weights[giver] -= moved
        weights[taker] += moved
