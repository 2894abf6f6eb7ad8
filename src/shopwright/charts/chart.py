"""A chart, its house style, and the escaping that keeps a user's text from becoming markup."""

import html
import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from shopwright.charts.directions import isolated

PALETTE = (
    *("#2f6f9f", "#e08a2e", "#3f9b7a", "#c4534a", "#8069b0", "#a07a55"),
    *("#d07fb0", "#6f7b87", "#a9a93a", "#4bb0c6", "#1f456b", "#f0bd6a"),
    *("#9fd0c0", "#7d2f4b"),
)
INK, MUTED, FAINT, ALERT = "#1d2733", "#66717e", "#e6e9ed", "#c4362c"

_AXIS = {"gridcolor": FAINT, "zerolinecolor": FAINT, "automargin": True, "title": {"standoff": 10}}
_STYLE = {
    "font": {"family": "system-ui, -apple-system, 'Segoe UI', sans-serif", "size": 13, "color": INK},
    "colorway": PALETTE,
    "margin": {"l": 16, "r": 16, "t": 28, "b": 16},
    "paper_bgcolor": "#fff",
    "plot_bgcolor": "#fff",
    "xaxis": _AXIS,
    "yaxis": _AXIS | {"ticklabelstandoff": 8},
    "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom", "traceorder": "normal"},
    "hoverlabel": {"namelength": -1},
}
# The only strings left as written. They must not hold a user's text: pass that as `text` or `customdata`.
_TEMPLATES = ("hovertemplate", "texttemplate")


@dataclass(frozen=True)
class Chart:
    """Plotly traces and layout as dicts. Strings are plain text, in which a newline breaks the line."""

    title: str
    caption: str  # how to read it, in a sentence
    traces: list[dict[str, Any]]
    layout: dict[str, Any] = field(default_factory=dict)
    height: int = 380

    def to_json(self) -> dict[str, Any]:
        layout = {"template": {"layout": _STYLE}, "height": self.height} | _safe(self.layout)
        if calendar := layout.get("xaxis", {}).get("calendar"):  # the traces and other axes take it from here
            layout["calendar"] = calendar
        return {"title": self.title, "caption": self.caption, "data": _safe(self.traces), "layout": layout}


def colours(names: Iterable[str]) -> dict[str, str]:
    return {name: PALETTE[index % len(PALETTE)] for index, name in enumerate(dict.fromkeys(names))}


def _safe(value: Any) -> Any:
    if isinstance(value, str):
        return html.escape(isolated(value), quote=False).replace("\n", "<br>")
    if isinstance(value, dict):
        return {key: item if key in _TEMPLATES else _safe(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [_safe(item) for item in value]
    if hasattr(value, "tolist"):
        return _safe(value.tolist())
    if isinstance(value, date):
        return value.isoformat()
    return None if isinstance(value, float) and not math.isfinite(value) else value
