"""A design as people read it."""

from shopwright.engine.planner import Description
from shopwright.planners.redundancy.check import Installed, Priced, check, installed_in, price, tidy
from shopwright.planners.redundancy.objectives import show_reliability
from shopwright.planners.redundancy.problem import STANDBY, Redundancy, Subsystem
from shopwright.tables.schema import Plan, Row
from shopwright.tables.wording import counted, show_list, show_number


def describe(model: Redundancy, plan: Plan) -> Description:
    installed, _ = installed_in(model, plan)
    design, stages = [], []
    for subsystem in model.subsystems:
        priced = price(subsystem, installed[subsystem.name], model.mixing)
        way = {"spares": priced.spares} if subsystem.names_spares else {}
        design += [_design_row(subsystem, name, count, way) for name, count, _ in installed[subsystem.name]]
        stages.append(_stage_row(model, subsystem, installed[subsystem.name], priced) | way)
    figures = check(model, plan).figures
    tables = {"design": design, "by_subsystem": stages, "system": [dict(figures)]}
    return Description(tables, _highlights(model, figures, stages))


def _design_row(subsystem: Subsystem, name: str, count: int, way: Row) -> Row:
    component = subsystem.components[name]
    totals = {"cost": tidy(component.cost * count), "weight": tidy(component.weight * count)}
    return {"subsystem": subsystem.name, "component": name, "count": count} | way | totals


def _stage_row(model: Redundancy, subsystem: Subsystem, installed: Installed, priced: Priced) -> Row:
    return {
        "subsystem": subsystem.name,
        "components": sum(count for _, count, _ in installed),
        "required": subsystem.required,
        model.measure: priced.reliability,
        f"un{model.measure}": priced.unreliability,
        "cost": tidy(priced.cost),
        "weight": tidy(priced.weight),
    }


def _highlights(model: Redundancy, figures: dict[str, float], stages: list[Row]) -> list[str]:
    failing = f"un{model.measure}"
    fails = figures[failing]
    how = "is down about 1 hour" if model.measure == "availability" else "fails about 1 time"
    odds = f": it {how} in {float(f'{1 / fails:.3g}'):,.0f}" if 1e-15 < fails < 0.1 else ""
    cost, weight = _used(figures["cost"], model.max_cost), _used(figures["weight"], model.max_weight)
    count = counted(sum(row["components"] for row in stages), "component")
    highlights = [
        f"The system's {model.measure} is {show_reliability(figures[model.measure])}{odds}.",
        f"With {count} it costs {cost}" + (f" and weighs {weight}." if figures["weight"] else "."),
    ]
    if len(stages) > 1 and fails > 0:
        weakest = max(stages, key=lambda row: row[failing])
        share = weakest[failing] / sum(row[failing] for row in stages)
        highlights.append(
            f"{weakest['subsystem']} is the weakest subsystem, with {share:.0%} of the failures."
        )
    if standing_by := [row["subsystem"] for row in stages if row.get("spares") == STANDBY]:
        highlights.append(f"Spares stand by in {show_list(standing_by)}.")
    return highlights


def _used(total: float, limit: float | None) -> str:
    return show_number(total) + ("" if limit is None else f" (limit {show_number(limit)})")
