"""What `limits` can sum over: the rows that a plan could have, and those that follow from it."""

from shopwright.planners.cells.check import Audit
from shopwright.planners.cells.problem import Cells
from shopwright.tables.schema import Plan, Row


def derived(model: Cells, plan: Plan) -> Plan:
    audit = Audit(model, plan)
    columns = ("warehouse", "part", "period", "quantity")
    stock = [dict(zip(columns, (*key, held), strict=True)) for key, held in audit.stock.items()]
    return {"stock": stock, "shipments": audit.plan.get("shipments", [])}


def possible(model: Cells, table: str) -> list[list[Row]]:
    """As factors, whose product the rows are."""
    periods = [{"period": period} for period in model.horizon]
    parts = [{"part": part} for part in dict.fromkeys(part for _, part in model.parts.pairs)]
    if table == "shipments":
        return [[{"origin": start, "destination": end} for start, end in model.lanes], parts, periods]
    if table == "stock":
        return [[{"warehouse": name} for name in model.warehouses], parts, periods]
    if table == "lost":
        return [[{"market": market} for market in model.markets], parts, periods]
    if table == "outsourced":
        return [[{"plant": plant, "part": part} for plant, part in model.parts.pairs], periods]
    rows = (
        [{"plant": plant, "machine": machine} for plant, machine in model.machines.pairs]
        if table == "layout"
        else [
            {name: row[name] for name in ("plant", "machine", "part", "step")}
            for row in model.tables["routings"]
        ]
    )
    return [
        [row | {"cell": cell} for plant, cell in model.cells for row in rows if row["plant"] == plant],
        periods,
    ]
