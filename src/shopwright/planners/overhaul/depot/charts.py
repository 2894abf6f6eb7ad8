"""A depot's schedule by bay, where it binds, the stock of each part and the supplier's load."""

from collections import Counter
from typing import Any

from shopwright.charts.chart import ALERT, PALETTE, Chart
from shopwright.planners.overhaul.charts import stock_chart, supplier_chart
from shopwright.planners.overhaul.depot.bays import Floor
from shopwright.planners.overhaul.depot.problem import Depot
from shopwright.shopfloor.charts import gantt, load_chart
from shopwright.tables.schema import Plan

_COLOURS = {"On time": PALETTE[2], "Late": ALERT, "Not due": PALETTE[0]}


def charts(depot: Depot, tables: Plan, details: dict[str, Any]) -> list[Chart]:
    floor = Floor(depot, tables)
    drawn = [_gantt(floor, tables), load_chart(floor.clock, floor.lanes)] if floor.bays else []
    if floor.lots or depot.open_orders or any(part.stock for part in depot.parts):
        drawn.append(
            stock_chart(depot.tables, _stock_changes(floor), floor.clock.time(max(floor.done, default=0)))
        )
    if floor.lots and depot.supplier_limited:
        drawn.append(supplier_chart(depot.tables, tables["orders"]))
    return drawn


def _gantt(floor: Floor, tables: Plan) -> Chart:
    kinds = {
        product.name: "Not due" if product.due is None else "Late" if done > product.due else "On time"
        for product, done in zip(floor.depot.products, floor.done, strict=True)
    }
    return gantt(floor.clock, floor.lanes, _COLOURS, lambda work: kinds[work.owner])


def _stock_changes(floor: Floor) -> dict[str, Counter[float]]:
    depot, time, changes = floor.depot, floor.clock.time, {}
    for part, given, ordered, draws in floor.stock_moves():
        own = changes[depot.parts[part].name] = Counter[float]()
        for arrival, quantity in (*given, *ordered):
            own[time(arrival)] += quantity
        for _, need, quantity in draws:
            own[time(floor.work_begins(depot.needs[need].task))] -= quantity
    return changes
