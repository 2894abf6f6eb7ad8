"""A shop's schedule by machine, its load, and where its cost arises."""

from typing import Any

from shopwright.charts.chart import ALERT, PALETTE, Chart
from shopwright.planners.jit.charts import costliest
from shopwright.planners.jit.shop.plan import Floor, status_of
from shopwright.planners.jit.shop.problem import Shop
from shopwright.shopfloor.charts import gantt, load_chart
from shopwright.tables.schema import Plan

_COLOURS = {"On time": PALETTE[2], "Early": PALETTE[0], "Late": ALERT, "Not due": PALETTE[4]}


def charts(shop: Shop, tables: Plan, details: dict[str, Any]) -> list[Chart]:
    floor = Floor(shop, tables)
    if not floor.works:
        return []
    outcomes = {shop.jobs[index].name: outcome for index, outcome in floor.review.outcomes.items()}
    costly = [costliest(outcomes)] if any(any(one.costs.values()) for one in outcomes.values()) else []
    return [_gantt(floor), load_chart(floor.review.clock, floor.lanes), *costly]


def point_chart(shop: Shop, tables: Plan) -> Chart:
    return _gantt(Floor(shop, tables))


def _gantt(floor: Floor) -> Chart:
    jobs, outcomes = floor.review.shop.jobs, floor.review.outcomes
    kinds = {jobs[at].name: status_of(jobs[at].due, outcomes[at].lateness).capitalize() for at in outcomes}
    return gantt(floor.review.clock, floor.lanes, _COLOURS, lambda work: kinds[work.owner])
