"""A valid schedule as a planner describes it. Things refer to one another by their index."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from shopwright.scheduling.instance import NONE, Instance

WHOLE, PAUSES, INTERRUPTED = range(3)  # work lies in one stretch, spans breaks, or spans hard stops too


class Term(NamedTuple):
    """The part of a duration that one cell stands for."""

    table: str
    column: str
    row: int
    steps: float


class Way(NamedTuple):
    """One way to do a task. A task of no length has no machine."""

    machine: int
    duration: int
    terms: tuple[Term, ...] = ()
    wait: int = 0
    spans: int = PAUSES
    crew: int = NONE
    people: int = 0
    bays: int = 1  # machines from `machine` on, of which it takes the one that came free last


class Task(NamedTuple):
    """An operation, or a piece of an interrupted one."""

    name: str
    identity: int  # the same in every plan, so that all meet the same breakdowns
    job: int
    start: int
    ways: Sequence[Way]  # the plan's first
    after: Sequence[int] = ()  # earlier tasks; of a later piece, only the piece before it
    family: int = NONE
    release: int = 0
    running: bool = False
    pinned: bool = False  # to its start
    due: int = 0
    earliness_cost: float = 0.0
    tardiness_cost: float = 0.0
    resumes: bool = False  # it is a later piece; the terms of every piece are those of the whole
    work_after: int = 0  # in later pieces
    needs: Sequence[tuple[int, int]] = ()  # part and quantity


class Job(NamedTuple):
    name: str
    release: int
    due: int | None
    deadline: int | None
    earliness_cost: float = 0.0
    tardiness_cost: float = 0.0
    early_fee: float = 0.0
    late_fee: float = 0.0
    wip_cost: float = 0.0
    interruption_cost: float = 0.0
    weight: float = 0.0


class Lot(NamedTuple):
    time: int
    quantity: int
    is_new: bool = False  # it is ordered a lead time ahead, and so may be early or late
    pinned: bool = True


class Part(NamedTuple):
    """By row of the table `parts`."""

    lots: Sequence[Lot]  # the stock at time 0 too
    holding_cost: float
    order_cost: float  # of a new lot
    lead_time: int
    min_order: int
    lacking: int  # new units beyond these are surplus, and are not priced
    opens: int  # no lot can be moved before this
    making_time: float  # a limited supplier's, for a unit


class Layout(NamedTuple):
    hours: Instance  # for its machines, calendars, crews, objective and caps
    lanes: Sequence[str]  # the machines' names
    breakdown_rows: Sequence[int]  # of each machine, in `breakdown_table`, or NONE
    breakdown_table: str
    jobs: Sequence[Job]
    tasks: Sequence[Task]  # those under way first, then by start
    parts: Sequence[Part] = ()
    head_start: float = math.inf  # a limited supplier's
    fixed_costs: tuple[tuple[str, float], ...] = ()
