"""Where each option falls in the sequence, and where it is crowded."""

import numpy as np

from shopwright.charts.chart import ALERT, PALETTE, Chart
from shopwright.planners.sequence.check import excesses
from shopwright.planners.sequence.problem import Sequence
from shopwright.tables.schema import Row

_MOST_COLUMNS, _MOST_RULES = 500, 40


def spacing_chart(problem: Sequence, units: list[Row]) -> Chart:
    rules, excess = problem.tables["rules"], excesses(problem, units)
    shown = sorted(sorted(range(len(rules)), key=lambda index: -excess[index].sum())[:_MOST_RULES])
    cells = problem.fitted[[problem.models[unit["model"]] for unit in units]].T[shown].astype(int)
    for row, index in zip(cells, shown, strict=True):
        if excess[index].any():
            row *= 1 + (np.convolve(excess[index], np.ones(rules[index]["window"]), "valid") > 0)
    group = -(-len(units) // _MOST_COLUMNS)
    starts = np.arange(0, len(units), group)
    trace = {
        "type": "heatmap",
        "z": np.maximum.reduceat(cells, starts, axis=1),
        "x": starts + 1,
        "y": ["{option}, {at_most} in {window}".format(**rules[index]) for index in shown],
        "zmin": 0,
        "zmax": 2,
        "colorscale": [[0, "#f4f6f8"], [0.5, PALETTE[0]], [1, ALERT]],
        "showscale": False,
        "xgap": int(len(starts) <= 200),
        "ygap": 6,
        "hovertemplate": "%{y}: position %{x}<extra></extra>",
    }
    caption = "Blue units have the option. Red ones have it and stand in a window that holds too many."
    if group > 1:
        caption += f" Each column shows the worst of {group} units."
    layout = {
        "xaxis": {"title": {"text": "Position"}, "showgrid": False, "zeroline": False},
        "yaxis": {"type": "category", "autorange": "reversed", "showgrid": False},
    }
    return Chart("Spacing of options", caption, [trace], layout, 100 + 32 * len(shown))
