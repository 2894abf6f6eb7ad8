"""Turns the search's choices into times and a cost.

Tasks are taken in one list. Each need joins its part's current lot or opens a new one. The supplier makes
the lots in the order they were opened, every task starts as soon as it can, and then each lot moves to the
last free time before its first use. A lot never arrives before the supplier has made it and all lots opened
earlier, so its capacity holds whichever way they move. Times past a deadline or a fixed start, and parts
that cannot be had, add up to an excess; with no excess the plan keeps every rule.
"""

import math
from typing import Any

from shopwright.engine.arrays import Records
from shopwright.engine.kernels import inner_kernel
from shopwright.planners.overhaul.floor import NEVER, REPAIR_ROOM, ROUNDING
from shopwright.planners.overhaul.search.workspace import Choices, Workspace

_LOCK_WEIGHT = 1_000  # in the excess: advice can move a deadline, but not a lock


@inner_kernel
def lay_out(workspace: Workspace, choices: Choices) -> tuple[float, int, int, float]:
    """The cost of completions and repairs, the excess, the number of lots, and how tight parts are."""
    lot_count, repair_cost, lacking = _size_lots(workspace, choices)
    _make_lots(workspace, lot_count)
    completion_cost, overrun, tightness = _start_tasks(workspace, choices)
    excess = lacking + overrun + _LOCK_WEIGHT * _locked_surplus(workspace)
    return repair_cost + completion_cost, excess, lot_count, tightness


@inner_kernel
def price_parts(workspace: Workspace, choices: Choices, lot_count: int) -> float:
    """The cost of new lots, and of holding: that is counted from time 0, less what arriving later saves."""
    cost = 0.0
    for index in range(len(workspace.needs)):
        need = workspace.needs[index]
        task = workspace.tasks[need.task]
        if not choices.needs[index].repaired:
            cost += need.holding * (task.start + task.setup)
        if need.lot >= 0:
            workspace.lots[need.lot].first_use = min(workspace.lots[need.lot].first_use, task.start)
    if len(workspace.given) > 0:
        cost -= _saved_by_given_lots(workspace, choices)
    return cost + _postpone_lots(workspace, lot_count)


@inner_kernel
def _size_lots(workspace: Workspace, choices: Choices) -> tuple[int, float, int]:
    cost, lacking, count = 0.0, 0, 0
    for index in range(len(workspace.parts)):
        part = workspace.parts[index]
        part.current_lot, part.drawn, part.to_order = -1, 0, -part.given
    for index in range(len(workspace.needs) if len(workspace.given) > 0 else 0):
        if not choices.needs[index].repaired:
            workspace.parts[workspace.needs[index].part].to_order += workspace.needs[index].quantity
    for place in range(len(choices.order)):
        task, last_lot, repairing = workspace.tasks[choices.order[place]], -1, 0.0
        task.start = task.earliest
        for turn in range(task.first_need, task.last_need):
            need, chosen = workspace.needs[choices.needs[turn].turn], choices.needs[choices.needs[turn].turn]
            part, wanted, need.lot = workspace.parts[need.part], need.quantity, -1
            if chosen.repaired:
                repairing += need.repair_time
                cost += need.repair_cost
                continue
            if part.drawn < part.given:
                wanted -= _draw_given(workspace.given, task, part, wanted, chosen.passes)
            if wanted == 0 or workspace.closed:
                lacking += wanted
                continue
            if chosen.opens or part.current_lot < 0:
                part.current_lot, lot = count, workspace.lots[count]
                lot.part, lot.units, lot.first_use = need.part, 0, NEVER
                count += 1
            need.lot, last_lot = part.current_lot, max(last_lot, part.current_lot)
            workspace.lots[need.lot].units += wanted
            part.to_order -= wanted
        task.last_lot, task.span = last_lot, task.length + math.ceil(repairing - REPAIR_ROOM)
    return count, cost, lacking


@inner_kernel
def _draw_given(given: Records, task: Any, part: Any, wanted: int, passes: bool) -> int:
    """Takes from the stock and then from the given lots in turn, and makes the task wait for them."""
    drawn = min(wanted, part.given - part.drawn)
    if passes:
        drawn = min(drawn, max(max(0, part.stock - part.drawn), wanted - part.to_order))
    part.drawn += drawn
    if drawn > 0 and part.drawn > part.stock:
        lot = part.first_given
        while given[lot].total < part.drawn:
            lot += 1
        task.start = max(task.start, given[lot].time)
    return drawn


@inner_kernel
def _locked_surplus(workspace: Workspace) -> int:
    surplus = 0
    for index in range(len(workspace.parts)):
        part = workspace.parts[index]
        if part.given > part.stock and not workspace.closed:
            surplus += part.given - part.drawn
    return surplus


@inner_kernel
def _make_lots(workspace: Workspace, count: int) -> None:
    """The earliest time of each lot. It never falls from one lot to the next."""
    work, time = 0.0, workspace.opens
    for index in range(count):
        lot = workspace.lots[index]
        work += lot.units * workspace.parts[lot.part].effort
        while time < len(workspace.room) and (
            workspace.barred[lot.part, time] or workspace.room[time] < work - ROUNDING
        ):
            time += 1
        if time >= len(workspace.room):
            time = max(time, math.ceil(work - workspace.later_room - ROUNDING))
        lot.time = time
        time += workspace.limited


@inner_kernel
def _start_tasks(workspace: Workspace, choices: Choices) -> tuple[float, int, float]:
    cost, overrun, tightness = 0.0, 0, 0.0
    for shop in range(len(workspace.free)):
        workspace.free[shop] = 0
    for index in range(len(workspace.products)):
        workspace.products[index].done = workspace.products[index].release
    for place in range(len(choices.order)):
        task = workspace.tasks[choices.order[place]]
        start = max(task.start, workspace.free[task.shop]) if task.span > 0 else task.start
        if task.last_lot >= 0:
            tightness += workspace.lots[task.last_lot].time >= start
            start = max(start, workspace.lots[task.last_lot].time)
        task.start = start + choices.delay[choices.order[place]]
        if task.span > 0:
            workspace.free[task.shop] = task.start + task.span
        product = workspace.products[task.product]
        product.done = max(product.done, task.start + task.span)
        overrun += max(0, task.start - task.latest) * (_LOCK_WEIGHT if task.locked else 1)
    for index in range(len(workspace.products)):
        product = workspace.products[index]
        cost += product.weight * product.done
        overrun += max(0, product.done - product.due)
    return cost, overrun, tightness


@inner_kernel
def _saved_by_given_lots(workspace: Workspace, choices: Choices) -> float:
    """Locked lots are used in full. Of deliveries, needs use the newest that they can."""
    given = workspace.given
    for lot in range(len(given)):
        given[lot].claimed = 0 if workspace.closed else given[lot].quantity
    for index in range(len(workspace.needs) if workspace.closed else 0):
        need = workspace.needs[index]
        first, lot = workspace.parts[need.part].first_given, workspace.parts[need.part].last_given - 1
        while lot >= first and given[lot].time > workspace.tasks[need.task].start:
            lot -= 1
        if lot >= first and not choices.needs[index].repaired:
            given[lot].claimed += need.quantity
    saved = 0.0
    for index in range(len(workspace.parts)):
        part, wanted = workspace.parts[index], 0
        for lot in range(part.last_given - 1, part.first_given - 1, -1):
            used = min(wanted + given[lot].claimed, given[lot].quantity)
            wanted += given[lot].claimed - used
            saved += part.holding * used * given[lot].time
    return saved


@inner_kernel
def _postpone_lots(workspace: Workspace, count: int) -> float:
    """From the last lot back, so that a lot's own earliest time is always still free."""
    cost, wrap = 0.0, len(workspace.taken) - 1
    for index in range(count - 1, -1, -1):
        lot = workspace.lots[index]
        time = lot.first_use
        while time > lot.time and (
            workspace.taken[time & wrap] or (time < len(workspace.room) and workspace.barred[lot.part, time])
        ):
            time -= 1
        lot.time, workspace.taken[time & wrap] = time, workspace.limited
        cost += workspace.parts[lot.part].order_cost - workspace.parts[lot.part].holding * lot.units * time
    for index in range(count):
        workspace.taken[workspace.lots[index].time & wrap] = False
    return cost
