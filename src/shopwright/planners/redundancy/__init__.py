"""How many of which components to put in parallel, for reliability, cost and weight."""

from shopwright.engine.planner import GENERAL, Deferred, Method, Planner
from shopwright.planners.redundancy.check import check
from shopwright.planners.redundancy.coverage import GENETIC, TUNED
from shopwright.planners.redundancy.locks import broken_locks
from shopwright.planners.redundancy.objectives import goal
from shopwright.planners.redundancy.plan import describe
from shopwright.planners.redundancy.problem import build
from shopwright.planners.redundancy.schema import SCHEMA, SIZES
from shopwright.planners.redundancy.summed import derived, possible

PLANNER = Planner(
    schema=SCHEMA,
    title="Redundancy allocation",
    decision="How many of which components to put in parallel, for reliability, cost and weight.",
    build=build,
    check=check,
    describe=describe,
    methods={
        "auto": Method(
            Deferred(f"{__name__}.solve:auto"), "Exact dynamic programming.", most_workers=1, coverage=TUNED
        ),
        "nsga2": Method(
            Deferred(f"{__name__}.nsga2:nsga2"),
            "The published genetic algorithm, scored against the exact front.",
            most_workers=1,
            coverage=GENETIC,
        ),
    },
    explain=Deferred(f"{__name__}.explain:explain"),
    milp=Deferred(f"{__name__}.milp:build_milp"),
    charts=Deferred(f"{__name__}.charts:charts"),
    generate=Deferred(f"{__name__}.generate:generate"),
    sizes=SIZES,
    examples=("published", "taboada-coit", "bottling-line", "pumping-station"),
    goal=goal,
    broken_locks=broken_locks,
    point_chart=Deferred(f"{__name__}.charts:point_chart"),
    general=GENERAL,
    prices_limits=False,
    formulate=Deferred(f"{__name__}.milp:formulate"),
    summed=SCHEMA.plan,
    derived=derived,
    possible=possible,
)
