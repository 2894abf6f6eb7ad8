"""When each order is finished, against its window."""

from shopwright.charts.axes import on_time_axis
from shopwright.charts.chart import ALERT, PALETTE, Chart
from shopwright.charts.gantt import Bar, bar_trace, gantt_layout
from shopwright.planners.sequence.check import completions
from shopwright.planners.sequence.problem import Sequence
from shopwright.tables.schema import Row
from shopwright.tables.wording import show_number

_MOST_ORDERS = 40


def orders_chart(problem: Sequence, units: list[Row]) -> Chart:
    calendar, every = problem.tables.calendar, completions(problem, units)
    dearest = sorted(every, key=lambda row: -row["earliness_cost"] - row["tardiness_cost"])[:_MOST_ORDERS]
    orders = sorted(dearest, key=lambda row: row["completion"])
    horizon = max(row["completion"] for row in every) + problem.cycle
    traces = [bar_trace("Window", [_window(row, horizon) for row in orders], calendar, width=0.6)]
    for name, colour, rows in (
        ("On time", PALETTE[2], [row for row in orders if not row["early"] and not row["late"]]),
        ("Early", PALETTE[1], [row for row in orders if row["early"]]),
        ("Late", ALERT, [row for row in orders if row["late"]]),
    ):
        traces.append(
            {
                "type": "scatter",
                "mode": "markers",
                "name": name,
                "x": [on_time_axis(row["completion"], calendar) for row in rows],
                "y": [row["order"] for row in rows],
                "marker": {"color": colour, "size": 11, "symbol": "diamond"},
            }
        )
    layout = gantt_layout([row["order"] for row in orders], calendar)
    layout["xaxis"].pop("rangemode", None)
    caption = "A diamond marks when an order's last unit leaves the line, and the bar is its window."
    if len(orders) < len(every):
        caption += f" Shown: the {len(orders)} of {len(every):,} orders whose timing costs most."
    return Chart("Order completions", caption, traces, layout, 130 + 24 * len(orders))


def _window(order: Row, horizon: float) -> Bar:
    """Cut off at the end of the sequence, so that a far deadline does not squeeze the chart."""
    earliest, latest = order["earliest"], order["latest"]
    hover = f"From {show_number(earliest)}" + ("" if latest is None else f" to {show_number(latest)}")
    end = horizon if latest is None else min(latest, max(horizon, 1.05 * earliest))
    return Bar(order["order"], earliest, max(end, earliest), "#c5d5e4", hover=hover)
