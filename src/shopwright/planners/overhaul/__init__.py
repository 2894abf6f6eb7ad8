"""Repair shops and spare-part lots, planned together."""

from shopwright.engine.planner import Deferred, Method, Planner, Risk
from shopwright.planners.overhaul.alternatives import alternatives
from shopwright.planners.overhaul.coverage import TUNED
from shopwright.planners.overhaul.generate import SIZES
from shopwright.planners.overhaul.paths import build, carry_over, check, describe
from shopwright.planners.overhaul.schema import SCHEMA

PLANNER = Planner(
    schema=SCHEMA,
    title="Overhaul",
    decision="When each repair shop works on which product, and when spare parts are ordered.",
    build=build,
    check=check,
    describe=describe,
    methods={
        "auto": Method(
            Deferred(f"{__name__}.solve:auto"),
            "Annealing with Lagrangian bounds; small problems are proven by dynamic programming or a MILP.",
            coverage=TUNED,
        )
    },
    explain=Deferred(f"{__name__}.paths:explain"),
    milp=Deferred(f"{__name__}.paths:build_milp"),
    charts=Deferred(f"{__name__}.paths:charts"),
    board=Deferred(f"{__name__}.paths:board"),
    generate=Deferred(f"{__name__}.generate:generate"),
    sizes=SIZES,
    examples=("helicopters", "depot"),
    alternatives=alternatives,
    carry_over=carry_over,
    general=Method(Deferred(f"{__name__}.paths:general"), "The search and bounds for a whole depot."),
    risk=Risk(
        {"tasks": "duration setup", "parts": "lead_time", "progress": "remaining"},
        Deferred(f"{__name__}.risk:carry_out"),
        Deferred(f"{__name__}.risk:robust"),
        breakdowns="shops",
    ),
)
