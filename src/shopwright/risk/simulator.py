"""Runs a plan in batches that any worker can take."""

from typing import Any, NamedTuple

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.planner import Planner
from shopwright.engine.verdict import Verdict
from shopwright.risk.draws import Draws
from shopwright.risk.execution import Execution, Runs
from shopwright.risk.uncertainty import Uncertainty
from shopwright.tables.schema import Plan

_NOISE = 1e-9


class Batch(NamedTuple):
    first: int
    runs: int
    certain: frozenset[int] = frozenset()
    dated: int = 0  # how many of its runs report their times
    charted: int = 0  # and their bars' ends


class Digest(NamedTuple):
    """What is kept of a batch."""

    objective: Floats
    on_time: Ints  # by promise, in how many runs
    costs: dict[str, float]  # summed
    times: Floats
    ends: Floats


class Simulator:
    """Of a valid plan. Each thread needs its own."""

    def __init__(
        self,
        planner: Planner,
        model: Any,
        plan: Plan,
        uncertainty: Uncertainty,
        seed: int = 0,
        verdict: Verdict | None = None,
    ) -> None:
        assert planner.risk is not None
        self.uncertainty, self.seed = uncertainty, seed
        self.execution: Execution = planner.risk.carry_out(model, plan, uncertainty)
        self.verdict = verdict or planner.check(model, plan)
        self.recipe = (planner, model, plan, uncertainty, seed, self.verdict)
        plain = planner.without_limits.check(model, plan) if planner.without_limits else self.verdict
        # What a plan pays for exceeding limits stays as planned.
        self._surcharge = self.verdict.objective - plain.objective
        self._surcharges = {
            line: cost for line, cost in self.verdict.costs.items() if line not in plain.costs
        }
        dues = np.array([promise.due for promise in self.execution.promises], float)
        self._dues = dues + _NOISE * np.maximum(1, abs(dues))

    def runs(self, draws: Draws) -> Runs:
        runs = self.execution.run(draws)
        costs = runs.costs | {line: np.full(draws.runs, cost) for line, cost in self._surcharges.items()}
        return runs._replace(objective=runs.objective + self._surcharge, costs=costs)

    def __call__(self, batch: Batch) -> Digest:
        runs = self.runs(Draws(self.uncertainty, self.seed, batch.runs, batch.first, certain=batch.certain))
        return Digest(
            runs.objective,
            (runs.times <= self._dues).sum(axis=0),
            {line: float(np.sum(amounts)) for line, amounts in runs.costs.items()},
            runs.times[: batch.dated].copy(),
            np.zeros((0, 0)) if runs.ends is None else runs.ends[: batch.charted].copy(),
        )
