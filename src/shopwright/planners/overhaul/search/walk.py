"""Anneals the choices that `timing` lays out: the task list, lot boundaries, delays and repairs.

`kept` always holds the last accepted choices. A move alters `trial`, and is undone by copying `kept` back.
A schedule gains a step only when every task that waits for parts can, so the walk is also drawn towards
having few such tasks, less and less as it cools.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shopwright.engine.arrays import Floats
from shopwright.engine.kernels import RandomState, bare_kernel, random_unit
from shopwright.planners.overhaul.search.bench import Bench, Choices
from shopwright.planners.overhaul.search.moves import copy, move
from shopwright.planners.overhaul.search.ranking import is_below
from shopwright.planners.overhaul.search.timing import lay_out, price_parts

KEPT, BEST, TEMPERATURE, PENALTY, PARTS, TIGHTNESS, EXCESS, LOTS, BEGIN, SPAN = range(10)
_MOST_TRIES = 100  # to find a move that applies: there may be none


class Walk(NamedTuple):
    kept: NDArray[np.int32]
    best: NDArray[np.int32]
    figures: Floats  # KEPT and BEST are costs with their penalty; PARTS to LOTS are the kept choices'
    random: RandomState


@bare_kernel
def anneal(bench: Bench, trial: Choices, walk: Walk, steps: int, cooling: float, repairs: bool) -> None:
    """The first step keeps the trial as it stands, so one step only prices it and leaves its times."""
    figures = walk.figures
    for step in range(steps):
        moves = 0 if step == 0 else 1 + (random_unit(walk.random) < 0.25)
        for _ in range(_MOST_TRIES):
            if moves == 0:
                break
            moves -= move(bench, trial, walk.random, repairs, figures[BEGIN], figures[SPAN])
        cost, excess, lot_count, tightness = lay_out(bench, trial)
        limit = np.inf
        if step > 0:
            figures[TEMPERATURE] *= cooling
            leeway = figures[TIGHTNESS] - tightness - math.log(1.0 - random_unit(walk.random))
            limit = figures[KEPT] + figures[TEMPERATURE] * leeway
        value, parts_cost = cost + figures[PENALTY] * excess, np.inf
        # Parts are priced only if the move could pass: it alters the cost of a few tasks' parts at most.
        if value + figures[PARTS] * max(0.0, 1.0 - 8.0 / len(trial.order)) <= limit:
            parts_cost = price_parts(bench, trial, lot_count)
        if value + parts_cost > limit:
            copy(walk.kept, trial.everything)
            continue
        figures[KEPT], figures[PARTS], figures[TIGHTNESS] = value + parts_cost, parts_cost, tightness
        figures[EXCESS], figures[LOTS] = excess, lot_count
        copy(trial.everything, walk.kept)
        if is_below(figures[KEPT], figures[BEST]):
            figures[BEST] = figures[KEPT]
            copy(trial.everything, walk.best)
