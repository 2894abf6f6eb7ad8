"""Both bounds of a Lagrangian run, step by step."""

from shopwright.charts.chart import PALETTE, Chart
from shopwright.tables.schema import Row


def bounds_chart(history: list[Row]) -> Chart:
    steps = [row["step"] for row in history]
    traces = []
    for best, each, name, each_name, colour in (
        ("upper", "repaired", "Best plan", "Repaired plan", PALETTE[0]),
        ("lower", "relaxed", "Best bound", "Relaxation", PALETTE[1]),
    ):
        line = {"mode": "lines", "line": {"color": colour, "shape": "hv"}, "name": name}
        dots = {"mode": "markers", "marker": {"color": colour, "size": 5, "opacity": 0.45}, "name": each_name}
        traces += [
            {"type": "scatter", "x": steps, "y": [row[column] for row in history]} | style
            for column, style in ((best, line), (each, dots))
        ]
    # Early steps can lie far below zero, and would flatten the rest.
    low, high = history[0]["lower"], max(row["repaired"] for row in history[1:] or history)
    margin = 0.15 * (high - low) or 1
    layout = {
        "xaxis": {"title": {"text": "Step"}},
        "yaxis": {"title": {"text": "Cost"}, "range": [low - margin, high + margin]},
    }
    caption = "The best possible cost lies between the two lines. Dots are the values of single steps."
    return Chart("Lagrangian bounds", caption, traces, layout)
