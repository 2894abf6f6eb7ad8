"""What a planner hands to the rest of Shopwright."""

import importlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from shopwright.engine.coverage import Coverage
from shopwright.engine.goal import Goal
from shopwright.engine.locks import Earlier, Locks, broken_locks
from shopwright.engine.verdict import Verdict
from shopwright.tables.parsed import Tables
from shopwright.tables.schema import Column, Data, Plan, Row, Schema, Table

Model = TypeVar("Model")


@dataclass(frozen=True)
class Deferred:
    """A function, "package.module:name", imported when first called.

    Reading and checking thus load neither numba nor HiGHS.
    """

    path: str
    first: tuple[Any, ...] = ()  # arguments that come before the caller's

    def load(self) -> Callable[..., Any]:
        module, _, name = self.path.partition(":")
        return getattr(importlib.import_module(module), name)

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        return self.load()(*self.first, *args, **kwargs)


@dataclass(frozen=True)
class Method:
    """`run(model, search)` is called once in every solver process."""

    run: Deferred
    help: str
    most_workers: int | None = None
    coverage: Coverage | None = None  # None: every table and column


@dataclass(frozen=True)
class Description:
    """A plan as people read it."""

    tables: Plan  # the plan's tables with their derived columns, then the derived tables
    highlights: list[str] = field(default_factory=list)  # a few sentences for the top of the summary


@dataclass(frozen=True)
class Alternative:
    """A variant of the problem whose cost is worth showing beside the plan's."""

    label: str  # "Complete disassembly only"
    data: Data


@dataclass(frozen=True)
class Risk:
    """What may be uncertain, and how a plan is carried out then."""

    uncertain: Mapping[str, str]  # each table's columns, set apart by spaces
    carry_out: Deferred  # (model, valid plan, Uncertainty) -> risk.execution.Execution
    robust: Deferred | None = None  # (risk.execution.Trial, model, search), in every solver process
    breakdowns: str | None = None  # the table with `mtbf` and `mttr`
    # (model, plan) -> the plan without needless quirks, which would flatter a robust plan set beside it
    simplified: Deferred | None = None


def _minimise_cost(model: object) -> Goal:
    return Goal()


def _no_alternatives(model: object) -> list[Alternative]:
    return []


def _nothing_derived(model: object, plan: Plan) -> Plan:
    return {}


def _nothing_possible(model: object, table: str) -> list[list[Row]]:
    return [[]]


def _no_lookups(model: object) -> Plan:
    return {}


def _as_it_is(model: object, earlier: Earlier) -> Earlier:
    return earlier


GENERAL = Method(
    Deferred("shopwright.engine.general:solve"),
    "Relax and fix, then fix and optimise, on the exact model. It honours every rule.",
)


@dataclass(frozen=True)
class Planner(Generic[Model]):
    """One decision. It travels to solver processes by pickle, so its functions are module-level ones."""

    schema: Schema
    title: str
    decision: str  # one plain sentence for a person choosing a planner
    build: Callable[[Tables], Model]  # raises InputError with all located faults; adds notices
    check: Callable[[Model, Plan], Verdict]
    describe: Callable[[Model, Plan], Description]  # of a feasible plan
    methods: dict[str, Method]  # the first, "auto", is the default
    explain: Deferred  # (model, search) -> Diagnosis, once infeasibility is proven
    milp: Deferred  # (model) -> Milp, exact, for export
    charts: Deferred  # (model, described tables, the run's details) -> list[Chart], most telling first
    generate: Deferred  # (seed, **sizes) -> Data
    sizes: tuple[Column, ...]  # the generator's arguments, each with a default
    examples: tuple[str, ...]  # examples/NAME.json in the planner's folder; the first is the default
    goal: Callable[[Model], Goal] = _minimise_cost
    alternatives: Callable[[Model], list[Alternative]] = _no_alternatives
    broken_locks: Callable[[Schema, Locks, Plan], list[str]] = broken_locks
    # (model, plan tables) -> Chart, quick: drawn for every point of a front
    point_chart: Deferred | None = None
    # (model, plan) -> shopfloor.board.Board or Strip, also of a plan that breaks rules
    board: Deferred | None = None
    # What "auto" runs on a problem that fills a column which its own method does not honour.
    general: Method | None = None
    # (model, locks, limited) -> Formulation, or None where the locks cannot hold
    formulate: Deferred | None = None
    # (model, search, the borrowed plan): the planner's own way to mend it, before the general search goes on
    repair: Deferred | None = None
    summed: tuple[Table, ...] = ()  # what `limits` can sum over: plan tables, and those of `derived`
    derived: Callable[[Model, Plan], Plan] = _nothing_derived  # such as stock, by the checker's own count
    # (model, summed table) -> the rows that a plan could have there, as factors whose product they are
    possible: Callable[[Model, str], list[list[Row]]] = _nothing_possible
    lookups: Callable[[Model], Plan] = _no_lookups  # rows that stand in for a table of the problem in `times`
    prices_limits: bool = True  # whether a plan may pay to go beyond one
    carry_over: Callable[[Model, Earlier], Earlier] = _as_it_is  # fits an earlier plan to today's problem
    risk: Risk | None = None  # None: its plans cannot be simulated
    without_limits: "Planner[Model] | None" = None  # of a planner that a problem's limits are bound to

    @property
    def name(self) -> str:
        return self.schema.name
