"""The annealer's moves. Each alters the choices a little, and is False if it does not apply."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from shopwright.engine.arrays import Records
from shopwright.engine.kernels import RandomState, inner_kernel, random_below, random_unit
from shopwright.planners.overhaul.floor import NEVER
from shopwright.planners.overhaul.search.workspace import MOST_DELAY, Choices, Workspace

Order = NDArray[np.int32]


@inner_kernel
def copy(source: Order, target: Order) -> None:
    for at in range(len(source)):
        target[at] = source[at]


@inner_kernel
def move(
    workspace: Workspace, trial: Choices, random: RandomState, repairs: bool, begin: float, span: float
) -> bool:
    """It falls within `span` of the list from `begin` on, both as shares."""
    count, shops = len(trial.order), len(workspace.free)
    draw, spot = random_unit(random), random_unit(random)
    if span == 1:
        spot *= 0.4 + 0.6 * spot  # more often early, where a step delays more products
    place = min(int(count * (begin + span * spot)), count - 1)
    task = workspace.tasks[trial.order[place]]
    if draw < 0.2:
        return _shift(trial.order, place, _near(random, place, 2 * shops, count))
    if draw < 0.33:
        return _move_product(
            workspace.tasks, trial.order, place, _near(random, place, 3 * shops, count), draw < 0.26
        )
    if task.first_need == task.last_need:
        return False
    if draw < 0.38:
        return _change_delay(task, trial.delay, trial.order[place], random)
    turn = task.first_need + random_below(random, task.last_need - task.first_need)
    need = trial.needs[turn].turn
    chosen = trial.needs[need]
    if draw < 0.6 and repairs:
        state, whole_task = not chosen.repaired, draw < 0.43
        for other in range(task.first_need, task.last_need):
            if workspace.needs[other].open_to_repair and (whole_task or other == need):
                trial.needs[other].repaired = state
        return True
    if chosen.repaired or workspace.closed:
        return False
    if draw < 0.72:
        chosen.opens = not chosen.opens
        return True
    if draw < 0.9:
        return chosen.opens and _move_boundary(
            workspace.tasks, workspace.needs, trial, place, need, 1 if draw < 0.81 else -1
        )
    if draw < 0.95 and len(workspace.given) > 0:
        chosen.passes = not chosen.passes
        return True
    other = task.first_need + random_below(random, task.last_need - task.first_need)
    trial.needs[turn].turn, trial.needs[other].turn = trial.needs[other].turn, need
    return other != turn and workspace.limited


@inner_kernel
def _near(random: RandomState, place: int, reach: int, count: int) -> int:
    """A place that is mostly within reach, and now and then far off."""
    distance = 1 + int(reach * random_unit(random) / math.sqrt(1.0 - random_unit(random)) / 1.5) % count
    return min(max(place + (distance if random_unit(random) < 0.5 else -distance), 0), count - 1)


@inner_kernel
def _shift(order: Order, place: int, target: int) -> bool:
    task, way, at = order[place], 1 if target > place else -1, place
    while at != target:
        order[at] = order[at + way]
        at += way
    order[target] = task
    return place != target


@inner_kernel
def _move_product(tasks: Records, order: Order, place: int, target: int, exchange: bool) -> bool:
    """Gather the place's product at the target; with `exchange`, also the target's at the place."""
    mover, other = tasks[order[place]].product, tasks[order[target]].product
    if mover == other:
        return False
    _gather(tasks, order, mover, target)
    if exchange:
        _gather(tasks, order, other, place)
    return True


@inner_kernel
def _gather(tasks: Records, order: Order, product: int, target: int) -> None:
    edge = target
    for at in range(target, -1, -1):
        if tasks[order[at]].product == product:
            _shift(order, at, edge)
            edge -= 1
    edge = target + (edge < target)
    for at in range(edge, len(order)):
        if tasks[order[at]].product == product:
            _shift(order, at, edge)
            edge += 1


@inner_kernel
def _change_delay(task: Any, delay: Order, index: int, random: RandomState) -> bool:
    """Waiting can pay where it lets a task share a lot or use a newer one."""
    old, change = delay[index], 1 + int(random_unit(random) ** 4 * 2 * (task.length + 1))
    if task.latest == NEVER:
        delay[index] = min(max(old + (change if random_unit(random) < 0.4 else -change), 0), MOST_DELAY)
    return delay[index] != old


@inner_kernel
def _move_boundary(tasks: Records, needs: Records, trial: Choices, place: int, need: int, way: int) -> bool:
    """Let the part's next or previous need open the lot instead."""
    while 0 <= place + way < len(trial.order):
        place += way
        task = tasks[trial.order[place]]
        for other in range(task.first_need, task.last_need):
            if needs[other].part == needs[need].part and not trial.needs[other].repaired:
                trial.needs[need].opens, trial.needs[other].opens = False, True
                return True
    return False
