"""Each operator's path through the station, unit by unit."""

from typing import Any

import numpy as np

from shopwright.charts.chart import ALERT, FAINT, MUTED, PALETTE, Chart
from shopwright.planners.sequence.check import Work
from shopwright.planners.sequence.problem import Sequence
from shopwright.tables.schema import Row
from shopwright.tables.wording import show_number

_MOST_UNITS, _MOST_STATIONS = 30, 24
_PITCH = 1.3  # each station is drawn 1 wide, with room beside it for a helper's work


def operators_chart(problem: Sequence, units: list[Row], work: Work) -> Chart:
    places, stations = _busiest(work)
    lines = {
        "walk": _line("Walking back", MUTED, 1) | {"hoverinfo": "skip"},
        "work": _line("Working", PALETTE[0], 3),
        "help": _line("Left to a helper", ALERT, 4),
    }
    for column, station in enumerate(stations):
        left, stay = column * _PITCH, problem.stay[station]
        for place in places:
            start, finish = (left + time[place, station] / stay for time in (work.offset, work.finish))
            utility, idle = work.utility[place, station], work.idle[place, station]
            hover = (
                f"Position {place + 1:,}: {units[place]['model']} at {problem.stations[station]}\n"
                f"Utility work {show_number(utility)}, then idle {show_number(idle)}"
            )
            _extend(lines["work"], (start, finish), (place, place), hover)
            if utility:
                _extend(lines["help"], (finish, finish + min(utility / stay, 0.28)), (place, place), hover)
            if place + 1 in places:
                _extend(
                    lines["walk"],
                    (finish, left + work.offset[place + 1, station] / stay),
                    (place, place + 1),
                    "",
                )
    caption = (
        "Each grey band is a station, with the conveyor moving right. An operator follows a unit, then walks "
        "back to meet the next. Red is work left to a helper."
    )
    if len(places) < len(units):
        caption += f" Shown: the {len(places)} consecutive units that need most help."
    if len(stations) < len(problem.stations):
        caption += f" Of {len(problem.stations):,} stations, these {len(stations)} need most."
    layout = _layout(problem, units, places, stations)
    return Chart("Operators' paths", caption, list(lines.values()), layout, 130 + 19 * len(places))


def _busiest(work: Work) -> tuple[range, list[int]]:
    count = min(len(work.utility), _MOST_UNITS)
    first = int(np.convolve(work.utility.sum(1), np.ones(count), "valid").argmax())
    stations = np.argsort(-work.utility.sum(0), kind="stable")[:_MOST_STATIONS]
    return range(first, first + count), sorted(stations.tolist())


def _line(name: str, colour: str, width: int) -> dict[str, Any]:
    style = {
        "type": "scatter",
        "mode": "lines",
        "line": {"color": colour, "width": width},
        "hoverinfo": "text",
    }
    return style | {"name": name, "x": [], "y": [], "text": []}


def _extend(line: dict[str, Any], across: tuple[float, float], down: tuple[int, int], hover: str) -> None:
    line["x"] += [round(across[0], 3), round(across[1], 3), None]
    line["y"] += [*down, None]
    line["text"] += [hover, hover, None]


def _layout(problem: Sequence, units: list[Row], places: range, stations: list[int]) -> dict[str, Any]:
    lefts = np.arange(len(stations)) * _PITCH
    band = {"type": "rect", "yref": "paper", "y0": 0, "y1": 1, "layer": "below", "line": {"width": 0}}
    plain = {"showgrid": False, "zeroline": False}
    return {
        "shapes": [band | {"x0": left, "x1": left + 1, "fillcolor": FAINT} for left in lefts],
        "xaxis": plain
        | {
            "tickvals": lefts + 0.5,
            "ticktext": [problem.stations[station] for station in stations],
            "range": [-0.05, len(stations) * _PITCH],
        },
        "yaxis": plain
        | {
            "tickvals": places,
            "ticktext": [f"{place + 1:,}  {units[place]['model']} " for place in places],
            "range": [places.stop - 0.4, places.start - 0.6],
        },
    }
