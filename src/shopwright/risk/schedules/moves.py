"""Changes to a schedule. Each sets keys, holds, ways or lots, and `put_in_order` then sorts the tasks by key.

Tasks are numbered so that each comes after those that it waits for, and keys rise along those links.
"""

import math

from shopwright.engine.arrays import Record
from shopwright.engine.kernels import RandomState, inner_kernel, random_below, random_unit
from shopwright.risk.schedules.network import Network

_JUST = 1e-3  # of a time step: enough to go before or behind another key


@inner_kernel
def propose(network: Network, random: RandomState, reach: float) -> None:
    """`reach` is about the furthest that anything is shifted."""
    tasks = network.tasks
    place = random_below(random, len(tasks))
    task, luck = tasks[network.order[place]], random_unit(random)
    shift = math.floor(math.exp(math.log(reach + 1) * math.sqrt(random_unit(random)))) * 1.0
    shift = max(1.0, math.floor(shift * random_unit(random))) * (1 if random_unit(random) < 0.5 else -1)
    if len(network.needs) and random_unit(random) < 0.25:
        _change_lot(network, random, shift)
    elif luck < 0.42:
        _move_task(network, place, random)
    elif luck < 0.62:
        _shift_job(network, task, shift, random)
    elif luck < 0.68:
        _swap_jobs(network, task, tasks[network.order[_near(len(tasks), place, random)]])
    elif luck < 0.92:
        _shift_hold(network, task, shift, random)
    else:
        _shift_stretch(network, place, shift, random)


@inner_kernel
def put_in_order(network: Network) -> None:
    tasks, order = network.tasks, network.order
    for index in range(len(tasks)):
        task = tasks[index]
        task.key = -1e18 if task.running else task.key
        for at in range(task.after, task.after_end):
            task.key = max(task.key, tasks[network.after[at]].key)
    for at in range(1, len(order)):
        own, place = order[at], at
        while place and (tasks[order[place - 1]].key, order[place - 1]) > (tasks[own].key, own):
            order[place] = order[place - 1]
            place -= 1
        order[place] = own


@inner_kernel
def _near(count: int, place: int, random: RandomState) -> int:
    step = 1 + random_below(random, 1 + random_below(random, min(count, 40)))
    return (place + (step if random_unit(random) < 0.5 else -step)) % count


@inner_kernel
def _move_task(network: Network, place: int, random: RandomState) -> None:
    """Past some tasks of its machine, or among those of another, with one of which it may trade."""
    tasks, order = network.tasks, network.order
    index = order[place]
    task, left = tasks[index], network.ways[tasks[index].way].machine
    if task.ways_end - task.ways > 1 and random_unit(random) < 0.5:
        task.way = task.ways + random_below(random, task.ways_end - task.ways)
    machine = network.ways[task.way].machine
    step, passes = 1 if random_unit(random) < 0.5 else -1, int(machine == left)
    while random_unit(random) < 0.55:
        passes += 1
    other = task
    while passes and 0 <= place + step < len(order):
        place += step
        if network.ways[tasks[order[place]].way].machine == machine:
            other, passes = tasks[order[place]], passes - 1
    task.key = other.start + step * _JUST
    if random_unit(random) < 0.3:
        other.key, other.hold, task.hold = task.start, task.hold, other.hold
        for way in range(other.ways, other.ways_end):
            other.way = way if network.ways[way].machine == left else other.way
    elif step < 0 or random_unit(random) < 0.5:
        task.hold = min(task.hold, other.hold) if step < 0 else max(task.hold, other.hold)
        other.hold = min(other.hold, task.hold)
    _draw_along(network, index)


@inner_kernel
def _draw_along(network: Network, index: int) -> None:
    """What a task waits for goes before it."""
    tasks = network.tasks
    for later in range(index, -1, -1):
        task = tasks[later]
        for at in range(task.after, task.after_end if task.key < task.start else task.after):
            earlier = tasks[network.after[at]]
            if earlier.key > task.key:
                earlier.key, earlier.hold = task.key - _JUST, 0.0


@inner_kernel
def _shift_job(network: Network, chosen: Record, shift: float, random: RandomState) -> None:
    """All its tasks, or those on one side of the chosen one. Their lots may come sooner too."""
    side, luck = random_below(random, 3) - 1, random_unit(random)
    for index in range(len(network.tasks)):
        task = network.tasks[index]
        if task.job == chosen.job and side * (task.start - chosen.start) >= 0:
            task.key = task.start + shift
            task.hold = 0.0 if luck < 0.3 else task.hold + shift if task.hold else 0.0
            if shift < 0 and 0.15 < luck < 0.6:
                _hasten_lots(network, task, shift)


@inner_kernel
def _hasten_lots(network: Network, task: Record, shift: float) -> None:
    for at in range(task.needs, task.needs_end):
        lot = network.lots[network.needs[at].lot]
        if not lot.pinned and lot.time > task.start + shift:
            lot.time = max(network.parts[lot.part].opens, task.start + shift)


@inner_kernel
def _swap_jobs(network: Network, one: Record, other: Record) -> None:
    shift = other.start - one.start
    for index in range(len(network.tasks)):
        task = network.tasks[index]
        if task.job == one.job or task.job == other.job:
            own = shift + _JUST if task.job == one.job else -shift
            task.key, task.hold = task.start + own, math.floor(task.hold + own) if task.hold else 0.0


@inner_kernel
def _shift_hold(network: Network, task: Record, shift: float, random: RandomState) -> None:
    """A wait pays mostly before a job's first or last task, or before one that takes parts."""
    if not task.hold and not task.needs < task.needs_end and random_unit(random) < 0.8:
        job, is_last = task.job, random_unit(random) < 0.7
        for index in range(len(network.tasks)):
            each = network.tasks[index if is_last else len(network.tasks) - 1 - index]
            task = each if each.job == job else task
    task.hold = task.start + (shift if task.hold else abs(shift))
    if task.hold < task.start:
        _hasten_lots(network, task, shift)


@inner_kernel
def _shift_stretch(network: Network, place: int, shift: float, random: RandomState) -> None:
    """The holds of tasks that start one after another."""
    for at in range(max(0, place - random_below(random, 12)), place + 1):
        task = network.tasks[network.order[at]]
        task.hold = task.hold + shift if task.hold else 0.0


@inner_kernel
def _change_lot(network: Network, random: RandomState, shift: float) -> None:
    """Another time for the lot that a need waits for, or another lot for its units."""
    need = network.needs[random_below(random, len(network.needs))]
    lot, part, luck = network.lots[need.lot], network.parts[need.part], random_unit(random)
    other = network.lots[part.lots + random_below(random, part.lots_end - part.lots)]
    if lot.pinned:
        return
    if luck < 0.6 or other.pinned:
        lot.time = max(part.opens, lot.time + shift)
        return
    units = lot.quantity if luck < 0.7 else min(lot.quantity, need.quantity)
    if not other.quantity:
        other.time = max(part.opens, network.tasks[need.task].start - abs(shift) * (luck < 0.85))
    lot.quantity -= units
    other.quantity += units
