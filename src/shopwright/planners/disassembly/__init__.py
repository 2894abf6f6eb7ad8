"""Which returned products to buy, and how far to take each apart, period by period."""

from shopwright.engine.planner import GENERAL, Deferred, Method, Planner, Risk
from shopwright.planners.disassembly.check import check
from shopwright.planners.disassembly.coverage import TUNED
from shopwright.planners.disassembly.plan import describe
from shopwright.planners.disassembly.problem import alternatives, build
from shopwright.planners.disassembly.schema import SCHEMA, STOCK
from shopwright.planners.disassembly.summed import counted_rows, lookups, possible_rows
from shopwright.tables.schema import Column, Kind

PLANNER = Planner(
    schema=SCHEMA,
    title="Disassembly planning",
    decision="Which returned products to buy, and how far to take each apart, period by period.",
    build=build,
    check=check,
    describe=describe,
    methods={
        "auto": Method(
            Deferred(f"{__name__}.solve:auto"),
            "Local search on the setups, with a bound from cutting planes.",
            coverage=TUNED,
        ),
    },
    explain=Deferred(f"{__name__}.explain:explain"),
    milp=Deferred(f"{__name__}.formulation:build_milp"),
    charts=Deferred(f"{__name__}.charts:charts"),
    generate=Deferred(f"{__name__}.generate:generate"),
    sizes=(
        Column("products", Kind.WHOLE, "Products that can be bought.", 2, minimum=1, maximum=100),
        Column(
            "levels",
            Kind.WHOLE,
            "Levels of the structure, products and parts included.",
            3,
            minimum=2,
            maximum=5,
        ),
        Column("periods", Kind.WHOLE, "Periods to plan.", 10, minimum=1, maximum=2_000),
        Column("children", Kind.WHOLE, "The most children of one parent.", 4, minimum=2, maximum=10),
        Column("capacity", Kind.NUMBER, "Capacity of each period.", None, blank="enough for a plan to exist"),
        Column("centres", Kind.WHOLE, "Work centres that share the capacity, with overtime.", 0, maximum=20),
        Column("lead_time", Kind.WHOLE, "The longest lead time of a purchase or a mode.", 0, maximum=100),
        Column("good_share", Kind.NUMBER, "The lowest usable share of a part.", 1, maximum=1),
        Column("returns", Kind.WHOLE, "The most units of a product that come back in a period.", 0),
        Column(
            "shortages",
            Kind.FLAG,
            "Whether demand may be late or lost. It may with centres, lead times or shares.",
            False,
        ),
    ),
    examples=("published", "electronics", "appliances"),
    alternatives=alternatives,
    general=GENERAL,
    formulate=Deferred(f"{__name__}.formulation:formulate"),
    summed=(*SCHEMA.plan, STOCK),
    derived=counted_rows,
    possible=possible_rows,
    lookups=lookups,
    risk=Risk(
        {"demand": "quantity", "structure": "good_share", "yields": "good_share", "returns": "quantity"},
        Deferred(f"{__name__}.risk.execution:CarriedOut"),
        robust=Deferred(f"{__name__}.risk.robust:search"),
    ),
)
