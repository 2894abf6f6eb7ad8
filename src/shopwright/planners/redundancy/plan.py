"""A design as people read it."""

from shopwright.engine.planner import Description
from shopwright.planners.redundancy.check import Installed, check, installed_in, price, tidy
from shopwright.planners.redundancy.objectives import show_reliability
from shopwright.planners.redundancy.problem import Redundancy, Subsystem
from shopwright.tables.schema import Plan, Row
from shopwright.tables.wording import counted, show_number


def describe(model: Redundancy, plan: Plan) -> Description:
    installed, _ = installed_in(model, plan)
    design = [
        _design_row(subsystem, name, count)
        for subsystem in model.subsystems
        for name, count in installed[subsystem.name]
    ]
    stages = [_stage_row(model, subsystem, installed[subsystem.name]) for subsystem in model.subsystems]
    figures = check(model, plan).figures
    tables = {"design": design, "by_subsystem": stages, "system": [dict(figures)]}
    return Description(tables, _highlights(model, figures, stages))


def _design_row(subsystem: Subsystem, name: str, count: int) -> Row:
    component = subsystem.components[name]
    totals = {"cost": tidy(component.cost * count), "weight": tidy(component.weight * count)}
    return {"subsystem": subsystem.name, "component": name, "count": count} | totals


def _stage_row(model: Redundancy, subsystem: Subsystem, installed: Installed) -> Row:
    priced = price(subsystem, installed, model.mixing)
    return {
        "subsystem": subsystem.name,
        "components": sum(count for _, count in installed),
        "required": subsystem.required,
        "reliability": priced.reliability,
        "unreliability": priced.unreliability,
        "cost": tidy(priced.cost),
        "weight": tidy(priced.weight),
    }


def _highlights(model: Redundancy, figures: dict[str, float], stages: list[Row]) -> list[str]:
    fails = figures["unreliability"]
    odds = f": it fails about 1 time in {float(f'{1 / fails:.3g}'):,.0f}" if 1e-15 < fails < 0.1 else ""
    cost, weight = _used(figures["cost"], model.max_cost), _used(figures["weight"], model.max_weight)
    count = counted(sum(row["components"] for row in stages), "component")
    highlights = [
        f"The system's reliability is {show_reliability(figures['reliability'])}{odds}.",
        f"With {count} it costs {cost}" + (f" and weighs {weight}." if figures["weight"] else "."),
    ]
    if len(stages) > 1 and fails > 0:
        weakest = max(stages, key=lambda row: row["unreliability"])
        share = weakest["unreliability"] / sum(row["unreliability"] for row in stages)
        highlights.append(
            f"{weakest['subsystem']} is the weakest subsystem, with {share:.0%} of the failures."
        )
    return highlights


def _used(total: float, limit: float | None) -> str:
    return show_number(total) + ("" if limit is None else f" (limit {show_number(limit)})")
