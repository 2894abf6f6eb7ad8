"""Random factors that depend on nothing but the seed, the run and the cell.

Each number is a hash of those three, so no state passes from one to the next. Any worker can draw any runs,
and two plans meet the same luck in the same cell, whatever else they draw.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import ndtri

from shopwright.engine.arrays import Floats
from shopwright.risk.distributions import Distribution
from shopwright.risk.uncertainty import Uncertainty

Bits = NDArray[np.uint64]
FRESH, CHOOSING, SEARCHING = range(3)  # streams: figures are shown from the first alone

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_BREAKDOWNS = 2**32  # in place of a row of `uncertainty`


@dataclass(frozen=True)
class Draws:
    """The luck of the runs from `first` on."""

    uncertainty: Uncertainty
    seed: int
    runs: int
    first: int = 0
    stream: int = FRESH
    certain: frozenset[int] = frozenset()  # sources that are held at their estimates

    def factors(
        self, table: str, column: str, rows: ArrayLike | None = None, units: ArrayLike | None = None
    ) -> Floats:
        """By run and by row of the table, or by each of `rows`. A certain cell has 1, as has the row -1.

        With `units`, whole numbers beside the `rows`, a cell is drawn anew for each unit.
        """
        wanted = (
            np.arange(len(self.uncertainty.tables[table])) if rows is None else np.asarray(rows, np.int64)
        )
        cells = wanted if units is None else wanted + (np.asarray(units, np.int64) << 32)
        factors = np.ones((self.runs, len(wanted)))
        for at, source in enumerate(self.uncertainty.sources):
            if (source.table, source.column) != (table, column) or at in self.certain:
                continue
            assert source.distribution is not None
            chosen = np.isin(wanted, source.rows)
            drawn = _quantile(
                source.distribution, self._uniform(at, [0] if source.together else cells[chosen])
            )
            factors[:, slice(None) if chosen.all() else chosen] *= drawn
        return factors

    def failing(self, table: str) -> NDArray[np.bool_]:
        """Which rows of the table break down."""
        failing = np.zeros(len(self.uncertainty.tables[table]), bool)
        for at, source in enumerate(self.uncertainty.sources):
            if source.distribution is None and at not in self.certain:
                failing[list(source.rows)] = True
        return failing

    def breakdown_keys(self) -> Bits:
        """For each run, what a kernel derives its own random numbers from."""
        return self._keys(_BREAKDOWNS)

    def _keys(self, source: int) -> Bits:
        key = np.random.SeedSequence([self.seed, self.stream, source]).generate_state(1, np.uint64)
        return _mixed(key + _GOLDEN * np.arange(self.first, self.first + self.runs, dtype=np.uint64))

    def _uniform(self, source: int, cells: ArrayLike) -> Floats:
        bits = _mixed(self._keys(source)[:, None] + _GOLDEN * (np.asarray(cells, np.uint64) + np.uint64(1)))
        if self.stream != FRESH:  # a Latin hypercube tells a search more than as many independent runs
            return (bits.argsort(axis=0).argsort(axis=0) + 0.5) / self.runs
        return ((bits >> np.uint64(12)).view(np.int64) + 0.5) * 2.0**-52


def _mixed(bits: Bits) -> Bits:
    """SplitMix64's finaliser, in place."""
    bits ^= bits >> np.uint64(30)
    bits *= np.uint64(0xBF58476D1CE4E5B9)
    bits ^= bits >> np.uint64(27)
    bits *= np.uint64(0x94D049BB133111EB)
    bits ^= bits >> np.uint64(31)
    return bits


def _quantile(distribution: Distribution, chance: Floats) -> Floats:
    name, low, high, spread = distribution
    if name == "lognormal":
        variance = math.log1p(spread**2)
        return np.exp(math.sqrt(variance) * ndtri(chance) - variance / 2)
    width = high - low
    if name == "uniform":
        return low + width * chance
    rising = low + np.sqrt(chance * width * (1 - low))
    return np.where(chance * width < 1 - low, rising, high - np.sqrt((1 - chance) * width * (high - 1)))
