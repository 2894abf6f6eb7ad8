"""Which orders to accept, for when, and from regular time, overtime or a subcontractor."""

from dataclasses import replace

from shopwright.engine.planner import GENERAL, Deferred, Method, Planner, Risk
from shopwright.limits.reading import read_limits
from shopwright.planners.promise.check import check
from shopwright.planners.promise.coverage import TUNED
from shopwright.planners.promise.plan import describe
from shopwright.planners.promise.problem import OrderBook, build, goal
from shopwright.planners.promise.replanning import broken_locks, carry_over
from shopwright.planners.promise.schema import SCHEMA, SIZES, SUMMED
from shopwright.planners.promise.summed import possible_rows, summed_rows
from shopwright.tables.parsed import Tables


def _build(tables: Tables) -> OrderBook:
    """First fit, reasons and quotes must know the limits. Their notices come when the library reads them."""
    book = build(tables)
    return replace(book, limits=read_limits(PLANNER, replace(tables, notices=[]), book))


PLANNER: Planner[OrderBook] = Planner(
    schema=SCHEMA,
    title="Order promising",
    decision="Which orders to accept, for when, and from regular time, overtime or a subcontractor.",
    build=_build,
    check=check,
    describe=describe,
    methods={
        "auto": Method(
            Deferred(f"{__name__}.solve:auto"),
            "Annealing from the rounded relaxation, then branch and bound, then each period's sequence.",
            coverage=TUNED,
        ),
    },
    explain=Deferred(f"{__name__}.explain:explain"),
    milp=Deferred(f"{__name__}.milp:build_milp"),
    charts=Deferred(f"{__name__}.charts:charts"),
    generate=Deferred(f"{__name__}.generate:generate"),
    sizes=SIZES,
    examples=("trailer-works", "window-works"),
    goal=goal,
    broken_locks=broken_locks,
    carry_over=carry_over,
    general=replace(GENERAL, run=Deferred(f"{__name__}.general:solve")),
    formulate=Deferred(f"{__name__}.general:formulate"),
    summed=SUMMED,
    derived=summed_rows,
    possible=possible_rows,
    risk=Risk(
        {
            "stations": "regular_capacity overtime_capacity subcontract_capacity",
            "times": "time overtime_time subcontract_time",
            "receipts": "quantity",
        },
        Deferred(f"{__name__}.risk:CarriedOut"),
    ),
)
