"""First schedules, by dispatching rules and a backward pass. Nothing here needs compiling."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

import numpy as np

from shopwright.scheduling.calendar import NEVER
from shopwright.scheduling.dispatch import dispatch
from shopwright.scheduling.instance import NONE, Instance
from shopwright.scheduling.roster import Roster
from shopwright.scheduling.schedule import Schedule, Slot, priced, ready_time, sequences
from shopwright.scheduling.windows import earliest, latest, tails


def first_schedules(instance: Instance) -> Iterator[Schedule]:
    """One for each rule, the plainest first. They may miss deadlines and caps."""
    if instance.objective == "makespan" or instance.caps.makespan < NEVER:
        most_work = [
            -tail - each.options[0].duration
            for tail, each in zip(tails(instance), instance.operations, strict=True)
        ]
        yield dispatched(instance, most_work, 2.0 * instance.has_changeovers)
    by_due = by_due_date(instance)
    yield dispatched(instance, by_due)
    by_worth = _by_apparent_cost(instance)
    yield dispatched(instance, by_worth)
    if instance.has_changeovers:
        yield from with_growing_patience(instance, by_due)
        yield from with_growing_patience(instance, by_worth)


def with_growing_patience(instance: Instance, priorities: Sequence[float]) -> Iterator[Schedule]:
    """Ever longer runs of a family, for as long as that pays."""
    last = None
    for patience in (1.5, 4.0, 10.0, 25.0, 60.0) if instance.has_changeovers else (0.0,):
        yield (schedule := dispatched(instance, priorities, patience))
        if last is not None and schedule.cost >= last.cost:
            return
        last = schedule


def dispatched(instance: Instance, priorities: Sequence[float], patience: float = 0.0) -> Schedule:
    """Dispatch, with work that has a deadline in time to meet it, and then hold back what would be early."""
    if any(each.deadline < NEVER or each.latest_start < NEVER for each in instance.operations):
        must = latest(instance, [NEVER] * len(priorities))
        margin = 4 * instance.mean_duration
        priorities = [min(one, window.start - margin) for one, window in zip(priorities, must, strict=True)]
    return held_back(instance, priced(instance, dispatch(instance, priorities, patience)))


def by_due_date(instance: Instance) -> list[float]:
    """Each operation's latest start that keeps the due dates. Work that has none comes last."""
    ends = [min((due.time for due in each.dues), default=NEVER) for each in instance.operations]
    starts = [0.0] * len(ends)
    for index in reversed(range(len(ends))):
        operation = instance.operations[index]
        starts[index] = min(ends[index], operation.deadline) - operation.options[0].duration
        for earlier in operation.after:
            ends[earlier] = min(
                ends[earlier], int(starts[index]) - instance.operations[earlier].options[0].wait
            )
    return starts


def _by_apparent_cost(instance: Instance) -> list[float]:
    """Jobs by the apparent tardiness cost rule (Vepsalainen and Morton), on one pooled machine."""
    jobs = np.unique([each.job for each in instance.operations], return_inverse=True)[1]
    count = int(jobs.max()) + 1
    loads: dict[tuple[int, ...], float] = {}
    for operation in instance.operations:
        option = operation.options[0]
        loads[option.machines] = loads.get(option.machines, 0) + option.duration / max(
            1, len(option.machines)
        )
    heaviest = max(1e-9, *loads.values())
    work, weight, due = (
        np.full(count, 1e-9),
        np.full(count, 1e-9 * instance.mean_rate),
        np.full(count, float(NEVER)),
    )
    for job, operation in zip(jobs.tolist(), instance.operations, strict=True):
        option = operation.options[0]
        work[job] += (loads[option.machines] / heaviest) ** 3 * option.duration / max(1, len(option.machines))
        weight[job] += max(0, operation.end_cost + operation.start_cost)
        due[job] = min(due[job], 0 if operation.end_cost else NEVER, *(each.time for each in operation.dues))
        weight[job] += sum(
            each.tardiness + each.late_fee / (8 * instance.mean_duration) for each in operation.dues
        )
    busiest = max(loads, key=loads.__getitem__)
    span = instance.calendar(busiest[0] if busiest else NONE).after_work(0, int(heaviest) + 1)
    work *= span / work.sum()
    ratio, foresight = np.log(weight / work), max(span / 12, 2 * instance.mean_duration)
    times, now, batch = np.zeros(count), 0.0, 1 + count // 300
    for done in range(0, count, batch):
        urgency = ratio - np.maximum(0, due - now - 4 * instance.mean_duration) / foresight
        for job in np.argsort(-urgency)[: min(batch, count - done)].tolist():
            times[job], ratio[job], now = now, -np.inf, now + work[job]
    priorities = times[jobs].tolist()
    for index in reversed(range(len(priorities))):
        for earlier in instance.operations[index].after:
            priorities[earlier] = min(priorities[earlier], priorities[index])
    return priorities


def held_back(instance: Instance, schedule: Schedule) -> Schedule:
    """Start operations as much later as pays and delays no other."""
    if instance.is_regular or schedule.overrun:
        return schedule
    operations, slots, roster = instance.operations, list(schedule.slots), Roster(instance)
    following = {one: other for each in sequences(instance, slots) for one, other in pairwise(each)}
    finish = schedule.makespan if instance.objective == "makespan" else instance.caps.makespan
    for operation, (at, machine, start, end) in zip(operations, slots, strict=True):
        roster.book(instance.calendar(machine, operation.options[at].crew), operation.options[at], start, end)
    for index in sorted(range(len(slots)), key=lambda index: (-slots[index].start, -index)):
        operation, (at, machine, start, end) = operations[index], slots[index]
        option = operation.options[at]
        limit = min(instance.targets[index], operation.deadline, finish)
        limit = min([limit, *(slots[later].start - option.wait for later in instance.successors[index])])
        if limit > end and (later := following.get(index)) is not None:
            time = instance.changeover(machine, operation.family, operations[later].family)[0]
            limit = min(limit, instance.calendar(machine).before_work(slots[later].start, time))
        if limit <= end or operation.latest_start < NEVER:
            continue
        calendar = instance.calendar(machine, option.crew)
        held = calendar.latest_start(limit, option.duration, option.can_pause)
        held, finished = calendar.place(held, option.duration, option.can_pause)
        roster.book(calendar, option, start, end, -1)
        if roster.clash(calendar, option, held, finished) == NONE:
            slots[index] = Slot(at, machine, held, finished)
        roster.book(calendar, option, *slots[index][2:])
    held_back = priced(instance, slots)
    return (
        schedule if held_back.cost > schedule.cost and held_back.off_time >= schedule.off_time else held_back
    )


def following_hint(instance: Instance, hint: Mapping[int, Slot]) -> Schedule:
    """An earlier plan's machines and order, as far as it has them. Other work comes in by its due date."""
    due, soonest = by_due_date(instance), earliest(instance)
    last = max((slot.end for slot in hint.values()), default=0)
    times: list[float] = []
    for index, operation in enumerate(instance.operations):
        wished = hint[index].start if index in hint else max(soonest[index].start, min(due[index], last))
        wished = -1 if operation.running else operation.release if operation.is_fixed else wished
        times.append(max([wished, *(times[earlier] for earlier in operation.after)]))
    slots, roster = [Slot(NONE, NONE, NEVER, NEVER)] * len(times), Roster(instance)
    states = {at: (0, machine.initial_family) for at, machine in enumerate(instance.machines)}
    for index in sorted(range(len(times)), key=times.__getitem__):
        operation = instance.operations[index]
        ways = [
            (at, one) for at, option in enumerate(operation.options) for one in option.machines or (NONE,)
        ]
        for at, machine in [hint[index][:2]] if index in hint and hint[index][:2] in ways else ways:
            option, ready = operation.options[at], ready_time(instance, slots, operation, at)
            if machine != NONE and not operation.running:
                time = instance.changeover(machine, states[machine][1], operation.family)[0]
                ready = max(ready, instance.calendar(machine).after_work(states[machine][0], time))
            start, end = roster.place(instance.calendar(machine, option.crew), option, ready)
            if end <= slots[index].end:
                slots[index] = Slot(at, machine, start, end)
        at, machine, start, end = slots[index]
        roster.book(instance.calendar(machine, operation.options[at].crew), operation.options[at], start, end)
        states[machine] = (end, operation.family)
    return held_back(instance, priced(instance, slots))
