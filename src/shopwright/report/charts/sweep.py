"""Charts of a sweep. Runs are results as JSON."""

from typing import Any

from shopwright.charts.chart import FAINT, INK, PALETTE, Chart
from shopwright.report.words import show_change
from shopwright.tables.schema import Row
from shopwright.tables.wording import show_number


def tornado_chart(objective: str, centre: Row, lines: dict[str, dict[str, Row]]) -> Chart:
    """`lines` holds, for each varied name, its runs by their value."""
    middle = centre["objective"]
    swings = {
        name: sorted(
            ((value, run) for value, run in line.items() if run["plan"]), key=lambda at: at[1]["objective"]
        )
        for name, line in lines.items()
    }
    swings = {name: runs for name, runs in swings.items() if runs}
    names = sorted(
        swings, key=lambda name: swings[name][0][1]["objective"] - swings[name][-1][1]["objective"]
    )
    traces = [
        *_wing(
            "Lowest",
            {name: swings[name][0] for name in names if swings[name][0][1]["objective"] < middle},
            middle,
        ),
        *_wing(
            "Highest",
            {name: swings[name][-1] for name in names if swings[name][-1][1]["objective"] > middle},
            middle,
        ),
    ]
    ends = [middle, *(end for trace in traces if "mode" in trace for end in trace["x"])]
    reach = max(max(ends) - min(ends), 1e-3 * abs(middle), 1e-9)
    across = {"yref": "paper", "y0": 0, "y1": 1, "x0": middle}
    shapes = [{"type": "line", "x1": middle, "line": {"color": INK, "width": 1}} | across]
    if centre["bound"] is not None:
        shapes.append(
            {
                "type": "rect",
                "x1": centre["bound"],
                "fillcolor": FAINT,
                "layer": "below",
                "line": {"width": 0},
            }
            | across
        )
    layout = {
        "barmode": "overlay",
        "shapes": shapes,
        "xaxis": {
            "title": {"text": objective.capitalize()},
            "range": [min(ends) - reach / 3, max(ends) + reach / 3],
        },
        "yaxis": {
            "type": "category",
            "tickvals": names,
            "categoryarray": names,
            "range": [len(names) - 0.5, -0.5],
        },
    }
    caption = (
        f"How far each change moves the {objective} from {show_number(middle)}. "
        "The grey band and the whiskers reach to the proven bounds: a bar inside them may be noise."
    )
    return Chart("What matters most", caption, traces, layout, 130 + 50 * len(names))


def _wing(name: str, ends: dict[str, tuple[str, Row]], middle: float) -> list[dict[str, Any]]:
    """Bars, and their captions clear of the whiskers."""
    runs = [run for _, run in ends.values()]
    slack = [0 if run["bound"] is None else run["bound"] - run["objective"] for run in runs]
    whiskers = {"array": [max(0, each) for each in slack], "arrayminus": [max(0, -each) for each in slack]}
    texts = [f" at {value}: {show_change(run['objective'] - middle)} " for value, run in ends.values()]
    lowest = name == "Lowest"
    captions = {
        "type": "scatter",
        "mode": "text",
        "y": list(ends),
        "x": [
            run["objective"] + (min if lowest else max)(each, 0)
            for run, each in zip(runs, slack, strict=True)
        ],
        "text": texts,
        "textposition": "middle left" if lowest else "middle right",
        "cliponaxis": False,
        "showlegend": False,
        "hoverinfo": "skip",
    }
    bars = {
        "type": "bar",
        "orientation": "h",
        "name": name,
        "y": list(ends),
        "base": middle,
        "width": 0.6,
        "x": [run["objective"] - middle for run in runs],
        "hovertext": texts,
        "hoverinfo": "y+text",
        "error_x": whiskers | {"symmetric": False, "color": INK, "thickness": 1, "width": 0},
        "marker": {"color": PALETTE[0] if lowest else PALETTE[1]},
    }
    return [bars, captions]


def grid_chart(objective: str, axes: dict[str, list[str]], cells: list[list[Row | None]]) -> Chart:
    (across, columns), (down, rows) = axes.items()
    heatmap = {
        "type": "heatmap",
        "x": columns,
        "y": rows,
        "z": [[run and run["objective"] for run in line] for line in cells],
        "text": [[_cell(run) for run in line] for line in cells],
        "texttemplate": "%{text}" if len(columns) <= 8 and len(rows) <= 12 else "",
        "hoverinfo": "x+y+text",
        "colorscale": [[0, "#eef4f9"], [1, PALETTE[0]]],
        "colorbar": {"thickness": 12, "outlinewidth": 0},
        "xgap": 2,
        "ygap": 2,
    }
    layout = {
        axis: {"type": "category", "title": {"text": name}, "showgrid": False}
        for axis, name in (("xaxis", across), ("yaxis", down))
    }
    caption = f"The {objective} of every combination, with its proven bound."
    return Chart("The grid", caption, [heatmap], layout, min(700, 140 + 56 * len(rows)))


def _cell(run: Row | None) -> str:
    if run is None or run["objective"] is None:
        return "" if run is None else run["status"].replace("_", " ")
    return show_number(run["objective"]) + (
        "" if run["bound"] is None else f"\nbound {show_number(run['bound'])}"
    )
