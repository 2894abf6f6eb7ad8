"""The simplex method on a small dense tableau, with undo.

The search changes one bound or price, takes a few pivots and usually goes back, thousands of times a
second. A general LP solver spends longer on each call than this spends on the pivots.

Invariant: `rates[row, column]` is how far the row's basic variable moves when the column's nonbasic
variable rises by one, and `reduced[column]` how far the cost does. A nonbasic variable may stand anywhere
within its bounds, so any plan is a starting point.
"""

import math
from typing import NamedTuple

import numpy as np

from shopwright.engine.arrays import Flags, Floats, Ints
from shopwright.engine.kernels import inner_kernel, pasted_kernel

_PIVOT, _BOUND, _PRICE = 1e-6, 1e-6, 1e-5  # tolerances
_MOST_PIVOTS = 2_000


class Tableau(NamedTuple):
    """The variables are the columns' at first, then one for the value of each row."""

    rates: Floats
    reduced: Floats
    value: Floats
    low: Floats
    high: Floats
    price: Floats
    basic: Ints  # the variable of each row
    nonbasic: Ints  # and of each column
    place: Ints  # a variable's row, or the complement of its column
    numbers: Floats  # the memory of `reduced` to `price`, and of `basic` to `place`, for saving at once
    indices: Ints
    saved_numbers: Floats
    saved_indices: Ints
    saved_rates: Floats  # a row is saved when it first changes
    is_saved: Flags


def new_tableau(rates: Floats) -> Tableau:
    rows, columns = rates.shape
    count = rows + columns
    numbers = np.zeros(columns + 4 * count)
    indices = np.concatenate(
        [columns + np.arange(rows), np.arange(columns), ~np.arange(columns), np.arange(rows)]
    )
    value, low, high, price = numbers[columns:].reshape(4, count)
    basic, nonbasic, place = indices[:rows], indices[rows:count], indices[count:]
    saved = numbers.copy(), indices.copy(), np.empty_like(rates), np.zeros(rows, bool)
    return Tableau(
        rates, numbers[:columns], value, low, high, price, basic, nonbasic, place, numbers, indices, *saved
    )


@inner_kernel
def save(lp: Tableau) -> None:
    for at in range(len(lp.numbers)):
        lp.saved_numbers[at] = lp.numbers[at]
    for at in range(len(lp.indices)):
        lp.saved_indices[at] = lp.indices[at]
    for row in range(len(lp.basic)):
        lp.is_saved[row] = False


@inner_kernel
def undo(lp: Tableau) -> None:
    rates, saved = lp.rates, lp.saved_rates
    for at in range(len(lp.numbers)):
        lp.numbers[at] = lp.saved_numbers[at]
    for at in range(len(lp.indices)):
        lp.indices[at] = lp.saved_indices[at]
    for row in range(len(lp.basic)):
        if lp.is_saved[row]:
            lp.is_saved[row] = False
            for column in range(rates.shape[1]):
                rates[row, column] = saved[row, column]


@inner_kernel
def set_price(lp: Tableau, variable: int, price: float) -> None:
    rise, place = price - lp.price[variable], lp.place[variable]
    lp.price[variable] = price
    if place < 0:
        lp.reduced[~place] += rise
    else:
        for column in range(len(lp.reduced)):
            lp.reduced[column] += rise * lp.rates[place, column]


@inner_kernel
def set_bounds(lp: Tableau, variable: int, low: float, high: float) -> None:
    """A nonbasic variable goes to the bound that its reduced cost asks for, as `dual_simplex` needs."""
    lp.low[variable], lp.high[variable] = low, high
    if lp.place[variable] < 0:
        column, value = ~lp.place[variable], lp.value[variable]
        wanted = low if lp.reduced[column] > _PRICE else high if lp.reduced[column] < -_PRICE else value
        wanted = min(max(wanted if math.isfinite(wanted) else value, low), high)
        if wanted != value:
            _move(lp, column, wanted - value)


@inner_kernel
def _move(lp: Tableau, column: int, step: float) -> None:
    lp.value[lp.nonbasic[column]] += step
    for row in range(len(lp.basic)):
        lp.value[lp.basic[row]] += step * lp.rates[row, column]


@pasted_kernel
def _room(lp: Tableau, column: int, sign: float) -> float:
    variable = lp.nonbasic[column]
    return lp.high[variable] - lp.value[variable] if sign > 0 else lp.value[variable] - lp.low[variable]


@inner_kernel
def _pivot(lp: Tableau, pivot_row: int, pivot_column: int) -> None:
    rates, saved, reduced, is_saved = lp.rates, lp.saved_rates, lp.reduced, lp.is_saved
    rows, columns = rates.shape
    for row in range(rows):
        if not is_saved[row] and abs(rates[row, pivot_column]) > 1e-11:
            is_saved[row] = True
            for column in range(columns):
                saved[row, column] = rates[row, column]
    source, inverse = rates[pivot_row], 1.0 / rates[pivot_row, pivot_column]
    for column in range(columns):
        source[column] = -source[column] * inverse if abs(source[column]) > 1e-11 else 0.0
    source[pivot_column] = inverse
    for row in range(rows):
        rate = rates[row, pivot_column]
        if row != pivot_row and abs(rate) > 1e-11:
            rates[row, pivot_column] = 0.0
            for column in range(columns):
                rates[row, column] += rate * source[column]
    rate, reduced[pivot_column] = reduced[pivot_column], 0.0
    for column in range(columns):
        reduced[column] += rate * source[column]
    leaving, entering = lp.basic[pivot_row], lp.nonbasic[pivot_column]
    lp.basic[pivot_row], lp.nonbasic[pivot_column] = entering, leaving
    lp.place[entering], lp.place[leaving] = pivot_row, ~pivot_column


@inner_kernel
def primal_simplex(lp: Tableau) -> None:
    """From a point within all bounds."""
    for _ in range(_MOST_PIVOTS):
        entering, steepest = -1, _PRICE
        for column in range(len(lp.reduced)):
            slope = lp.reduced[column]
            if abs(slope) > steepest and _room(lp, column, -slope) > _BOUND:
                entering, steepest = column, abs(slope)
        if entering < 0:
            return
        sign = 1.0 if lp.reduced[entering] < 0 else -1.0
        step = _room(lp, entering, sign)
        leaving, reach = -1, step
        for row in range(len(lp.basic)):
            rate, other = sign * lp.rates[row, entering], lp.basic[row]
            if abs(rate) > _PIVOT:
                room = max(0.0, ((lp.high[other] if rate > 0 else lp.low[other]) - lp.value[other]) / rate)
                if room + 1e-8 / abs(rate) < reach:  # of near ties, the larger pivot
                    step, leaving, reach = room, row, room + 1e-8 / abs(rate)
        if step == math.inf:
            return
        if step > 0:
            _move(lp, entering, sign * step)
        if leaving >= 0:
            _pivot(lp, leaving, entering)


@inner_kernel
def dual_simplex(lp: Tableau, most_rise: float) -> bool:
    """False if the bounds cannot hold, or only at a cost more than `most_rise` higher."""
    for _ in range(_MOST_PIVOTS):
        leaving, lack = -1, 0.0
        for row in range(len(lp.basic)):
            variable = lp.basic[row]
            off = min(max(lp.value[variable], lp.low[variable]), lp.high[variable]) - lp.value[variable]
            if abs(off) > max(abs(lack), _BOUND):
                leaving, lack = row, off
        if leaving < 0:
            return True
        entering, cost = dual_ratio_test(lp, leaving, 1.0 if lack > 0 else -1.0)
        most_rise -= cost * abs(lack)
        if entering < 0 or most_rise < 0:
            return False
        _move(lp, entering, lack / lp.rates[leaving, entering])
        _pivot(lp, leaving, entering)
    return False


@inner_kernel
def dual_ratio_test(lp: Tableau, row: int, sign: float) -> tuple[int, float]:
    """The column that moves a row's variable up (or down) at the least cost, and that cost a unit."""
    best, least = -1, math.inf
    for column in range(len(lp.reduced)):
        rate = sign * lp.rates[row, column]
        if abs(rate) > _PIVOT:
            slope = max(0.0, lp.reduced[column] if rate > 0 else -lp.reduced[column])
            slope += _PRICE  # so that near ties go to the larger pivot
            if slope < least * abs(rate) and _room(lp, column, rate) > _BOUND:
                best, least = column, slope / abs(rate)
    return best, least
