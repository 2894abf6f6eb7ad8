"""Makes a window's quantities whole, by depth-first branch and bound on its open cells.

It branches where both roundings cost most, as the tableau's next pivot would price them, and takes the
cheaper one first. So the dear decisions, such as one more product bought, come before the details.
"""

import math

import numpy as np

from shopwright.engine.arrays import Floats
from shopwright.engine.kernels import RandomState, inner_kernel, kernel, random_unit
from shopwright.planners.disassembly.search.activities import USED
from shopwright.planners.disassembly.search.tableau import (
    Tableau,
    dual_ratio_test,
    dual_simplex,
    primal_simplex,
    set_bounds,
    set_price,
)
from shopwright.planners.disassembly.search.window import Window, window_cost

_REACH = 1_000.0  # a finite box round every variable keeps the tableau fit for the dual simplex


@kernel
def make_whole(
    window: Window, lp: Tableau, best: Floats, cutoff: float, nodes: int, state: RandomState
) -> bool:
    """Puts into `best` the cheapest whole quantities found below `cutoff`, if any."""
    _prepare(window, lp)
    most_depth = 4 * len(lp.value)
    branched = np.zeros(most_depth, np.int64)
    # By depth: the variable's bounds before the branch, those of the other branch, and its least cost.
    stack = np.zeros((most_depth, 5))
    depth, found, alive = 0, False, True
    while nodes > 0 or alive:
        if alive:
            cost = _node_cost(window, lp)
            variable, down, up = _branch(window, lp, state)
            if variable < 0 and window_cost(window, lp.value) < cutoff:
                _copy_cells(lp, best)
                cutoff, found = window_cost(window, best) - 1e-3, True
            alive = variable >= 0 and cost + min(down, up) < cutoff and depth < most_depth
            if not alive:
                continue
            low, high, floor = lp.low[variable], lp.high[variable], math.floor(lp.value[variable])
            branched[depth], stack[depth, 0], stack[depth, 1] = variable, low, high
            stack[depth, 2], stack[depth, 3] = (floor + 1.0, high) if down < up else (low, floor + 0.0)
            stack[depth, 4] = cost + max(down, up)
            low, high = (low, floor + 0.0) if down < up else (floor + 1.0, high)
            depth += 1
        else:
            while depth > 0 and stack[depth - 1, 4] >= cutoff:
                depth -= 1
                set_bounds(lp, branched[depth], stack[depth, 0], stack[depth, 1])
            if depth == 0:
                break
            nodes -= 1
            variable, low, high = branched[depth - 1], stack[depth - 1, 2], stack[depth - 1, 3]
            stack[depth - 1, 4] = math.inf
        set_bounds(lp, variable, low, high)
        alive = dual_simplex(lp, cutoff - _node_cost(window, lp))
    return found


@inner_kernel
def _prepare(window: Window, lp: Tableau) -> None:
    """A closed cell stays at hand for a single run, at the price of its whole setup."""
    for cell in range(len(window.is_open)):
        if not window.is_open[cell]:
            set_price(lp, cell, max(lp.price[cell], window.unit_cost[cell] + 2 * window.charge[cell]))
    primal_simplex(lp)
    for variable in range(len(lp.value)):
        if window.must_be_whole[variable]:
            lp.high[variable] = min(lp.high[variable], math.ceil(lp.value[variable]) + _REACH)


@inner_kernel
def _node_cost(window: Window, lp: Tableau) -> float:
    cost = 0.0
    for variable in range(len(lp.reduced)):
        cost += lp.price[variable] * lp.value[variable]
    for cell in range(len(window.is_open)):
        if window.is_open[cell] and lp.high[cell] > 0:
            cost += window.setup_cost[cell]
    return cost


@inner_kernel
def _branch(window: Window, lp: Tableau, state: RandomState) -> tuple[int, float, float]:
    """A fractional variable, or -1, and the least that rounding it down and up would cost."""
    best, best_down, best_up, best_score, cells = -1, 0.0, 0.0, -1.0, len(window.is_open)
    for row, variable in enumerate(lp.basic):
        part = lp.value[variable] - math.floor(lp.value[variable])
        if USED < part < 1 - USED and window.must_be_whole[variable]:
            down = part * dual_ratio_test(lp, row, -1.0)[1]
            up = (1 - part) * dual_ratio_test(lp, row, 1.0)[1]
            score = (min(down, up) + 0.1 * min(max(down, up), 1e9) + 1e-9) * (0.5 + random_unit(state))
            if variable < cells and window.is_open[variable] and lp.value[variable] < 1:
                down -= window.setup_cost[variable]
            if score > best_score:
                best, best_down, best_up, best_score = variable, down, up, score
    return best, best_down, best_up


@inner_kernel
def _copy_cells(lp: Tableau, quantity: Floats) -> None:
    for cell in range(len(quantity)):
        quantity[cell] = lp.value[cell]
