"""The problem as a mixed-integer model, for export."""

import numpy as np

from shopwright.engine.arrays import Ints
from shopwright.engine.locks import Locks
from shopwright.engine.milp import Milp
from shopwright.planners.sequence.line import NONE, Launches, order_costs, prepare
from shopwright.planners.sequence.problem import Sequence
from shopwright.tables.faults import InputError

MOST_TERMS = 30_000_000


def build_milp(problem: Sequence) -> Milp:
    """Launches are by position and lot. A lot is a model, or a model of an order with a time window."""
    launches, milp = prepare(problem, Locks()), Milp()
    _refuse_if_huge(launches)
    milp.offset = launches.constant
    if launches.units:
        launch = _launch_the_demand(milp, launches)
        _carry_offsets(milp, launches, launch)
        _space_options(milp, launches, launch)
        _end_orders(milp, launches, launch)
    return milp


def _refuse_if_huge(launches: Launches) -> None:
    line = launches.line
    terms = launches.units * len(launches.lots.free) * (4 + len(line.slack) + int(line.window.sum()))
    if terms > MOST_TERMS:
        raise InputError(f"The model would have about {terms:,} terms, and export stops at {MOST_TERMS:,}.")


def _launch_the_demand(milp: Milp, launches: Launches) -> Ints:
    sizes = launches.lots.free
    launch = milp.variables("launch", (launches.units, len(sizes)), upper=1, whole=True)
    milp.add(milp.rows("one unit a position", launches.units, 1, 1)[:, None], launch)
    milp.add(milp.rows("demand", len(sizes), sizes, sizes), launch)
    return launch


def _carry_offsets(milp: Milp, launches: Launches, launch: Ints) -> None:
    """Idle time needs no variables: its cost is in that of utility work, the last finish and a constant."""
    line = launches.line
    stations = len(line.slack)
    offset = milp.variables("offset", (launches.units - 1, stations), upper=line.slack)
    finish = milp.variables("last finish", (1, stations), line.finish_cost, -np.inf, line.slack)
    utility = milp.variables("utility", (launches.units, stations), line.overflow_cost)
    carried = milp.rows("carry", utility.shape, upper=0)
    milp.add(carried[:, None, :], launch[:, :, None], line.extra[launches.lots.model])
    milp.add(carried[1:], offset)
    milp.add(carried, utility, -1)
    milp.add(carried, np.vstack([offset, finish]), -1)
    if line.return_cost:
        returned = milp.rows("return to start", stations, lower=0)
        milp.add(returned, milp.variables("left over", stations, line.return_cost))
        milp.add(returned, finish[0], -1)


def _space_options(milp: Milp, launches: Launches, launch: Ints) -> None:
    line = launches.line
    for rule, window in enumerate(line.window.tolist()):
        windows = launches.units - window + 1
        spaced = milp.rows("spacing", windows, upper=line.at_most[rule])
        milp.add(spaced, milp.variables("excess", windows, line.rule_cost[rule]), -1)
        for start in range(window):
            milp.add(spaced[:, None], launch[start : start + windows], line.fitted[launches.lots.model, rule])


def _end_orders(milp: Milp, launches: Launches, launch: Ints) -> None:
    costs = order_costs(launches.orders, np.arange(launches.units)[:, None])
    ends = milp.variables("ends", costs.shape, costs, upper=1, whole=True)
    first = np.arange(launches.units)[:, None] == 0
    is_open = milp.variables("open", costs.shape, lower=first, upper=1)
    closing = milp.rows("open until it ends", costs.shape, 0, 0)
    milp.add(closing, is_open)
    milp.add(closing, ends, -1)
    milp.add(closing[:-1], is_open[1:], -1)
    timed = np.flatnonzero(launches.lots.order != NONE)
    for name, flag, sign in (("launch while open", is_open, 1), ("end on its own unit", ends, -1)):
        rows = milp.rows(name, costs.shape, lower=0)
        milp.add(rows, flag, sign)
        milp.add(rows[:, launches.lots.order[timed]], launch[:, timed], -sign)
