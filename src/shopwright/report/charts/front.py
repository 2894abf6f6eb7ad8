from typing import Any

import numpy as np

from shopwright.charts.chart import ALERT, Chart
from shopwright.engine.goal import Objective
from shopwright.engine.pareto import compromise
from shopwright.records.outcome import Outcome
from shopwright.report.words import label, show_value
from shopwright.tables.schema import Row

_SHADES = [[0, "#9fd0c0"], [0.5, "#2f6f9f"], [1, "#1b2440"]]


def front_charts(result: Outcome) -> list[Chart]:
    """The front flat and in space. Each marker's `customdata` is its point's number."""
    front, objectives = result.front or [], result.problem._goal.front
    star = compromise(front, objectives)
    places = [[(each.scale or float)(point[each.name]) for point in front] for each in objectives]
    axes = [_axis(each, front, place) for each, place in zip(objectives, places, strict=True)]
    hovers = [point_caption(number, point, objectives) for number, point in enumerate(front, 1)]
    size = 13 if len(front) < 100 else 8 if len(front) < 1000 else 5

    def traces(kind: str, dimensions: dict[str, int], size: float, symbol: str) -> list[dict[str, Any]]:
        def points(name: str, rows: slice, marker: Row) -> dict[str, Any]:
            return {
                "type": kind,
                "mode": "markers",
                "name": name,
                "customdata": range(1, len(front) + 1)[rows],
                "text": hovers[rows],
                "hoverinfo": "text",
                "marker": marker,
            } | {axis: places[index][rows] for axis, index in dimensions.items()}

        bar = axes[-1] | {"thickness": 12, "outlinewidth": 0}
        shaded = {"size": size, "color": places[-1], "colorscale": _SHADES, "colorbar": bar}
        starred = {"size": size + 7, "symbol": symbol, "color": ALERT, "line": {"color": "#fff", "width": 1}}
        return [points("Point", slice(None), shaded), points("Recommended", slice(star, star + 1), starred)]

    flat = Chart(
        "The front",
        "No point is beaten on every objective by another. Click one to see its plan.",
        traces("scatter", {"x": 1, "y": 0}, size, "star"),
        {"xaxis": axes[1], "yaxis": axes[0], "hovermode": "closest"},
        440,
    )
    if len(objectives) < 3:
        return [flat]
    scene = {"xaxis": axes[1], "yaxis": axes[2], "zaxis": axes[0], "aspectmode": "cube"}
    solid = Chart(
        "The front in three dimensions",
        "Drag to turn it.",
        traces("scatter3d", {"x": 1, "y": 2, "z": 0}, size / 2, "diamond"),
        {"scene": scene | {"camera": {"eye": {"x": 1.6, "y": -1.6, "z": 0.7}}}},
        520,
    )
    return [flat, solid]


def point_caption(number: int, point: Row, objectives: tuple[Objective, ...]) -> str:
    values = ", ".join(
        f"{label(each.name).lower()} {show_value(each, point[each.name])}" for each in objectives
    )
    return f"Point {number}: {values}"


def _axis(objective: Objective, front: list[Row], places: list[float]) -> dict[str, Any]:
    axis: dict[str, Any] = {"title": {"text": label(objective.name)}}
    if objective.scale is None:
        return axis
    # On a stretched scale, the ticks are values of the front itself.
    finite = np.nan_to_num(places, posinf=0.0, neginf=0.0)
    ticks = {int(np.argmin(abs(finite - aim))) for aim in np.linspace(finite.min(), finite.max(), 6)}
    return axis | {
        "tickvals": [places[index] for index in ticks],
        "ticktext": [show_value(objective, front[index][objective.name]) for index in ticks],
    }
