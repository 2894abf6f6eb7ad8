"""The checker's reading of a plan: its rows as tasks, lots and repairs in time."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from shopwright.engine.tolerance import fits
from shopwright.engine.verdict import Violation
from shopwright.planners.overhaul.depot.problem import Depot, Lot
from shopwright.planners.overhaul.depot.stock import Arrival, Draw
from shopwright.shopfloor.clock import Clock
from shopwright.shopfloor.rota import Rota, Rotas
from shopwright.shopfloor.rules import timing_fault
from shopwright.tables.schema import Plan
from shopwright.tables.wording import show_number


class Span(NamedTuple):
    start: int
    end: int
    work: int
    row: int  # of the plan


def rota_of(depot: Depot, rotas: Rotas, task: int) -> Rota:
    own = depot.tasks[task]
    return rotas.of(
        depot.shops[own.shop].calendar, None if own.crew is None else depot.crews[own.crew].calendar
    )


def steps_of_work(depot: Depot, task: int, repaired: Iterable[int]) -> int:
    """With the repairs of these needs of its own."""
    needs = [depot.needs[need] for need in repaired]
    steps = sum(need.quantity * depot.parts[need.part].repair_time for need in needs)
    steps = steps and steps / float(depot.tables.time_step)
    extra = math.floor(steps) if not steps or fits(steps, math.floor(steps)) else math.ceil(steps)
    return depot.tasks[task].setup + depot.tasks[task].duration + extra


class Timeline:
    """What a plan's usable rows come to, and what is wrong with single rows."""

    def __init__(self, depot: Depot, plan: Plan) -> None:
        self.depot, self.clock, self.rotas = depot, Clock(depot.tables), Rotas(depot.calendars)
        self.violations: list[Violation] = []
        self._plan, self._step = plan, float(depot.tables.time_step)
        self.repaired, self.lots = self._repairs(), self._lots()
        self.spans = self._spans()
        self.done = [
            max([product.release, *(self.spans[task].end for task in product.tasks if task in self.spans)])
            for product in depot.products
        ]

    def rota(self, task: int) -> Rota:
        return rota_of(self.depot, self.rotas, task)

    def work_begins(self, task: int) -> int:
        """When its setup is over."""
        start, setup = self.spans[task].start, self.depot.tasks[task].setup
        return (self.rota(task).end_of(start, setup) or start) if setup else start

    def stock_moves(self) -> Iterator[tuple[int, list[Arrival], list[Arrival], list[Draw]]]:
        """For each part: what comes anyway, what the plan orders, and what its tasks draw."""
        depot = self.depot
        given = [[(0, part.stock)] for part in depot.parts]
        ordered, draws = defaultdict[int, list[Arrival]](list), defaultdict[int, list[Draw]](list)
        for time, part, quantity in (*depot.open_orders, *depot.deliveries):
            given[part].append((time, quantity))
        for time, part, quantity in () if depot.orders_fixed else self.lots:
            ordered[part].append((time, quantity))
        for need, (task, part, quantity) in enumerate(depot.needs):
            if need not in self.repaired and task in self.spans:
                draws[part].append(Draw(self.spans[task].start, need, quantity))
        return ((part, own, ordered[part], draws[part]) for part, own in enumerate(given))

    def _refuse(self, rule: str, message: str, table: str | None = None, index: int | None = None) -> None:
        self.violations.append(Violation(rule, message, table, index))

    def _steps(self, time: float, table: str, index: int) -> int:
        off_step = abs(math.remainder(time, self._step))
        if time < 0 or (off_step and not fits(off_step, 0)):
            message = f"{show_number(time)} is not a whole number of time steps of {show_number(self._step)}."
            self._refuse("time_step", message, table, index)
        return max(0, round(time / self._step))

    def _repairs(self) -> set[int]:
        depot, repaired = self.depot, set()
        for index, row in enumerate(self._plan.get("repairs", [])):
            task, need = depot.task_of(row), depot.need_of(row)
            if task is None or need is None:
                message = (
                    self._no_task(row) if task is None else f"{depot.title(task)} needs no {row['part']}."
                )
                self._refuse("repair", message, "repairs", index)
                continue
            repaired.add(need)
            if not depot.parts[depot.needs[need].part].may_repair:
                message = (
                    f"With repair = {depot.policy}, {row['part']} is not repaired for {depot.title(task)}."
                )
                self._refuse("repair", message, "repairs", index)
        for need, (task, part, _) in enumerate(depot.needs):
            if depot.parts[part].must_repair and need not in repaired:
                listed = f"{depot.parts[part].name} for {depot.title(task)}"
                self._refuse("repair", f"With repair = {depot.policy}, repairs must list {listed}.")
        return repaired

    def _no_task(self, row: dict) -> str:
        finder = self.depot.finder
        found = finder.fitting(row)
        return f"{finder.title(found[0])} is done already." if len(found) == 1 else finder.doubt(row, found)

    def _lots(self) -> list[Lot]:
        depot, moment, lots, seen = self.depot, self.clock.moment, [], set()
        numbers, agreed = {part.name: at for at, part in enumerate(depot.parts)}, set(depot.deliveries)
        for index, row in enumerate(self._plan.get("orders", [])):
            if row["part"] not in numbers or row["quantity"] < 0:
                self._refuse("lot", f"{row['quantity']} of {row['part']} cannot be ordered.", "orders", index)
            elif row["quantity"]:
                lot = Lot(self._steps(row["time"], "orders", index), numbers[row["part"]], row["quantity"])
                part, is_new = depot.parts[lot.part], not depot.orders_fixed
                for rule, is_broken, words in (
                    ("lot", lot[:2] in seen, "is the second of that time. Put them in one row"),
                    ("deliveries", not is_new and lot not in agreed, "is not one of the fixed deliveries"),
                    ("lead_time", is_new and lot.time < part.lead_time, "comes before its lead time is over"),
                    ("min_order", is_new and lot.quantity < part.min_order, f"is below {part.min_order:,}"),
                ):
                    if is_broken:
                        message = f"The lot of {lot.quantity:,} of {part.name} at {moment(lot.time)} {words}."
                        self._refuse(rule, message, "orders", index)
                seen.add(lot[:2])
                lots.append(lot)
        return sorted(depot.deliveries if depot.orders_fixed else lots)

    def _spans(self) -> dict[int, Span]:
        depot, spans = self.depot, dict[int, Span]()
        for index, row in enumerate(self._plan.get("schedule", [])):
            if (task := depot.task_of(row)) is None:
                self._refuse("task", self._no_task(row), "schedule", index)
            elif task in spans:
                self._refuse("task", f"{depot.title(task)} is scheduled twice.", "schedule", index)
            else:
                spans[task] = self._span(task, self._steps(row["start"], "schedule", index), index)
        for task in range(len(depot.tasks)):
            if task not in spans:
                self._refuse("task", f"{depot.title(task)} is not scheduled.")
        return spans

    def _span(self, task: int, start: int, row: int) -> Span:
        """A task of no length keeps no calendar."""
        depot, own, rota = self.depot, self.depot.tasks[task], self.rota(task)
        if not (work := steps_of_work(depot, task, self.repaired.intersection(own.needs))):
            return Span(start, start, 0, row)
        if (end := rota.end_of(start, work)) is None:
            message = f"{depot.title(task)} starts at {self.clock.moment(start)}, and can then never end."
            self._refuse("shift", message, "schedule", row)
            return Span(start, start + work, work, row)
        downtime = depot.shops[own.shop].downtime
        if fault := timing_fault(self.clock, rota, (start, end), work, own.can_pause, downtime):
            self._refuse(fault[0], f"{depot.title(task)} {fault[1]}.", "schedule", row)
        return Span(start, end, work, row)
