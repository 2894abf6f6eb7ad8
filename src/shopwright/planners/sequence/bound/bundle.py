"""The best few multipliers, by a proximal bundle method.

Every path met so far is a cutting plane above the dual. Each step goes to where the cuts are highest, less a
penalty for leaving the best multipliers. Paths are valued again when the graph grows, so none is lost.
"""

import math
from collections.abc import Callable

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.kernels import bare_kernel
from shopwright.engine.subgradient import Relaxed

_MOST_PATHS = 100
_EXCHANGES = 2_000


class Bundle:
    def __init__(
        self,
        subproblem: Callable[[Floats], Relaxed],
        path_cost: Callable[[Ints], float],
        size: int,
        step_size: float,
    ) -> None:
        self.multipliers, self.value = np.zeros(size), -math.inf  # the best so far
        self._subproblem, self._path_cost = subproblem, path_cost
        self._step_size = self._first_step_size = step_size  # for each unit of subgradient
        self._paths: list[Ints] = []
        self._subgradients: Floats = np.zeros((0, size))
        self._weights: Floats = np.zeros(0)
        self._costs: Floats = np.zeros(0)  # of each cut, where all multipliers are 0

    def restart(self) -> None:
        """The graph or its costs have changed."""
        self._costs = np.array([self._path_cost(path) for path in self._paths])
        self._step_size = max(self._step_size, 0.01 * self._first_step_size)
        self.value = self._add_cut(self.multipliers)

    def step(self) -> bool:
        """False if no better multipliers are in sight."""
        cuts = self._costs + self._subgradients @ self.multipliers - self.value
        _balance(
            self._step_size * self._subgradients @ self._subgradients.T, cuts, self._weights, cuts.copy()
        )
        change = self._step_size * self._weights @ self._subgradients
        predicted = (cuts + self._subgradients @ change).min()
        if predicted <= 1e-7 * abs(self.value) + 1e-9 * self._first_step_size:
            return False
        gained = self._add_cut(self.multipliers + change) - self.value
        if gained > 0:
            self.multipliers, self.value = self.multipliers + change, self.value + gained
        self._step_size *= 2 if gained > 0.5 * predicted else 1 if gained > -predicted else 0.7
        return True

    def _add_cut(self, multipliers: Floats) -> float:
        value, subgradient, path = self._subproblem(multipliers)
        self._paths.append(path)
        self._subgradients = np.vstack([self._subgradients, subgradient])
        self._costs = np.append(self._costs, value - subgradient @ multipliers)
        self._weights = np.append(self._weights, float(len(self._paths) == 1))
        if len(self._paths) > _MOST_PATHS:
            self._drop(int(self._weights[:-1].argmin()))
        return value

    def _drop(self, index: int) -> None:
        del self._paths[index]
        self._subgradients, self._costs, self._weights = (
            np.delete(array, index, 0) for array in (self._subgradients, self._costs, self._weights)
        )
        self._weights /= self._weights.sum()


@bare_kernel
def _balance(products: Floats, cuts: Floats, weights: Floats, gradient: Floats) -> None:
    """Minimise cuts·w + w·products·w / 2 over weights that add up to 1, a pair of weights at a time."""
    giver = taker = 0
    moved = 0.0
    for row in range(len(cuts)):
        for column in range(len(cuts)):
            gradient[row] += products[row, column] * weights[column]
    for _ in range(_EXCHANGES):
        gave, took, highest, lowest = giver, taker, -math.inf, math.inf
        for row in range(len(cuts)):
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
