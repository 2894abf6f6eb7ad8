"""Anneals a window's setups, with the quantities left to the LP.

An open cell has paid its setup and runs at its unit cost. A closed one may run too, at a price that
spreads its setup over a guessed lot. A move closes one cell or opens one, the LP reroutes the flow, and
the cells that it uses become the open ones.
"""

import math
from typing import Any

import numpy as np

from shopwright.engine.annealing import allowed_rise
from shopwright.engine.arrays import Floats
from shopwright.engine.kernels import RandomState, inner_kernel, kernel, random_below, random_unit
from shopwright.planners.disassembly.search.activities import USED
from shopwright.planners.disassembly.search.tableau import (
    Tableau,
    dual_simplex,
    primal_simplex,
    save,
    set_bounds,
    set_price,
    undo,
)
from shopwright.planners.disassembly.search.window import Window, window_cost

_NO_CELL: Any = np.int64(-1)  # a plain -1 would have its callee compiled twice
_OPENING = 0.3  # the share of moves that open a cell


@kernel
def anneal_setups(window: Window, lp: Tableau, moves: int, temperature: float, state: RandomState) -> float:
    """Returns the cost of the cells as the tableau then holds them."""
    if not _settle(window, lp, _NO_CELL):
        return math.inf
    cost, was_open = window_cost(window, lp.value), window.is_open.copy()
    for _ in range(moves):
        cell = _pick(window, random_unit(state) >= _OPENING, state)
        if cell < 0:
            continue
        allowed = allowed_rise(temperature, state)
        save(lp)
        moved = _close(window, lp, cell, allowed) if window.is_open[cell] else _open(window, lp, cell)
        new_cost = window_cost(window, lp.value) if moved else math.inf
        accepted = new_cost < cost + allowed
        for other in range(len(was_open)):
            was_open[other] = window.is_open[other] = window.is_open[other] if accepted else was_open[other]
        if accepted:
            cost = new_cost
        else:
            undo(lp)
    return cost


@kernel
def cost_to_beat(window: Window, quantity: Floats, temperature: float, state: RandomState) -> float:
    return window_cost(window, quantity) + allowed_rise(temperature, state)


@inner_kernel
def _pick(window: Window, is_open: bool, state: RandomState) -> int:
    for _ in range(30):
        cell = random_below(state, len(window.is_open))
        if window.is_open[cell] == is_open and window.charge[cell] > 0:
            return cell
    return -1


@inner_kernel
def _charge(window: Window, lp: Tableau, cell: int) -> float:
    """What a cell's setup costs, where its period's capacity is scarcer now than at first."""
    charge = window.setup_cost[cell]
    for entry in range(window.first[cell], window.first[cell + 1]):
        place = lp.place[len(lp.reduced) + window.row[entry]]
        charge -= window.setup_time[entry] * lp.reduced[~place] if place < 0 else 0.0
    return max(window.charge[cell], charge)


@inner_kernel
def _close(window: Window, lp: Tableau, cell: int, allowed: float) -> bool:
    lot, high = lp.value[cell], lp.high[cell]
    most_rise = 3 * _charge(window, lp, cell) + allowed
    set_bounds(lp, cell, 0.0, 0.0)
    # Other setups may fall with this one, so the LP's cost may rise by more than its charge.
    if not dual_simplex(lp, most_rise):
        return False
    settled = _settle(window, lp, _NO_CELL)
    lp.high[cell] = high
    _price_out(window, lp, cell, lot)
    return settled


@inner_kernel
def _price_out(window: Window, lp: Tableau, cell: int, lot: float) -> None:
    """Prices a closed cell so that the LP does not go straight back to it."""
    price = window.unit_cost[cell] + window.charge[cell] / max(lot, 1.0)
    if lp.place[cell] < 0:
        price = max(price, lp.price[cell] - lp.reduced[~lp.place[cell]])
    set_price(lp, cell, price)


@inner_kernel
def _open(window: Window, lp: Tableau, cell: int) -> bool:
    set_price(lp, cell, window.unit_cost[cell])
    primal_simplex(lp)
    if lp.value[cell] <= USED:
        return False
    return _settle(window, lp, cell)


@inner_kernel
def _settle(window: Window, lp: Tableau, favoured: int) -> bool:
    """Brings prices, setup times and open cells into line with the flow, and the flow with them."""
    for _ in range(4):
        primal_simplex(lp)
        changed = False
        for cell in range(len(window.is_open)):
            if not window.is_open[cell] and lp.value[cell] > USED and cell != favoured:
                price = window.unit_cost[cell] + _charge(window, lp, cell) / lp.value[cell]
                if price > lp.price[cell] + 0.2 * (price - window.unit_cost[cell]):
                    set_price(lp, cell, price)
                    changed = True
        if not changed:
            break
    for _ in range(3):
        if not _follow_flow(window, lp):
            break
        primal_simplex(lp)
        if window.has_setup_times and not _fit_setup_times(window, lp):
            return False
    return True


@inner_kernel
def _follow_flow(window: Window, lp: Tableau) -> bool:
    changed = False
    for cell in range(len(window.is_open)):
        used = lp.value[cell] > USED
        if used != window.is_open[cell]:
            window.is_open[cell] = used
            changed |= window.charge[cell] > 0
            set_price(
                lp, cell, window.unit_cost[cell] + (0.0 if used else window.charge[cell] / window.lot[cell])
            )
    return changed


@inner_kernel
def _fit_setup_times(window: Window, lp: Tableau) -> bool:
    for row in range(len(window.room)):
        window.load[row] = 0.0
    for cell in range(len(window.is_open)):
        for entry in range(window.first[cell], window.first[cell + 1]):
            window.load[window.row[entry]] += window.setup_time[entry] * window.is_open[cell]
    for row, room in enumerate(window.room):
        set_bounds(lp, len(lp.reduced) + row, -math.inf, room - window.load[row])
    return dual_simplex(lp, math.inf)
