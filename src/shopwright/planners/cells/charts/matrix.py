"""The part-by-machine matrix of a single plant, in its blocks."""

from collections import Counter
from typing import Any

from shopwright.charts.chart import ALERT, FAINT, INK, MUTED, PALETTE, Chart
from shopwright.planners.cells.grouping import Grouping, groupings
from shopwright.planners.cells.problem import Cells
from shopwright.tables.schema import Plan
from shopwright.tables.wording import counted, show_list

_MOST_CHARTS = 4
_MOST_NUMBERED = 60  # rows or columns, up to which a mark shows its steps
_TALLEST = 1500


def matrix_charts(model: Cells, tables: Plan) -> list[Chart]:
    """Periods with the same matrix share a chart."""
    by_period = groupings(model, tables)
    distinct: list[Grouping] = []
    for grouping in by_period.values():
        distinct += [grouping] * (len(distinct) <= _MOST_CHARTS and grouping not in distinct)
    cut = f" Only the first {_MOST_CHARTS} matrices are drawn." if len(distinct) > _MOST_CHARTS else ""
    charts = []
    for grouping in distinct[:_MOST_CHARTS]:
        periods = [period for period, own in by_period.items() if own == grouping]
        when = f" in period{'s' * (len(periods) > 1)} {show_list(periods)}"
        charts.append(_chart(grouping, when if len(periods) < model.periods else "", cut))
    return charts


def _chart(grouping: Grouping, when: str, note: str) -> Chart:
    parts, stations = list(grouping.families), grouping.stations
    height = min(170 + (24 if len(parts) <= _MOST_NUMBERED else 13) * len(parts), _TALLEST)
    named = range(0, len(parts), 1 + 13 * len(parts) // _TALLEST)
    axis = {"type": "linear", "showgrid": False, "zeroline": False, "tickfont": {"size": 11}}
    layout = {
        "xaxis": axis
        | {"side": "top", "tickvals": range(len(stations)), "ticktext": [name for _, name in stations]},
        "yaxis": axis
        | {"tickvals": named, "ticktext": [parts[row] for row in named], "autorange": "reversed"},
        **_blocks(grouping),
        "margin": {"b": 36},
    }
    caption = (
        f"A frame is a cell with its family of parts. The frames have {counted(grouping.voids, 'gap')}, "
        f"and of {counted(grouping.ones, 'mark')} they leave {grouping.exceptions:,} outside, in red. "
        "Grouping efficacy is the marks inside, over all marks and gaps."
    )
    title = f"Parts and machines{when}: grouping efficacy {grouping.efficacy:.1%}"
    return Chart(title, caption + note, [_marks(grouping)], layout, height)


def _marks(grouping: Grouping) -> dict[str, Any]:
    """0 is a gap in a block, 1 a mark in it, and 2 a mark outside."""
    shades, steps, hovers = (_filled(grouping, blank) for blank in (None, "", ""))
    for row, (part, family) in enumerate(grouping.families.items()):
        for column, (cell, machine) in enumerate(grouping.stations):
            if done := grouping.visits[part].get((cell, machine)):
                shades[row][column], steps[row][column] = 1 + (cell != family), ",".join(map(str, done))
                hovers[row][column] = f"{part}, step {show_list(done)}\n{machine} in {cell}"
            elif cell == family:
                shades[row][column], hovers[row][column] = 0, f"{part} does not use {machine} in {cell}"
    is_numbered = max(len(grouping.families), len(grouping.stations)) <= _MOST_NUMBERED
    return {
        "type": "heatmap",
        "z": shades,
        "text": steps,
        "hovertext": hovers,
        "hoverinfo": "text",
        "hoverongaps": False,
        "texttemplate": "%{text}" if is_numbered else "",
        "textfont": {"color": "#fff", "size": 11},
        "colorscale": [[0, FAINT], [0.5, PALETTE[0]], [1, ALERT]],
        "zmin": 0,
        "zmax": 2,
        "showscale": False,
        "xgap": 1,
        "ygap": 1,
    }


def _filled(grouping: Grouping, blank: Any) -> list[list[Any]]:
    return [[blank] * len(grouping.stations) for _ in grouping.families]


def _blocks(grouping: Grouping) -> dict[str, list[dict[str, Any]]]:
    """A frame for each cell that has a family, and each cell's name under its columns."""
    heights, frames, names = Counter(grouping.families.values()), [], []
    left = top = -0.5
    for cell, width in Counter(cell for cell, _ in grouping.stations).items():
        if heights[cell]:
            corners = {"x0": left, "x1": left + width, "y0": top, "y1": top + heights[cell]}
            frames.append({"type": "rect", "line": {"color": INK, "width": 1.5}} | corners)
        place = {"x": left + width / 2, "y": 0, "yref": "paper", "yanchor": "top"}
        names.append({"text": cell, "showarrow": False, "font": {"color": MUTED}} | place)
        left, top = left + width, top + heights[cell]
    return {"shapes": frames, "annotations": names}
