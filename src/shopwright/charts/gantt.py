"""Bars along a time axis."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from shopwright.charts.axes import on_time_axis, time_axis
from shopwright.tables.dates import Calendar


@dataclass(frozen=True)
class Bar:
    lane: str
    start: float
    end: float
    colour: str
    label: str = ""
    hover: str = ""


def bar_trace(name: str, bars: Sequence[Bar], calendar: Calendar | None, **style: Any) -> dict[str, Any]:
    """One legend entry's bars; `style` adds or replaces keys of the Plotly trace."""
    return {
        "type": "bar",
        "orientation": "h",
        "name": name,
        "y": [bar.lane for bar in bars],
        "base": [on_time_axis(bar.start, calendar) for bar in bars],
        "x": [_length(bar, calendar) for bar in bars],
        "text": [bar.label for bar in bars],
        "textposition": "inside",
        "insidetextanchor": "middle",
        "textangle": 0,
        "hovertext": [bar.hover for bar in bars],
        "hoverinfo": "text",
        "marker": {"color": [bar.colour for bar in bars], "line": {"color": "#fff", "width": 0.5}},
    } | style


def gantt_layout(lanes: Sequence[str], calendar: Calendar | None) -> dict[str, Any]:
    return {
        "barmode": "overlay",
        "uniformtext": {"minsize": 9, "mode": "hide"},
        "xaxis": time_axis(calendar),
        "yaxis": {"type": "category", "categoryarray": list(lanes), "autorange": "reversed"},
    }


def _length(bar: Bar, calendar: Calendar | None) -> float:
    if calendar is None:
        return bar.end - bar.start
    # A date axis measures in milliseconds.
    return (calendar.date(bar.end) - calendar.date(bar.start)).total_seconds() * 1000
