"""Just-in-time scheduling of one machine or a whole shop, under three objectives."""

from shopwright.engine.planner import Deferred, Method, Planner, Risk
from shopwright.planners.jit.coverage import TUNED
from shopwright.planners.jit.generate import SIZES
from shopwright.planners.jit.paths import build, carry_over, check, describe, goal
from shopwright.planners.jit.schema import SCHEMA

PLANNER = Planner(
    schema=SCHEMA,
    title="Just-in-time scheduling",
    decision="When which machine works on which job, so that each ends as near its due time as pays.",
    build=build,
    check=check,
    describe=describe,
    methods={
        "auto": Method(
            Deferred(f"{__name__}.solve:auto"),
            "Local search for plans; Lagrangian relaxation for bounds, better plans and proofs.",
            coverage=TUNED,
        ),
        "nsga2": Method(
            Deferred(f"{__name__}.nsga2:nsga2"),
            "The published genetic algorithm. It proves nothing.",
            1,
            coverage=TUNED,
        ),
    },
    explain=Deferred(f"{__name__}.paths:explain"),
    milp=Deferred(f"{__name__}.paths:build_milp"),
    charts=Deferred(f"{__name__}.paths:charts"),
    board=Deferred(f"{__name__}.paths:board"),
    generate=Deferred(f"{__name__}.generate:generate"),
    sizes=SIZES,
    examples=("press", "press-front", "machine-shop"),
    goal=goal,
    carry_over=carry_over,
    general=Method(Deferred(f"{__name__}.paths:general"), "The search and bounds for a whole shop."),
    point_chart=Deferred(f"{__name__}.paths:point_chart"),
    risk=Risk(
        {
            "jobs": "duration",
            "operations": "duration",
            "routings": "unit_time setup",
            "progress": "remaining",
        },
        Deferred(f"{__name__}.risk:carry_out"),
        Deferred(f"{__name__}.risk:robust"),
        breakdowns="machines",
        simplified=Deferred(f"{__name__}.risk:joined"),
    ),
)
