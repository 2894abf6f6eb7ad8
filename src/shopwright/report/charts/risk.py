"""The charts of a simulation."""

from collections.abc import Mapping
from itertools import accumulate, pairwise

from shopwright.charts.axes import on_time_axis
from shopwright.charts.chart import ALERT, INK, MUTED, PALETTE, Chart
from shopwright.charts.gantt import Bar, bar_trace, gantt_layout
from shopwright.records.forecast import Forecast
from shopwright.report.risk import at_risk, rough, show_chance
from shopwright.report.words import label
from shopwright.tables.dates import Calendar
from shopwright.tables.schema import Row

_MOST_PROMISES = 20


def forecast_charts(forecast: Forecast) -> list[Chart]:
    figures, name = forecast.to_dict(), forecast.problem._goal.objective.name
    charts = [_distribution(figures, name)]
    if forecast._bars:
        charts.append(_ends(forecast, forecast.problem._tables.calendar))
    charts += promise_charts({"On time": figures})
    return charts + [_drivers(forecast.drivers)] * (len(forecast.drivers) > 1)


def side_charts(sides: Mapping[str, Row], name: str) -> list[Chart]:
    """Simulations as JSON, by the names of their plans."""
    traces = [
        {
            "type": "scatter",
            "mode": "lines",
            "name": f"{side}: mean {rough(figures['objective']['mean'])}",
            "x": figures["histogram"]["edges"],
            "y": list(accumulate(figures["histogram"]["shares"], initial=0)),
            "hovertemplate": "%{y:.0%} of the runs: at most %{x:,.4~r}<extra></extra>",
        }
        for side, figures in sides.items()
    ]
    layout = {
        "xaxis": {"title": {"text": label(name)}},
        "yaxis": {"title": {"text": "Runs with at most this"}, "tickformat": ".0%", "range": [0, 1.02]},
        "showlegend": True,
    }
    caption = "Each plan on the same draws. The steeper its curve, the surer its outcome."
    return [Chart(f"{label(name)} under uncertainty", caption, traces, layout), *promise_charts(sides)]


def promise_charts(sides: Mapping[str, Row]) -> list[Chart]:
    risky = at_risk([row for figures in sides.values() for row in figures["on_time"]])
    names = list(dict.fromkeys(row["name"] for row in risky))[:_MOST_PROMISES]
    traces = []
    for side, figures in sides.items():
        chances = {row["name"]: row["chance"] for row in figures["on_time"]}
        shown = [name for name in names if name in chances]
        traces.append(
            {
                "type": "bar",
                "orientation": "h",
                "name": side,
                "y": shown,
                "x": [chances[name] for name in shown],
                "text": [show_chance(chances[name]) for name in shown],
                "textposition": ["inside" if chances[name] > 0.2 else "outside" for name in shown],
                "hoverinfo": "y+text+name",
            }
        )
    layout = {
        "xaxis": {"title": {"text": "Runs on time"}, "tickformat": ".0%", "range": [0, 1]},
        "yaxis": {"type": "category", "categoryarray": names, "autorange": "reversed"},
        "shapes": [_upright(0.9, MUTED)],
    }
    caption = "The dotted line is nine runs of ten. Dates that the plan itself misses come last."
    height = 120 + len(names) * (10 + 16 * len(sides))
    return [Chart("Promises most at risk", caption, traces, layout, height)] if names else []


def _upright(at: float, colour: str) -> Row:
    line = {"color": colour, "dash": "dot", "width": 2}
    return {"type": "line", "x0": at, "x1": at, "yref": "paper", "y0": 0, "y1": 1, "line": line}


def _distribution(figures: Row, name: str) -> Chart:
    edges, shares = figures["histogram"]["edges"], figures["histogram"]["shares"]
    bars = {
        "type": "bar",
        "name": "Runs",
        "x": [(low + high) / 2 for low, high in pairwise(edges)],
        "y": shares,
        "hovertext": [
            f"{rough(low)} to {rough(high)}: {share:.1%} of the runs"
            for (low, high), share in zip(pairwise(edges), shares, strict=True)
        ],
        "hoverinfo": "text",
        "marker": {"color": PALETTE[0]},
    }
    marks = {"Planned": (figures["planned"], INK), "Mean": (figures["objective"]["mean"], ALERT)}
    lines = [
        {
            "type": "scatter",
            "mode": "lines",
            "name": f"{mark} {rough(at)}",
            "x": [at, at],
            "y": [0, 1.05 * max(shares)],
            "line": {"color": colour, "dash": "dot", "width": 2},
            "hoverinfo": "name",
        }
        for mark, (at, colour) in marks.items()
    ]
    layout = {
        "bargap": 0.05,
        "xaxis": {"title": {"text": label(name)}},
        "yaxis": {"title": {"text": "Share of the runs"}, "tickformat": ".0%"},
    }
    caption = "How often each outcome occurred. The last bar also holds the rare runs beyond it."
    return Chart(f"{label(name)} over the runs", caption, [bars, *lines], layout)


def _ends(forecast: Forecast, calendar: Calendar | None) -> Chart:
    shown = [(bar, ends) for bar, ends in forecast._bars if bar.lane]
    try:
        on_time_axis(max((ends[2] for _, ends in shown), default=0), calendar)
    except (OverflowError, ValueError):  # past the year 9999
        calendar = None

    def moment(time: float) -> str:
        return rough(time) if calendar is None else f"{calendar.date(time):%a %d %b %H:%M}"

    planned, ranges = [], []
    for bar, (early, _, late) in shown:
        hover = f"{bar.name}\nPlanned to end at {moment(bar.end)}\nLikely {moment(early)} to {moment(late)}"
        planned.append(Bar(bar.lane, bar.start, bar.end, PALETTE[0], bar.name, hover))
        ranges.append(Bar(bar.lane, early, late, PALETTE[1], "", hover))
    lanes = sorted(
        {bar.lane for bar, _ in shown}, key=lambda lane: (lane.rstrip("0123456789"), len(lane), lane)
    )
    traces = [bar_trace("As planned", planned, calendar, width=0.45, offset=-0.42)]
    for row in range(3):  # neighbours take turns, so that their ranges stay apart
        own = [each for lane in lanes for each in [bar for bar in ranges if bar.lane == lane][row::3]]
        style = {"width": 0.1, "offset": 0.07 + 0.12 * row, "showlegend": not row, "legendgroup": "ends"}
        traces.append(bar_trace("Range of its end", own, calendar, opacity=0.75, **style))
    caption = "Under each piece of work lies the span in which it ended in eight runs of ten."
    return Chart("When work ends", caption, traces, gantt_layout(lanes, calendar), 130 + 52 * len(lanes))


def _drivers(drivers: list[Row]) -> Chart:
    bars = {
        "type": "bar",
        "orientation": "h",
        "y": [row["what"] for row in drivers],
        "x": [row["effect"] for row in drivers],
        "text": [f"{rough(row['effect'])} ({row['share']:.0%})" for row in drivers],
        "textposition": "auto",
        "hoverinfo": "y+text",
    }
    layout = {"yaxis": {"type": "category", "autorange": "reversed"}}
    return Chart("Drivers", "What each uncertainty adds to the mean.", [bars], layout, 80 + 32 * len(drivers))
