"""The charts that every planner's result gets."""

from shopwright.charts.chart import Chart
from shopwright.records.outcome import Outcome
from shopwright.report.charts.costs import cost_chart
from shopwright.report.charts.history import history_chart
from shopwright.report.charts.risk import side_charts
from shopwright.report.charts.side_by_side import side_by_side


def result_charts(result: Outcome) -> list[Chart]:
    """The planner's own charts first. A front's are in `front.front_charts`."""
    if result.plan is None:
        return []
    problem = result.problem
    charts = list(problem._planner.charts(problem._model, result.plan, result.details))
    if result.simulation:
        sides = {"This plan": result.simulation, "Plain plan": result.simulation["plain"]}
        charts[:0] = side_charts(sides, problem._goal.objective.name)
    others = result.alternatives or []
    if any(other["objective"] is not None for other in others):
        names = ["This plan", *(other["label"] for other in others)]
        charts.append(side_by_side("What if", names, [result.to_dict(), *others]))
    if sum(1 for amount in result.costs.values() if amount) > 1:
        charts.append(cost_chart(result.costs))
    if len(result.history) > 2 and not result.front:
        charts.append(history_chart(result))
    return charts
