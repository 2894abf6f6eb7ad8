"""Anneals the choices that `timing` lays out: the task list, lot boundaries, delays and repairs.

`current` holds the last accepted choices. A move alters `trial`, and is undone by copying `current` back.
A schedule gains a step only when every task that waits for parts can, so the walk is also drawn towards
having few such tasks, less and less as it cools.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shopwright.engine.annealing import allowed_rise
from shopwright.engine.arrays import Floats
from shopwright.engine.kernels import RandomState, bare_kernel, random_unit
from shopwright.planners.overhaul.search.moves import copy, move
from shopwright.planners.overhaul.search.ranking import is_below
from shopwright.planners.overhaul.search.timing import lay_out, price_parts
from shopwright.planners.overhaul.search.workspace import Choices, Workspace

CURRENT, BEST, TEMPERATURE, PENALTY, PARTS, TIGHTNESS, EXCESS, LOTS, BEGIN, SPAN = range(10)
_MOST_TRIES = 100  # to find a move that applies: there may be none


class Walk(NamedTuple):
    current: NDArray[np.int32]
    best: NDArray[np.int32]
    figures: Floats  # CURRENT and BEST are costs with their penalty; PARTS to LOTS are the current choices'
    random: RandomState


@bare_kernel
def anneal_walk(
    workspace: Workspace, trial: Choices, walk: Walk, steps: int, cooling: float, repairs: bool
) -> None:
    """The first step keeps the trial as it stands, so one step only prices it and leaves its times."""
    figures = walk.figures
    for step in range(steps):
        moves = 0 if step == 0 else 1 + (random_unit(walk.random) < 0.25)
        for _ in range(_MOST_TRIES):
            if moves == 0:
                break
            moves -= move(workspace, trial, walk.random, repairs, figures[BEGIN], figures[SPAN])
        cost, excess, lot_count, tightness = lay_out(workspace, trial)
        limit = np.inf
        if step > 0:
            figures[TEMPERATURE] *= cooling
            limit = figures[CURRENT] + allowed_rise(figures[TEMPERATURE], walk.random)
            limit += figures[TEMPERATURE] * (figures[TIGHTNESS] - tightness)
        value, parts_cost = cost + figures[PENALTY] * excess, np.inf
        # Parts are priced only if the move could pass: it alters the cost of a few tasks' parts at most.
        if value + figures[PARTS] * max(0.0, 1.0 - 8.0 / len(trial.order)) <= limit:
            parts_cost = price_parts(workspace, trial, lot_count)
        if value + parts_cost > limit:
            copy(walk.current, trial.everything)
            continue
        figures[CURRENT], figures[PARTS], figures[TIGHTNESS] = value + parts_cost, parts_cost, tightness
        figures[EXCESS], figures[LOTS] = excess, lot_count
        copy(trial.everything, walk.current)
        if is_below(figures[CURRENT], figures[BEST]):
            figures[BEST] = figures[CURRENT]
            copy(trial.everything, walk.best)
