"""The LP of some chosen cells of a solution, with all other cells held as they are.

Stock has no variables of its own. Each item has a row for the sum of the chosen cells' effects up to a
period, but only for the periods in which that sum can be the one that runs out.
"""

import math
from typing import NamedTuple

import numpy as np

from shopwright.engine.arrays import Flags, Floats, Ints
from shopwright.engine.kernels import kernel
from shopwright.planners.disassembly.search.activities import USED, Activities, gathered
from shopwright.planners.disassembly.search.side_rows import NOISE, SideRows
from shopwright.planners.disassembly.search.tableau import Tableau, new_tableau

Cells = tuple[Ints, Ints]  # activities and periods, in order of period


class State(NamedTuple):
    solution: Floats
    stock: Floats
    load: Floats  # of the side rows


class Window(NamedTuple):
    """The chosen cells, and the side rows that they touch.

    The tableau's columns are the cells, an excess for each side row, and a paid one where a row has that.
    Its rows are the side rows, the stock rows, and the totals of what is bought.
    """

    unit_cost: Floats
    setup_cost: Floats
    charge: Floats
    lot: Floats  # a closed cell's price spreads its charge over this many runs
    is_open: Flags
    must_be_whole: Flags  # of every variable
    first: Ints  # these are as in `SideRows`
    row: Ints
    rate: Floats
    setup_time: Floats
    room: Floats  # after the cells outside
    most_paid: Floats
    price: Floats
    penalty: Floats
    load: Floats  # scratch
    has_setup_times: bool


def open_window(
    activities: Activities, side: SideRows, state: State, cells: Cells, lots: Floats, whole_until: int
) -> tuple[Window, Tableau]:
    """The cells before period `whole_until` must be whole."""
    (activity, period), quantity = cells, state.solution[cells]
    cell, entry = gathered(side.first, np.ravel_multi_index(cells, state.solution.shape))
    rows, row = np.unique(side.row[entry], return_inverse=True)
    rate, setup_time, is_open = side.rate[entry], side.setup[entry], quantity > USED
    side_rates = np.bincount(row * len(quantity) + cell, rate, len(rows) * len(quantity)).reshape(
        -1, len(quantity)
    )
    setups = np.bincount(row, setup_time * is_open[cell], len(rows))
    whole = period < whole_until
    # Branching on one period's purchase only moves the fraction to another period.
    repeated = np.flatnonzero(np.bincount(activity[whole & is_open]) > 1)
    bought = repeated[(activities.charge[repeated, 0] == 0) & (activities.effects.delay[repeated] == 0)]
    stock_rates, least = _stock_rows(activities, cells, quantity, state.stock)
    rates = np.vstack([side_rates, stock_rates, (bought[:, None] == activity) & whole])
    excess = -np.eye(len(rates), len(rows))
    lp = new_tableau(np.hstack([rates, excess, excess[:, side.most_paid[rows] > 0]]))
    between = np.zeros(len(lp.value) - len(whole) - len(bought), bool)
    window = Window(
        unit_cost=activities.unit_cost[cells],
        setup_cost=activities.setup_cost[activity],
        charge=activities.charge[cells],
        lot=lots[activity],
        is_open=is_open,
        must_be_whole=np.concatenate([whole, between, np.ones(len(bought), bool)]),
        first=np.searchsorted(cell, np.arange(len(quantity) + 1)),
        row=row,
        rate=rate,
        setup_time=setup_time,
        room=side.room[rows] - state.load[rows] + side_rates @ quantity + setups,
        most_paid=side.most_paid[rows],
        price=side.price[rows],
        penalty=side.penalty[rows],
        load=np.zeros(len(rows)),
        has_setup_times=bool(setup_time.any()),
    )
    lp.low[: len(activity)], lp.high[: len(activity)] = activities.low[cells], activities.high[cells]
    _start(window, lp, quantity, window.room - setups, least)
    return window, lp


def _start(window: Window, lp: Tableau, quantity: Floats, room: Floats, least: Floats) -> None:
    """Sets the rows' bounds and the prices, and stands the tableau at the solution's own quantities."""
    cells, rows, columns, is_paid = len(quantity), len(room), len(lp.reduced), window.most_paid > 0
    beyond = np.maximum(lp.rates[:rows, :cells] @ quantity - room, 0)
    paid = np.minimum(beyond, window.most_paid)
    lp.value[:columns] = np.concatenate([quantity, beyond - paid, paid[is_paid]])
    lp.value[columns:] = np.einsum("rc,c->r", lp.rates, lp.value[:columns])
    lp.high[cells:] = math.inf
    lp.high[cells + rows : columns] = window.most_paid[is_paid]
    lp.low[columns : columns + rows], lp.high[columns : columns + rows] = -math.inf, room
    lp.low[columns + rows :][: len(least)] = least
    prices = window.unit_cost + np.where(window.is_open, 0.0, window.charge / window.lot)
    lp.price[:columns] = lp.reduced[:] = np.concatenate([prices, window.penalty, window.price[is_paid]])


def events_of(activities: Activities, cells: Cells, periods: int) -> tuple[Ints, Floats, Ints, Ints]:
    """The items touched, and in order of period each event's effects on them, its cell and its period."""
    (activity, period), delay = cells, activities.effects.delay[cells[0]]
    items, (at_once, later) = activities.effects.of(activity)
    delayed = np.flatnonzero((delay > 0) & (period + delay < periods))
    if not len(delayed):
        return items, at_once, np.arange(len(period)), period
    cell, when = np.append(np.arange(len(period)), delayed), np.append(period, (period + delay)[delayed])
    order = np.argsort(when, kind="stable")
    return items, np.hstack([at_once, later[:, delayed]]).take(order, axis=1), cell[order], when[order]


def _stock_rows(
    activities: Activities, cells: Cells, quantity: Floats, stock: Floats
) -> tuple[Floats, Floats]:
    """Their rates and least values."""
    items, effects, cell, period = events_of(activities, cells, stock.shape[1])
    row_item, row_period, least = np.zeros((3, np.count_nonzero(effects) + len(items)))
    rows = _binding_periods(effects, period, quantity[cell], stock[items], row_item, row_period, least)
    rates = effects[row_item[:rows].astype(int)] * (period <= row_period[:rows, None])
    if len(cell) > len(quantity):
        order = np.argsort(cell, kind="stable")
        rates = np.add.reduceat(
            rates[:, order], np.searchsorted(cell[order], np.arange(len(quantity))), axis=1
        )
    return rates, least[:rows]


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
    """Finds the rows, and returns their count. The events are in order of period.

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
    for row in range(len(load)):
        load[row] = 0.0
    for cell in range(len(window.is_open)):
        if quantity[cell] > USED:
            cost += window.unit_cost[cell] * quantity[cell] + window.setup_cost[cell]
            for entry in range(window.first[cell], window.first[cell + 1]):
                load[window.row[entry]] += window.rate[entry] * quantity[cell] + window.setup_time[entry]
    for row in range(len(load)):
        beyond = load[row] - window.room[row]
        cost += window.price[row] * min(max(beyond, 0.0), window.most_paid[row])
        if beyond > window.most_paid[row] + NOISE:
            cost += window.penalty[row] * (beyond - window.most_paid[row] + 1)
    return cost
