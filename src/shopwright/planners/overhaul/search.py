"""Anneals the choices of `timing`: the task list, lot boundaries, delays and repairs.

`kept` always holds the last accepted choices. A move alters `trial`, and is undone by copying `kept` back.
"""

import math
from typing import NamedTuple

from shopwright.engine.kernels import RandomState, random_below, random_unit
from shopwright.planners.overhaul.floor import NEVER, Floats, Floor, Ints
from shopwright.planners.overhaul.lean import inner_kernel, lean_kernel
from shopwright.planners.overhaul.timing import MOST_DELAY, Choices, Times, price

KEPT, BEST, TEMPERATURE, PENALTY = range(4)


class Walk(NamedTuple):
    trial: Choices
    kept: Ints
    best: Ints
    figures: Floats  # at KEPT and BEST a cost with its penalty for excess
    spare: Ints  # as long as the task list
    random: RandomState


@lean_kernel
def anneal(floor: Floor, walk: Walk, times: Times, steps: int, cooling: float, choose_repairs: bool) -> None:
    trial, figures = walk.trial, walk.figures
    for _ in range(steps):
        figures[TEMPERATURE] *= cooling
        while not _move(floor, walk, choose_repairs):
            pass
        if random_unit(walk.random) < 0.25:
            _move(floor, walk, choose_repairs)
        cost, excess = price(floor, trial, times)
        value = cost + figures[PENALTY] * excess
        if value > figures[KEPT] - figures[TEMPERATURE] * math.log(1.0 - random_unit(walk.random)):
            _copy(walk.kept, trial.everything)
            continue
        figures[KEPT] = value
        _copy(trial.everything, walk.kept)
        if value < figures[BEST] - 1e-9:
            figures[BEST] = value
            _copy(trial.everything, walk.best)


@inner_kernel
def _copy(source: Ints, target: Ints) -> None:
    for at in range(len(source)):
        target[at] = source[at]


@inner_kernel
def _move(floor: Floor, walk: Walk, choose_repairs: bool) -> bool:
    """False if the move that was drawn does not apply."""
    trial, random, needs = walk.trial, walk.random, floor.needs
    count = len(trial.order)
    place = random_below(random, count)
    task, draw = trial.order[place], random_unit(random)
    if draw < 0.2:
        return _shift_task(trial.order, place, _near(random, place, 2 * floor.shops, count))
    if draw < 0.33:
        return _move_product(floor, walk, place, _near(random, place, 3 * floor.shops, count))
    if draw < 0.38:
        return _change_delay(floor, trial, task, random)
    first, last = floor.tasks.first_need[task], floor.tasks.first_need[task + 1]
    if first == last:
        return draw < 0.39  # so that even a problem without a choice lets the loop end
    at = first + random_below(random, last - first)
    need = trial.need_order[at]
    if draw < 0.6 and choose_repairs:
        state, whole_task = 1 - trial.repaired[need], draw < 0.43
        for other in range(first if whole_task else need, last if whole_task else need + 1):
            if needs.may_repair[other] and not needs.must_repair[other]:
                trial.repaired[other] = state
        return True
    if trial.repaired[need] or floor.supply.closed:
        return False
    if draw < 0.72:
        trial.opens[need] = 1 - trial.opens[need]
        return True
    if draw < 0.9:
        return _move_boundary(floor, trial, place, need, 1 if draw < 0.81 else -1)
    if draw < 0.95 and len(floor.supply.time) > 0:
        trial.passes[need] = 1 - trial.passes[need]
        return True
    other = first + random_below(random, last - first)
    trial.need_order[at], trial.need_order[other] = trial.need_order[other], need
    return other != at and floor.supply.limited


@inner_kernel
def _near(random: RandomState, place: int, reach: int, count: int) -> int:
    """A place that is mostly within reach, and now and then far off."""
    distance = 1 + int(reach * random_unit(random) / math.sqrt(1.0 - random_unit(random)) / 1.5) % count
    return min(max(place + (distance if random_unit(random) < 0.5 else -distance), 0), count - 1)


@inner_kernel
def _shift_task(order: Ints, place: int, target: int) -> bool:
    task, way = order[place], 1 if target > place else -1
    for at in range(place, target, way):
        order[at] = order[at + way]
    order[target] = task
    return place != target


@inner_kernel
def _move_product(floor: Floor, walk: Walk, place: int, target: int) -> bool:
    """Gather the product's tasks at the target, and half the time the target's product at the place."""
    order, product_of = walk.trial.order, floor.tasks.product
    mover, other = product_of[order[place]], product_of[order[target]]
    if mover == other:
        return False
    if random_unit(walk.random) < 0.5:
        other = -1
    _copy(order, walk.spare)
    filled = 0
    for at in range(len(order)):
        task = walk.spare[at]
        stays = product_of[task] != mover and product_of[task] != other
        if stays and at > place:
            order[filled] = task
            filled += 1
        if at == target or (at == place and other >= 0):
            for guest in walk.spare:
                if product_of[guest] == (mover if at == target else other):
                    order[filled] = guest
                    filled += 1
        if stays and at <= place:
            order[filled] = task
            filled += 1
    return True


@inner_kernel
def _change_delay(floor: Floor, trial: Choices, task: int, random: RandomState) -> bool:
    """Waiting can pay only where it lets a task share a lot or use a newer one."""
    tasks = floor.tasks
    if tasks.latest[task] < NEVER or tasks.first_need[task] == tasks.first_need[task + 1]:
        return False
    old = trial.delay[task]
    change = 1 + int(random_unit(random) ** 4 * 2 * (tasks.length[task] + 1))
    trial.delay[task] = min(max(old + (change if random_unit(random) < 0.4 else -change), 0), MOST_DELAY)
    return trial.delay[task] != old


@inner_kernel
def _move_boundary(floor: Floor, trial: Choices, place: int, need: int, way: int) -> bool:
    """Let the part's next or previous need open the lot instead."""
    if not trial.opens[need]:
        return False
    for at in range(place + way, len(trial.order) if way > 0 else -1, way):
        task = trial.order[at]
        for other in range(floor.tasks.first_need[task], floor.tasks.first_need[task + 1]):
            if floor.needs.part[other] == floor.needs.part[need] and not trial.repaired[other]:
                trial.opens[need], trial.opens[other] = 0, 1
                return True
    return False
