from collections.abc import Sequence
from typing import Any

from shopwright.charts.chart import INK, Chart, colours
from shopwright.report.words import label, show_amount, show_change
from shopwright.tables.schema import Row

_MOST_LABELS = 10


def side_by_side(
    title: str, names: Sequence[str], results: Sequence[Row], axis: str = "", base: Row | None = None
) -> Chart:
    """Results, as JSON, each a stack of its cost lines with its total and its bound.

    With a `base`, a second panel stacks only the changes from it, which the totals would dwarf.
    """
    ticks = [
        name if result["objective"] is not None else f"{name}\n({result['status'].replace('_', ' ')})"
        for name, result in zip(names, results, strict=True)
    ]
    step = 1 + len(names) // (25 if base is None else 10)
    xaxis = {"tickvals": list(range(0, len(names), step)), "ticktext": ticks[::step], "title": {"text": axis}}
    xaxis |= {"range": [-0.6, len(names) - 0.4], "showgrid": False, "zeroline": False}
    traces = _panel(results)
    height = max(400, 90 + 21 * len(traces))
    layout: dict[str, Any] = {
        "barmode": "relative",
        "bargap": 0.45,
        "xaxis": xaxis,
        "legend": {"orientation": "v", "x": 1.01, "y": 1, "yanchor": "top"},
    }
    caption = "Each best value lies between its dot and its dash: a smaller difference may be noise."
    if base is not None and base["objective"] is not None:
        traces += [
            trace | {"xaxis": "x2", "yaxis": "y2", "showlegend": False} for trace in _panel(results, base)
        ]
        layout |= {
            "xaxis": xaxis | {"domain": [0, 0.45]},
            "xaxis2": xaxis | {"domain": [0.56, 1]},
            "yaxis2": {"anchor": "x2", "title": {"text": "Change"}, "zerolinecolor": INK},
        }
        caption = f"On the right, the change from {show_amount(base['objective'])}, line by line. {caption}"
    return Chart(title, caption, traces, layout, height)


def _panel(results: Sequence[Row], base: Row | None = None) -> list[dict[str, Any]]:
    places = list(range(len(results)))
    zero, zeros = (base["objective"], base["costs"]) if base else (0, {})

    def less(values: list[float | None], origin: float) -> list[float | None]:
        return [None if value is None else round(value - origin, 9) for value in values]

    # Every line has its colour, used or not, so that all charts of a study agree.
    lines = colours(line for result in results for line in result["costs"]) if _adds_up(results) else {}
    bars: list[dict[str, Any]] = [
        {
            "type": "bar",
            "name": label(line),
            "legendgroup": line,
            "x": places,
            "y": less([result["costs"].get(line) for result in results], zeros.get(line, 0)),
            "marker": {"color": colour},
            "hovertemplate": "%{y:,.2~f}",
        }
        for line, colour in lines.items()
        if any(result["costs"].get(line) for result in results) or zeros.get(line)
    ]
    totals = less([result["objective"] for result in results], zero)
    show = show_change if base else show_amount
    dots: dict[str, Any] = {
        "type": "scatter",
        "mode": "markers",
        "name": "Total",
        "x": places,
        "y": totals,
        "text": ["" if total is None else show(total) for total in totals],
        "hoverinfo": "text+name",
        "cliponaxis": False,
        "marker": {"color": INK, "size": 8},
    }
    dashes = {
        "type": "scatter",
        "mode": "markers",
        "name": "Proven bound",
        "x": places,
        "y": less([result["bound"] for result in results], zero),
        "hovertemplate": "%{y:,.6~f}",
        "marker": {"symbol": "line-ew", "size": 22, "line": {"width": 2, "color": INK}},
    }
    heights = [
        max(sum(max(bar["y"][place] or 0, 0) for bar in bars), total or 0)
        for place, total in enumerate(totals)
    ]
    labels = dots | {
        "mode": "markers+text",
        "marker": {"size": 8, "opacity": 0},  # lifts the text clear of the dot
        "y": heights,
        "textposition": "top center",
        "textfont": {"size": 11},
        "showlegend": False,
        "hoverinfo": "skip",
    }
    return [*bars, dots, dashes, *[labels] * (len(results) <= _MOST_LABELS)]


def _adds_up(results: Sequence[Row]) -> bool:
    """Lines that are not the objective's own, as in a run for reliability, would stand on a wrong axis."""
    return all(
        result["objective"] is None
        or abs(sum(result["costs"].values()) - result["objective"]) <= 1e-6 * max(1, abs(result["objective"]))
        for result in results
    )
