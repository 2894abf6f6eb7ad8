"""The search where the order of the products is all there is to choose: rounds of annealing, spliced."""

import itertools
import math

import numpy as np

from shopwright.engine.arrays import Ints
from shopwright.planners.overhaul.floor import NEVER, lengths, places
from shopwright.planners.overhaul.search.annealer import Annealer
from shopwright.planners.overhaul.search.permutation import Permutation, anneal_permutation, permutation_of
from shopwright.tables.schema import Plan

# As shares of what it costs to delay a typical product by a typical task. Many shops want it higher.
_FIRST_TEMPERATURES, _LAST_TEMPERATURE = (0.03, 2.0), 0.003
_STEPS_A_PRODUCT = 10_000


def search_orders(annealer: Annealer) -> None:
    """Returns at once where more than the order matters."""
    floor, search, due = annealer.floor, annealer.search, annealer.floor.products.due
    repaired, draw = floor.needs.must_repair, np.random.default_rng(search.seed)
    delay = floor.products.weight.mean() * lengths(floor, repaired).mean() or 1.0

    def priced(order: Ints) -> Permutation:
        return permutation_of(floor, repaired, order, annealer.walk.random)

    if search.plan is None or not annealer.order_is_all or len(due) == 1 or (due < NEVER).any():
        return
    best = _order_of(annealer, search.plan)
    for number in itertools.count():
        if not search.running:
            return
        low, high = _FIRST_TEMPERATURES
        first = high if number % 2 == 0 else math.exp(draw.uniform(math.log(low), math.log(high)))
        steps, state = int(_STEPS_A_PRODUCT * len(best) * (1 + number / 4)), priced(best)
        temperatures = delay * first, delay * _LAST_TEMPERATURE
        for count, cooling in annealer.cool(state.figures, steps, 0.95 * search.remaining, *temperatures):
            anneal_permutation(state, count, cooling)
        rivals = [state.best, state.order]
        if not search.lead and (plan := search.shared_plan()):
            rivals.append(_order_of(annealer, plan))
        for rival in rivals:
            best = spliced(priced(best), priced(rival))
        annealer.try_order(best)


def _order_of(annealer: Annealer, plan: Plan) -> Ints:
    """Products by the time at which they are done, which is no worse than the plan."""
    model, floor = annealer.model, annealer.floor
    task, starts = places(model.tasks), np.zeros(len(model.tasks), np.int64)
    for row in plan["schedule"]:
        starts[task[row["product"], row["shop"]]] = model.tables.steps(row["start"])
    done = np.zeros(len(floor.products.due), np.int64)
    np.maximum.at(done, floor.tasks.product, starts + lengths(floor, floor.needs.must_repair))
    return np.argsort(done, kind="stable").astype(np.int64)


def spliced(one: Permutation, other: Permutation) -> Ints:
    """Between places where two orders have done the same products, take the cheaper of their stretches."""
    agree = np.maximum.accumulate(np.argsort(one.order)[other.order]) == np.arange(len(one.order))
    stretch = np.cumsum(agree) - agree
    own, rival = (np.bincount(stretch, each.weight[each.order] * each.done) for each in (one, other))
    return np.where((rival <= own)[stretch], other.order, one.order)
