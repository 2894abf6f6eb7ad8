"""Plans a simulation's batches, and adds up what comes of them.

It keeps one number a run, and times for a bounded sample of the runs. So memory does not grow with runs
times operations.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np

from shopwright.engine.arrays import Floats
from shopwright.risk.simulator import Batch, Digest, Simulator
from shopwright.tables.schema import Row

_MOST_TIMES, _FEWEST_DATED = 2_000_000, 500
_CHARTED = 400
_FEWEST_DRIVER_RUNS, _MOST_DRIVER_RUNS = 50, 5_000
_BINS = 40


class Tally:
    """Takes the digests in the order of `batches`, so that no figure depends on who ran what."""

    def __init__(self, simulator: Simulator, runs: int) -> None:
        self.simulator, self._wanted = simulator, runs
        promises, sources = len(simulator.execution.promises), len(simulator.uncertainty.sources)
        self._times = np.empty((min(runs, max(_FEWEST_DATED, _MOST_TIMES // max(1, promises))), promises))
        self._on_time, self._costs = np.zeros(promises, np.int64), defaultdict[str, float](float)
        self._values: list[Floats] = []
        self._ends: list[Floats] = []
        self._all = frozenset(range(sources))
        variants = [each for at in self._all for each in (self._all - {at}, frozenset({at}))]
        self._variants = list(dict.fromkeys(variants)) if sources > 1 else []
        share = runs // max(1, len(self._variants))
        self._driver_runs = min(runs, _MOST_DRIVER_RUNS, max(_FEWEST_DRIVER_RUNS, share))
        self._variant_sums = defaultdict[frozenset[int], float](float)
        self._done = Counter[frozenset[int]]()
        self.total = runs + self._driver_runs * len(self._variants)

    @property
    def runs(self) -> int:
        return self._done[frozenset()]

    @property
    def done(self) -> int:
        """With those that find the drivers."""
        return self._done.total()

    @property
    def dated_runs(self) -> int:
        return min(self.runs, len(self._times))

    @property
    def values(self) -> Floats:
        return np.concatenate(self._values)

    def batches(self) -> Iterator[Batch]:
        block = self.simulator.execution.block
        for first in range(0, self._wanted, block):
            dated, charted = (max(0, most - first) for most in (len(self._times), _CHARTED))
            yield Batch(first, min(block, self._wanted - first), frozenset(), dated, charted)
        for certain in self._variants:
            for first in range(0, self._driver_runs, block):
                yield Batch(first, min(block, self._driver_runs - first), certain)

    def add(self, batch: Batch, digest: Digest) -> None:
        if batch.certain:
            self._variant_sums[batch.certain] += float(digest.objective.sum())
        else:
            self._values.append(digest.objective)
            self._on_time += digest.on_time
            self._times[batch.first : batch.first + len(digest.times)] = digest.times
            self._ends += [digest.ends] * bool(digest.ends.size)
            for line, amount in digest.costs.items():
                self._costs[line] += amount
        self._done[batch.certain] += batch.runs

    def objective(self) -> Row:
        values = self.values
        figures = mean_and_error(values) | dict(zip(("p10", "p50", "p90"), _tenths(values), strict=True))
        return {name: _tidy(value) for name, value in figures.items()}

    def costs(self) -> dict[str, float]:
        lines = dict.fromkeys([*self.simulator.verdict.costs, *(at for at in self._costs if self._costs[at])])
        return {line: _tidy(self._costs[line] / self.runs) or 0.0 for line in lines}

    def on_time(self) -> list[Row]:
        """A time that is never met is None."""
        kind = int if self.simulator.execution.in_periods else float
        tenths = np.transpose(_tenths(self._times[: self.dated_runs])).tolist()
        return [
            {"name": name, "chance": count / self.runs, "p90": _tidy(late, kind), "p50": _tidy(middle, kind)}
            | {"p10": _tidy(early, kind), "due": _tidy(due, kind), "planned": _tidy(planned, kind)}
            for (name, due, planned), count, (early, middle, late) in zip(
                self.simulator.execution.promises, self._on_time.tolist(), tenths, strict=True
            )
        ]

    def ranges(self) -> list[list[float]]:
        """For each bar, the 10th, 50th and 90th percentile of its end."""
        return np.transpose(_tenths(np.concatenate(self._ends))).tolist() if self._ends else []

    def histogram(self) -> Row:
        """The last bin also holds the rare runs beyond it."""
        values = self.values
        low, high = float(values.min()), float(np.quantile(values, 0.998))
        if high - low <= 1e-9 * abs(high):
            low, high = low - max(0.5, 0.01 * abs(low)), high + max(0.5, 0.01 * abs(high))
        counts, edges = np.histogram(np.minimum(values, high), _BINS, (low, high))
        return {"edges": edges.tolist(), "shares": (counts / len(values)).tolist()}

    def drivers(self, sign: int) -> list[Row]:
        """A source's effect on the mean is the average of its effect alone, and on top of the others."""
        sources, planned = self.simulator.uncertainty.sources, self.simulator.verdict.objective
        if self.done < self.total and self._variants:
            return []
        means = {certain: total / self._driver_runs for certain, total in self._variant_sums.items()}
        means[frozenset()] = float(self.values[: self._driver_runs if self._variants else None].mean())
        means[self._all] = planned
        effects = defaultdict[str, float](float)
        for at, source in enumerate(sources):
            alone, on_top = means[self._all - {at}] - planned, means[frozenset()] - means[frozenset({at})]
            effect = (alone + on_top) / 2
            effects[source.what] += effect if abs(effect) > 1e-11 * abs(planned) else 0.0
        harms = {what: max(0.0, sign * effect) for what, effect in effects.items()}
        weights = harms if any(harms.values()) else {what: abs(effect) for what, effect in effects.items()}
        total = sum(weights.values())
        return [
            {"what": what, "share": weights[what] / total if total else 0.0, "effect": _tidy(effects[what])}
            for what in sorted(effects, key=lambda what: -weights[what])
        ]


def mean_and_error(values: Floats) -> dict[str, float]:
    if np.ptp(values) <= 1e-13 * abs(values[0]):
        return {"mean": float(values[0]), "error": 0.0}
    return {"mean": float(values.mean()), "error": float(values.std(ddof=1)) / math.sqrt(len(values))}


def _tenths(values: Floats) -> Floats:
    """Values that occurred, so that periods stay whole."""
    count = len(values)
    return np.sort(values, axis=0)[[-(-tenths * count // 10) - 1 for tenths in (1, 5, 9)]]


def _tidy(value: float | None, kind: type = float) -> float | None:
    return None if value is None or not math.isfinite(value) else kind(float(f"{value:.12g}"))
