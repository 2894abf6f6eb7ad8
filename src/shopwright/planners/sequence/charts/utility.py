"""A heat map of utility work."""

import numpy as np

from shopwright.charts.chart import ALERT, Chart
from shopwright.planners.sequence.check import Work
from shopwright.planners.sequence.problem import Sequence

_MOST_COLUMNS, _MOST_STATIONS = 200, 60


def utility_chart(problem: Sequence, work: Work) -> Chart:
    group = -(-len(work.utility) // _MOST_COLUMNS)
    starts = np.arange(0, len(work.utility), group)
    stations = np.sort(np.argsort(-work.utility.sum(0), kind="stable")[:_MOST_STATIONS])
    utility = np.add.reduceat(work.utility[:, stations], starts).T.round(6)
    trace = {
        "type": "heatmap",
        "z": utility,
        "x": starts + 1,
        "y": [problem.stations[station] for station in stations],
        "zmin": 0,
        "zmax": utility.max() or 1,
        "colorscale": [[0, "#f4f6f8"], [0.001, "#fbe9df"], [0.6, ALERT], [1, "#6e1510"]],
        "xgap": int(len(starts) <= 100),
        "ygap": 1,
        "colorbar": {"thickness": 12, "outlinewidth": 0},
        "hovertemplate": "%{y}, position %{x}: %{z}<extra></extra>",
    }
    caption = "The darker a cell, the more work a helper takes over there."
    if group > 1:
        caption += f" Each column adds up {group} units."
    if len(stations) < len(problem.stations):
        caption += f" Shown: the {len(stations)} stations that need most."
    layout = {
        "xaxis": {"title": {"text": "Position"}, "showgrid": False, "zeroline": False},
        "yaxis": {"type": "category", "autorange": "reversed", "showgrid": False},
    }
    return Chart(
        "Utility work", caption, [trace], layout, 110 + len(stations) * (30 if len(stations) < 9 else 17)
    )
