"""The schedule as a Gantt chart, and where its cost arises."""

from typing import Any

from shopwright.charts.axes import on_time_axis
from shopwright.charts.chart import ALERT, FAINT, INK, MUTED, PALETTE, Chart
from shopwright.charts.gantt import Bar, bar_trace, gantt_layout
from shopwright.planners.jit.check import COST_LINES, Outcome, Piece, outcomes, read_pieces
from shopwright.planners.jit.problem import JustInTime
from shopwright.tables.schema import Plan
from shopwright.tables.wording import show_number

_COLOURS = {"On time": PALETTE[2], "Early": PALETTE[0], "Late": ALERT}
_LINE_COLOURS = dict(
    zip(COST_LINES, (PALETTE[0], ALERT, PALETTE[1], PALETTE[7], PALETTE[9], PALETTE[6]), strict=True)
)
_MOST_NAMED = 60  # lanes
_MOST_LANES = 2_000
_MOST_STOPS = 300
_MOST_COSTLY = 20


def charts(model: JustInTime, tables: Plan, details: dict[str, Any]) -> list[Chart]:
    pieces, _ = read_pieces(model, tables)
    results = outcomes(model, pieces)
    if not pieces:
        return []
    costly = [costliest(results)] if any(any(one.costs.values()) for one in results.values()) else []
    return [_gantt(model, pieces, results), *costly]


def point_chart(model: JustInTime, tables: Plan) -> Chart:
    pieces, _ = read_pieces(model, tables)
    return _gantt(model, pieces, outcomes(model, pieces))


def _gantt(model: JustInTime, pieces: list[Piece], results: dict[str, Outcome]) -> Chart:
    calendar, lanes = model.tables.calendar, sorted(results, key=lambda job: results[job].end)[:_MOST_LANES]
    shown = {job: results[job] for job in lanes}
    named = len(lanes) <= _MOST_NAMED
    traces = [
        *_waiting(model, shown, named),
        *_working(model, [piece for piece in pieces if piece.job in shown], shown),
        _due_marks(model, shown, named),
    ]
    layout = gantt_layout(lanes, calendar)
    layout["yaxis"] |= {"showticklabels": named, "showgrid": named, "tickmode": "linear" if named else "auto"}
    layout |= {"shapes": _downtime(model, pieces[-1].end), "bargap": 0.25 if named else 0}
    caption = "One line for each job, in order of ending. A job is on time if its last bar ends at its mark."
    if len(results) > len(lanes):
        caption += f" The first {len(lanes):,} of {len(results):,} jobs are shown."
    height = 130 + (26 if len(lanes) <= 25 else 16) * len(lanes) if named else 820
    return Chart("Schedule", caption, traces, layout, height)


def _status(result: Outcome) -> str:
    return "Late" if result.lateness > 0 else "Early" if result.lateness < 0 else "On time"


def _working(model: JustInTime, pieces: list[Piece], results: dict[str, Outcome]) -> list[dict[str, Any]]:
    time = model.tables.time
    bars: dict[str, list[Bar]] = {status: [] for status in _COLOURS}
    for piece in pieces:
        result, start, end = results[piece.job], time(piece.start), time(piece.end)
        status = _status(result)
        by = f" by {show_number(time(abs(result.lateness)))}" if result.lateness else ""
        hover = f"{piece.job}: {_moment(model, start)} to {_moment(model, end)}\n{status}{by}"
        bars[status].append(Bar(piece.job, start, end, _COLOURS[status], hover=hover))
    return [
        bar_trace(status, own, model.tables.calendar, marker=_solid(_COLOURS[status]))
        for status, own in bars.items()
        if own
    ]


def _waiting(model: JustInTime, results: dict[str, Outcome], named: bool) -> list[dict[str, Any]]:
    time, colour = model.tables.time, "#b9c1ca" if named else FAINT
    bars = [
        Bar(job, time(result.start), time(result.end), colour, hover=f"{job}: {result.pieces} pieces")
        for job, result in results.items()
        if result.pieces > 1
    ]
    style = {"width": 0.14 if named else 0.5, "marker": {"color": colour}, "legendrank": 1001}
    return [bar_trace("Interrupted", bars, model.tables.calendar, **style)] if bars else []


def _solid(colour: str) -> dict[str, Any]:
    """With an outline, so that a piece of one step stays visible on a long axis."""
    return {"color": colour, "line": {"color": colour, "width": 1}}


def _due_marks(model: JustInTime, results: dict[str, Outcome], named: bool) -> dict[str, Any]:
    jobs = [job for job in model.tables["jobs"] if job["job"] in results]
    line = {"color": INK, "width": 2 if named else 1}
    return {
        "type": "scatter",
        "mode": "markers",
        "name": "Due",
        "x": [on_time_axis(job["due"], model.tables.calendar) for job in jobs],
        "y": [job["job"] for job in jobs],
        "marker": {"symbol": "line-ns", "size": 14 if named else 3, "line": line},
        "hovertext": [f"{job['job']}: due at {_moment(model, job['due'])}" for job in jobs],
        "hoverinfo": "text",
    }


def _downtime(model: JustInTime, makespan: int) -> list[dict[str, Any]]:
    tables = model.tables
    stops = [(start, min(end, makespan)) for start, end in model.downtime if start < makespan]
    return [
        {
            "type": "rect",
            "x0": on_time_axis(tables.time(start), tables.calendar),
            "x1": on_time_axis(tables.time(end), tables.calendar),
            **{"yref": "paper", "y0": 0, "y1": 1, "layer": "below", "line": {"width": 0}},
            **{"fillcolor": MUTED, "opacity": 0.18, "name": "Downtime", "showlegend": index == 0},
        }
        for index, (start, end) in enumerate(stops[:_MOST_STOPS])
    ]


def _moment(model: JustInTime, time: float) -> str:
    calendar = model.tables.calendar
    return show_number(time) if calendar is None else calendar.at(time)


def costliest(results: dict[str, Outcome]) -> Chart:
    totals = {job: sum(result.costs.values()) for job, result in results.items()}
    jobs = [job for job in sorted(totals, key=lambda job: -totals[job])[:_MOST_COSTLY] if totals[job] > 0]
    traces = [
        {
            "type": "bar",
            "orientation": "h",
            "name": "Work in process" if line == "wip" else line.replace("_", " ").capitalize(),
            "y": jobs,
            "x": [results[job].costs[line] for job in jobs],
            "marker": {"color": colour},
        }
        for line, colour in _LINE_COLOURS.items()
        if any(results[job].costs[line] for job in jobs)
    ]
    layout = {
        "barmode": "stack",
        "showlegend": True,
        "xaxis": {"title": {"text": "Cost"}},
        "yaxis": {"type": "category", "autorange": "reversed", "tickmode": "linear"},
    }
    share = sum(totals[job] for job in jobs) / sum(totals.values())
    caption = f"The jobs that cost most, and why. Together they make {share:.0%} of what jobs cost."
    return Chart("Cost by job", caption, traces, layout, 130 + 24 * len(jobs))
