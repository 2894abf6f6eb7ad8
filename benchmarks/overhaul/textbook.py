"""The published formulation: start times with big-M precedences, and lots by period.

It covers what the study does: one fixed repair policy, releases and deadlines, and no stock or deliveries.
"""

import math

import numpy as np

from shopwright.engine.highs import solve_exactly
from shopwright.engine.milp import Milp
from shopwright.planners.overhaul.draft import Draft, plan_of
from shopwright.planners.overhaul.floor import floor_of, lengths, sums


def solve(model, search):
    floor = floor_of(model)
    if floor.supply.closed or floor.parts.stock.any() or model.policy == "best":
        return
    tasks, needs = floor.tasks, floor.needs
    length = lengths(floor, needs.must_repair)
    wanted = np.zeros((len(length), len(floor.parts.stock)))
    wanted[needs.task, needs.part] = needs.quantity * ~needs.must_repair
    span = _horizon(floor, length, wanted)
    milp = Milp()
    holding = wanted @ floor.parts.holding
    milp.offset = holding @ tasks.setup + needs.repair_cost @ needs.must_repair
    start = milp.variables(
        "start", len(length), holding, tasks.earliest, np.minimum(tasks.latest, span - 1), True
    )
    _done_with_last_task(milp, floor, start, length)
    _one_task_at_a_time(milp, floor, start, length, span)
    lots = _lots(milp, floor, wanted, span if wanted.any() else 0)
    _parts_before_start(milp, start, wanted, lots)

    def to_plan(values):
        sizes = np.rint(values[lots]).astype(int)
        ordered = [(part, time, sizes[part, time]) for part, time in np.argwhere(sizes)]
        return plan_of(
            model, floor, search.locks, Draft(np.rint(values[start]).astype(int), needs.must_repair, ordered)
        )

    solve_exactly(milp, search, to_plan)


def _horizon(floor, length, wanted):
    """The supplier and the busiest shop end to end. As in the study this is an estimate, not a proof."""
    supplying = math.ceil(wanted.sum(axis=0) @ floor.parts.effort) + wanted.shape[1] * floor.supply.limited
    return int(floor.tasks.earliest.max() + supplying + sums(floor.tasks.shop, length, floor.shops).max()) + 1


def _done_with_last_task(milp, floor, start, length):
    products = floor.products
    done = milp.variables("done", len(products.due), products.weight, products.release, products.due)
    rows = milp.rows("done with last task", len(start), lower=length)
    milp.add(rows, done[floor.tasks.product])
    milp.add(rows, start, -1)


def _one_task_at_a_time(milp, floor, start, length, span):
    shop, big = floor.tasks.shop, span + length.max()
    one, other = np.nonzero(np.triu((shop[:, None] == shop) & (length[:, None] * length > 0), 1))
    before = milp.variables("before", len(one), upper=1, whole=True)
    for first, second, lower, sign in ((one, other, length[one] - big, -1), (other, one, length[other], 1)):
        rows = milp.rows("one task at a time", len(one), lower=lower)
        milp.add(rows, start[second])
        milp.add(rows, start[first], -1)
        milp.add(rows, before, sign * big)


def _lots(milp, floor, wanted, span):
    parts, total, time = floor.parts, wanted.sum(axis=0), np.arange(span)
    lots = milp.variables("lot", (len(total), span), -parts.holding[:, None] * time, whole=True)
    ordered = milp.variables("ordered", lots.shape, parts.order_cost[:, None], upper=1, whole=True)
    milp.add(milp.rows("all is ordered", len(total), total, total)[:, None], lots)
    rows = milp.rows("lot is ordered", lots.shape, upper=0)
    milp.add(rows, lots)
    milp.add(rows, ordered, -total[:, None])
    if floor.supply.limited:
        milp.add(milp.rows("one lot at a time", span, upper=1), ordered)
        made = _running_totals(milp, lots)
        milp.add(
            milp.rows("supplier", span, upper=time + floor.supply.head_start), made, parts.effort[:, None]
        )
    return lots


def _running_totals(milp, lots):
    totals = milp.variables("arrived", lots.shape)
    rows = milp.rows("arrived", lots.shape, 0, 0)
    milp.add(rows, totals)
    milp.add(rows[:, 1:], totals[:, :-1], -1)
    milp.add(rows, lots, -1)
    return totals


def _parts_before_start(milp, start, wanted, lots):
    span = lots.shape[1]
    started = milp.variables("started by", (len(start), span), upper=1, whole=True)
    rows = milp.rows("started by", started.shape, lower=np.arange(span) + 1)
    milp.add(rows, start[:, None])
    milp.add(rows, started, np.arange(span) + 1)
    rows = milp.rows("parts before start", lots.shape, lower=0)
    milp.add(rows, _running_totals(milp, lots))
    milp.add(rows[None, :, :], started[:, None, :], -wanted[:, :, None])
