"""The charts of a cells plan."""

from typing import Any

from shopwright.charts.chart import Chart
from shopwright.planners.cells.charts.flow import flow_chart
from shopwright.planners.cells.charts.layout import layout_charts
from shopwright.planners.cells.charts.load import load_chart
from shopwright.planners.cells.charts.matrix import matrix_charts
from shopwright.planners.cells.charts.output import output_chart
from shopwright.planners.cells.problem import Cells
from shopwright.tables.schema import Plan


def charts(model: Cells, tables: Plan, details: dict[str, Any]) -> list[Chart]:
    flows = [flow_chart(model, tables)] if tables["shipments"] else []
    load = [load_chart(model, tables)] if tables["layout"] else []
    is_one_bar = model.delivers_itself and model.periods == 1 and not tables["outsourced"]
    has_output = tables.get("lost") or (tables["production"] and not is_one_bar)
    output = [output_chart(model, tables)] if has_output else []
    usual = [*layout_charts(model, tables), *flows, *load, *output]
    matrices = matrix_charts(model, tables) if len({plant for plant, _ in model.cells}) == 1 else []
    return [*matrices, *usual] if model.delivers_itself else [*usual, *matrices]
