"""The problem as a mixed-integer model, for export, and its colours alone, for a first plan around locks."""

import numpy as np

from shopwright.engine.arrays import Ints
from shopwright.engine.highs import Status, run_mip
from shopwright.engine.locks import Locks
from shopwright.engine.milp import Milp
from shopwright.engine.search import Search
from shopwright.planners.sequence.line import NO_LIMIT, NONE, Launches, Paint, order_costs, prepare
from shopwright.planners.sequence.problem import Sequence
from shopwright.tables.faults import InputError

MOST_TERMS = 30_000_000


def build_milp(problem: Sequence) -> Milp:
    """Launches are by position and lot. A lot is a model, or a model of an order with a time window."""
    launches, milp = prepare(problem, Locks()), Milp()
    _refuse_if_huge(launches)
    milp.offset = launches.constant
    if launches.units:
        launch = _launch_the_demand(
            milp, launches.lots.free, np.zeros((launches.units, len(launches.lots.free)))
        )
        _carry_offsets(milp, launches, launch)
        _space_options(milp, launches, launch)
        _end_orders(milp, launches, launch)
        paint = launches.line.paint
        _change_colours(milp, paint, launch, paint.colour[launches.lots.model])
        _keep_runs_short(milp, paint, launch, paint.colour[launches.lots.model])
    return milp


def solve_colours(launches: Launches, search: Search) -> tuple[Status, Ints | None]:
    """A colour for each position that keeps the locks and the longest runs."""
    milp, paint, fixed = Milp(), launches.line.paint, launches.lots.fixed
    colours, sizes = (
        np.arange(len(paint.longest)),
        np.bincount(paint.colour, launches.by_model, len(paint.longest)),
    )
    locked = np.where(fixed == NONE, NONE, paint.colour[launches.lots.model[fixed]])[:, None] == colours
    launch = _launch_the_demand(milp, sizes, locked)
    _keep_runs_short(milp, paint, launch, colours)
    answer = run_mip(milp.highs(seed=search.seed), search)
    return answer.status, None if answer.values is None else answer.values[launch].argmax(1)


def _refuse_if_huge(launches: Launches) -> None:
    line = launches.line
    terms = (
        launches.units
        * len(launches.lots.free)
        * (
            4
            + len(line.slack)
            + int(line.window.sum() + line.paint.longest[line.paint.longest < NO_LIMIT].max(initial=0))
        )
    )
    if terms > MOST_TERMS:
        raise InputError(f"The model would have about {terms:,} terms, and export stops at {MOST_TERMS:,}.")


def _launch_the_demand(milp: Milp, sizes: np.ndarray, locked: np.ndarray) -> Ints:
    launch = milp.variables("launch", locked.shape, lower=locked, upper=1, whole=True)
    milp.add(milp.rows("one unit a position", len(launch), 1, 1)[:, None], launch)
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
    for rule, (window, *ends) in enumerate(
        zip(line.window, *line.window_starts(launches.units), strict=True)
    ):
        starts = np.arange(*ends)
        yesterday = np.cumsum([0, *line.previous[::-1, rule]])[np.clip(-starts, 0, len(line.previous))]
        spaced = milp.rows("spacing", len(starts), upper=line.at_most[rule] - yesterday)
        milp.add(spaced, milp.variables("excess", len(starts), line.rule_cost[rule]), -1)
        for places in starts + np.arange(window)[:, None]:
            today = (places >= 0) & (places < launches.units)
            milp.add(spaced[today, None], launch[places[today]], line.fitted[launches.lots.model, rule])


def _change_colours(milp: Milp, paint: Paint, launch: Ints, colour: Ints) -> None:
    """`colour` is by column of `launch`."""
    if paint.change_cost:
        shape = len(launch), len(paint.longest)
        goes_on = np.zeros(shape)
        goes_on[0] = (np.arange(shape[1]) == paint.last) | (paint.last == NONE)
        begun = milp.rows("colour change", shape, upper=goes_on)
        milp.add(begun, milp.variables("change to", shape, paint.change_cost, upper=1), -1)
        milp.add(begun[:, colour], launch)
        milp.add(begun[1:, colour], launch[:-1], -1)


def _keep_runs_short(milp: Milp, paint: Paint, launch: Ints, colour: Ints) -> None:
    for each in np.flatnonzero(paint.longest < NO_LIMIT):
        longest = paint.longest[each]
        starts = np.arange(-paint.run * (each == paint.last), len(launch) - longest)
        short = milp.rows("longest run", len(starts), upper=longest + np.minimum(starts, 0))
        for places in starts + np.arange(longest + 1)[:, None]:
            milp.add(short[places >= 0, None], launch[:, colour == each][places[places >= 0]])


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
