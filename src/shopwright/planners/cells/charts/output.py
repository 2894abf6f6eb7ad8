"""What is made and bought in each period, against demand."""

from collections import Counter

from shopwright.charts.axes import period_axis, period_labels
from shopwright.charts.chart import ALERT, INK, Chart, colours
from shopwright.planners.cells.problem import Cells
from shopwright.tables.schema import Plan

_OUTSOURCED = "#b9c0c9"


def output_chart(model: Cells, tables: Plan) -> Chart:
    made: Counter[tuple[str, int]] = Counter()
    bought: Counter[int] = Counter()
    demand: Counter[int] = Counter()
    for row in tables["production"]:
        made[row["plant"], row["period"]] += row["made"]
        bought[row["period"]] += row["outsourced"]
    for row in model.tables["demand"]:
        demand[row["period"]] += row["quantity"]
    labels = period_labels(model.horizon, model.tables.calendar)
    stacks = [
        (f"Made at {plant}", colour, [made[plant, period] for period in model.horizon])
        for plant, colour in colours(model.plants).items()
    ]
    stacks.append(("Outsourced", _OUTSOURCED, [bought[period] for period in model.horizon]))
    lost: Counter[int] = Counter()
    for row in tables.get("lost", []):
        lost[row["period"]] += row["quantity"]
    stacks.append(("Lost", ALERT, [lost[period] for period in model.horizon]))
    traces = [
        {"type": "bar", "name": name, "x": labels, "y": units, "marker": {"color": colour}}
        for name, colour, units in stacks
        if any(units)
    ]
    needed = [demand[period] for period in model.horizon]
    traces.append({"type": "scatter", "name": "Demand", "x": labels, "y": needed, "line": {"color": INK}})
    layout = {
        "barmode": "stack",
        "xaxis": period_axis(model.tables.calendar),
        "yaxis": {"title": {"text": "Units"}},
    }
    kept = "stored or on its way" if model.lead_times else "stored"
    caption = f"Output above the demand line is {kept} for later periods."
    return Chart("Made and outsourced", caption, traces, layout)
