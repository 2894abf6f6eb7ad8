"""Each plant's cells, period by period, with a tile for every machine."""

import math
from collections import defaultdict
from typing import Any

from shopwright.charts.axes import period_axis, period_labels
from shopwright.charts.chart import FAINT, INK, Chart, colours
from shopwright.planners.cells.problem import Cells
from shopwright.tables.schema import Plan, Row
from shopwright.tables.wording import counted

_MOST_CELLS = 24  # in one chart
_MOST_CHARTS = 8
_MOST_TILES = 12  # in a fuller cell, each machine type is one tile
_ACROSS = 30  # tiles that fit side by side with their names
_CAPTION = (
    "A tile is a machine, in its type's colour; grey is free space. "
    "A dark outline marks a machine that is installed in that period."
)


def layout_charts(model: Cells, tables: Plan) -> list[Chart]:
    if not tables["layout"]:
        return []
    by_plant = defaultdict(list)
    for pair in model.cells:
        by_plant[pair[0]].append(pair)
    pages: list[list[tuple[str, str]]] = [[]]
    for cells in by_plant.values():
        if pages[-1] and len(pages[-1]) + len(cells) > _MOST_CELLS:
            pages.append([])
        pages[-1] += cells
    cut = f" Only the first {_MOST_CHARTS} groups of plants are drawn." if len(pages) > _MOST_CHARTS else ""
    return [_page(model, tables, cells, len(pages) > 1, cut) for cells in pages[:_MOST_CHARTS]]


def _page(model: Cells, tables: Plan, cells: list[tuple[str, str]], one_of_many: bool, note: str) -> Chart:
    held, tiles = _tiles(tables, set(cells))
    places = max(
        min(max(model.cells[cell]["max_machines"] for cell in cells), _MOST_TILES),
        *map(len, held.values()),
        1,
    )
    longest = max(len(machine) for _, machine in model.machines.pairs)
    lines = min(math.ceil(places / max(_ACROSS * 3 // max(longest, 3) // model.periods, 1)), places, 3)
    across = math.ceil(places / lines)
    # Plants stand a little apart.
    plants = {plant: number for number, plant in enumerate(dict.fromkeys(plant for plant, _ in cells))}
    middle = {cell: number + 0.35 * plants[cell[0]] for number, cell in enumerate(cells)}

    def bars(spots: list[tuple[tuple[str, str], int, int]]) -> dict[str, Any]:
        return {
            "type": "bar",
            "orientation": "h",
            "base": [period - 0.45 + 0.9 * (place % across) / across for _, period, place in spots],
            "x": [0.9 / across] * len(spots),
            "y": [middle[cell] + 0.84 * ((place // across + 0.5) / lines - 0.5) for cell, _, place in spots],
            "width": 0.84 / lines,
        }

    free = [
        (cell, period, place)
        for cell in cells
        for period in model.horizon
        for place in range(len(held[cell, period]), min(model.cells[cell]["max_machines"], places))
    ]
    traces = [
        bars(free)
        | {
            "marker": {"color": FAINT, "line": {"color": "#fff", "width": 1}},
            "hoverinfo": "skip",
            "showlegend": False,
        }
    ]
    for machine, colour in colours(machine for _, machine in model.machines.pairs).items():
        if own := tiles[machine]:
            look = {"name": machine, "marker": {"color": colour, "line": {"color": "#fff", "width": 1}}}
            traces.append(bars([tile["spot"] for tile in own]) | look | _labels(own))
    new = [tile["spot"] for own in tiles.values() for tile in own if tile["new"]]
    outline = {"color": "rgba(0,0,0,0)", "line": {"color": INK, "width": 2}}
    traces.append(bars(new) | {"name": "Newly installed", "marker": outline, "hoverinfo": "skip"})
    layout = {
        "barmode": "overlay",
        "uniformtext": {"minsize": 9, "mode": "hide"},
        "xaxis": period_axis(model.tables.calendar)
        | _ticks(list(model.horizon), period_labels(model.horizon, model.tables.calendar))
        | {"range": [0.5, model.periods + 0.5]},
        "yaxis": _ticks(list(middle.values()), [f"{plant} · {cell} " for plant, cell in cells])
        | {"range": [max(middle.values()) + 0.5, -0.5]},
    }
    title = "Cells, period by period" + (f": {cells[0][0]} to {cells[-1][0]}" if one_of_many else "")
    return Chart(title, _CAPTION + note, traces, layout, 130 + len(cells) * (16 + 22 * lines))


def _tiles(tables: Plan, cells: set[tuple[str, str]]) -> tuple[dict[tuple, list[Row]], dict[str, list[Row]]]:
    """The tiles of each cell and period, and the same tiles by machine type."""
    installed = {
        (r["plant"], r["cell"], r["machine"], r["period"]): r["installed"] for r in tables["rebuilding"]
    }
    rows = [row for row in tables["layout"] if (row["plant"], row["cell"]) in cells]
    sizes: dict[tuple, int] = defaultdict(int)
    for row in rows:
        sizes[row["plant"], row["cell"], row["period"]] += row["count"]
    one_each = max(sizes.values(), default=0) <= _MOST_TILES
    held: dict[tuple, list[Row]] = defaultdict(list)
    by_type: dict[str, list[Row]] = defaultdict(list)
    for row in rows:
        cell, period, count = (row["plant"], row["cell"]), row["period"], row["count"]
        added = installed.get((*cell, row["machine"], period), 0)
        for number in range(count if one_each else min(count, 1)):
            tile = row | {
                "spot": (cell, period, len(held[cell, period])),
                "label": row["machine"] if one_each else f"{count} × {row['machine']}",
                "new": number >= count - added if one_each else added > 0,
            }
            held[cell, period].append(tile)
            by_type[row["machine"]].append(tile)
    return held, by_type


def _labels(tiles: list[Row]) -> dict[str, Any]:
    return {
        "text": [tile["label"] for tile in tiles],
        "textposition": "inside",
        "insidetextanchor": "middle",
        "textangle": 0,
        "textfont": {"size": 11},
        "hoverinfo": "text",
        "hovertext": [
            f"{tile['plant']}, {tile['cell']}, period {tile['period']}\n"
            f"{tile['machine']}: {counted(tile['count'], 'machine')}, {tile['load_percent']:.0f}% loaded"
            for tile in tiles
        ],
    }


def _ticks(values: list, labels: list[str]) -> dict[str, Any]:
    return {"type": "linear", "tickvals": values, "ticktext": labels, "showgrid": False, "zeroline": False}
