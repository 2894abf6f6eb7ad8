from collections.abc import Sequence
from typing import Any

from shopwright.charts.chart import INK, PALETTE, Chart, colours
from shopwright.report.words import label
from shopwright.tables.schema import Row
from shopwright.tables.wording import show_number


def side_by_side(title: str, names: Sequence[str], results: Sequence[Row], axis: str = "") -> Chart:
    """Results, as JSON, each a stack of its cost lines with its total and its bound."""
    lines = [line for result in results for line, amount in result["costs"].items() if amount]
    # Lines that are not the objective's own, as in a run for reliability, would be stacked on a wrong axis.
    stacked = all(
        result["objective"] is None
        or abs(sum(result["costs"].values()) - result["objective"]) <= 1e-6 * max(1, abs(result["objective"]))
        for result in results
    )
    traces: list[dict[str, Any]] = [
        {
            "type": "bar",
            "name": label(line),
            "x": list(range(len(names))),
            "y": [result["costs"].get(line) for result in results],
            "marker": {"color": colour},
            "hovertemplate": "%{y:,.2~f}",
        }
        for line, colour in colours(lines if stacked else []).items()
    ]
    traces += [_totals(results), _bounds(results)]
    ticks = [
        name if result["objective"] is not None else f"{name}\n({result['status'].replace('_', ' ')})"
        for name, result in zip(names, results, strict=True)
    ]
    step = 1 + len(names) // 25
    xaxis = {"tickvals": list(range(0, len(names), step)), "ticktext": ticks[::step], "title": {"text": axis}}
    layout = {
        "barmode": "relative",
        "bargap": 0.45,
        "xaxis": xaxis | {"range": [-0.6, len(names) - 0.4], "showgrid": False, "zeroline": False},
        "legend": {"orientation": "v", "x": 1.01, "y": 1, "yanchor": "top"},
    }
    caption = (
        "Each best value lies between its dot and its dash: a smaller difference may be the solver's noise."
    )
    return Chart(title, caption, traces, layout, max(400, 90 + 21 * len(traces)))


def _totals(results: Sequence[Row]) -> dict[str, Any]:
    return {
        "type": "scatter",
        "mode": "markers+text" if len(results) <= 10 else "markers",
        "name": "Total",
        "x": list(range(len(results))),
        "y": [result["objective"] for result in results],
        "text": [
            "" if result["objective"] is None else show_number(result["objective"]) for result in results
        ],
        "textposition": "top center",
        "hoverinfo": "text+name",
        "cliponaxis": False,
        "marker": {"color": INK, "size": 8},
    }


def _bounds(results: Sequence[Row]) -> dict[str, Any]:
    return {
        "type": "scatter",
        "mode": "markers",
        "name": "Proven bound",
        "x": list(range(len(results))),
        "y": [result["bound"] for result in results],
        "hovertemplate": "%{y:,.6~f}",
        "marker": {"symbol": "line-ew", "size": 22, "color": PALETTE[7], "line": {"width": 2, "color": INK}},
    }
