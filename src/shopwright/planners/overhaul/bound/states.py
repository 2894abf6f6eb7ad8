"""Every schedule that could beat a known cost, as a graph of the shops' states. Lots are left to `labels`.

Time passes step by step, and within a step the shops decide in turn: start a task, or wait. A state is the
set of started tasks with what each shop is doing and for how much longer. Its cost is the least with which
it can be reached. It is dropped if that cost, with a bound on the rest, is no better than the known plan.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from shopwright.engine.arrays import Flags, Floats, Ints
from shopwright.engine.kernels import bare_kernel
from shopwright.planners.overhaul.bound.relaxation import Relaxation
from shopwright.planners.overhaul.bound.split import Split, raise_split
from shopwright.planners.overhaul.floor import ROUNDING, Floor, Tasks, last_useful_end

MOST_TASKS = 62  # one bit each
_MOST_STATES = 3_000_000
_MOST_STAGES = 2_000
_BATCH = 10_000
_RUNNING = 64  # a shop's work is held as steps left × 64 + task


class States(NamedTuple):
    started: Ints
    busy: Ints  # state by shop
    cost: Floats  # completions that are settled, and the least that the started tasks' parts can cost


class Stage(NamedTuple):
    """The states before one shop's decision at one time, and the arcs from them to the next stage's."""

    started: Ints
    cost: Floats
    source: Ints
    target: Ints  # rising
    task: Ints  # -1: none starts
    completion_cost: Floats


def suits_states(floor: Floor, relaxed: Relaxation) -> bool:
    needs, supply = floor.needs, floor.supply
    settled = (needs.may_repair == needs.must_repair).all() and not supply.closed and not supply.barred.size
    small = (
        len(relaxed.length) <= MOST_TASKS and len(floor.parts.stock) <= 12 and needs.quantity.sum() < 2**15
    )
    span = relaxed.earliest.max() * floor.shops + relaxed.length.sum()
    return bool(settled and small and relaxed.length.all() and span <= _MOST_STAGES / 2)


def units_of(floor: Floor, started: Ints) -> Ints:
    """State by part: the units that the started tasks need."""
    needs = floor.needs
    units = np.zeros((len(floor.tasks.shop), len(floor.parts.stock)))
    units[needs.task, needs.part] = needs.quantity * ~needs.must_repair
    sets, place = np.unique(started, return_inverse=True)
    return ((sets[:, None] >> np.arange(len(units)) & 1) @ units).astype(np.int64)[place]


def explore(
    floor: Floor, relaxed: Relaxation, split: Split, limit: float, running: Callable[[], bool]
) -> list[Stage] | None:
    """None if the graph grows too large. Stage k belongs to shop k % shops at time k // shops."""
    everything, last_end = (1 << len(relaxed.length)) - 1, last_useful_end(floor)
    idle = floor.products.weight @ (
        relaxed.done * ~np.isin(np.arange(len(relaxed.done)), floor.tasks.product)
    )
    states = States(np.zeros(1, np.int64), np.zeros((1, floor.shops), np.int64), np.array([idle], float))
    stages: list[Stage] = []
    count = 0
    while len(states.started):
        time, shop = divmod(len(stages), floor.shops)
        if (count := count + len(states.started)) > _MOST_STATES or len(stages) > _MOST_STAGES:
            return None
        going = (states.started != everything) & (time < last_end) | (shop > 0)
        source, task, completion_cost, reached = _decide(floor, relaxed, states, going, time, shop)
        merged, target = _merge(reached)
        kept = np.zeros(len(merged.started), bool)
        for first in range(0, len(kept), _BATCH):
            if not running():
                return None
            batch = States._make(column[first : first + _BATCH] for column in merged)
            _mark_promising(
                floor.tasks, floor.products.due, relaxed, split, batch, len(stages) + 1, limit, kept[first:]
            )
        arcs = np.flatnonzero(kept[target])
        arcs = arcs[np.argsort(target[arcs], kind="stable")]
        target = (np.cumsum(kept) - 1)[target[arcs]]
        stages.append(
            Stage(states.started, states.cost, source[arcs], target, task[arcs], completion_cost[arcs])
        )
        states = States._make(column[kept] for column in merged)
    return stages


def _decide(
    floor: Floor, relaxed: Relaxation, states: States, going: Flags, time: int, shop: int
) -> tuple[Ints, Ints, Floats, States]:
    """Each arc's source, task, completion cost and the state it reaches."""
    tasks, products = floor.tasks, floor.products
    own = np.flatnonzero((tasks.shop == shop) & (relaxed.earliest <= time) & (time <= tasks.latest))
    own = own[time + relaxed.length[own] <= products.due[tasks.product[own]]]
    can_start = (states.started[:, None] >> own & 1 == 0) & (states.busy[:, [shop]] == 0)
    source, choice = np.nonzero(np.column_stack([can_start, np.ones(len(going), bool)]) & going[:, None])
    task = np.append(own, -1)[choice]
    starts = task >= 0
    started, busy = (
        states.started[source] | starts.astype(np.int64) << np.maximum(task, 0),
        states.busy[source],
    )
    busy[starts, shop] = (relaxed.length[task] * _RUNNING + task)[starts]
    product = tasks.product[task]
    siblings = (tasks.product[:, None] == tasks.product) @ (1 << np.arange(len(tasks.shop), dtype=np.int64))
    is_last = starts & (started & siblings[task] == siblings[task])
    done = time + (busy // _RUNNING * (tasks.product[busy % _RUNNING] == product[:, None])).max(axis=1)
    completion_cost = is_last * products.weight[product] * done
    cost = states.cost[source] + completion_cost + starts * relaxed.parts_cost[task]
    if shop == floor.shops - 1:
        busy = np.where(busy >= 2 * _RUNNING, busy - _RUNNING, 0)
    fine = _can_be_supplied(floor, started, time)
    return source[fine], task[fine], completion_cost[fine], States(started[fine], busy[fine], cost[fine])


def _can_be_supplied(floor: Floor, started: Ints, time: int) -> Flags:
    supply = floor.supply
    lacking = np.maximum(units_of(floor, started) - floor.parts.stock, 0)
    arrivals = max(time + 1 - supply.opens, 0) * (1 if supply.limited else lacking.shape[1])
    in_time = lacking @ floor.parts.effort <= time + supply.head_start + ROUNDING
    return in_time & (np.count_nonzero(lacking, axis=1) <= arrivals)


def _merge(states: States) -> tuple[States, Ints]:
    """The distinct states, each at its least cost, and the place of each given one among them."""
    order = np.lexsort((states.cost, *states.busy.T, states.started))
    started, busy = states.started[order], states.busy[order]
    is_new = np.ones(len(order), bool)
    is_new[1:] = (started[1:] != started[:-1]) | (busy[1:] != busy[:-1]).any(axis=1)
    place = np.empty(len(order), np.int64)
    place[order] = np.cumsum(is_new) - 1
    return States._make(column[order[is_new]] for column in states), place


@bare_kernel
def _mark_promising(
    tasks: Tasks,
    due: Ints,
    relaxed: Relaxation,
    split: Split,
    states: States,
    stage: int,
    limit: float,
    kept: Flags,
) -> None:
    shops = len(split.free) - 1
    time, turn = divmod(stage, shops)
    for state in range(len(states.cost)):
        room, possible = limit - states.cost[state] - relaxed.order_cost, True
        for product in range(len(split.done)):
            split.done[product] = 0.0
            split.done_share[product] += 0.1
        split.free[shops] = -relaxed.lead
        for shop in range(shops):
            split.free[shop] = time + max(states.busy[state, shop] // _RUNNING, int(shop < turn))
        for task in range(len(tasks.shop)):
            split.waiting[task] = states.started[state] >> task & 1 == 0
            if not split.waiting[task]:
                split.free[shops] += relaxed.work[task]
                continue
            product, start = tasks.product[task], max(split.free[tasks.shop[task]], relaxed.earliest[task])
            split.done[product] = max(split.done[product], start + relaxed.length[task])
            possible &= start <= tasks.latest[task] and split.done[product] <= due[product]
            room -= relaxed.parts_cost[task]
        for load in range(len(split.share)):
            split.share[load] += 0.01
        kept[state] = possible and raise_split(split, 12, 2.0, float(time), room) <= room
