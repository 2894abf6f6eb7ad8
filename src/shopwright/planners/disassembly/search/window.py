"""The LP of some chosen cells of a solution, with all other cells held as they are.

Stock has no variables of its own. Each item has a row for the sum of the chosen cells' effects up to a
period, but only for the periods in which that sum can be the one that runs out.
"""

import math
from typing import NamedTuple

import numpy as np

from shopwright.engine.arrays import Flags, Floats, Ints
from shopwright.engine.kernels import kernel
from shopwright.planners.disassembly.search.activities import USED, Activities, effects_of
from shopwright.planners.disassembly.search.tableau import Tableau, new_tableau

_NOISE = 1e-6  # of the tableau. A plan is held to the true capacity when it is priced.


class Window(NamedTuple):
    """The chosen cells.

    The tableau's columns are the cells, then an excess for each period of limited capacity. Its rows
    are those capacities, the stock rows, and the totals of what is bought.
    """

    limit: Ints  # the cell's capacity row, or -1
    unit_cost: Floats
    time: Floats
    setup_cost: Floats
    setup_time: Floats
    charge: Floats
    lot: Floats  # a closed cell's price spreads its charge over this many runs
    is_open: Flags
    must_be_whole: Flags  # of every variable
    room: Floats  # of each capacity row, after the cells outside
    load: Floats  # scratch, one longer than `room`
    excess_penalty: float
    has_setup_times: bool


def open_window(
    activities: Activities,
    solution: Floats,
    stock: Floats,
    cells: tuple[Ints, Ints],
    lots: Floats,
    whole_until: int,
) -> tuple[Window, Tableau]:
    """`cells` holds their activities and periods. Those before period `whole_until` must be whole."""
    activity, period = cells
    quantity, time, setup_time = solution[cells], activities.time[activity], activities.setup_time[activity]
    limited = np.unique(period[(time + setup_time > 0) & np.isfinite(activities.capacity[period])])
    in_limit = limited[:, None] == period
    untouched = solution[:, limited]
    room = (
        activities.capacity[limited]
        - activities.time @ untouched
        - activities.setup_time @ (untouched > USED)
    )
    room += in_limit @ (time * quantity + setup_time * (quantity > USED))
    whole = period < whole_until
    # Branching on one period's purchase only moves the fraction to another period.
    repeated = np.flatnonzero(np.bincount(activity[whole & (quantity > USED)]) > 1)
    bought = repeated[activities.charge[repeated, 0] == 0]
    stock_rates, least = _stock_rows(activities, cells, quantity, stock)
    rates = np.vstack([in_limit * time, stock_rates, (bought[:, None] == activity) & whole])
    window = Window(
        limit=(1 + np.arange(len(limited))) @ in_limit - 1,
        unit_cost=activities.unit_cost[cells],
        time=time,
        setup_cost=activities.setup_cost[activity],
        setup_time=setup_time,
        charge=activities.charge[cells],
        lot=lots[activity],
        is_open=quantity > USED,
        must_be_whole=np.concatenate(
            [whole, np.zeros(2 * len(limited) + len(least), bool), np.ones(len(bought), bool)]
        ),
        room=room,
        load=np.zeros(len(limited) + 1),
        excess_penalty=activities.excess_penalty,
        has_setup_times=bool(setup_time.any()),
    )
    lp = new_tableau(np.hstack([rates, -np.eye(len(rates), len(limited))]))
    lp.low[: len(activity)], lp.high[: len(activity)] = activities.low[cells], activities.high[cells]
    _start(window, lp, quantity, least)
    return window, lp


def _start(window: Window, lp: Tableau, quantity: Floats, least: Floats) -> None:
    """Sets the rows' bounds and the prices, and stands the tableau at the solution's own quantities."""
    cells, limits, columns = len(quantity), len(window.room), len(lp.reduced)
    room = window.room - np.bincount(window.limit + 1, window.setup_time * window.is_open, limits + 1)[1:]
    lp.value[:columns] = np.append(quantity, np.maximum(lp.rates[:limits, :cells] @ quantity - room, 0))
    lp.value[columns:] = np.einsum("rc,c->r", lp.rates, lp.value[:columns])
    lp.high[cells:] = math.inf
    lp.low[columns : columns + limits], lp.high[columns : columns + limits] = -math.inf, room
    lp.low[columns + limits :][: len(least)] = least
    prices = window.unit_cost + np.where(window.is_open, 0.0, window.charge / window.lot)
    lp.price[:columns] = lp.reduced[:] = np.append(prices, np.full(limits, window.excess_penalty))


def _stock_rows(
    activities: Activities, cells: tuple[Ints, Ints], quantity: Floats, stock: Floats
) -> tuple[Floats, Floats]:
    """Their rates and least values."""
    activity, period = cells
    items, effects = effects_of(activities, activity)
    row_item, row_period, least = np.zeros((3, np.count_nonzero(effects) + len(items)))
    rows = _binding_periods(effects, period, quantity, stock[items], row_item, row_period, least)
    return effects[row_item[:rows].astype(int)] * (period <= row_period[:rows, None]), least[:rows]


@kernel
def _binding_periods(
    effects: Floats,
    period_of: Ints,
    quantity: Floats,
    stock: Floats,
    row_item: Floats,
    row_period: Floats,
    least: Floats,
) -> int:
    """Finds the rows, and returns their count. The cells are in order of period.

    While an item only loses, and its need does not fall, the last period's row implies those before it.
    While it only gains, and its need does not rise, the row before implies this one.
    """
    rows, (items, periods) = 0, stock.shape
    for item in range(items):
        total, need, needed_before, has_lost, cell = 0.0, -math.inf, 0.0, False, 0
        for period in range(periods + 1):
            net, gains, loses = 0.0, period == periods, False
            while cell < len(period_of) and period_of[cell] == period:
                net += effects[item, cell] * quantity[cell]
                gains, loses = gains or effects[item, cell] > 0, loses or effects[item, cell] < 0
                cell += 1
            total += net
            need_now = total - max(stock[item, period], 0.0) if period < periods else 0.0
            if gains or (loses and need_now < need - 1e-6):
                if has_lost or need > needed_before + 1e-6:
                    row_item[rows], row_period[rows], least[rows], needed_before = (
                        item,
                        period - 1,
                        need,
                        need,
                    )
                    rows += 1
                need, has_lost = -math.inf, False
            need, has_lost = max(need, need_now), has_lost or loses
    return rows


@kernel
def window_cost(window: Window, quantity: Floats) -> float:
    """What the cells cost at these quantities, with their true setups and penalties."""
    cost, load = 0.0, window.load
    for limit in range(len(load)):
        load[limit] = 0.0
    for cell in range(len(window.limit)):
        if quantity[cell] > USED:
            cost += window.unit_cost[cell] * quantity[cell] + window.setup_cost[cell]
            load[window.limit[cell]] += window.time[cell] * quantity[cell] + window.setup_time[cell]
    for limit in range(len(window.room)):
        if load[limit] > window.room[limit] + _NOISE:
            cost += window.excess_penalty * (load[limit] - window.room[limit] + 1)
    return cost
