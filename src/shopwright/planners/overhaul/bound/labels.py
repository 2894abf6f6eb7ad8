"""Finds the best lots and schedule together, going back in time through the graph of `states`.

Some best plan serves each need from the newest lot of its part. So, seen from the end, all that matters at
a state is what is pending: the units that later tasks need and no later lot brings. A lot clears one part's
pending units. Of two labels at a state, one with no more of any part pending and no higher cost wins.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shopwright.engine.arrays import Flags, Floats, Ints
from shopwright.engine.kernels import kernel
from shopwright.planners.overhaul.bound.states import Stage, units_of
from shopwright.planners.overhaul.draft import Draft
from shopwright.planners.overhaul.floor import ROUNDING, Floor, sums

_MOST_REMEMBERED = 40_000_000


class Labels(NamedTuple):
    state: Ints
    pending: NDArray[np.int16]  # label by part
    cost: Floats  # of all that comes later
    parent: Ints  # the label of the next stage, or -1 at the end of a plan
    task: Ints  # started on the way to the parent, or -1
    lots: Ints  # a bit for each part that arrives at this time


class Outcome(NamedTuple):
    draft: Draft | None  # the best found, if any is within the limit
    bound: float  # no plan costs less


def trace(
    floor: Floor, stages: list[Stage], limit: float, width: int, running: Callable[[], bool]
) -> Outcome | None:
    """Keeps at most `width` labels a stage; the bound accounts for those dropped. None if cut short."""
    labels = _endings(floor, stages[-1], False)
    trail: list[tuple[NDArray[np.int32], NDArray[np.int8], NDArray[np.int16]]] = []
    bound, remembered = limit, 0
    for number in range(len(stages) - 1, -1, -1):
        stage, (time, shop) = stages[number], divmod(number, floor.shops)
        if not running() or (remembered := remembered + len(labels.cost)) > _MOST_REMEMBERED:
            return None
        units = units_of(floor, stage.started)
        lacking = np.maximum(units - floor.parts.stock, 0)
        labels = _step_back(floor, stage, labels, units, time)
        if shop == 0:
            labels = _joined(
                [_deliver(floor, stage, labels, lacking, time, limit), _endings(floor, stage, True)]
            )
        estimate = _estimate(floor, stage, labels, lacking)
        labels = _undominated(_taken(labels, estimate <= limit))
        if len(labels.cost) > width:
            estimate = _estimate(floor, stage, labels, lacking)
            ranked = np.argpartition(estimate, width)
            bound, labels = min(bound, estimate[ranked[width]]), _taken(labels, np.sort(ranked[:width]))
        trail.append(
            (labels.parent.astype(np.int32), labels.task.astype(np.int8), labels.lots.astype(np.int16))
        )
    if not running():
        return None
    if len(labels.cost) == 0:
        return Outcome(None, bound)
    return Outcome(_draft(floor, trail[::-1]), min(bound, labels.cost[0] + stages[0].cost[0]))


def _taken(labels: Labels, which: Flags | Ints) -> Labels:
    return Labels._make(column[which] for column in labels)


def _joined(groups: list[Labels]) -> Labels:
    return Labels._make(np.concatenate(columns) for columns in zip(*groups, strict=True))


def _endings(floor: Floor, stage: Stage, wanted: bool) -> Labels:
    state = np.flatnonzero((stage.started == (1 << len(floor.tasks.shop)) - 1) & wanted)
    pending, none = np.zeros((len(state), len(floor.parts.stock)), np.int16), np.full(len(state), -1)
    return Labels(state, pending, np.zeros(len(state)), none, none, np.zeros_like(none))


def _step_back(floor: Floor, stage: Stage, labels: Labels, units: Ints, time: int) -> Labels:
    """Along every arc into each label's state. The first tasks get the stock, held since time 0."""
    needs, parts, count = floor.needs, floor.parts, len(floor.tasks.shop)
    wanted = np.zeros((count + 1, len(parts.stock)), np.int64)
    wanted[needs.task, needs.part] = needs.quantity * ~needs.must_repair
    own_cost = wanted @ parts.holding * np.append(floor.tasks.setup, 0)
    own_cost += sums(needs.task, needs.repair_cost * needs.must_repair, count + 1)
    from_stock = np.clip(parts.stock - units[stage.source], 0, wanted[stage.task])
    arc_cost = stage.completion_cost + own_cost[stage.task] + time * (from_stock @ parts.holding)
    added = (wanted[stage.task] - from_stock).astype(np.int16)
    first, last = (np.searchsorted(stage.target, labels.state, side) for side in ("left", "right"))
    parent = np.repeat(np.arange(len(first)), last - first)
    arc = np.arange(len(parent)) + (last - np.cumsum(last - first))[parent]
    pending, cost = labels.pending[parent] + added[arc], labels.cost[parent] + arc_cost[arc]
    return Labels(stage.source[arc], pending, cost, parent, stage.task[arc], np.zeros_like(parent))


def _deliver(floor: Floor, stage: Stage, labels: Labels, lacking: Ints, time: int, limit: float) -> Labels:
    """Choose this step's lots. What stays pending was there a step earlier, made and held."""
    parts, supply = floor.parts, floor.supply
    groups = [labels]
    for part in range(len(parts.stock) if time >= supply.opens else 0):
        before = labels if supply.limited else _joined(groups)
        after = _taken(before, before.pending[:, part] > 0)
        after.pending[:, part] = 0
        after = after._replace(cost=after.cost + parts.order_cost[part], lots=after.lots | 1 << part)
        groups.append(_taken(after, _estimate(floor, stage, after, lacking) <= limit))
    labels = _joined(groups)
    work = (lacking @ parts.effort)[labels.state] + labels.pending @ parts.effort
    made = (work <= time - 1 + supply.head_start + ROUNDING) & (time > supply.opens)
    held = labels._replace(cost=labels.cost + labels.pending @ parts.holding)
    return _taken(held, made | ~labels.pending.any(axis=1))


def _estimate(floor: Floor, stage: Stage, labels: Labels, lacking: Ints) -> Floats:
    """A bound on any plan through the label."""
    parts = floor.parts
    to_come = _still_to_pay(labels, lacking, parts.order_cost, parts.holding * floor.supply.limited)
    return labels.cost + stage.cost[labels.state] + to_come


@kernel
def _still_to_pay(labels: Labels, lacking: Ints, order_cost: Floats, holding: Floats) -> Floats:
    """A lot for each part that is still wanted, and of any two pending parts one waits for the other."""
    costs = np.zeros(len(labels.cost))
    for label in range(len(costs)):
        for part in range(len(holding)):
            pending = labels.pending[label, part]
            if pending > 0 or lacking[labels.state[label], part] > 0:
                costs[label] += order_cost[part]
            for other in range(part):
                costs[label] += min(holding[part] * pending, holding[other] * labels.pending[label, other])
    return costs


def _undominated(labels: Labels) -> Labels:
    order = np.lexsort((labels.cost, labels.state))
    return _taken(labels, order[_front(labels.state[order], labels.pending[order])])


@kernel
def _front(state: Ints, pending: NDArray[np.int16]) -> Ints:
    """The places of the labels that no cheaper one of their state beats."""
    kept, count, first = np.empty(len(state), np.int64), 0, 0
    for label in range(len(state)):
        if label > 0 and state[label] != state[label - 1]:
            first = count
        beaten = False
        for place in range(first, count):
            beaten = True
            for part in range(pending.shape[1]):
                beaten &= pending[kept[place], part] <= pending[label, part]
            if beaten:
                break
        if not beaten:
            kept[count] = label
            count += 1
    return kept[:count]


def _draft(floor: Floor, trail: list[tuple[NDArray[np.int32], NDArray[np.int8], NDArray[np.int16]]]) -> Draft:
    tasks, needs = floor.tasks, floor.needs
    starts, stock, label = np.zeros(len(tasks.shop), np.int64), floor.parts.stock.copy(), 0
    newest, lots = np.zeros(len(stock), np.int64), []
    for number, (parent, started, arriving) in enumerate(trail):
        time, task = number // floor.shops, int(started[label])
        newest[arriving[label] >> np.arange(len(stock)) & 1 == 1] = time
        if task >= 0:
            starts[task] = time
            for need in np.flatnonzero((needs.task == task) & ~needs.must_repair):
                part = needs.part[need]
                from_stock = min(stock[part], needs.quantity[need])
                stock[part] -= from_stock
                lots.append((part, newest[part], needs.quantity[need] - from_stock))
        if (label := parent[label]) < 0:
            break
    return Draft(starts, needs.must_repair, lots)
