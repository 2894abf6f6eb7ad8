"""Which orders to accept, for when, and from regular time, overtime or a subcontractor."""

from shopwright.engine.planner import GENERAL, Deferred, Method, Planner
from shopwright.planners.promise.check import broken_locks, check
from shopwright.planners.promise.coverage import TUNED
from shopwright.planners.promise.plan import describe
from shopwright.planners.promise.problem import build, goal
from shopwright.planners.promise.schema import SCHEMA, SIZES, SUMMED
from shopwright.planners.promise.summed import possible_rows, summed_rows

PLANNER = Planner(
    schema=SCHEMA,
    title="Order promising",
    decision="Which orders to accept, for when, and from regular time, overtime or a subcontractor.",
    build=build,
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
    examples=("trailer-works",),
    goal=goal,
    broken_locks=broken_locks,
    general=GENERAL,
    formulate=Deferred(f"{__name__}.general:formulate"),
    summed=SUMMED,
    derived=summed_rows,
    possible=possible_rows,
)
