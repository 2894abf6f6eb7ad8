"""Decides which deadlines to give up.

A late order's units can smooth the whole line, which may save more than its lateness costs. Annealing
rarely finds that out, or takes it back, because every unit of the order has to move before it pays.
"""

import numpy as np

from shopwright.engine.search import Search
from shopwright.planners.sequence.first import level_sequence
from shopwright.planners.sequence.line import Launches
from shopwright.planners.sequence.search.annealer import Annealer

_STEPS = 700  # of annealing in each trial, for each unit


def try_waivers(annealer: Annealer, launches: Launches, search: Search, share: float) -> None:
    """Waive or restore one deadline at a time, cheapest first, and keep what a short annealing favours."""
    orders, deadlines, leave = launches.orders, launches.deadlines, (1 - share) * search.remaining
    fines = orders.late_cost[deadlines] * (launches.units - orders.latest[deadlines])
    ranked = deadlines[np.argsort(fines / np.maximum(launches.order_sizes[deadlines], 1) ** 2)].tolist()

    def trial(waived: set[int]) -> float:
        return annealer.cool(level_sequence(launches, waived), _STEPS * launches.units, share=share)

    if not ranked or not search.running:
        return
    waived, best, improved = set[int](), trial(set()), True
    while improved:
        improved = False
        for order in ranked:
            if not search.running or search.remaining < leave:
                return
            if (cost := trial(waived ^ {order})) < best:
                waived, best, improved = waived ^ {order}, cost, True
