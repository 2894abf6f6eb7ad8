"""The exact methods, each for the small problems that it suits."""

import math

import numpy as np

from shopwright.engine.arrays import Ints
from shopwright.engine.search import Search
from shopwright.engine.tolerance import budget
from shopwright.planners.overhaul.bound.labels import trace
from shopwright.planners.overhaul.bound.relaxation import Relaxation
from shopwright.planners.overhaul.bound.split import Split, raise_split, split_of
from shopwright.planners.overhaul.bound.states import explore, suits_states
from shopwright.planners.overhaul.bound.subsets import MOST_PRODUCTS, best_order
from shopwright.planners.overhaul.draft import plan_of
from shopwright.planners.overhaul.floor import Floor, last_useful_end
from shopwright.planners.overhaul.problem import Overhaul
from shopwright.planners.overhaul.search.annealer import Annealer

_WIDTHS = (2_000, 20_000, 150_000)
_MOST_CELLS = 60_000
_CELLS_A_SECOND = 1_000
_TINY = 1_500


def is_tiny(floor: Floor) -> bool:
    """Whether the MILP is quicker than any further bound."""
    return (len(floor.tasks.shop) + len(floor.needs.part)) * min(
        last_useful_end(floor), floor.products.due.max()
    ) <= _TINY


def by_subsets(annealer: Annealer, relaxed: Relaxation, split: Split) -> None:
    search = annealer.search
    if not search.running or len(relaxed.done) > MOST_PRODUCTS:
        return
    value, order = best_order(annealer.floor, split)
    if math.isinf(value):
        search.infeasible()
        return
    search.bound(value + relaxed.parts_cost.sum() + relaxed.order_cost)
    annealer.try_order(order)


def by_states(model: Overhaul, floor: Floor, relaxed: Relaxation, search: Search, seconds: float) -> None:
    """A narrow pass finds a better plan, which lets the next, wider one drop more."""
    if not search.running or search.verdict is None or not suits_states(floor, relaxed):
        return
    end = search.elapsed + seconds

    def running() -> bool:
        return search.running and search.elapsed < end

    stages = explore(floor, relaxed, split_of(floor, relaxed), _limit(search), running)
    for width in _WIDTHS:
        if stages is None or (outcome := trace(floor, stages, _limit(search), width, running)) is None:
            return
        if outcome.draft is not None:
            search.offer(plan_of(model, floor, search.locks, outcome.draft))
        search.bound(min(outcome.bound, search.verdict.objective))


def by_milp(model: Overhaul, floor: Floor, relaxed: Relaxation, search: Search, seconds: float) -> None:
    if not search.running:
        return
    from shopwright.engine.highs import solve_exactly
    from shopwright.planners.overhaul.milp import cells, formulate, useful_dues

    due = useful_dues(floor)
    if search.verdict is not None and len(due) <= 200:
        due = np.minimum(due, _affordable_ends(floor, relaxed, _limit(search)))
    # Without any plan, a proof that there is none is worth a larger model.
    if cells(floor, due) <= (
        min(_MOST_CELLS, _CELLS_A_SECOND * seconds) if search.verdict else 5 * _MOST_CELLS
    ):
        exact = formulate(floor, due)
        solve_exactly(
            exact.milp,
            search,
            lambda values: plan_of(model, floor, search.locks, exact.draft(values)),
            None,
            seconds,
        )


def _limit(search: Search) -> float:
    """Just above the cost of this worker's plan, so that rounding never cuts that plan off."""
    return math.inf if search.verdict is None else budget(search.verdict.objective)


def _affordable_ends(floor: Floor, relaxed: Relaxation, limit: float) -> Ints:
    """A product that is done later makes a plan dearer than `limit`, however well the others do."""
    tasks, weight = floor.tasks, floor.products.weight
    split, ends = split_of(floor, relaxed), floor.products.due.copy()
    room = limit - relaxed.parts_cost.sum() - relaxed.order_cost
    for product in np.flatnonzero(weight):
        split.waiting[:] = tasks.product != product
        split.done[:] = relaxed.done * (np.arange(len(weight)) != product)
        others = max(raise_split(split, 60, 1.5, 0.0, math.inf), weight @ split.done)
        ends[product] = min(ends[product], (room - others) / weight[product] + 1e-6)
    return ends
