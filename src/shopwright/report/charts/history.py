from shopwright.charts.chart import PALETTE, Chart
from shopwright.records.outcome import Outcome
from shopwright.report.words import label


def history_chart(result: Outcome) -> Chart:
    moments = [*result.history, [result.seconds, result.objective, result.bound]]
    seconds, objectives, bounds = zip(*moments, strict=True)
    traces = [
        {"type": "scatter", "mode": "lines", "name": name, "x": seconds, "y": values, "line": line}
        for name, values, line in (
            ("Best plan", objectives, {"shape": "hv", "color": PALETTE[0]}),
            ("Proven bound", bounds, {"shape": "hv", "color": PALETTE[1], "dash": "dot"}),
        )
    ]
    yaxis = {"title": {"text": label(result.problem._goal.objective.name)}} | _zoom(
        result, objectives + bounds
    )
    layout = {"xaxis": {"title": {"text": "Seconds"}, "rangemode": "tozero"}, "yaxis": yaxis}
    caption = "The best possible plan lies between the two lines."
    return Chart("How the search closed in", caption, traces, layout, 300)


def _zoom(result: Outcome, values: tuple[float | None, ...]) -> dict[str, list[float]]:
    """A crude first plan or bound would flatten all that follows."""
    if not result.objective or result.bound is None:
        return {}
    low, high = sorted((result.objective, result.bound))
    margin = max(high - low, 0.15 * abs(result.objective))
    known = [value for value in values if value is not None]
    low, high = max(min(known), low - margin), min(max(known), high + margin)
    return {"range": [low - (high - low) / 20, high + (high - low) / 20]} if high > low else {}
