"""Between a depot with its locks, and the scheduling core's instance."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from shopwright.planners.overhaul.depot.check import check
from shopwright.planners.overhaul.depot.kept import Kept
from shopwright.planners.overhaul.depot.problem import Depot, Lot, Product
from shopwright.planners.overhaul.depot.purchasing import Purchasing
from shopwright.planners.overhaul.depot.repairs import Repairs
from shopwright.planners.overhaul.depot.supply import Supply
from shopwright.scheduling.calendar import NEVER
from shopwright.scheduling.instance import NONE, Due, Instance, Machine, Operation, Option
from shopwright.scheduling.schedule import Schedule, Slot, priced
from shopwright.tables.schema import Plan, Row

_MILESTONE = Option((), 0)


class Supplied(Schedule):
    """A schedule with its new lots. Its cost and its overrun count them too."""

    lots: Sequence[Lot] = ()


def supplied(schedule: Schedule, lots: Sequence[Lot], cost: float, breach: int = 0) -> Supplied:
    whole = Supplied(*schedule._replace(cost=cost, overrun=schedule.overrun + breach))
    whole.lots = lots
    return whole


class Translation:
    """A bay is a machine, and a task an operation. A product with no single last task ends in a milestone."""

    def __init__(self, depot: Depot, kept: Kept) -> None:
        self.depot, self.kept = depot, kept
        self.supply = Supply(depot, kept)
        self.repairs, self.purchasing = Repairs(self.supply, kept), Purchasing(self.supply)
        self.sets = [self.repairs.sets(task) for task in range(len(depot.tasks))]  # by option
        self.operation_of: list[int] = []  # by task
        machines = self._machines()
        operations: list[Operation] = []
        for job, product in enumerate(depot.products):
            operations += self._operations(job, product, len(operations))
        self.instance = Instance(
            operations, machines, depot.calendars, depot.crews, fixed_cost=self.supply.fixed_cost
        )

    def time(self, steps: int) -> float:
        return self.depot.tables.time(steps)

    def repaired(self, slots: Sequence[Slot]) -> set[int]:
        chosen = zip(self.sets, self.operation_of, strict=True)
        return {need for sets, index in chosen for need in sets[slots[index].option]}

    def options_for(self, repaired: Collection[int]) -> list[int]:
        """By operation, the option that comes nearest to these repairs."""
        options = [0] * len(self.instance.operations)
        for task, sets, index in zip(self.depot.tasks, self.sets, self.operation_of, strict=True):
            if len(sets) > 1:
                own = {at for at in task.needs if at in repaired}
                options[index] = sets.index(min(sets, key=lambda each: len(each ^ own)))
        return options

    def narrowed(self, options: Sequence[int], releases: Sequence[int] = ()) -> Instance:
        """With one option for each operation, and with `releases` by task. No task gains by waiting there."""
        operations = [
            each._replace(options=each.options[at : at + 1], may_wait=False)
            for each, at in zip(self.instance.operations, options, strict=True)
        ]
        for index, release in zip(self.operation_of, releases, strict=False):
            if release > operations[index].release and not operations[index].is_fixed:
                operations[index] = operations[index]._replace(release=release)
        return replace(self.instance, operations=operations)

    def relaxed(self) -> Instance:
        """For bounds. Where sets of repairs are not all listed, one option stands for the best of each."""
        if self.repairs.is_complete:
            return self.instance
        operations = list(self.instance.operations)
        for index in self.operation_of:
            own = operations[index].options
            operations[index] = operations[index]._replace(
                options=(own[0]._replace(release=min(one.release for one in own)),)
            )
        return replace(self.instance, operations=operations)

    def line_up(self, slots: Sequence[Slot]) -> Purchasing:
        starts = [slots[index].start for index in self.operation_of]
        setups = [self._setup_span(task, start) for task, start in enumerate(starts)]
        self.purchasing.line_up(starts, setups, self.repaired(slots))
        return self.purchasing

    def to_plan(self, schedule: Schedule) -> Plan:
        assert isinstance(schedule, Supplied)
        starts = [schedule.slots[index].start for index in self.operation_of]
        return self.plan_of(starts, schedule.lots, self.repaired(schedule.slots))

    def plan_of(self, starts: Sequence[int], lots: Sequence[Lot], repaired: Collection[int]) -> Plan:
        """A kept row stays as it was typed, perhaps rounded."""
        depot, locks = self.depot, self.kept.locks
        time = int if depot.tables.time_step == 1 else depot.tables.time
        typed = {depot.task_of(row): row["start"] for row in locks["schedule"]}
        named = {(row["part"], depot.tables.steps(row["time"])) for row in locks["orders"]}
        listed = [
            lot
            for lot in depot.deliveries
            if (depot.parts[lot.part].name, lot.time) not in named and lot.time >= self.kept.until
        ]
        orders: list[Row] = [
            {"part": depot.parts[part].name, "time": time(arrival), "quantity": quantity}
            for arrival, part, quantity in (*lots, *listed)
        ]
        return {
            "schedule": [
                depot.cells(task) | {"start": typed.get(task, time(at))} for task, at in enumerate(starts)
            ],
            "orders": orders + [row for row in locks["orders"] if row["quantity"]],
            "repairs": [
                depot.cells(depot.needs[need].task) | {"part": depot.parts[depot.needs[need].part].name}
                for need in sorted(repaired)
            ],
        }

    def from_plan(self, plan: Plan) -> Supplied:
        """Of a feasible plan. One with a set of repairs that is no option counts as overrun."""
        starts, repaired = self.decisions(plan)
        slots, free = self.slots_at(starts, self.options_for(repaired)), [0] * len(self.instance.machines)
        operations = self.instance.operations
        for index in sorted(range(len(slots)), key=lambda at: (not operations[at].running, slots[at].start)):
            if machines := operations[index].options[slots[index].option].machines:
                machine = max(machines, key=lambda at: (free[at] <= slots[index].start, free[at]))
                slots[index], free[machine] = slots[index]._replace(machine=machine), slots[index].end
        differs = self.repaired(slots) != repaired
        return supplied(
            priced(self.instance, slots), self.new_lots(plan), check(self.depot, plan).objective, differs
        )

    def decisions(self, plan: Plan) -> tuple[dict[int, int], set[int]]:
        """The starts by task, and the repaired needs, of the rows that still make sense."""
        depot = self.depot
        starts = ((depot.task_of(row), depot.tables.steps(row["start"])) for row in plan.get("schedule", []))
        needs = map(depot.need_of, plan.get("repairs", []))
        return (
            {task: min(start, NEVER // 8) for task, start in starts if task is not None},
            {need for need in needs if need is not None},
        )

    def new_lots(self, plan: Plan) -> list[Lot]:
        depot, numbers = self.depot, {part.name: at for at, part in enumerate(self.depot.parts)}
        rows = [row for row in plan.get("orders", []) if row["part"] in numbers and row["quantity"]]
        lots = {Lot(depot.tables.steps(row["time"]), numbers[row["part"]], row["quantity"]) for row in rows}
        return [] if depot.orders_fixed else sorted(lots.difference(self.kept.lots))

    def slots_at(self, starts: dict[int, int], options: Sequence[int]) -> list[Slot]:
        """On no machine yet. What has no start here follows its predecessors."""
        given, slots = {self.operation_of[task]: start for task, start in starts.items()}, list[Slot]()
        for index, (operation, at) in enumerate(zip(self.instance.operations, options, strict=True)):
            option = operation.options[at]
            ready = given.get(index, max([operation.release, *(slots[one].end for one in operation.after)]))
            slots.append(Slot(at, NONE, *self.instance.calendars_of(option)[0].place(ready, option.duration)))
        return slots

    def _setup_span(self, task: int, start: int) -> int:
        own = self.depot.tasks[task]
        if not own.setup or not own.needs or start >= NEVER:
            return 0
        option = self.instance.operations[self.operation_of[task]].options[0]
        return self.instance.calendars_of(option)[0].after_work(start, own.setup) - start

    def _machines(self) -> list[Machine]:
        """No shop needs more bays than it has tasks."""
        depot, machines = self.depot, list[Machine]()
        tasks, self._bays = Counter(task.shop for task in depot.tasks), list[tuple[int, ...]]()
        for index, shop in enumerate(depot.shops):
            self._bays.append(tuple(range(len(machines), len(machines) + min(shop.bays, tasks[index]))))
            machines += [Machine(shop.calendar, shop.downtime)] * len(self._bays[-1])
        self._untaken = [list(bays) for bays in self._bays]
        return machines

    def _operations(self, job: int, product: Product, first: int) -> list[Operation]:
        depot, shift, operations = self.depot, first - product.tasks.start, []
        for index in product.tasks:
            task, kept = depot.tasks[index], self.kept.starts.get(index)
            pins = [time for time in (kept, task.fixed_start) if time is not None]
            operations.append(
                Operation(
                    tuple(self._options(index)),
                    tuple(other + shift for other in task.after),
                    job,
                    release=max(task.release, *pins, self.kept.until if kept is None else 0),
                    latest_start=min(pins, default=NEVER),
                    running=task.bay is not None,
                    may_wait=bool(task.needs) and not pins,
                )
            )
            self.operation_of.append(index + shift)
        awaited = {other for each in operations for other in each.after}
        last = tuple(at for at in range(first, first + len(operations)) if at not in awaited)
        if len(last) != 1:
            operations.append(Operation((_MILESTONE,), last, job, release=product.release))
        limits = (limit for limit in (product.deadline, depot.horizon, NEVER) if limit is not None)
        dues = (Due(product.due or 0, tardiness=product.tardiness_cost),) if product.tardiness_cost else ()
        operations[-1] = operations[-1]._replace(deadline=min(limits), dues=dues, end_cost=product.weight)
        return operations

    def _options(self, index: int) -> Iterator[Option]:
        task, needs = self.depot.tasks[index], self.depot.needs
        bays = self._bays[task.shop] if task.bay is None else (self._untaken[task.shop].pop(0),)
        soonest = {need: self.supply.soonest(*needs[need][1:]) for need in task.needs}
        for repaired in self.sets[index]:
            duration = task.setup + task.duration + self.repairs.steps(repaired)
            crew = NONE if task.crew is None else task.crew
            option = Option(bays, duration, 0, task.can_pause, crew, task.people) if duration else _MILESTONE
            release = max((time for need, time in soonest.items() if need not in repaired), default=0)
            yield option._replace(cost=self.repairs.cost(repaired), release=release)
