"""The sequence as a coloured strip, wrapped like text."""

import colorsys
from collections import defaultdict

from shopwright.charts.chart import PALETTE, Chart
from shopwright.charts.gantt import Bar, bar_trace
from shopwright.planners.sequence.problem import Sequence
from shopwright.tables.schema import Row

_MOST_UNITS = 2_000
_MOST_IN_LEGEND = 40


def strip_chart(problem: Sequence, units: list[Row]) -> Chart:
    shown = units[:_MOST_UNITS]
    across = min(len(shown), 10 if len(shown) <= 40 else 20 if len(shown) <= 300 else 50)
    lanes = [f"{start + 1:,}–{min(start + across, len(shown)):,}" for start in range(0, len(shown), across)]
    bars = defaultdict(list)
    for place, unit in enumerate(shown):
        lane, column = divmod(place, across)
        colour = model_colour(problem.models[unit["model"]])
        label = unit["model"] if across < 50 else ""
        bars[unit["model"]].append(Bar(lanes[lane], column, column + 1, colour, label, _hover(problem, unit)))
    layout = {
        "barmode": "overlay",
        "bargap": 0.18,
        "showlegend": len(bars) <= _MOST_IN_LEGEND,
        "uniformtext": {"minsize": 9, "mode": "hide"},
        "xaxis": {"visible": False, "range": [0, across]},
        "yaxis": {"type": "category", "categoryarray": lanes, "autorange": "reversed"},
    }
    traces = [bar_trace(model, bars[model], None) for model in problem.models if model in bars]
    cut = f" These are the first {len(shown):,} of {len(units):,} units." if len(units) > len(shown) else ""
    caption = f"One tile a unit, coloured by model. Read it like text, from the top left.{cut}"
    height = 100 + len(lanes) * {10: 48, 20: 30, 50: 20}.get(across, 48)
    return Chart("Launch sequence", caption, traces, layout, height)


def _hover(problem: Sequence, unit: Row) -> str:
    lines = [f"Position {unit['position']:,}: {unit['model']}"]
    if colour := problem.colours.get(unit["model"]):
        lines.append(f"Colour {colour}")
    if unit.get("order"):
        lines.append(f"Order {unit['order']}")
    if calendar := problem.tables.calendar:
        lines.append(f"Launched {calendar.at((unit['position'] - 1) * problem.cycle)}")
    return "\n".join(lines)


def model_colour(model: int) -> str:
    """The house colours, then hues a golden angle apart."""
    if model < len(PALETTE):
        return PALETTE[model]
    channels = colorsys.hls_to_rgb(model * 0.381966 % 1, (0.3, 0.55, 0.75)[model % 3], 0.55)
    return "#" + "".join(f"{round(255 * channel):02x}" for channel in channels)
