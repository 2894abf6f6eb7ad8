"""Runs, cost, capacity and stock, period by period."""

from collections import Counter, defaultdict
from typing import Any

from shopwright.charts.axes import period_axis, period_labels
from shopwright.charts.chart import ALERT, FAINT, PALETTE, Chart
from shopwright.planners.disassembly.charts.labels import shortened
from shopwright.planners.disassembly.check import cost_lines
from shopwright.planners.disassembly.model import Centre, Disassembly
from shopwright.tables.schema import Plan

_MOST_MODES, _MOST_ITEMS = 40, 9
_MOST_LABELLED_PERIODS = 26
_DELIVERIES = {"on_time": ("On time", PALETTE[0]), "late": ("Late", PALETTE[1]), "lost": ("Lost", ALERT)}


def runs_chart(model: Disassembly, tables: Plan) -> Chart | None:
    used = tables["modes_used"]
    if not used:
        return None
    busiest = {row["mode"] for row in sorted(used, key=lambda row: -row["runs"])[:_MOST_MODES]}
    shown = [row for row in used if row["mode"] in busiest]
    runs = Counter[tuple[str, int]]()
    for row in tables["runs"]:
        runs[row["mode"], row["period"]] += row["quantity"]
    given = bool(model.tables["modes"])
    labels = [f"{row['mode']}: {row['meaning']}" if given else row["mode"] for row in shown]
    trace = {
        "type": "heatmap",
        "x": _periods(model),
        "y": labels,
        "z": [[runs.get((row["mode"], period)) for period in model.periods] for row in shown],
        "colorscale": [[0, "#d5e5f2"], [1, PALETTE[0]]],
        "showscale": False,
        "xgap": 2,
        "ygap": 2,
        "hoverongaps": False,
        "texttemplate": "%{z:,}" if len(model.periods) <= _MOST_LABELLED_PERIODS else "",
        "hovertemplate": "%{y}<br>%{x}: %{z:,} runs<extra></extra>",
    }
    ticks = {
        "tickvals": labels,
        "ticktext": [shortened(label, 64) for label in labels],
        "tickfont": {"size": 11},
    }
    layout = {
        "xaxis": period_axis(model.tables.calendar) | {"showgrid": False},
        "yaxis": {"type": "category", "autorange": "reversed", "showgrid": False} | ticks,
    }
    caption = "Units taken apart by each mode. Every filled cell is one setup."
    if len(shown) < len(used):
        caption += f" These are the {len(shown)} busiest of {len(used):,} modes in use."
    return Chart("Runs", caption, [trace], layout, 110 + 21 * len(shown))


def cost_chart(model: Disassembly, tables: Plan) -> Chart | None:
    lines = {
        line.replace("_", " ").capitalize(): [row[line] for row in tables["period_costs"]]
        for line in cost_lines(model)
    }
    if not (traces := _bars(model, lines)):
        return None
    caption = "What each period costs, by kind."
    if any(cost < 0 for cost in lines["Disposal"]):
        caption += " Salvage stands below the line."
    return Chart("Cost by period", caption, traces, _stacked(model, "Cost"))


def deliveries_chart(model: Disassembly, tables: Plan) -> Chart | None:
    sums = {name: [0] * len(model.periods) for name in _DELIVERIES}
    for row in tables.get("deliveries", []):
        for name, units in sums.items():
            units[row["period"] - 1] += row[name]
    traces = [
        trace | {"marker": {"color": colour}}
        for name, (label, colour) in _DELIVERIES.items()
        for trace in _bars(model, {label: sums[name]})
    ]
    caption = "Units of all items. A late one stands in the period in which it is delivered."
    return Chart("Deliveries", caption, traces, _stacked(model, "Units")) if traces else None


def capacity_chart(model: Disassembly, tables: Plan, centre: Centre) -> Chart | None:
    rows = [row for row in tables["capacity"] if row.get("centre") == centre]
    traces = _bars(
        model, {"Runs": [row["run_time"] for row in rows], "Setups": [row["setup_time"] for row in rows]}
    )
    if not traces:
        return None
    caption, capacities = "Working time in each period.", model.capacity[centre]
    if any(each.regular is not None for each in capacities):
        caption = "Working time in each period, against the capacity."
        traces.append(_level(model, "Capacity", [each.regular for each in capacities], "solid"))
    if any(each.overtime for each in capacities):
        most = [None if each.regular is None else each.most for each in capacities]
        traces.append(_level(model, "With overtime", most, "dot"))
    return Chart(
        "Capacity used" + f" at {centre}" * (centre is not None), caption, traces, _stacked(model, "Time")
    )


def _level(model: Disassembly, name: str, values: list[float | None], dash: str) -> dict[str, Any]:
    line = {"color": ALERT, "width": 2, "shape": "hvh", "dash": dash}
    trace = {"type": "scatter", "mode": "lines+markers", "name": name, "x": _periods(model), "y": values}
    return trace | {"line": line, "marker": {"size": 4}}


def stock_chart(model: Disassembly, tables: Plan) -> Chart | None:
    stock: dict[str, list[float]] = defaultdict(lambda: [0] * len(model.periods))
    for row in tables["stock"]:
        stock[row["item"]][row["period"] - 1] = row["quantity"]
    if not stock:
        return None
    dearest = sorted(stock, key=lambda item: (-model.items[item].holding_cost * sum(stock[item]), item))
    traces = _bars(model, {item: stock[item] for item in dearest[:_MOST_ITEMS]})
    if others := [stock[item] for item in dearest[_MOST_ITEMS:]]:
        rest = {f"{len(others):,} more": [sum(column) for column in zip(*others, strict=True)]}
        traces.append(_bars(model, rest)[0] | {"marker": {"color": FAINT}})
    caption = "Units in stock at the end of each period. The items that cost most to hold are named."
    return Chart("Stock", caption, traces, _stacked(model, "Units"), 420)


def _periods(model: Disassembly) -> list[str]:
    return period_labels(model.periods, model.tables.calendar)


def _bars(model: Disassembly, series: dict[str, list[Any]]) -> list[dict[str, Any]]:
    return [
        {"type": "bar", "name": shortened(name, 40), "x": _periods(model), "y": values}
        for name, values in series.items()
        if any(values)
    ]


def _stacked(model: Disassembly, unit: str) -> dict[str, Any]:
    return {
        "barmode": "relative",
        "showlegend": True,
        "hovermode": "x unified",
        "xaxis": period_axis(model.tables.calendar),
        "yaxis": {"title": {"text": unit}, "hoverformat": ",.6~r"},
    }
