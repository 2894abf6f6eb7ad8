"""Manufacturing cells, production, outsourcing and warehouses in one plan."""

from shopwright.engine.planner import GENERAL, Deferred, Method, Planner, Risk
from shopwright.planners.cells.check import check
from shopwright.planners.cells.coverage import TUNED
from shopwright.planners.cells.generate import SIZES
from shopwright.planners.cells.plan import describe
from shopwright.planners.cells.review import build
from shopwright.planners.cells.schema import SCHEMA, STOCK
from shopwright.planners.cells.summed import derived, possible

PLANNER = Planner(
    schema=SCHEMA,
    title="Cells and warehouses",
    decision="Which machines stand in which cell, what is made or bought, and which warehouses open.",
    build=build,
    check=check,
    describe=describe,
    methods={
        "auto": Method(
            Deferred(f"{__name__}.solve:auto"),
            "Branch and bound on small problems; on large ones, simulated annealing and a Lagrangian bound.",
            coverage=TUNED,
        ),
    },
    explain=Deferred(f"{__name__}.explain:explain"),
    milp=Deferred(f"{__name__}.milp:build_milp"),
    charts=Deferred(f"{__name__}.charts:charts"),
    generate=Deferred(f"{__name__}.generate:generate"),
    sizes=SIZES,
    examples=("published-network", "two-cells", "routing-list", "far-markets"),
    general=GENERAL,
    repair=Deferred(f"{__name__}.search.repair:repair"),
    formulate=Deferred(f"{__name__}.milp:formulate"),
    summed=(*SCHEMA.plan, STOCK),
    derived=derived,
    possible=possible,
    risk=Risk({"demand": "quantity"}, Deferred(f"{__name__}.risk:CarriedOut")),
)
