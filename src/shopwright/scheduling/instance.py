"""What is to be scheduled. Times count whole steps, and everything is named by its index."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from shopwright.engine.arrays import Floats, Ints
from shopwright.scheduling.calendar import NEVER, Calendar
from shopwright.shopfloor.working_time import Crew, Stretch, WorkCalendar

NONE = -1  # for a machine, a crew or a family


class Option(NamedTuple):
    """One way to do an operation, on any one of `machines`."""

    machines: tuple[int, ...]  # none for a milestone, which has no duration and keeps no calendar
    duration: int  # working time, at least 1 on a machine
    wait: int = 0  # clock time from its end to the start of any successor
    can_pause: bool = True
    crew: int = NONE
    people: int = 0
    cost: float = 0.0
    release: int = 0


class Due(NamedTuple):
    """What an operation pays for not ending at `time`. No figure is negative."""

    time: int
    earliness: float = 0.0
    tardiness: float = 0.0
    early_fee: float = 0.0
    late_fee: float = 0.0
    counts: bool = False  # towards `off_time`

    def cost(self, end: int) -> float:
        if end > self.time:
            return self.late_fee + self.tardiness * (end - self.time)
        return self.early_fee + self.earliness * (self.time - end) if end < self.time else 0.0


class Operation(NamedTuple):
    options: tuple[Option, ...]  # at least one
    after: tuple[int, ...] = ()  # operations with a lower index
    job: int = 0  # a job's operations are numbered one after another; the search moves them together
    family: int = NONE
    release: int = 0
    latest_start: int = NEVER  # equal to `release` for a fixed start
    deadline: int = NEVER
    dues: tuple[Due, ...] = ()
    # A step by which it starts or ends later. Only work in process makes a figure negative: its rate is taken
    # off the start of a chain's first operation and added to the end of the last, and the options' costs
    # take off their durations. So no schedule costs less than `Instance.fixed_cost`.
    start_cost: float = 0.0
    end_cost: float = 0.0
    running: bool = False  # it has one machine, and comes first there, with no changeover
    may_wait: bool = False  # a cost that the planner adds may fall if it starts later than it could

    @property
    def is_fixed(self) -> bool:
        return self.latest_start <= self.release


@dataclass(frozen=True, eq=False)
class Changeovers:
    """By family before and family after. A last row and column of zeros stand for NONE."""

    time: Ints
    cost: Floats


class Machine(NamedTuple):
    calendar: int | None = None
    downtime: tuple[Stretch, ...] = ()
    changeovers: Changeovers | None = None
    initial_family: int = NONE


class Caps(NamedTuple):
    makespan: int = NEVER
    cost: float = float("inf")
    off_time: int = NEVER


@dataclass(eq=False)
class Instance:
    operations: Sequence[Operation]
    machines: Sequence[Machine]
    calendars: Sequence[WorkCalendar] = ()
    crews: Sequence[Crew] = ()
    objective: str = "cost"  # or makespan, off_time or front
    caps: Caps = field(default_factory=Caps)
    fixed_cost: float = 0.0

    def __post_init__(self) -> None:
        self._by_rule: dict[tuple, Calendar] = {}
        self._by_place: dict[tuple[int, int], Calendar] = {}
        self._by_option: dict[tuple, list[Calendar]] = {}

    def calendar(self, machine: int, crew: int = NONE) -> Calendar:
        """When this machine and crew both work. Those with the same hours share one object."""
        if (known := self._by_place.get((machine, crew))) is None:
            own = Machine() if machine == NONE else self.machines[machine]
            shifts = {own.calendar, None if crew == NONE else self.crews[crew].calendar}
            rule = (tuple(sorted(index for index in shifts if index is not None)), own.downtime)
            if rule not in self._by_rule:
                self._by_rule[rule] = Calendar([self.calendars[index] for index in rule[0]], rule[1])
            known = self._by_place[machine, crew] = self._by_rule[rule]
        return known

    def calendars_of(self, option: Option) -> list[Calendar]:
        key = (option.machines, option.crew)
        if (known := self._by_option.get(key)) is None:
            each = (self.calendar(machine, option.crew) for machine in option.machines or (NONE,))
            known = self._by_option[key] = list(dict.fromkeys(each))
        return known

    def changeover(self, machine: int, before: int, after: int) -> tuple[int, float]:
        """Its time and cost, between two families."""
        table = self.machines[machine].changeovers
        return (0, 0.0) if table is None else (table.time.item(before, after), table.cost.item(before, after))

    @cached_property
    def successors(self) -> list[list[int]]:
        successors: list[list[int]] = [[] for _ in self.operations]
        for index, operation in enumerate(self.operations):
            for earlier in operation.after:
                successors[earlier].append(index)
        return successors

    @cached_property
    def stations(self) -> list[tuple[int, ...]]:
        """The machines, in sets that no option tells apart, but for that of fixed or running work."""
        free = (each for each in self.operations if not each.is_fixed and not each.running)
        uses: list[list[int]] = [[] for _ in self.machines]
        for index, machines in enumerate({option.machines for each in free for option in each.options}):
            for machine in machines:
                uses[machine].append(index)
        alike: dict[tuple[int, ...], list[int]] = {}
        for machine, used in enumerate(uses):
            alike.setdefault(tuple(used), []).append(machine)
        return [tuple(machines) for machines in alike.values()]

    @cached_property
    def targets(self) -> list[int]:
        """The end that each operation would wait for: NONE if none, and NEVER if the later the better."""
        counted = self.objective in ("off_time", "front") or self.caps.off_time < NEVER
        targets: list[int] = []
        for index, each in enumerate(self.operations):
            dues = [
                due.time for due in each.dues if due.earliness or due.early_fee or (counted and due.counts)
            ]
            follows = any(
                targets[one] == NEVER and self.operations[one].job == each.job for one in each.after
            )
            in_process = (each.start_cost < 0 or follows) and each.end_cost == 0 and self.successors[index]
            targets.append(max(NONE, *dues) if dues else NEVER if in_process else NONE)
        return targets

    @cached_property
    def is_regular(self) -> bool:
        """Whether no operation gains by waiting."""
        waits = any(each.may_wait or each.start_cost < 0 for each in self.operations)
        return not waits and all(target == NONE for target in self.targets)

    @cached_property
    def has_changeovers(self) -> bool:
        return any(machine.changeovers is not None for machine in self.machines)

    @cached_property
    def is_plain(self) -> bool:
        """Whether machines always work, no crew is needed, and nothing is running or tied to a start."""
        return all(self.calendar(machine).always for machine in range(len(self.machines))) and all(
            not each.running
            and each.latest_start == NEVER
            and all(option.crew == NONE and option.machines and not option.release for option in each.options)
            for each in self.operations
        )

    @cached_property
    def mean_duration(self) -> float:
        durations = [each.options[0].duration for each in self.operations if each.options[0].duration]
        return sum(durations) / len(durations) if durations else 1.0

    @cached_property
    def mean_rate(self) -> float:
        """What a step of time typically costs an operation that cares. It is never 0."""
        rates = [
            abs(each.end_cost)
            + sum(
                max(due.earliness, due.tardiness) + max(due.early_fee, due.late_fee) / self.mean_duration
                for due in each.dues
            )
            for each in self.operations
        ]
        tables = {machine.changeovers for machine in self.machines if machine.changeovers is not None}
        others = [table.cost.max() for table in tables]
        others += [option.cost for each in self.operations for option in each.options]
        rates = [rate for rate in rates if rate > 0] or [
            cost / self.mean_duration for cost in others if cost > 0
        ]
        return float(sum(rates) / len(rates)) if rates else 1.0
