"""In which order units enter a mixed-model assembly line."""

from shopwright.engine.planner import Deferred, Method, Planner, Risk
from shopwright.planners.sequence.check import check
from shopwright.planners.sequence.coverage import TUNED
from shopwright.planners.sequence.plan import describe
from shopwright.planners.sequence.problem import build, goal
from shopwright.planners.sequence.replanning import close_up
from shopwright.planners.sequence.schema import SCHEMA, SIZES

PLANNER = Planner(
    schema=SCHEMA,
    title="Line sequencing",
    decision="In which order units enter a mixed-model assembly line.",
    build=build,
    check=check,
    describe=describe,
    methods={
        "auto": Method(
            Deferred(f"{__name__}.solve:auto"),
            "Dynamic programming, beam search and annealing, with a shortest-path bound.",
            coverage=TUNED,
        ),
        "lagrangian": Method(
            Deferred(f"{__name__}.lagrangian:by_line"),
            "Subgradient steps with a repaired plan at each, pricing the line against the orders.",
            most_workers=1,
            coverage=TUNED,
        ),
        "lagrangian-offsets": Method(
            Deferred(f"{__name__}.lagrangian:by_offset"),
            "The same, pricing the offset recurrence as Tanhaie (2022) does.",
            most_workers=1,
            coverage=TUNED,
        ),
    },
    explain=Deferred(f"{__name__}.explain:explain"),
    milp=Deferred(f"{__name__}.milp:build_milp"),
    charts=Deferred(f"{__name__}.charts:charts"),
    board=Deferred(f"{__name__}.board:board"),
    generate=Deferred(f"{__name__}.generate:generate"),
    sizes=SIZES,
    examples=("mixed-line", "car-options", "paint-shop"),
    goal=goal,
    carry_over=close_up,
    risk=Risk({"times": "time"}, Deferred(f"{__name__}.risk:CarriedOut")),
)
