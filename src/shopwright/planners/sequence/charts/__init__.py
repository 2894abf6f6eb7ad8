"""The charts of a launch sequence."""

from typing import Any

from shopwright.charts.chart import Chart
from shopwright.planners.sequence.charts.bounds import bounds_chart
from shopwright.planners.sequence.charts.colours import colours_chart
from shopwright.planners.sequence.charts.operators import operators_chart
from shopwright.planners.sequence.charts.orders import orders_chart
from shopwright.planners.sequence.charts.spacing import spacing_chart
from shopwright.planners.sequence.charts.strip import strip_chart
from shopwright.planners.sequence.charts.utility import utility_chart
from shopwright.planners.sequence.check import launched, work_on
from shopwright.planners.sequence.problem import Sequence
from shopwright.tables.schema import Plan


def charts(problem: Sequence, tables: Plan, details: dict[str, Any]) -> list[Chart]:
    units = launched(problem, tables)
    if not units:
        return []
    drawn = [strip_chart(problem, units)]
    if problem.stations:
        work = work_on(problem, units)
        drawn += [operators_chart(problem, units, work), utility_chart(problem, work)]
    if problem.colours:
        drawn.append(colours_chart(problem, units))
    if problem.tables["rules"]:
        drawn.append(spacing_chart(problem, units))
    if problem.tables["orders"] and any(unit.get("order") for unit in units):
        drawn.append(orders_chart(problem, units))
    if details.get("lagrangian"):
        drawn.append(bounds_chart(details["lagrangian"]))
    return drawn
