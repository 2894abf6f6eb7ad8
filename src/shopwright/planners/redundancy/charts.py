"""A design as a block diagram, and where its failures come from."""

import textwrap
from typing import Any

from shopwright.charts.chart import INK, MUTED, PALETTE, Chart
from shopwright.planners.redundancy.objectives import show_reliability
from shopwright.planners.redundancy.problem import STANDBY, Redundancy, Subsystem
from shopwright.tables.schema import Plan, Row
from shopwright.tables.wording import show_number

_IN_VIEW = 10  # subsystems; a longer series is dragged into view
_MOST_BLOCKS = 10  # in one subsystem; past that, one block stands for all of a type
_RAIL, _BLOCK_WIDTH = 0.42, 0.7

_Block = tuple[str, str, str, bool]  # label, colour, hover text, and whether it stands by


def charts(model: Redundancy, tables: Plan, details: dict[str, Any]) -> list[Chart]:
    if not model.subsystems:
        return []
    return [_block_diagram(model, tables), _failures(tables["by_subsystem"], model.measure)]


def point_chart(model: Redundancy, tables: Plan) -> Chart:
    """One small trace, since a report holds one for every point of the front."""
    subsystems = {subsystem.name: subsystem for subsystem in model.subsystems}
    rows = tables["design"]
    trace = {
        "type": "bar",
        "x": [row["subsystem"] for row in rows],
        "y": [row["count"] for row in rows],
        "text": [f"{row['count']} × {row['component']}" + ", standby" * _stands_by(row) for row in rows],
        "textposition": "inside",
        "marker": {"color": [_colour(subsystems[row["subsystem"]], row["component"]) for row in rows]},
    }
    layout = {"barmode": "stack", "xaxis": {"type": "category"}}
    return Chart("Design", "The components in parallel in each subsystem.", [trace], layout, 280)


def _stands_by(row: Row) -> bool:
    return row.get("spares") == STANDBY


def _colour(subsystem: Subsystem, component: str) -> str:
    return PALETTE[list(subsystem.components).index(component) % len(PALETTE)]


def _block_diagram(model: Redundancy, tables: Plan) -> Chart:
    rows: dict[str, list[Row]] = {subsystem.name: [] for subsystem in model.subsystems}
    for row in tables["design"]:
        rows[row["subsystem"]].append(row)
    stacks = [_blocks(subsystem, rows[subsystem.name], model.measure) for subsystem in model.subsystems]
    tallest = max(map(len, stacks))
    xaxis = {
        "tickvals": list(range(len(stacks))),
        "ticktext": [_caption(row, model.measure) for row in tables["by_subsystem"]],
        "tickangle": 0,
        "range": [-0.6, min(len(stacks), _IN_VIEW) - 0.4],
        "showgrid": False,
        "zeroline": False,
    }
    yaxis = {"visible": False, "range": [-tallest / 2 - 0.1, tallest / 2 + 0.1], "fixedrange": True}
    layout = {"xaxis": xaxis, "yaxis": yaxis, "barmode": "overlay", "showlegend": False, "dragmode": "pan"}
    caption = "The system works while every subsystem, from left to right, has enough working components."
    if any(block[3] for stack in stacks for block in stack):
        caption += " Pale spares stand by until they are switched in."
    if len(stacks) > _IN_VIEW:
        caption += " Drag sideways for the rest."
    return Chart(
        "Block diagram", caption, [_wires(stacks), _boxes(stacks)], layout, 130 + 38 * min(tallest, 20)
    )


def _blocks(subsystem: Subsystem, rows: list[Row], measure: str) -> list[_Block]:
    grouped = sum(row["count"] for row in rows) > _MOST_BLOCKS
    blocks = []
    for row in rows:
        each = subsystem.components[row["component"]]
        hover = (
            f"{subsystem.name}: {row['count']} × {each.name}\n"
            f"Each: {measure} {show_reliability(each.reliability)}, "
            f"cost {show_number(each.cost)}, weight {show_number(each.weight)}"
        )
        label = f"{row['count']} × {each.name}" if grouped else each.name
        blocks += [
            (label, _colour(subsystem, each.name), hover, _stands_by(row) and place >= subsystem.required)
            for place in range(1 if grouped else row["count"])
        ]
    return blocks


def _caption(row: Row, measure: str) -> str:
    needs = f"{row['required']} of {row['components']} needed" + "\nstandby" * _stands_by(row)
    return "\n".join([*textwrap.wrap(row["subsystem"], 13), needs, show_reliability(row[measure])])


def _levels(stack: list[_Block]) -> list[float]:
    return [(len(stack) - 1) / 2 - level for level in range(len(stack))]


def _wires(stacks: list[list[_Block]]) -> dict[str, Any]:
    lines = []
    for place, stack in enumerate(stacks):
        top = (len(stack) - 1) / 2
        for side in (-1, 1):
            rail = place + side * _RAIL
            lines += [(rail, top, rail, -top), (rail, 0, place + side * 0.58, 0)]
            lines += [(rail, level, place + side * _BLOCK_WIDTH / 2, level) for level in _levels(stack)]
    return {
        "type": "scatter",
        "mode": "lines",
        "x": [x for start, _, end, _ in lines for x in (start, end, None)],
        "y": [y for _, start, _, end in lines for y in (start, end, None)],
        "line": {"color": INK, "width": 1.2},
        "hoverinfo": "skip",
    }


def _boxes(stacks: list[list[_Block]]) -> dict[str, Any]:
    labels, colours, hovers, waiting = zip(*(block for stack in stacks for block in stack), strict=True)
    return {
        "type": "bar",
        "x": [place for place, stack in enumerate(stacks) for _ in stack],
        "base": [level - 0.36 for stack in stacks for level in _levels(stack)],
        "y": [0.72] * len(labels),
        "width": _BLOCK_WIDTH,
        "text": labels,
        "textposition": "inside",
        "insidetextanchor": "middle",
        "textangle": 0,
        "marker": {"color": colours, "opacity": [0.55 if waits else 1 for waits in waiting]},
        "hovertext": hovers,
        "hoverinfo": "text",
    }


def _failures(stages: list[Row], measure: str) -> Chart:
    failing = f"un{measure}"
    weakest = sorted(stages, key=lambda row: -row[failing])[:20]
    trace = {
        "type": "bar",
        "orientation": "h",
        "y": [row["subsystem"] for row in weakest],
        "x": [row[failing] for row in weakest],
        "text": [f"{row[failing]:.3g}" for row in weakest],
        "marker": {"color": [PALETTE[3]] + [MUTED] * (len(weakest) - 1)},
        "hoverinfo": "y+text",
    }
    layout = {
        "xaxis": {"title": {"text": f"Chance of failure (1 − {measure})"}, "exponentformat": "e"},
        "yaxis": {"type": "category", "autorange": "reversed"},
    }
    which = "each subsystem" if len(weakest) == len(stages) else f"the {len(weakest)} weakest subsystems"
    caption = f"The chance that {which} will fail. The system's own is a little under the sum of them all."
    return Chart("Where it fails", caption, [trace], layout, 110 + 28 * len(weakest))
