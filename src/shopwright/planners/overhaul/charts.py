"""The schedule with its waits and arrivals, the stock of each part, and the supplier's load."""

from collections import Counter
from itertools import accumulate
from typing import Any

from shopwright.charts.axes import on_time_axis, time_axis
from shopwright.charts.chart import ALERT, INK, MUTED, PALETTE, Chart, colours
from shopwright.charts.gantt import Bar, bar_trace, gantt_layout
from shopwright.planners.overhaul.parts import making_time
from shopwright.planners.overhaul.problem import Overhaul
from shopwright.tables.parsed import Tables
from shopwright.tables.schema import Plan, Row
from shopwright.tables.wording import show_number

_MOST_LABELLED_LOTS = 45
_MOST_PARTS = 8
_PRODUCT_COLOURS = [colour for colour in PALETTE if colour != "#c4534a"]  # red is kept for waits


def charts(model: Overhaul, tables: Plan, details: dict[str, Any]) -> list[Chart]:
    drawn = [_gantt(model, tables)] if tables["schedule"] else []
    if tables["orders"] or any(row["initial_stock"] for row in model.parts.values()):
        end = max((row["end"] for row in tables["schedule"]), default=0)
        drawn.append(stock_chart(model.tables, _stock_changes(model, tables), end))
    if tables["orders"] and model.supplier_limited:
        drawn.append(supplier_chart(model.tables, tables["orders"]))
    return drawn


def _gantt(model: Overhaul, tables: Plan) -> Chart:
    calendar, schedule = model.tables.calendar, tables["schedule"]
    supplier = "Supplier" if "Supplier" not in model.shops else "Supplier (arrivals)"
    order = [row["product"] for row in tables["completions"]]
    colour = {name: _PRODUCT_COLOURS[place % len(_PRODUCT_COLOURS)] for place, name in enumerate(order)}
    tasks = [
        Bar(row["shop"], row["start"], row["end"], colour[row["product"]], row["product"], _hover(model, row))
        for row in schedule
    ]
    traces = [bar_trace("Task", tasks, calendar, showlegend=False, width=0.62)]
    if setups := [_setup(model, row) for row in schedule if _setup_time(model, row)]:
        traces.append(bar_trace("Setup", setups, calendar, width=0.1, offset=0.33))
    if waits := [_wait(row) for row in schedule if row["wait"]]:
        marker = {"color": "#fbe3e0", "line": {"color": ALERT, "width": 1}}
        traces.append(bar_trace("Waits for parts", waits, calendar, width=0.62, marker=marker))
    lanes = model.shops
    if tables["orders"]:
        traces += _arrivals(model, tables["orders"], supplier)
        lanes = [supplier, *lanes]
    caption = "A product has one colour in all shops."
    if tables["orders"]:
        caption += " Triangles are arriving lots; in a red box the shop stands idle for the parts named."
    height = 130 + len(lanes) * (75 if len(lanes) <= 6 else 36)
    return Chart("Schedule", caption, traces, gantt_layout(lanes, calendar), height)


def _hover(model: Overhaul, row: Row) -> str:
    text = f"{row['product']} in {row['shop']}\n{show_number(row['start'])} to {show_number(row['end'])}"
    return text + (f"\nwaited {show_number(row['wait'])} for {row['waits_for']}" if row["wait"] else "")


def _setup_time(model: Overhaul, row: Row) -> float:
    return model.tasks[row["product"], row["shop"]]["setup"]


def _setup(model: Overhaul, row: Row) -> Bar:
    end = row["start"] + _setup_time(model, row)
    return Bar(row["shop"], row["start"], end, MUTED, hover=f"Setup for {row['product']}")


def _wait(row: Row) -> Bar:
    hover = f"{row['product']} waits {show_number(row['wait'])} for {row['waits_for']}"
    return Bar(row["shop"], row["start"] - row["wait"], row["start"], ALERT, row["waits_for"], hover)


def _arrivals(model: Overhaul, orders: list[Row], lane: str) -> list[dict[str, Any]]:
    """One mark for each time, since an unlimited supplier brings several parts at once."""
    by_time: dict[float, list[Row]] = {}
    for lot in orders:
        by_time.setdefault(lot["time"], []).append(lot)
    labelled = len(by_time) <= _MOST_LABELLED_LOTS and all(len(part) <= 6 for part in model.parts)
    return [
        {
            "type": "scatter",
            "mode": "markers+text" if labelled else "markers",
            "name": "Lot arrives",
            "x": [on_time_axis(time, model.tables.calendar) for time in by_time],
            "y": [lane] * len(by_time),
            "text": [
                "\n".join(lot["part"] for lot in lots) if len(lots) < 3 else f"{len(lots)} lots"
                for lots in by_time.values()
            ],
            "textposition": "top center",
            "textfont": {"size": 10},
            "hovertext": [
                "\n".join(
                    [f"At {show_number(time)}", *(f"{lot['quantity']:,} of {lot['part']}" for lot in lots)]
                )
                for time, lots in by_time.items()
            ],
            "hoverinfo": "text",
            "marker": {"symbol": "triangle-down", "size": 10 if labelled else 6, "color": INK},
            "cliponaxis": False,
        }
    ]


def stock_chart(problem: Tables, changes: dict[str, Counter[float]], end: float) -> Chart:
    """One strip for each part, so that the saw teeth do not hide one another."""
    value = {
        row["part"]: row["holding_cost"] * sum(map(abs, changes[row["part"]].values()))
        for row in problem["parts"]
    }
    largest = set(sorted(value, key=value.__getitem__, reverse=True)[:_MOST_PARTS])
    shown = [part for part in changes if part in largest]
    colour, calendar = colours(shown), problem.calendar
    traces, layout = [], dict[str, Any](xaxis=time_axis(calendar) | {"anchor": f"y{len(shown)}"})
    for place, part in enumerate(shown):
        times, axis = sorted({*changes[part], end}), str(place + 1) if place else ""
        traces.append(
            {
                "type": "scatter",
                "mode": "lines",
                "name": part,
                "x": [on_time_axis(time, calendar) for time in times],
                "y": list(accumulate(changes[part][time] for time in times)),
                "yaxis": f"y{axis}",
                "fill": "tozeroy",
                "line": {"shape": "hv", "color": colour[part], "width": 1.5},
            }
        )
        top = 1 - place / len(shown)
        layout[f"yaxis{axis}"] = {"domain": [top - 0.8 / len(shown), top], "rangemode": "tozero", "nticks": 3}
    caption = "Units on hand, from their arrival until processing begins."
    if len(changes) > len(shown):
        caption += f" These are the {len(shown)} of {len(changes)} parts with the dearest turnover."
    return Chart("Stock by part", caption, traces, layout, 130 + 62 * len(shown))


def _stock_changes(model: Overhaul, tables: Plan) -> dict[str, Counter[float]]:
    changes: dict[str, Counter[float]] = {
        part: Counter({0: row["initial_stock"]}) for part, row in model.parts.items()
    }
    for lot in tables["orders"]:
        changes[lot["part"]][lot["time"]] += lot["quantity"]
    begins = {
        (row["product"], row["shop"]): row["start"] + _setup_time(model, row) for row in tables["schedule"]
    }
    repaired = {(row["product"], row["shop"], row["part"]) for row in tables["repairs"]}
    for need, quantity in model.needs.items():
        if need not in repaired:
            changes[need[2]][begins[need[:2]]] -= quantity
    return changes


def supplier_chart(problem: Tables, lots: list[Row]) -> Chart:
    calendar, times = problem.calendar, {row["part"]: making_time(row) for row in problem["parts"]}
    head_start, last = problem.settings["supplier_head_start"], lots[-1]["time"]
    work = accumulate(lot["quantity"] * times[lot["part"]] for lot in lots)
    traces = [
        {
            "type": "scatter",
            "mode": "lines",
            "name": "Work delivered",
            "x": [on_time_axis(time, calendar) for time in (0, *(lot["time"] for lot in lots))],
            "y": [0, *(round(amount, 3) for amount in work)],
            "line": {"shape": "hv"},
        },
        {
            "type": "scatter",
            "mode": "lines",
            "name": "Time the supplier has had",
            "x": [on_time_axis(time, calendar) for time in (0, last)],
            "y": [head_start, head_start + last],
            "line": {"dash": "dash", "color": MUTED},
        },
    ]
    layout = {"xaxis": time_axis(calendar), "yaxis": {"title": {"text": "Supplier's working time"}}}
    return Chart(
        "Supplier's load",
        "Where the steps touch the line, the supplier is working flat out.",
        traces,
        layout,
        320,
    )
