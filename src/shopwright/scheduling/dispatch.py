"""Dispatching by priority: a schedule in one pass, with nothing to compile.

An operation that is ready joins a station's queue, and a machine that is free takes the queue's most urgent.
Fixed and running work is placed first, and the rest goes around it.
"""

import heapq
from collections.abc import Sequence
from itertools import islice

from shopwright.scheduling.calendar import NEVER
from shopwright.scheduling.instance import NONE, Instance
from shopwright.scheduling.roster import Roster
from shopwright.scheduling.schedule import Slot, ready_time

_ARRIVES, _IS_FREE = 0, 1
_MOST_COMPARED = 8  # machines or families, where there is a choice


def dispatch(instance: Instance, priorities: Sequence[float], patience: float = 0.0) -> list[Slot]:
    """Priorities are times, and the lowest goes first. Deadlines may be missed.

    A step of changeover, or its worth in money, makes an operation `patience` steps less urgent.
    """
    return _Floor(instance, priorities, patience).run()


class _Floor:
    def __init__(self, instance: Instance, priorities: Sequence[float], patience: float) -> None:
        self.instance, self.priorities, self.patience = instance, priorities, patience
        self.operations, self.roster = instance.operations, Roster(instance)
        self.slots = [Slot(NONE, NONE, NEVER, NEVER)] * len(self.operations)
        self.free = [0] * len(instance.machines)
        self.family = [machine.initial_family for machine in instance.machines]
        self.reserved: list[list[int]] = [[] for _ in instance.machines]  # fixed work to come, the next last
        self.station = {machine: at for at, each in enumerate(instance.stations) for machine in each}
        self.queues: list[dict[int, list[tuple[float, int, int]]]] = [
            {} for _ in instance.stations
        ]  # by family
        self.backlog = [0] * len(instance.stations)
        self.idle = [list(machines) for machines in instance.stations]
        self.events: list[tuple[int, int, float, int]] = []
        self.awaited = [len(operation.after) for operation in self.operations]
        self._stations_of: dict[tuple[int, ...], list[int]] = {}

    def run(self) -> list[Slot]:
        self._reserve()
        for index, operation in enumerate(self.operations):
            if not operation.after:
                self._announce(index)
        while self.events:
            now, event, _, index = heapq.heappop(self.events)
            if event == _IS_FREE:
                self._serve(index, now)
            elif self.slots[index].option != NONE:
                self._release_successors(index)
            elif self.operations[index].options[0].machines:
                self._enqueue(index, now)
            else:
                self.slots[index] = Slot(0, NONE, now, now)
                self._release_successors(index)
        return self.slots

    def _reserve(self) -> None:
        tied = [
            (not each.is_fixed, each.release, index)
            for index, each in enumerate(self.operations)
            if (each.running or each.is_fixed) and each.options[0].machines
        ]
        for _, release, index in sorted(tied, key=lambda each: (not self.operations[each[2]].running, each)):
            slot = min(
                (self._try(index, *way, release) for way in self._ways(index)), key=lambda one: one[2:]
            )
            self._take(index, slot)
        self.free = [0] * len(self.free)
        self.family = [machine.initial_family for machine in self.instance.machines]
        for *_, index in sorted(tied, key=lambda each: -self.slots[each[2]].start):
            self.reserved[self.slots[index].machine].append(index)

    def _announce(self, index: int) -> None:
        ready = ready_time(self.instance, self.slots, self.operations[index], 0)
        heapq.heappush(self.events, (min(ready, NEVER), _ARRIVES, self.priorities[index], index))

    def _release_successors(self, index: int) -> None:
        for later in self.instance.successors[index]:
            self.awaited[later] -= 1
            if not self.awaited[later]:
                self._announce(later)

    def _enqueue(self, index: int, now: int) -> None:
        operation = self.operations[index]
        ways = [
            (at, one)
            for at, option in enumerate(operation.options)
            for one in self._stations(option.machines)
        ]
        option, station = (
            ways[0] if len(ways) == 1 else min(ways, key=lambda way: self._outlook(index, now, *way))
        )
        family = operation.family if self.patience else NONE
        heapq.heappush(self.queues[station].setdefault(family, []), (self.priorities[index], index, option))
        self.backlog[station] += operation.options[option].duration
        if idle := self.idle[station]:
            machine = min(idle[:_MOST_COMPARED], key=lambda one: self._welcome(one, operation.family, now))
            idle.remove(machine)
            self._wake(machine, now)

    def _stations(self, machines: tuple[int, ...]) -> list[int]:
        if machines not in self._stations_of:
            self._stations_of[machines] = sorted({self.station[machine] for machine in machines})
        return self._stations_of[machines]

    def _outlook(self, index: int, now: int, at: int, station: int) -> float:
        """About when the operation would end there. Its duration counts twice, since it delays others too."""
        option, machines = self.operations[index].options[at], self.instance.stations[station]
        machine = min(machines, key=self.free.__getitem__)
        work = self.backlog[station] // len(machines) + option.duration
        calendar = self.instance.calendar(machine, option.crew)
        end = calendar.after_work(max(now, self.free[machine], option.release), work)
        return end + option.duration + option.wait + option.cost / self.instance.mean_rate

    def _welcome(self, machine: int, family: int, now: int) -> float:
        return self.instance.calendar(machine).place(now, 1)[0] + self._reluctance(machine, family)

    def _reluctance(self, machine: int, family: int) -> float:
        time, cost = self.instance.changeover(machine, self.family[machine], family)
        return time + cost / self.instance.mean_rate

    def _wake(self, machine: int, now: int) -> None:
        time = self.instance.calendar(machine).place(max(now, self.free[machine]), 1)[0]
        heapq.heappush(self.events, (time, _IS_FREE, 0.0, machine))

    def _serve(self, machine: int, now: int) -> None:
        station = self.station[machine]
        queues = self.queues[station]
        if not queues:
            self.idle[station].append(machine)
            return
        if self.free[machine] <= now:
            family = self._next_family(machine)
            _, index, option = heapq.heappop(queues[family])
            if not queues[family]:
                del queues[family]
            self.backlog[station] -= self.operations[index].options[option].duration
            self._take(index, self._best_slot(index, option, machine, now))
            self._release_successors(index)
        self._wake(machine, now)

    def _next_family(self, machine: int) -> int:
        queues = self.queues[self.station[machine]]
        families = list(islice(queues, 8 * _MOST_COMPARED))
        if len(families) == 1:
            return families[0]
        return min(
            families, key=lambda one: queues[one][0][0] + self.patience * self._reluctance(machine, one)
        )

    def _best_slot(self, index: int, option: int, machine: int, now: int) -> Slot:
        """On the machine that asks, unless a stop or fixed work is in the way there."""
        operation = self.operations[index]
        ready = min(NEVER, ready_time(self.instance, self.slots, operation, option))
        slot = self._try(index, option, machine, ready)
        hindered = self.reserved[machine] or self.instance.machines[machine].downtime
        if slot.end == NEVER or (hindered and slot.start > now):
            ways = sorted(self._ways(index), key=lambda way: self.free[way[1]])
            for at, other in ways if slot.end == NEVER else ways[:_MOST_COMPARED]:
                ready = min(NEVER, ready_time(self.instance, self.slots, operation, at))
                slot = min(slot, self._try(index, at, other, ready), key=lambda one: one.end)
        return slot

    def _ways(self, index: int) -> list[tuple[int, int]]:
        options = self.operations[index].options
        return [(at, machine) for at, option in enumerate(options) for machine in option.machines]

    def _try(self, index: int, at: int, machine: int, ready: int) -> Slot:
        instance, operation = self.instance, self.operations[index]
        option, hours = operation.options[at], instance.calendar(machine)
        free, family, reserved = self.free[machine], self.family[machine], self.reserved[machine]
        for ahead in range(len(reserved) - 1, -2, -1):
            time = 0 if operation.running else instance.changeover(machine, family, operation.family)[0]
            earliest = max(ready, option.release, hours.after_work(free, time))
            start, end = self.roster.place(instance.calendar(machine, option.crew), option, earliest)
            if ahead < 0:
                break
            fixed, slot = self.operations[reserved[ahead]], self.slots[reserved[ahead]]
            time = instance.changeover(machine, operation.family, fixed.family)[0]
            if not fixed.running and hours.after_work(end, time) <= slot.start:
                break
            free, family = slot.end, fixed.family
        return Slot(at, machine, start, end)

    def _take(self, index: int, slot: Slot) -> None:
        operation, machine = self.operations[index], slot.machine
        option, reserved = operation.options[slot.option], self.reserved[machine]
        self.slots[index] = slot
        self.roster.book(self.instance.calendar(machine, option.crew), option, slot.start, slot.end)
        if slot.end < NEVER:
            self.free[machine], self.family[machine] = slot.end, operation.family
            while reserved and self.slots[reserved[-1]].start < slot.start:
                reserved.pop()
