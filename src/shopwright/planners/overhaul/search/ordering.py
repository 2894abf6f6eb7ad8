"""The search where the order of the products is all there is to choose: rounds of annealing, spliced."""

import itertools
import math

import numpy as np

from shopwright.engine.arrays import Ints
from shopwright.planners.overhaul.floor import NEVER, Floor, lengths, places
from shopwright.planners.overhaul.search.annealer import Annealer
from shopwright.planners.overhaul.search.piles import Piles, anneal_piles, piles_of
from shopwright.planners.overhaul.search.ranking import TEMPERATURE
from shopwright.tables.schema import Plan

# As shares of what it costs to delay a typical product by a typical task. Many shops want more heat.
_HOT, _COLD = (0.03, 2.0), 0.003
_STEPS_A_PRODUCT = 10_000


def only_order_matters(floor: Floor) -> bool:
    tasks = floor.tasks
    unhindered = floor.needs.must_repair.all() and not tasks.earliest.any() and (tasks.latest == NEVER).all()
    return bool(unhindered and len(floor.products.due) > 1 and (floor.products.due == NEVER).all())


def search_orders(annealer: Annealer) -> None:
    floor, search = annealer.floor, annealer.search
    repaired, draw = floor.needs.must_repair, np.random.default_rng(search.seed)
    delay = floor.products.weight.mean() * lengths(floor, repaired).mean()

    def stacked(order: Ints) -> Piles:
        return piles_of(floor, repaired, order, annealer.walk.random)

    if search.plan is None:
        return
    best = _order_of(annealer, search.plan)
    for number in itertools.count():
        if not search.running:
            return
        hot = _HOT[1] if number % 2 == 0 else math.exp(draw.uniform(*np.log(_HOT)))
        steps = int(_STEPS_A_PRODUCT * len(best) * (1 + number / 4))
        piles, began, allowed, done = stacked(best), search.elapsed, 0.95 * search.remaining + 1e-9, 0
        for count in search.slices(steps, first=10_000):
            if (progress := max(done / steps, (search.elapsed - began) / allowed)) >= 1:
                break
            piles.figures[TEMPERATURE] = delay * hot * (_COLD / hot) ** progress
            anneal_piles(piles, count, (_COLD / hot) ** (1 / steps))
            done += count
        rivals = [piles.best, piles.order]
        if not search.lead and (plan := search.shared_plan()):
            rivals.append(_order_of(annealer, plan))
        for rival in rivals:
            best = spliced(stacked(best), stacked(rival))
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


def spliced(one: Piles, other: Piles) -> Ints:
    """Where two orders have placed the same products, their piles agree: take the cheaper of each stretch."""
    agree = np.maximum.accumulate(np.argsort(one.order)[other.order]) == np.arange(len(one.order))
    stretch = np.cumsum(agree) - agree
    own, rival = (np.bincount(stretch, each.weight[each.order] * each.done) for each in (one, other))
    return np.where((rival <= own)[stretch], other.order, one.order)
