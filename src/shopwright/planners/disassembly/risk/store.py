"""Follows one item's stock through the periods, in every run.

Demand is served first, then the modes in their order, then disposal, each as far as the stock goes. What the
plan gives up or lets wait is the last part of the demand, so it shrinks when less is asked for. Invariant:
with the planned supply and demand, every figure is the planned one.
"""

from typing import NamedTuple

import numpy as np

from shopwright.engine.arrays import Floats
from shopwright.engine.kernels import bare_kernel, inner_kernel
from shopwright.engine.tolerance import room

_DUST = room(0)


class Intended(NamedTuple):
    """The plan for one item, by period."""

    demand: Floats
    lost: Floats
    backlog: Floats
    runs: Floats  # by mode in use, and period
    disposals: Floats
    stock: Floats


class Course(NamedTuple):
    """What came of it, by run and period."""

    stock: Floats
    owed: Floats
    given_up: Floats
    disposed: Floats
    met: Floats  # the period, from 1, that completes this one's demand; infinite if none does
    runs: Floats  # by mode, run and period


def follow(intended: Intended, supply: Floats, demand: Floats) -> Course:
    figures = np.zeros((5 + len(intended.runs), *supply.shape))
    course = Course(figures[0], figures[1], figures[2], figures[3], figures[4], figures[5:])
    _follow(intended, supply, demand, course)
    return course


@bare_kernel
def _follow(plan: Intended, supply: Floats, demand: Floats, course: Course) -> None:
    for run in range(len(supply)):
        stock = owed = planned_owed = behind = 0.0  # `behind`: the open demand after the oldest
        oldest = 0
        for period in range(supply.shape[1]):
            accepted = plan.demand[period] - plan.lost[period]
            given_up = min(max(demand[run, period] - accepted, 0.0), plan.lost[period])
            asked = demand[run, period] - given_up
            stock, owed = stock + supply[run, period], owed + asked
            planned_delivery = planned_owed + accepted - plan.backlog[period]
            planned_owed = plan.backlog[period]
            taken = _cut(owed - min(max(owed - planned_delivery, 0.0), planned_owed), stock)
            stock, owed = stock - taken, owed - taken
            for mode in range(len(plan.runs)):
                course.runs[mode, run, period] = _cut(plan.runs[mode, period], stock)
                stock -= course.runs[mode, run, period]
            course.disposed[run, period] = _cut(plan.disposals[period], stock)
            stock = max(stock - course.disposed[run, period], 0.0)
            if stock > plan.stock[period] + _DUST:  # a windfall serves what was meant to wait
                taken = _cut(owed, stock - plan.stock[period])
                stock, owed = max(stock - taken, 0.0), owed - taken
            course.stock[run, period], course.owed[run, period] = stock, owed
            course.given_up[run, period], course.met[run, period] = given_up, np.inf
            behind = behind + asked if oldest < period else 0.0
            while oldest <= period and owed <= behind + _DUST:
                if course.given_up[run, oldest] <= _DUST:
                    course.met[run, oldest] = period + 1
                oldest += 1
                if oldest <= period:
                    behind -= demand[run, oldest] - course.given_up[run, oldest]


@inner_kernel
def _cut(wanted: float, stock: float) -> float:
    if wanted <= stock + _DUST:
        return wanted
    return stock if stock > _DUST else 0.0
