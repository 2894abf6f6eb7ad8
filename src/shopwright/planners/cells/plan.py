"""A plan as people read it: load, production, rebuilding and stock beside the decisions."""

from collections import Counter

from shopwright.engine.planner import Description
from shopwright.planners.cells.check import Audit
from shopwright.planners.cells.grouping import Grouping, groupings
from shopwright.planners.cells.problem import Cells
from shopwright.tables.schema import Plan, Row
from shopwright.tables.wording import counted, show_list


def describe(model: Cells, plan: Plan) -> Description:
    audit = Audit(model, plan)
    tables = {
        "layout": [row | _load(model, audit, row) for row in plan.get("layout", [])],
        "work": plan.get("work", []),
        "outsourced": plan.get("outsourced", []),
        "shipments": [row | _trip(model, row) for row in plan.get("shipments", [])],
        **({"lost": plan.get("lost", [])} if model.lost_costs else {}),
        "production": _production(audit),
        "rebuilding": _rebuilding(model, audit),
        "open_warehouses": _open_warehouses(model, audit),
        "stock": [
            {"warehouse": warehouse, "part": part, "period": period, "closing_stock": stock}
            for (warehouse, part, period), stock in audit.stock.items()
        ],
    }
    if not model.delivers_itself:
        return Description(tables, _highlights(model, audit, tables))
    by_period = groupings(model, plan)
    highlights = [*_efficacy(by_period), *_highlights(model, audit, tables)]
    return Description(tables | {"families": _families(by_period)}, highlights)


def _families(by_period: dict[int, Grouping]) -> list[Row]:
    return [
        {"cell": cell, "part": part, "period": period}
        | {"also_visits": ", ".join(f"{name} in {other}" for other, name in grouping.outside(part)) or None}
        for period, grouping in by_period.items()
        for part, cell in grouping.families.items()
    ]


def _efficacy(by_period: dict[int, Grouping]) -> list[str]:
    if not by_period:
        return []
    values = sorted(grouping.efficacy for grouping in by_period.values())
    span = " to ".join(dict.fromkeys(f"{value:.1%}" for value in (values[0], values[-1])))
    made = {part for grouping in by_period.values() for part in grouping.families}
    leaving = {part for each in by_period.values() for part in each.families if each.outside(part)}
    staying = f"{len(made - leaving):,} of {counted(len(made), 'part')}"
    return [f"Grouping efficacy is {span}, with {staying} made within one cell."]


def _load(model: Cells, audit: Audit, row: Row) -> Row:
    plant, machine, period = row["plant"], row["machine"], row["period"]
    station = (plant, row["cell"], machine, period)
    load = audit.load.get(station, 0)
    capacity = audit.counts[station] * model.machines.value(plant, machine, period, "capacity")
    share = round(100 * load / capacity, 1) if capacity else 0
    return {"load": round(load, 6), "capacity": round(capacity, 6), "load_percent": share}


def _trip(model: Cells, row: Row) -> Row:
    lane = row["origin"], row["destination"]
    arrival = {"arrives_in": row["period"] + model.lead_times.get(lane, 0)} if model.lead_times else {}
    return arrival | {"cost": round(row["quantity"] * model.lanes.get(lane, 0), 6)}


def _production(audit: Audit) -> list[Row]:
    rows = []
    for key in sorted(audit.made | audit.bought, key=lambda key: (key[0], key[2])):
        between, within = audit.moves.get(key, (0, 0))
        rows.append(
            dict(zip(("plant", "part", "period"), key, strict=True))
            | {"made": audit.made[key], "outsourced": audit.bought[key]}
            | {"moves_between_cells": round(between), "moves_within_cells": round(within)}
        )
    return rows


def _rebuilding(model: Cells, audit: Audit) -> list[Row]:
    counts = audit.counts.copy()
    for row in model.tables["initial_layout"]:
        counts[row["plant"], row["cell"], row["machine"], 0] = row["count"]
    stations = dict.fromkeys(key[:3] for key in counts)
    return [
        {"plant": plant, "cell": cell, "machine": machine, "period": period}
        | {"installed": max(change, 0), "removed": max(-change, 0)}
        for period in model.horizon
        for plant, cell, machine in stations
        if (change := counts[plant, cell, machine, period] - counts[plant, cell, machine, period - 1])
    ]


def _open_warehouses(model: Cells, audit: Audit) -> list[Row]:
    held: Counter[tuple] = Counter()
    received: Counter[str] = Counter()
    for (warehouse, _, period), stock in audit.stock.items():
        held[warehouse, period] += stock
    for (destination, _, _), quantity in audit.received.items():
        received[destination] += quantity
    for (warehouse, _), quantity in model.initial_stock.items():
        received[warehouse] += quantity
    return [
        {
            "warehouse": warehouse,
            "units": received[warehouse],
            "peak_stock": max((held[warehouse, period] for period in model.horizon), default=0),
            "capacity": model.warehouses[warehouse]["capacity"],
        }
        for warehouse in audit.opened
    ]


def _highlights(model: Cells, audit: Audit, tables: Plan) -> list[str]:
    made, bought = audit.made.total(), audit.bought.total()
    makers = "plant makes" if model.delivers_itself else "plants make"
    buys = "outsources" if model.delivers_itself else "outsource"
    lines = [f"The {makers} {counted(made, 'unit')} and {buys} {f'{bought:,}' if bought else 'none'}."]
    if lost := audit.lost.total():
        share = lost / sum(row["quantity"] for row in model.tables["demand"])
        lines.append(f"Lost sales come to {counted(lost, 'unit')}, {share:.1%} of demand.")
    if (initial := sum(model.initial_stock.values())) and model.periods:
        left = sum(stock for key, stock in audit.stock.items() if key[2] == model.periods)
        lines.append(f"The plan uses {initial - left:,} of {counted(initial, 'unit')} of initial stock.")
    if audit.opened:
        stored = sum(row["units"] for row in tables["open_warehouses"])
        share = stored / (made + bought + initial or 1)
        lines.append(f"Open {show_list(audit.opened)}: {share:.0%} of all units are stored.")
    elif model.warehouses:
        lines.append("No warehouse opens.")
    between, within = (sum(moves[kind] for moves in audit.moves.values()) for kind in (0, 1))
    if between + within:
        lines.append(f"{within / (between + within):.0%} of the moves between machines stay within a cell.")
    later = [row for row in tables["rebuilding"] if row["period"] > 1]
    if later:
        installed, removed = (sum(row[column] for row in later) for column in ("installed", "removed"))
        moves = {"install": installed, "remove": removed}
        changes = [f"{verb} {counted(count, 'machine')}" for verb, count in moves.items() if count]
        lines.append(f"After period 1, {show_list(changes)}.")
    elif audit.counts and model.periods > 1:
        lines.append("The cells stay as they are from period 1 on.")
    return lines
