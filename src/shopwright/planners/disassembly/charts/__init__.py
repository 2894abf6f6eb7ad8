"""The charts of a disassembly plan."""

from typing import Any

from shopwright.charts.chart import Chart
from shopwright.planners.disassembly.charts.flow import flow_chart
from shopwright.planners.disassembly.charts.periods import (
    capacity_chart,
    cost_chart,
    deliveries_chart,
    runs_chart,
    stock_chart,
)
from shopwright.planners.disassembly.model import Disassembly
from shopwright.tables.schema import Plan

_MOST_CENTRES = 12


def charts(model: Disassembly, tables: Plan, details: dict[str, Any]) -> list[Chart]:
    drawn = [
        *(draw(model, tables) for draw in (flow_chart, runs_chart, cost_chart, deliveries_chart)),
        *(capacity_chart(model, tables, centre) for centre in list(model.capacity)[: 1 + _MOST_CENTRES]),
        stock_chart(model, tables),
    ]
    return [chart for chart in drawn if chart is not None]
