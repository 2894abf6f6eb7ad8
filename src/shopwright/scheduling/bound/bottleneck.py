"""A bound on the cost from one machine, scheduled exactly, with every other machine free whenever needed.

Each of its operations costs what its job then must. A dynamic programme over sets of operations keeps, for
each last family, the least cost of having finished by each time. It suits a machine with about a dozen
operations.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.search import Search
from shopwright.scheduling.bound.floors import Floors, machines_of
from shopwright.scheduling.calendar import Calendar
from shopwright.scheduling.instance import NONE, Instance, Operation, Option
from shopwright.scheduling.schedule import Schedule

_MOST_OPERATIONS, _MOST_STEPS, _MOST_CELLS = 14, 30_000, 40_000_000


class _Task(NamedTuple):
    """Times are the machine's working time. The last stands for all that are later."""

    family: int
    ends: Ints  # by start
    costs: Floats  # by start, beyond the floors
    least: Floats  # from each start on


def bottleneck_bounds(
    instance: Instance, floors: Floors, best: Schedule, search: Search, seconds: float
) -> Iterator[float]:
    """One for each suitable machine, the most promising first."""
    until, own = search.elapsed + seconds, dict[int, dict[int, int]]()
    for index, operation in enumerate(instance.operations):
        if len(machines := machines_of(operation)) == 1 and len(operation.options) == 1:
            own.setdefault(machines[0], {})[_last_of_chain(instance, index)] = index
    for machine in sorted(own, key=lambda one: (instance.machines[one].changeovers is None, -len(own[one]))):
        calendar = instance.calendar(machine)
        if not 1 < len(own[machine]) <= _MOST_OPERATIONS or calendar.worked(best.makespan) > _MOST_STEPS:
            continue
        # Changeovers count here in place of the floors' own, unless those are shared with other machines.
        shared = any(machine in each and len(each) > 1 for each in floors.changeovers)
        base = floors.cost - floors.changeovers.get(frozenset({machine}), 0)
        moments = np.array(
            [time for each in calendar.stretches(0, best.makespan + 1) for time in range(*each)]
            + [best.makespan + 1]
        )
        tasks = [_task(instance, floors, machine, index, moments) for index in own[machine].values()]
        programme = _Programme(instance, machine, tasks, costs_count=not shared)
        if (extra := programme.least(best.cost - base, search, until)) is not None:
            yield base + extra


def _last_of_chain(instance: Instance, index: int) -> int:
    """Operations with different answers share none of the successors that `_task` prices."""
    while later := instance.successors[index]:
        index = later[0]
    return index


def _task(instance: Instance, floors: Floors, machine: int, index: int, moments: Ints) -> _Task:
    """Starting at a moment costs what the operation and its chain of successors then pay, at least."""
    operation = instance.operations[index]
    option, family = operation.options[0], operation.family
    starts, ends = _placed(instance.calendar(machine, option.crew), option, moments)
    allowed = (
        (starts == moments) & (starts >= floors.soonest[index].start) & (starts <= floors.last[index].start)
    )
    allowed[-1] = moments[-1] <= floors.last[index].start
    costs = np.where(allowed, _due_costs(operation, ends), np.inf)
    costs[-1] = _least_due_costs(operation, ends[-1:])[0] if allowed[-1] else np.inf
    costs -= floors.due_costs[index]
    ready, own_ends = ends + option.wait, np.minimum(np.searchsorted(moments, ends), len(moments) - 1)
    while later := instance.successors[index]:
        index, operation = later[0], instance.operations[later[0]]
        ready = np.maximum(ready, floors.soonest[index].start)
        each = [
            (_placed(calendar, one, ready)[1], one.wait)
            for one in operation.options
            for calendar in instance.calendars_of(one)
        ]
        costs += np.maximum(
            0,
            _least_due_costs(operation, np.min([ends for ends, _ in each], axis=0)) - floors.due_costs[index],
        )
        ready = np.min([ends + wait for ends, wait in each], axis=0)
    return _Task(family, own_ends, costs, np.minimum.accumulate(costs[::-1])[::-1])


def _placed(calendar: Calendar, option: Option, ready: Ints) -> tuple[Ints, Ints]:
    starts, ends = np.array(
        [calendar.place(time, option.duration, option.can_pause) for time in ready.tolist()]
    ).T
    return starts, ends


def _due_costs(operation: Operation, ends: Ints) -> Floats:
    costs = np.zeros(len(ends))
    for due in operation.dues:
        costs += np.where(ends > due.time, due.late_fee + due.tardiness * (ends - due.time), 0)
        costs += np.where(ends < due.time, due.early_fee + due.earliness * (due.time - ends), 0)
    return costs


def _least_due_costs(operation: Operation, ends: Ints) -> Floats:
    """Of ending then or later."""
    return np.min(
        [
            _due_costs(operation, np.maximum(ends, time))
            for time in (0, *(due.time for due in operation.dues))
        ],
        axis=0,
    )


class _Programme:
    def __init__(self, instance: Instance, machine: int, tasks: list[_Task], costs_count: bool) -> None:
        self.tasks, self.opening = tasks, instance.machines[machine].initial_family
        users = [each for each in instance.operations if machine in machines_of(each)]
        if any(each.running for each in users) or instance.machines[machine].changeovers is None:
            self.opening = NONE
        families = sorted({self.opening} | {each.family for each in users})
        table = np.array(
            [[instance.changeover(machine, one, other) for other in families] for one in families], float
        )
        table[..., 1] *= costs_count
        if len(users) > len(tasks):  # other work may come in between, and offer a cheaper way
            for via in map(families.index, {each.family for each in users}):
                table = np.minimum(table, table[:, via, None] + table[None, via])
        self.changeovers = {
            (one, other): (int(table[at, to, 0]), table[at, to, 1])
            for at, one in enumerate(families)
            for to, other in enumerate(families)
        }

    def least(self, most: float, search: Search, until: float) -> float | None:
        """The least cost, or `most` if none is lower. None if time or memory runs out."""
        tasks, size = self.tasks, len(self.tasks[0].costs)
        layer = {
            (0, self.opening): (0, np.zeros(size))
        }  # the first time that counts, and the costs from then on
        for _ in tasks:
            reached: dict[tuple[int, int], Floats] = {}
            for (done, family), (first, costs) in layer.items():
                if not search.running or search.elapsed > until or len(reached) * size > _MOST_CELLS:
                    return None
                for at, task in enumerate(tasks):
                    if not done >> at & 1:
                        time, cost = self.changeovers[family, task.family]
                        start = min(first + time, size - 1)
                        paid = costs[: size - start] + task.costs[start:] + cost
                        paid[-1] = costs[-1] + task.costs[-1] + cost
                        if (key := (done | 1 << at, task.family)) not in reached:
                            reached[key] = np.full(size, np.inf)
                        np.minimum.at(reached[key], task.ends[start:], paid)
            layer = {}
            for (done, family), costs in reached.items():
                left = [task for at, task in enumerate(tasks) if not done >> at & 1]
                promising = (
                    costs + sum(task.least for task in left) + self._changeovers_to_come(family, left) < most
                )
                if promising.any():
                    first = int(promising.argmax())
                    layer[done, family] = (
                        first,
                        np.minimum.accumulate(np.where(promising, costs, np.inf)[first:]),
                    )
        return min((float(costs[-1]) for _, costs in layer.values()), default=most)

    def _changeovers_to_come(self, family: int, left: list[_Task]) -> float:
        families = {family} | {task.family for task in left}
        return math.fsum(
            min(self.changeovers[one, other][1] for one in families - {other})
            for other in families - {family}
        )
