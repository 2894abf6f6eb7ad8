"""A depot, validated, with finished work left out.

Times count time steps, and rates are money a step. Things refer to one another by their index in `Depot`.
"""

from dataclasses import dataclass
from typing import NamedTuple

from shopwright.planners.overhaul.depot.finder import TaskFinder
from shopwright.planners.overhaul.supply_terms import SupplyTerms
from shopwright.shopfloor.working_time import Crew, Stretch, WorkCalendar
from shopwright.tables.parsed import Tables
from shopwright.tables.schema import Row


class Shop(NamedTuple):
    name: str
    bays: int
    calendar: int | None  # None: it always works
    downtime: tuple[Stretch, ...]  # merged


class Product(NamedTuple):
    name: str
    tasks: range  # each after those that it waits for
    weight: float
    release: int
    due: int | None  # negative if overdue
    tardiness_cost: float
    deadline: int | None


class Task(NamedTuple):
    row: int  # of the table `tasks`
    product: int
    name: str | None
    shop: int
    setup: int
    duration: int  # of one under way, what remains
    after: tuple[int, ...]
    can_pause: bool
    crew: int | None
    people: int  # 0 without a crew
    release: int
    fixed_start: int | None
    bay: int | None  # of one under way, which holds it from time 0
    needs: range


class Need(NamedTuple):
    task: int
    part: int
    quantity: int  # at least 1


class Lot(NamedTuple):
    time: int
    part: int
    quantity: int


class Part(NamedTuple):
    name: str
    holding_cost: float
    order_cost: float
    stock: int
    lead_time: int
    min_order: int  # at least 1
    making_time: float  # the supplier's, for a unit, in the user's unit; 0 unless it is limited
    repair_time: float  # for a unit, in the user's unit
    repair_cost: float
    must_repair: bool
    may_repair: bool


@dataclass(frozen=True)
class Depot(SupplyTerms):
    tables: Tables
    shops: tuple[Shop, ...]
    products: tuple[Product, ...]
    tasks: tuple[Task, ...]
    parts: tuple[Part, ...]
    needs: tuple[Need, ...]
    open_orders: tuple[Lot, ...]
    deliveries: tuple[Lot, ...]
    calendars: tuple[WorkCalendar, ...]
    crews: tuple[Crew, ...]
    horizon: int | None
    finder: TaskFinder
    numbers: dict[int, int]  # by row of `tasks`, the index of each that is not done

    def task_of(self, row: Row) -> int | None:
        """The task that a plan's row names, unless that is done or in doubt."""
        fitting = self.finder.fitting(row)
        return self.numbers.get(fitting[0]) if len(fitting) == 1 else None

    def need_of(self, row: Row) -> int | None:
        task = self.task_of(row)
        own = () if task is None else self.tasks[task].needs
        return next((need for need in own if self.parts[self.needs[need].part].name == row["part"]), None)

    def cells(self, task: int) -> Row:
        """What names a task in a plan."""
        own = self.tasks[task]
        named = {"task": own.name} if self.finder.has_names else {}
        return {"product": self.products[own.product].name, **named, "shop": self.shops[own.shop].name}

    def title(self, task: int) -> str:
        return self.finder.title(self.tasks[task].row)
