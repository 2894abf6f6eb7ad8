"""Bounds that need no search: each job alone, each work centre's load, unavoidable changeovers."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.tolerance import budget
from shopwright.scheduling.calendar import NEVER, Calendar
from shopwright.scheduling.instance import NONE, Instance, Operation
from shopwright.scheduling.windows import Window, earliest, latest, tails

_MOST_CENTRES, _MOST_HEADS = 300, 24


class Floors(NamedTuple):
    """No schedule within the caps has a lower figure."""

    makespan: int
    cost: float
    off_time: int
    soonest: list[Window]
    last: list[Window]
    due_costs: list[float]  # by operation; these and the `changeovers` are part of `cost`
    changeovers: dict[frozenset[int], float]  # by set of machines; no two sets meet


def floors(instance: Instance) -> Floors | None:
    """None proves that there is no schedule."""
    operations, caps = instance.operations, instance.caps
    soonest, last = earliest(instance), latest(instance, [caps.makespan] * len(operations))
    if any(one.end >= NEVER or one.end > other.end for one, other in zip(soonest, last, strict=True)):
        return None
    makespan = _busiest_centre(instance, soonest, last)
    in_process = {each.job for each in operations if each.start_cost < 0}
    due_costs, cost = [], instance.fixed_cost
    for operation, first, final in zip(operations, soonest, last, strict=True):
        due_costs.append(least_due_cost(operation, first.end, final.end))
        if operation.job not in in_process:
            cost += operation.start_cost * first.start + operation.end_cost * first.end
            cost += min(option.cost for option in operation.options)
    off_time = _least_off_time(instance, soonest, last)
    changeovers = unavoidable_changeovers(instance, "cost")
    cost += sum(due_costs) + sum(changeovers.values())
    if makespan >= NEVER or makespan > caps.makespan or cost > budget(caps.cost) or off_time > caps.off_time:
        return None
    return Floors(makespan, cost, off_time, soonest, last, due_costs, changeovers)


def least_due_cost(operation: Operation, first: int, last: int) -> float:
    """Over the ends from `first` to `last`."""
    if len(operation.dues) == 1:
        return operation.dues[0].cost(min(last, max(first, operation.dues[0].time)))
    ends = {min(last, max(first, due.time)) for due in operation.dues}
    return min((sum(due.cost(end) for due in operation.dues) for end in ends), default=0.0)


def _least_off_time(instance: Instance, soonest: Sequence[Window], last: Sequence[Window]) -> int:
    """Some jobs cannot end on time even alone, and a machine ends one operation at a time."""
    off_time, rivals = 0, dict[int, Counter[tuple[int, ...]]]()
    for operation, first, final in zip(instance.operations, soonest, last, strict=True):
        for time in {due.time for due in operation.dues if due.counts}:
            if not _can_end_at(instance, operation, time, first, final):
                off_time += 1
            elif machines := machines_of(operation):
                rivals.setdefault(time, Counter())[machines] += 1
    for own in rivals.values():
        by_centre = sum(min(count, len(machines)) for machines, count in own.items())
        off_time += own.total() - min(by_centre, len(set().union(*own)))
    return off_time


def _can_end_at(instance: Instance, operation: Operation, time: int, first: Window, last: Window) -> bool:
    def ends_then(calendar: Calendar, duration: int, can_pause: bool) -> bool:
        start = calendar.latest_start(time, duration, can_pause)
        return start >= first.start and calendar.place(start, duration, can_pause)[1] == time

    return first.end <= time <= last.end and any(
        ends_then(calendar, option.duration, option.can_pause)
        for option in operation.options
        for calendar in instance.calendars_of(option)
    )


def machines_of(operation: Operation) -> tuple[int, ...]:
    options = operation.options
    return (
        options[0].machines
        if len(options) == 1
        else tuple(sorted({one for each in options for one in each.machines}))
    )


def unavoidable_changeovers(instance: Instance, figure: str) -> dict[frozenset[int], float]:
    """Their `time` or `cost`: each family is changed over to once, but for one that opens each machine."""
    if not instance.has_changeovers:
        return {}
    opening = {index: machine.initial_family for index, machine in enumerate(instance.machines)}
    opening |= {each.options[0].machines[0]: each.family for each in instance.operations if each.running}
    needs = {(machines_of(each), each.family) for each in instance.operations}
    families: list[set[int]] = [set() for _ in instance.machines]
    for machines, family in needs:
        for machine in machines:
            families[machine].add(family)
    entering = {
        index: _cheapest_entry(instance, index, each, opening[index], figure)
        for index, each in enumerate(families)
    }
    sets: dict[frozenset[int], dict[int, float]] = {}
    for machines, family in needs:
        if least := min((entering[machine][family] for machine in machines), default=0):
            joined, costs = frozenset(machines), {family: least}
            for other in [other for other in sets if other & joined]:
                joined |= other
                costs |= {one: max(cost, costs.get(one, 0)) for one, cost in sets.pop(other).items()}
            sets[joined] = costs
    return {
        machines: sum(sorted(costs.values(), reverse=True)[sum(opening[one] == NONE for one in machines) :])
        for machines, costs in sets.items()
    }


def _cheapest_entry(
    instance: Instance, machine: int, families: set[int], opening: int, figure: str
) -> dict[int, float]:
    table, own = instance.machines[machine].changeovers, sorted(families)
    before = np.array(sorted(families | ({opening} - {NONE})), int)
    if table is None or len(before) < 2:
        return dict.fromkeys(own, 0.0)
    costs = np.where(before[:, None] == own, np.inf, getattr(table, figure)[before[:, None], own])
    return dict(zip(own, np.where(np.array(own) == opening, 0, costs.min(axis=0)).tolist(), strict=True))


def _busiest_centre(instance: Instance, soonest: Sequence[Window], last: Sequence[Window]) -> int:
    """A bound on the makespan from the work of a centre or a crew. NEVER if that misses a deadline."""
    heads, ends = np.array(soonest, np.int64).T
    after, deadlines = np.array(tails(instance)), np.array([window.end for window in last])
    bound, has_deadlines = int(ends.max()), deadlines.min() < NEVER
    if instance.objective == "cost" and not has_deadlines:
        return bound
    for members, work, hours, changeovers in _loads(instance):
        own_heads = heads[members]
        supply = _Supply(hours, int(own_heads.max()), int(work.sum() + changeovers))
        if changeovers:
            bound = max(
                bound, int(supply.done(0, np.array([work.sum() + changeovers]))[0] + after[members].min())
            )
        times = np.unique(own_heads)
        by_tail, by_deadline = np.argsort(-after[members]), np.argsort(deadlines[members])
        for head in times[np.unique(np.geomspace(1, len(times), _MOST_HEADS).astype(int)) - 1].tolist():
            order = by_tail[own_heads[by_tail] >= head]
            bound = max(bound, int((supply.done(head, work[order].cumsum()) + after[members[order]]).max()))
            order = by_deadline[own_heads[by_deadline] >= head]
            if has_deadlines and (supply.done(head, work[order].cumsum()) > deadlines[members[order]]).any():
                return NEVER
    return bound


def _loads(instance: Instance) -> Iterator[tuple[Ints, Ints, Counter[Calendar], float]]:
    """For each centre and crew: its operations, their work, its hands by calendar, its changeover time."""
    operations = instance.operations
    durations = np.array([min(option.duration for option in each.options) for each in operations])
    by_machines: dict[tuple[int, ...], list[int]] = {}
    for index, operation in enumerate(operations):
        by_machines.setdefault(machines_of(operation), []).append(index)
    sets = {frozenset(machines): members for machines, members in by_machines.items() if machines}
    changeovers = unavoidable_changeovers(instance, "time")
    common = sorted(sets, key=lambda machines: (len(machines) > 1, -len(sets[machines])))[:_MOST_CENTRES]
    for centre in dict.fromkeys([frozenset().union(*sets), *changeovers, *common]):
        members = np.array([index for own, each in sets.items() if own <= centre for index in each], int)
        if len(members):
            yield (
                members,
                durations[members],
                Counter(map(instance.calendar, centre)),
                changeovers.get(centre, 0),
            )
    for index, crew in enumerate(instance.crews):
        work = np.array(
            [
                min(one.people * one.duration * (one.crew == index) for one in each.options)
                for each in operations
            ]
        )
        if work.any():
            yield (
                np.flatnonzero(work),
                work[work > 0],
                Counter({instance.calendar(NONE, index): crew.people}),
                0,
            )


class _Supply:
    """The working time of several machines or people together."""

    def __init__(self, hands: Counter[Calendar], last_head: int, work: int) -> None:
        share = work // hands.total() + 1
        until = min(NEVER - 1, max(calendar.after_work(last_head, share) for calendar in hands))
        stretches = [
            (*each, count) for calendar, count in hands.items() for each in calendar.stretches(0, until)
        ]
        starts, ends, counts = np.array([*stretches, (0, until, 0)], np.int64).T
        self.times, place = np.unique(np.concatenate([starts, ends]), return_inverse=True)
        self.rates = np.bincount(place, np.concatenate([counts, -counts])).cumsum().astype(np.int64)
        self.totals = np.concatenate([[0], (self.rates[:-1] * np.diff(self.times)).cumsum()])

    def done(self, start: int, work: Ints | Floats) -> Ints:
        """When each amount of work can be done, from `start` on."""
        at = np.searchsorted(self.times, start, "right") - 1
        totals = self.totals[at] + self.rates[at] * (start - self.times[at]) + work.astype(np.int64)
        last = np.clip(np.searchsorted(self.totals, totals) - 1, 0, len(self.times) - 2)
        return np.minimum(
            self.times[-1], self.times[last] - (self.totals[last] - totals) // np.maximum(1, self.rates[last])
        )
