"""A plan as the simulator takes it, and back."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import accumulate

from shopwright.engine.locks import Locks
from shopwright.planners.overhaul.depot.kept import Kept, kept_by
from shopwright.planners.overhaul.depot.problem import Depot
from shopwright.planners.overhaul.depot.stock import wanted
from shopwright.planners.overhaul.depot.timeline import Timeline
from shopwright.risk.schedules.layout import Job, Layout, Lot, Part, Task, Term, Way
from shopwright.scheduling.calendar import NEVER
from shopwright.scheduling.instance import NONE, Caps, Instance, Machine
from shopwright.tables.schema import Plan

_SPARE_LOTS = 2  # of each part, for a search to split others into


class DepotLayout:
    """With `locks` it is for a search, which keeps the plan's choice of repairs."""

    def __init__(self, depot: Depot, plan: Plan, locks: Locks | None = None) -> None:
        self._depot, self._plan, self._timeline = depot, plan, Timeline(depot, plan)
        self._kept = (kept_by(depot, locks, plan) if locks else None) or Kept()
        self._spare_lots = 0 if locks is None or depot.orders_fixed else _SPARE_LOTS
        spans, tables = self._timeline.spans, depot.tables
        self._order = sorted(spans, key=lambda task: (depot.tasks[task].bay is None, *spans[task][:2], task))
        self._bays = self._bays_used()
        self._first_bays = list(accumulate(self._bays, initial=0))
        bays = [
            (shop, bay) for shop, count in zip(depot.shops, self._bays, strict=True) for bay in range(count)
        ]
        rows = {row["shop"]: index for index, row in enumerate(tables["shops"])}
        repaired = [depot.needs[need] for need in self._timeline.repaired]
        head_start = tables.settings["supplier_head_start"] / float(tables.time_step)
        self.layout = Layout(
            Instance(
                (),
                [Machine(shop.calendar, shop.downtime) for shop, _ in bays],
                depot.calendars,
                depot.crews,
                caps=Caps(NEVER if depot.horizon is None else depot.horizon),
            ),
            [f"{shop.name} bay {bay + 1}" if shop.bays > 1 else shop.name for shop, bay in bays],
            [rows.get(shop.name, NONE) for shop, _ in bays],
            "shops",
            [
                Job(
                    each.name,
                    each.release,
                    each.due,
                    each.deadline,
                    0,
                    each.tardiness_cost,
                    weight=each.weight,
                )
                for each in depot.products
            ],
            list(self._tasks()),
            list(self._parts()),
            head_start if depot.supplier_limited else math.inf,
            (
                (
                    "repair",
                    math.fsum(need.quantity * depot.parts[need.part].repair_cost for need in repaired),
                ),
                ("ordering", math.fsum(depot.parts[lot.part].order_cost for lot in depot.deliveries)),
            ),
        )

    def to_plan(self, placed: Sequence[tuple[int, int, int]], lots: Sequence[tuple[int, int, int]]) -> Plan:
        """From each task's machine, start and end, and each free lot's part, time and quantity."""
        depot, locks, time = self._depot, self._kept.locks, self._depot.tables.time
        typed = {depot.task_of(row): row["start"] for row in locks["schedule"]}
        schedule = [
            depot.cells(task) | {"start": typed.get(task, time(start))}
            for task, (_, start, _) in zip(self._order, placed, strict=True)
        ]
        if depot.orders_fixed:
            return self._plan | {"schedule": schedule}
        orders = [
            {"part": depot.parts[at].name, "time": time(when), "quantity": units} for at, when, units in lots
        ]
        orders += [row for row in locks["orders"] if row["quantity"]]
        return self._plan | {"schedule": schedule, "orders": orders}

    def _bays_used(self) -> list[int]:
        depot, tasks = self._depot, Counter(task.shop for task in self._depot.tasks)
        for task in depot.tasks:
            tasks[task.shop] = max(tasks[task.shop], 1 + (task.bay or 0))
        return [min(shop.bays, tasks[index]) for index, shop in enumerate(depot.shops)]

    def _tasks(self) -> Iterator[Task]:
        depot, numbers = self._depot, {task: number for number, task in enumerate(self._order)}
        progress = {
            found[0]: index
            for index, row in enumerate(depot.tables["progress"])
            if row["remaining"] and (found := depot.finder.called(row["product"], row["task"]))
        }
        for index in self._order:
            task, span = depot.tasks[index], self._timeline.spans[index]
            is_pinned = task.fixed_start is not None or index in self._kept.starts
            terms = [
                Term("tasks", "duration", task.row, task.duration),
                Term("tasks", "setup", task.row, task.setup),
            ]
            if task.row in progress:
                terms.append(Term("progress", "remaining", progress[task.row], task.duration))
            way = Way(
                self._first_bays[task.shop] + (task.bay or 0),
                span.work,
                tuple(terms),
                spans=int(task.can_pause),
                crew=NONE if task.crew is None else task.crew,
                people=task.people,
                bays=self._bays[task.shop] if task.bay is None else 1,
            )
            yield Task(
                name=depot.title(index),
                identity=task.row,
                job=task.product,
                start=span.start,
                ways=[way if span.work else Way(NONE, 0)],
                after=[numbers[other] for other in task.after],
                release=span.start if is_pinned else max(task.release, self._kept.until),
                running=task.bay is not None,
                pinned=is_pinned,
                needs=[depot.needs[need][1:] for need in task.needs if need not in self._timeline.repaired],
            )

    def _parts(self) -> Iterator[Part]:
        kept, step = {lot[:2] for lot in self._kept.lots}, float(self._depot.tables.time_step)
        for index, given, ordered, draws in self._timeline.stock_moves():
            part = self._depot.parts[index]
            opens = max(part.lead_time, self._kept.until)
            lots = [Lot(*lot) for lot in given]
            lots += [Lot(time, units, True, (time, index) in kept) for time, units in ordered]
            yield Part(
                sorted(lots + [Lot(opens, 0, True, False)] * self._spare_lots * bool(ordered)),
                part.holding_cost,
                part.order_cost,
                part.lead_time,
                part.min_order,
                sum(units for _, units in wanted(given, ordered, draws)),
                opens,
                part.making_time / step,
            )
