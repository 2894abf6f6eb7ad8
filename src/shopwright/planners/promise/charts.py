"""What became of the orders, what limits the plant, where the profit comes from, and the launch order."""

from collections import Counter, defaultdict
from typing import Any

from shopwright.charts.axes import period_axis, period_labels
from shopwright.charts.chart import ALERT, INK, MUTED, PALETTE, Chart, colours
from shopwright.planners.promise.decisions import OUTCOMES
from shopwright.planners.promise.line import by_period
from shopwright.planners.promise.problem import OrderBook
from shopwright.planners.promise.schema import MADE, WAYS
from shopwright.tables.schema import Plan, Row
from shopwright.tables.wording import show_number

_BLUE, _ORANGE, _GREEN, _RED = PALETTE[:4]
_LOAD_SCALE = [[0, "#f7f9fb"], [0.6, "#d5e4f0"], [0.9, "#8db7d6"], [0.97, "#f0bd6a"], [1, _ORANGE]]
_MOST_STATIONS, _MOST_MATERIALS, _MOST_LABELLED_PERIODS = 30, 8, 16
_MOST_LAUNCHES, _MOST_STRIPS = 120, 26


def charts(book: OrderBook, tables: Plan, details: dict[str, Any]) -> list[Chart]:
    labels = period_labels(range(1, book.periods + 1), book.tables.calendar)
    loads = [[row for row in tables["load"] if row["source"] == source] for source in MADE]
    found = [_outcomes(book, tables["decisions"], labels)]
    found += [
        _load(book, rows, way, labels)
        for rows, way in zip(loads, WAYS, strict=False)
        if any(row["load"] for row in rows)
    ]
    found.append(_profit(book, tables))
    if tables.get("built_ahead"):
        found.append(_built_ahead(book, tables["built_ahead"], labels))
    if tables.get("material_stock"):
        found.append(_materials(book, tables["material_stock"], labels))
    if tables.get("sequence"):
        found.append(_launches(book, tables["sequence"], labels))
    return found


def _outcomes(book: OrderBook, decisions: list[Row], labels: list[str]) -> Chart:
    counts = Counter((row["decision"], row["due"]) for row in decisions)
    traces = [
        {
            "type": "bar",
            "name": outcome.capitalize(),
            "x": labels,
            "y": [counts[outcome, period + 1] for period in range(book.periods)],
            "marker": {"color": colour},
        }
        for outcome, colour in zip(OUTCOMES, (_GREEN, _BLUE, _ORANGE, _RED), strict=True)
    ]
    ticks = {"dtick": 1} if len(decisions) <= 4 * book.periods else {}
    layout = {
        "barmode": "stack",
        "xaxis": period_axis(book.tables.calendar),
        "yaxis": {"title": {"text": "Orders"}} | ticks,
    }
    return Chart("Orders by outcome", "Each order stands in the period in which it is due.", traces, layout)


def _load(book: OrderBook, rows: list[Row], way: str, labels: list[str]) -> Chart:
    cells = {(row["station"], row["period"]): row for row in rows}
    totals: dict[str, float] = defaultdict(float)
    for row in rows:
        totals[row["station"]] += row["load_percent"]
    busiest = sorted(totals, key=lambda station: -totals[station])[:_MOST_STATIONS]
    stations = [station for station in book.plant.stations if station in busiest]
    grid = [[cells.get((station, period + 1)) for period in range(book.periods)] for station in stations]
    trace = {
        "type": "heatmap",
        "x": labels,
        "y": stations,
        "z": [[cell and cell["load_percent"] for cell in row] for row in grid],
        "text": [
            [cell and f"{show_number(cell['load'])} of {show_number(cell['capacity'])}" for cell in row]
            for row in grid
        ],
        "texttemplate": "%{z:.0f}%" if book.periods <= _MOST_LABELLED_PERIODS else "",
        "textfont": {"color": INK},
        "hovertemplate": "%{y}, %{x}: %{text}<extra></extra>",
        "hoverongaps": False,
        "colorscale": _LOAD_SCALE,
        "colorbar": {"ticksuffix": "%", "thickness": 12, "outlinewidth": 0},
        "zmin": 0,
        "zmax": 100,
        "xgap": 2,
        "ygap": 2,
    }
    layout = {
        "xaxis": period_axis(book.tables.calendar) | {"showgrid": False},
        "yaxis": {"type": "category", "autorange": "reversed", "showgrid": False},
    }
    some = f" These are the {len(stations)} busiest stations." if len(totals) > len(stations) else ""
    caption = f"The share of each station's {way} that the plan uses. Orange is full, or nearly.{some}"
    return Chart(f"Load against capacity: {way}", caption, [trace], layout, 130 + 28 * len(stations))


def _profit(book: OrderBook, tables: Plan) -> Chart:
    orders = {row["order"]: row for row in book.tables["orders"]}
    kinds = ["Normal, on time", "Normal, late", *(f"Priority, {way}" for way in WAYS[:3]), "From stock"]
    amounts, served = dict.fromkeys(kinds, 0.0), Counter[tuple[str, str]]()
    for row in tables["production"]:
        order = orders[row["order"]]
        if row["source"] == "stock":
            kind = kinds[-1]
        else:
            kind = (
                kinds[2 + MADE.index(row["source"])]
                if order["priority"]
                else kinds[row["period"] > order["period"]]
            )
        amounts[kind] += row["margin"]
        served[row["order"], row["model"]] += row["quantity"]
    holding = {row["material"]: row["holding_cost"] for row in book.tables["materials"]}
    amounts["Holding"] = -sum(
        holding[row["material"]] * row["closing_stock"] for row in tables.get("material_stock", [])
    )
    amounts["Lost sales"] = -sum(
        row["lost_cost"] * (row["quantity"] - served[row["order"], row["model"]])
        for row in book.tables["lines"]
    )
    shown = {kind: amount for kind, amount in amounts.items() if amount}
    values = [*shown.values(), sum(shown.values())]
    trace = {
        "type": "waterfall",
        "x": [*(kind.replace(", ", ",\n") for kind in shown), "Profit"],
        "y": values,
        "measure": ["relative"] * len(shown) + ["total"],
        "text": [show_number(round(value, 2 if abs(value) < 100 else 0) or value) for value in values],
        "textposition": "outside",
        "cliponaxis": False,
        "hoverinfo": "x+text",
        "increasing": {"marker": {"color": _GREEN}},
        "decreasing": {"marker": {"color": ALERT}},
        "totals": {"marker": {"color": _BLUE}},
        "connector": {"line": {"color": MUTED, "width": 1}},
    }
    costs = "making, materials and waiting for delivery" if book.max_early else "making and materials"
    caption = f"What each kind of sale earns after {costs}, and the two costs that no sale bears."
    return Chart("Profit by kind of sale", caption, [trace], {"xaxis": {"type": "category"}})


def _built_ahead(book: OrderBook, rows: list[Row], labels: list[str]) -> Chart:
    waiting: dict[str, list[int]] = defaultdict(lambda: [0] * book.periods)
    for row in rows:
        waiting[row["model"]][row["period"] - 1] = row["closing_stock"]
    traces = [
        {
            "type": "bar",
            "name": model,
            "x": labels,
            "y": waiting[model],
            "showlegend": True,
            "marker": {"color": colour},
        }
        for model, colour in colours(book.plant.models).items()
        if model in waiting
    ]
    ticks = {"dtick": 1} if max(map(sum, zip(*waiting.values(), strict=True))) <= 8 else {}
    layout = {
        "barmode": "stack",
        "xaxis": period_axis(book.tables.calendar),
        "yaxis": {"title": {"text": "Units"}} | ticks,
    }
    return Chart(
        "Built ahead", "Finished units that wait for their delivery at each period's close.", traces, layout
    )


def _materials(book: OrderBook, rows: list[Row], labels: list[str]) -> Chart:
    stocks = defaultdict(list)
    for row in rows:
        stocks[row["material"]].append(row["closing_stock"])
    scarcest = sorted(stocks, key=lambda material: min(stocks[material]))[:_MOST_MATERIALS]
    traces = [
        {
            "type": "scatter",
            "mode": "lines+markers",
            "name": material,
            "x": labels,
            "y": stocks[material],
            "showlegend": True,
        }
        for material in scarcest
    ]
    yaxis = {"title": {"text": "Closing stock"}, "rangemode": "tozero"}
    some = f" These are the {len(scarcest)} that run lowest." if len(stocks) > len(scarcest) else ""
    caption = f"A material near zero limits what can be promised up to that period.{some}"
    return Chart(
        "Material stock", caption, traces, {"xaxis": period_axis(book.tables.calendar), "yaxis": yaxis}
    )


def _launches(book: OrderBook, sequence: list[Row], labels: list[str]) -> Chart:
    periods = list(by_period(sequence))[:_MOST_STRIPS]
    shown = [row for row in sequence if row["position"] <= _MOST_LAUNCHES and row["period"] <= periods[-1]]
    traces = []
    for model, colour in colours(book.plant.models).items():
        if rows := [row for row in shown if row["model"] == model]:
            traces.append(
                {
                    "type": "bar",
                    "orientation": "h",
                    "name": model,
                    "y": [labels[row["period"] - 1] for row in rows],
                    "base": [row["position"] - 0.5 for row in rows],
                    "x": [1] * len(rows),
                    "hovertext": [f"{row['position']}: {model} for {row['order']}" for row in rows],
                    "hoverinfo": "text",
                    "showlegend": True,
                    "marker": {"color": colour, "line": {"color": "#fff", "width": 1}},
                }
            )
    lanes = {"categoryarray": [labels[period - 1] for period in periods], "autorange": "reversed"}
    layout = {
        "barmode": "overlay",
        "xaxis": {"title": {"text": "Position"}},
        "yaxis": period_axis(book.tables.calendar) | lanes,
    }
    some = (
        " Only the beginning is drawn; the sequence table has it all." if len(shown) < len(sequence) else ""
    )
    caption = f"Each period's regular and overtime units, in the order in which they enter the line.{some}"
    return Chart("Launch order", caption, traces, layout, 150 + 36 * len(periods))
