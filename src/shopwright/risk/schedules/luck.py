"""From draws to how long each way of working takes, and how late each part's lots come."""

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.kernels import bare_kernel, pasted_kernel
from shopwright.risk.draws import Bits, Draws
from shopwright.risk.schedules.layout import Layout, Term
from shopwright.risk.uncertainty import Uncertainty
from shopwright.scheduling.instance import NONE

_MANY_FAILURES = 200.0  # in one task; their total is then as good as normal


class Luck(NamedTuple):
    """A row a run."""

    work: Floats  # by way
    lost: Floats  # by way: the working time that goes to repairs
    setup: Floats  # by way, where there are parts
    delay: Floats  # by part


class LuckOf:
    def __init__(self, layout: Layout, uncertainty: Uncertainty) -> None:
        tables, pairs = uncertainty.tables, [(task, way) for task in layout.tasks for way in task.ways]
        self._layout = layout
        self._durations = np.array([way.duration for _, way in pairs], float)
        self._setups = np.zeros(len(pairs))
        terms = defaultdict[tuple[str, str], list[tuple[int, Term]]](list)
        for at, (_, way) in enumerate(pairs):
            for term in way.terms:
                self._setups[at] += term.steps * (term.column == "setup")
                if uncertainty.touches(term.table, term.column):
                    terms[term.table, term.column].append((at, term))
        self._terms = {
            cells: (
                slice(None) if len(own) == len(pairs) else np.array([at for at, _ in own]),
                np.array([term.row for _, term in own]),
                np.array([term.steps for _, term in own], float),
            )
            for cells, own in terms.items()
        }
        self._cut = np.flatnonzero([task.work_after for task, _ in pairs])
        self._work_after = np.array([task.work_after for task, _ in pairs if task.work_after], float)
        self._identities = np.array([task.identity for task, _ in pairs], np.int64)
        rows = [*layout.breakdown_rows, NONE]
        self._rows = np.array([rows[way.machine] for _, way in pairs], np.int64)
        step = float(tables.time_step)
        self._mtbf, self._mttr = (
            np.array([(row[name] or 0) / step for row in tables[layout.breakdown_table]] + [0.0])[self._rows]
            for name in ("mtbf", "mttr")
        )

    def estimates(self, runs: int = 1) -> Luck:
        has_parts = bool(self._layout.parts)
        return Luck(
            np.tile(self._durations, (runs, 1)),
            np.zeros((runs, len(self._durations))),
            np.tile(self._setups, (runs, 1)) if has_parts else np.zeros((runs, 0)),
            np.zeros((runs, len(self._layout.parts))),
        )

    def __call__(self, draws: Draws) -> Luck:
        luck, parts = self.estimates(draws.runs), self._layout.parts
        for (table, column), (ways, rows, steps) in self._terms.items():
            change = draws.factors(table, column, rows)
            change -= 1
            change *= steps
            luck.work[:, ways] += change
            if parts and column == "setup":
                luck.setup[:, ways] += change
        # A piece does its planned work, unless that ends the job. The last does all that is left.
        cut = self._cut
        luck.work[:, cut] = np.minimum(luck.work[:, cut] + self._work_after, self._durations[cut])
        np.maximum(luck.work, 0, out=luck.work)
        if parts:
            luck.delay[:] = (draws.factors("parts", "lead_time") - 1) * [part.lead_time for part in parts]
        failing = np.append(draws.failing(self._layout.breakdown_table), False)[self._rows]
        if failing.any():
            mtbf = np.where(failing, self._mtbf, 0.0)
            _break_down(luck.work, luck.lost, draws.breakdown_keys(), self._identities, mtbf, self._mttr)
        return luck


@pasted_kernel
def _uniform(key: np.uint64, count: int) -> float:
    """In (0, 1], by SplitMix64."""
    bits = key + np.uint64(count) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return (np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(11)) + 1) * 2.0**-53


@bare_kernel
def _break_down(work: Floats, lost: Floats, keys: Bits, identities: Ints, mtbf: Floats, mttr: Floats) -> None:
    """Times to failure have no memory, so each task can draw its own."""
    for run in range(len(keys)):
        for way in range(len(mtbf)):
            if mtbf[way] == 0:
                continue
            failures, count = work[run, way] / mtbf[way], identities[way] << 12
            chance, repairs = _uniform(keys[run], count), 0.0
            if failures > _MANY_FAILURES:
                normal = math.sqrt(-2 * math.log(chance)) * math.cos(
                    math.tau * _uniform(keys[run], count + 1)
                )
                repairs = failures + math.sqrt(2 * failures) * normal
            elif 1 - chance < failures:  # or else its logarithm is sure to outlast the work
                worked = -math.log(chance)
                while worked < failures:
                    repairs -= math.log(_uniform(keys[run], count + 1))
                    count += 2
                    worked -= math.log(_uniform(keys[run], count))
            lost[run, way] = repairs * mttr[way]
