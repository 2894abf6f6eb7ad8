"""How busy each machine type is."""

from collections import defaultdict

from shopwright.charts.axes import period_labels
from shopwright.charts.chart import ALERT, PALETTE, Chart
from shopwright.planners.cells.problem import Cells
from shopwright.tables.schema import Plan


def load_chart(model: Cells, tables: Plan) -> Chart:
    load: dict[tuple, float] = defaultdict(float)
    capacity: dict[tuple, float] = defaultdict(float)
    for row in tables["layout"]:
        key = (row["plant"], row["period"], row["machine"])
        load[key] += row["load"]
        capacity[key] += row["capacity"]
    plants = list(dict.fromkeys(key[0] for key in load))
    used = {key[2] for key in load}
    machines = [name for name in dict.fromkeys(name for _, name in model.machines.pairs) if name in used]
    labels = period_labels(model.horizon, model.tables.calendar)
    lines = [(plant, period) for plant in plants for period in model.horizon]
    prefix = "period " if model.tables.calendar is None else ""
    trace = {
        "type": "heatmap",
        "x": machines,
        "y": [f"{plant} · {prefix}{labels[period - 1]} " for plant, period in lines],
        "z": [
            [round(100 * load[key] / capacity[key]) if capacity[key] else None for key in keys]
            for keys in ([(*line, machine) for machine in machines] for line in lines)
        ],
        "zmin": 0,
        "zmax": 100,
        "colorscale": [[0, "#f1f5f9"], [0.94, PALETTE[0]], [0.95, ALERT], [1, ALERT]],
        "colorbar": {"ticksuffix": "%", "thickness": 12, "outlinewidth": 0},
        "xgap": 2,
        "ygap": 2,
        "hoverongaps": False,
        "texttemplate": "%{z}" if len(lines) <= 45 and len(machines) <= 30 else "",
        "hovertemplate": "%{y}<br>%{x}: %{z}%<extra></extra>",
    }
    layout = {
        "xaxis": {"type": "category", "side": "top", "showgrid": False},
        "yaxis": {"type": "category", "autorange": "reversed", "showgrid": False},
    }
    caption = (
        "Work as a percentage of each machine type's time. Red, from 95%, is a bottleneck; blank, no machine."
    )
    return Chart("Machine load", caption, [trace], layout, min(max(110 + 22 * len(lines), 220), 1100))
