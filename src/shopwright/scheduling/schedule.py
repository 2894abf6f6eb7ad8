"""A schedule and its figures."""

from collections.abc import Sequence
from typing import NamedTuple

from shopwright.engine.tolerance import budget
from shopwright.scheduling.calendar import NEVER
from shopwright.scheduling.instance import NONE, Caps, Instance, Operation


class Slot(NamedTuple):
    """Where and when an operation is done."""

    option: int  # among its own
    machine: int
    start: int
    end: int


class Schedule(NamedTuple):
    slots: Sequence[Slot]  # by operation
    cost: float
    makespan: int
    off_time: int
    overrun: int  # the steps by which it misses deadlines and fixed starts; feasible if 0

    def keeps(self, caps: Caps) -> bool:
        timely = not self.overrun and self.makespan <= caps.makespan and self.off_time <= caps.off_time
        return timely and self.cost <= budget(caps.cost)


def priced(instance: Instance, slots: Sequence[Slot]) -> Schedule:
    """The slots must keep the calendars and the crews. Any other broken rule counts as overrun."""
    operations = instance.operations
    cost, off_time, overrun = instance.fixed_cost, 0, 0
    in_process = 0.0  # summed apart and by chain, since its large terms cancel
    for operation, (option, _, start, end) in zip(operations, slots, strict=True):
        in_process += operation.options[option].cost + operation.start_cost * start + operation.end_cost * end
        if operation.end_cost:
            noise = 1e-13 * operation.end_cost * end
            cost, in_process = cost + (in_process if abs(in_process) > noise else 0.0), 0.0
        for due in operation.dues:
            cost += due.cost(end)
            off_time += due.counts and end != due.time
        overrun += max(0, end - operation.deadline) + max(0, start - operation.latest_start)
        overrun += max(0, ready_time(instance, slots, operation, option) - start)
    for machine, sequence in enumerate(sequences(instance, slots)):
        calendar, family, free = instance.calendar(machine), instance.machines[machine].initial_family, 0
        for index in sequence:
            if operations[index].running:
                overrun += free
            else:
                time, price = instance.changeover(machine, family, operations[index].family)
                cost += price
                overrun += max(0, calendar.after_work(free, time) - slots[index].start)
            family, free = operations[index].family, slots[index].end
    makespan = max((slot.end for slot in slots), default=0)
    return Schedule(slots, cost + in_process, makespan, off_time, overrun + (makespan >= NEVER))


def ready_time(instance: Instance, slots: Sequence[Slot], operation: Operation, option: int) -> int:
    """When its release and its predecessors let an operation start."""
    ready = max(operation.release, operation.options[option].release)
    for earlier in operation.after:
        slot = slots[earlier]
        ready = max(ready, slot.end + instance.operations[earlier].options[slot.option].wait)
    return ready


def sequences(instance: Instance, slots: Sequence[Slot]) -> list[list[int]]:
    """Each machine's operations, in order."""
    each: list[list[int]] = [[] for _ in instance.machines]
    for index in sorted(range(len(slots)), key=[slot.start for slot in slots].__getitem__):
        if slots[index].machine != NONE:
            each[slots[index].machine].append(index)
    return each
