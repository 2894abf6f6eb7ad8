"""Just-in-time scheduling of one machine, with interruptions, under three objectives."""

from shopwright.engine.planner import Deferred, Method, Planner
from shopwright.planners.jit.check import check
from shopwright.planners.jit.coverage import TUNED
from shopwright.planners.jit.generate import SIZES
from shopwright.planners.jit.plan import describe
from shopwright.planners.jit.problem import build, goal
from shopwright.planners.jit.schema import SCHEMA

PLANNER = Planner(
    schema=SCHEMA,
    title="Just-in-time scheduling",
    decision="When one machine works on which job, so that each ends as near its due time as pays.",
    build=build,
    check=check,
    describe=describe,
    methods={
        "auto": Method(
            Deferred(f"{__name__}.solve:auto"),
            "Local search for plans; priced time slots for bounds, better plans and proofs.",
            coverage=TUNED,
        ),
        "nsga2": Method(
            Deferred(f"{__name__}.nsga2:nsga2"),
            "The published genetic algorithm. It proves nothing.",
            1,
            coverage=TUNED,
        ),
    },
    explain=Deferred(f"{__name__}.explain:explain"),
    milp=Deferred(f"{__name__}.milp:build_milp"),
    charts=Deferred(f"{__name__}.charts:charts"),
    generate=Deferred(f"{__name__}.generate:generate"),
    sizes=SIZES,
    examples=("press", "press-front"),
    goal=goal,
    point_chart=Deferred(f"{__name__}.charts:point_chart"),
)
