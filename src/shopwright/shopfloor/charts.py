"""The shop's Gantt chart, and how its lanes spend their time."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any

from shopwright.charts.axes import on_time_axis
from shopwright.charts.chart import FAINT, INK, MUTED, PALETTE, Chart
from shopwright.charts.gantt import Bar, bar_trace, gantt_layout
from shopwright.shopfloor.clock import Clock
from shopwright.shopfloor.lanes import Lane, Work
from shopwright.shopfloor.load import busy_share, last_end, time_spent
from shopwright.shopfloor.working_time import Stretch

_MOST_WORKS = 3_000
_MOST_SHADES = 6_000  # bars of one kind that are not work
_MOST_LANES = 150
_OFF_SHIFT, _CHANGEOVER = "#e3e6ea", PALETTE[1]
_SPENT = {"working": PALETTE[0], "changeover": _CHANGEOVER, "downtime": MUTED, "idle": FAINT}


def gantt(
    clock: Clock, lanes: Sequence[Lane], colours: Mapping[str, str], kind: Callable[[Work], str]
) -> Chart:
    """A lane each, with off-shift time shaded. `kind` names a work's entry in `colours` and the legend."""
    shown = lanes[:_MOST_LANES]
    starts = sorted(work.start for lane in shown for work in lane.works)
    cut = starts[_MOST_WORKS] if len(starts) > _MOST_WORKS else last_end(shown)
    works = [(lane, work) for lane in shown for work in lane.works if work.start <= cut]
    end = max((work.end for _, work in works), default=1)
    share = _MOST_SHADES // max(1, len(shown))
    traces = [
        *_shade(clock, "Off shift", _OFF_SHIFT, 1, _each(shown, lambda lane: _off_shift(lane, end), share)),
        *_shade(clock, "Downtime", MUTED, 1, _each(shown, lambda lane: _downtime(lane, end), share), "x"),
        *_shade(clock, "Paused", "#8d98a5", 0.08, _paused(works)),
        *_shade(clock, "Changeover", _CHANGEOVER, 0.7, _changeovers(works), "/"),
        *_working(clock, works, colours, kind),
    ]
    layout = gantt_layout([lane.name for lane in shown], clock.calendar)
    layout["showlegend"] = True
    first = min((span[0] for lane, work in works for span in (*lane.changeover(work), work[:2])), default=0)
    edges = (max(0, first - (end - first) // 100), end + (end - first) // 100)
    layout["xaxis"] |= {"range": [on_time_axis(clock.time(edge), clock.calendar) for edge in edges]}
    layout["yaxis"] |= {"tickmode": "linear", "autorange": False, "range": [len(shown) - 0.5, -0.5]}
    caption = "Drag across the chart to see a day closely, and point at a bar for its times."
    if len(works) < len(starts):
        caption += f" Work that starts by {clock.moment(cut)} is shown."
    if len(shown) < len(lanes):
        caption += f" The first {len(shown):,} of {len(lanes):,} lanes are shown."
    return Chart("Schedule", caption, traces, layout, 130 + (38 if len(shown) <= 20 else 20) * len(shown))


def load_chart(clock: Clock, lanes: Sequence[Lane]) -> Chart:
    end = last_end(lanes)
    spent = {lane.name: time_spent(lane, 0, end) for lane in lanes}
    names = sorted(spent, key=lambda name: -busy_share(spent[name]))[:40]
    on_shift = {name: max(1, end - spent[name]["off_shift"]) for name in names}
    traces = [
        {
            "type": "bar",
            "orientation": "h",
            "name": use.capitalize(),
            "y": names,
            "x": [spent[name][use] / on_shift[name] for name in names],
            "hovertext": [f"{name}, {use}: {clock.length(spent[name][use])}" for name in names],
            "hoverinfo": "text",
            "marker": {"color": colour},
        }
        for use, colour in _SPENT.items()
        if any(spent[name][use] for name in names)
    ]
    layout = {
        "barmode": "stack",
        "showlegend": True,
        "xaxis": {"title": {"text": "Share of the time on shift"}, "tickformat": ".0%"},
        "yaxis": {"type": "category", "autorange": "reversed", "tickmode": "linear"},
    }
    caption = "How the time on shift is spent until the plan ends, the busiest first."
    return Chart("Where it binds", caption, traces, layout, 140 + 24 * len(names))


def _each(
    lanes: Sequence[Lane], spans: Callable[[Lane], Iterable[Stretch]], most: int
) -> Iterator[tuple[Lane, Stretch]]:
    return ((lane, span) for lane in lanes for span in islice(spans(lane), most))


def _off_shift(lane: Lane, until: int) -> Iterator[Stretch]:
    time = 0
    for start, end in lane.rota.stretches(0, until):
        if start > time:
            yield time, start
        time = end
    if time < until:
        yield time, until


def _downtime(lane: Lane, until: int) -> Iterator[Stretch]:
    return ((start, min(end, until)) for start, end in lane.downtime if start < until)


def _paused(works: list[tuple[Lane, Work]]) -> Iterator[tuple[Lane, Stretch]]:
    return ((lane, work[:2]) for lane, work in works if work.rota.worked(*work[:2]) < work.end - work.start)


def _changeovers(works: list[tuple[Lane, Work]]) -> Iterator[tuple[Lane, Stretch]]:
    for lane, work in works:
        yield from ((lane, part) for span in lane.changeover(work) for part in _parts(lane, span))


def _parts(worker: Lane | Work, span: Stretch) -> list[Stretch]:
    """Work of many weeks is drawn as one bar."""
    parts = list(islice(worker.rota.stretches(*span), 41))
    return parts if len(parts) <= 40 else [span]


def _shade(
    clock: Clock, name: str, colour: str, width: float, spans: Iterable[tuple[Lane, Stretch]], hatch: str = ""
) -> list[dict[str, Any]]:
    bars = [
        Bar(
            lane.name, clock.time(start), clock.time(end), colour, hover=f"{name}: {_span(clock, start, end)}"
        )
        for lane, (start, end) in spans
    ]
    marker: dict[str, Any] = {"color": colour, "line": {"width": 0}}
    if hatch:
        marker["pattern"] = {
            "shape": hatch,
            "size": 5,
            "fillmode": "overlay",
            "fgcolor": INK,
            "fgopacity": 0.3,
        }
    return (
        [bar_trace(name, bars, clock.calendar, width=width, marker=marker, legendrank=1001)] if bars else []
    )


def _working(
    clock: Clock, works: list[tuple[Lane, Work]], colours: Mapping[str, str], kind: Callable[[Work], str]
) -> list[dict[str, Any]]:
    bars: dict[str, list[Bar]] = {name: [] for name in colours}
    for lane, work in works:
        name = kind(work)
        hover = f"{work.title} on {lane.name}\n{_span(clock, work.start, work.end)}\n{name}"
        bars[name] += [
            Bar(lane.name, clock.time(start), clock.time(end), colours[name], work.owner, hover)
            for start, end in _parts(work, work[:2])
        ]
    line = {"color": "#fff", "width": 0.6 if len(works) <= 600 else 0}
    return [
        bar_trace(name, own, clock.calendar, width=0.7, marker={"color": colours[name], "line": line})
        for name, own in bars.items()
        if own
    ]


def _span(clock: Clock, start: int, end: int) -> str:
    return f"{clock.moment(start)} to {clock.moment(end)}"
