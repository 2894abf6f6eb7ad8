"""What `limits` can sum over."""

from shopwright.planners.redundancy.check import installed_in, price
from shopwright.planners.redundancy.problem import Redundancy
from shopwright.tables.schema import Plan, Row


def possible(model: Redundancy, table: str) -> list[list[Row]]:
    return [
        [
            {"subsystem": subsystem.name, "component": name, "spares": way}
            for subsystem in model.subsystems
            for name in subsystem.components
            for way in subsystem.spares
        ]
    ]


def derived(model: Redundancy, plan: Plan) -> Plan:
    """The design, with every row saying how its subsystem holds spares."""
    installed, _ = installed_in(model, plan)
    ways = {each.name: price(each, installed[each.name], model.mixing).spares for each in model.subsystems}
    return {"design": [row | {"spares": ways.get(row["subsystem"])} for row in plan.get("design", [])]}
