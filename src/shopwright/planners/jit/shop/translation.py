"""Between a shop with its locks, and the scheduling core's instance."""

import graphlib
import math
from collections.abc import Sequence

import numpy as np

from shopwright.planners.jit.shop import problem
from shopwright.planners.jit.shop.problem import Mode, Shop
from shopwright.planners.jit.shop.schedule import Placement, as_plan, read_schedule
from shopwright.scheduling.calendar import NEVER
from shopwright.scheduling.instance import NONE, Caps, Changeovers, Due, Instance, Machine, Operation, Option
from shopwright.scheduling.schedule import Schedule, Slot, priced
from shopwright.tables.schema import Plan


class Translation:
    """The core numbers operations so that each comes after those that it waits for."""

    def __init__(self, shop: Shop, kept: Sequence[Placement] = (), frozen_until: int = 0) -> None:
        self._shop, self._frozen_until = shop, frozen_until
        self._kept = {placement.operation: placement for placement in kept}
        jobs = _jobs_in_order(shop)
        self._originals = [index for job in jobs for index in shop.jobs[job].operations]
        self._numbers = {original: index for index, original in enumerate(self._originals)}
        self._families = _families(shop)
        self._options: dict[tuple[int, float], tuple[Option, ...]] = {}
        self._groups: dict[tuple[int, ...], tuple[int, ...]] = {}
        caps = Caps(
            NEVER if shop.latest_end is None else min(NEVER, shop.latest_end),
            math.inf if shop.max_cost is None else shop.max_cost,
            NEVER if shop.max_off_time is None else min(NEVER, shop.max_off_time),
        )
        operations = [
            self._operation(index, at) for at, job in enumerate(jobs) for index in shop.jobs[job].operations
        ]
        self.instance = Instance(
            operations, self._machines(), shop.calendars, shop.crews, shop.objective, caps
        )

    @property
    def keeps_ends(self) -> bool:
        """Whether each kept row ends when its calendar says."""
        for original, placement in self._kept.items():
            option = self.instance.operations[self._numbers[original]].options[0]
            calendar = self.instance.calendar(placement.mode.machine, option.crew)
            if calendar.place(placement.start, option.duration, option.can_pause) != placement[:2]:
                return False
        return True

    def to_plan(self, schedule: Schedule) -> Plan:
        rows = [(original, *slot[1:]) for original, slot in zip(self._originals, schedule.slots, strict=True)]
        return as_plan(self._shop, sorted(rows, key=lambda row: row[2]))

    def from_plan(self, plan: Plan) -> Schedule:
        slots = self.slots(plan)
        return priced(self.instance, [slots[index] for index in range(len(slots))])

    def slots(self, plan: Plan) -> dict[int, Slot]:
        """By operation, for the rows that still make sense."""
        slots = {}
        for start, end, original, mode, _ in read_schedule(self._shop, plan.get("schedule", []))[0]:
            index = self._numbers[original]
            for at, option in enumerate(self.instance.operations[index].options):
                if mode.machine in option.machines:
                    slots[index] = Slot(at, mode.machine, min(start, NEVER // 4), min(end, NEVER // 4))
        return slots

    def time(self, steps: int) -> float:
        return self._shop.tables.time(steps)

    def family(self, family: int | None) -> int:
        return NONE if family is None else self._families[family]

    def _operation(self, index: int, job_number: int) -> Operation:
        shop = self._shop
        own, kept = shop.operations[index], self._kept.get(index)
        job = shop.jobs[own.job]
        first, last = index == job.operations[0], index == job.operations[-1]
        earlier = [shop.jobs[other].operations[-1] for other in job.after] if first else [index - 1]
        dues = [] if own.due is None else [Due(own.due, own.earliness_cost, own.tardiness_cost)]
        if last and job.due is not None:
            dues.append(
                Due(job.due, job.earliness_cost, job.tardiness_cost, job.early_fee, job.late_fee, True)
            )
        return Operation(
            self._grouped((kept.mode,) if kept else own.modes, job.wip_cost, shared=not kept),
            tuple(sorted({self._numbers[other] for other in earlier})),
            job_number,
            NONE if job.family is None else self._families[job.family],
            max(job.release, kept.start if kept else self._frozen_until),
            kept.start if kept else NEVER,
            min(NEVER, job.deadline) if last and job.deadline is not None else NEVER,
            tuple(dues),
            -job.wip_cost if first else 0.0,
            job.wip_cost if last else 0.0,
            own.running,
        )

    def _grouped(self, modes: tuple[Mode, ...], wip_cost: float, shared: bool) -> tuple[Option, ...]:
        """One option for the modes that differ only in their machine, the shortest first."""
        if shared and (known := self._options.get((id(modes), wip_cost))):
            return known
        alike: dict[tuple, list[int]] = {}
        for mode in modes:
            alike.setdefault(mode[1:], []).append(mode.machine)
        options = []
        for (duration, wait, can_pause, crew, people), machines in sorted(
            alike.items(), key=lambda each: each[0][0]
        ):
            group = tuple(sorted(machines))
            crew = NONE if crew is None else crew
            options.append(
                Option(
                    self._groups.setdefault(group, group),
                    duration,
                    wait,
                    can_pause,
                    crew,
                    people,
                    -wip_cost * duration,
                )
            )
        if shared:
            self._options[id(modes), wip_cost] = tuple(options)
        return tuple(options)

    def _machines(self) -> list[Machine]:
        tables: dict[tuple, Changeovers | None] = {}
        machines = []
        for machine in self._shop.machines:
            rows = tuple(frozenset(each.items()) for each in machine.changeovers)
            if rows not in tables:
                tables[rows] = self._changeovers(machine)
            family = NONE if machine.initial_family is None else self._families[machine.initial_family]
            machines.append(Machine(machine.calendar, machine.downtime, tables[rows], family))
        return machines

    def _changeovers(self, machine: problem.Machine) -> Changeovers | None:
        if not machine.changeovers:
            return None
        families, size = self._families, max(self._families) + 2
        time, cost = np.zeros((size, size), np.int64), np.zeros((size, size))
        for rows in reversed(machine.changeovers):  # the most specific row is written last
            for (before, after), changeover in sorted(rows.items(), key=lambda row: row[0][0] is not None):
                to = families[after]
                others = np.delete(np.arange(size - 1), to) if before is None else families[before]
                time[others, to], cost[others, to] = changeover
        return Changeovers(time, cost) if time.any() or cost.any() else None


def _families(shop: Shop) -> list[int]:
    """The core's number for each family. Those that no changeover names are all alike."""
    tables = {id(rows): rows for machine in shop.machines for rows in machine.changeovers}
    named = sorted(
        {family for rows in tables.values() for pair in rows for family in pair if family is not None}
    )
    numbers = {family: at for at, family in enumerate(named)}
    return [numbers.get(family, len(named)) for family in range(len(shop.families))]


def _jobs_in_order(shop: Shop) -> list[int]:
    if not any(job.after for job in shop.jobs):
        return list(range(len(shop.jobs)))
    return list(
        graphlib.TopologicalSorter({at: job.after for at, job in enumerate(shop.jobs)}).static_order()
    )
