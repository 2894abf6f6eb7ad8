"""What a locked row keeps: its count, and the way its subsystem holds spares if it names one."""

from dataclasses import replace

from shopwright.engine import locks as engine
from shopwright.engine.locks import Locks
from shopwright.planners.redundancy.problem import ACTIVE, Redundancy
from shopwright.tables.schema import Plan, Schema


def broken_locks(schema: Schema, locks: Locks, plan: Plan) -> list[str]:
    ways = {row["subsystem"]: row.get("spares") for row in plan.get("design", []) if row["count"]}
    kept = [
        row | {"spares": way} if row.get("spares") in (None, way or ACTIVE) else row
        for row in locks["design"]
        for way in [ways.get(row["subsystem"])]
    ]
    return engine.broken_locks(schema, Locks({"design": kept}), plan)


def narrowed(model: Redundancy, locks: Locks) -> Redundancy | None:
    """The problem with its locks stated as its own rules. None if one of them contradicts those."""
    subsystems = {subsystem.name: subsystem for subsystem in model.subsystems}
    for row in locks["design"]:
        subsystem, count = subsystems.get(row["subsystem"]), row["count"]
        component = subsystem.components.get(row["component"]) if subsystem else None
        if subsystem is None or component is None:
            if count:
                return None
            continue
        spares = tuple(way for way in subsystem.spares if not count or row.get("spares") in (None, way))
        too_many = component.max_count is not None and count > component.max_count
        if count < component.min_count or too_many or not spares:
            return None
        kept = {component.name: replace(component, min_count=count, max_count=count)}
        subsystems[subsystem.name] = replace(subsystem, components=subsystem.components | kept, spares=spares)
    return replace(model, subsystems=tuple(subsystems.values()))
