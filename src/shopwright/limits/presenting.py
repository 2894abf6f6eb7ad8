"""Each limit's use beside its bounds: as a table, a sentence and a chart."""

import math
from typing import Any

from shopwright.charts.chart import ALERT, INK, PALETTE, Chart
from shopwright.engine.planner import Description, Planner
from shopwright.limits.check import Use, uses_of
from shopwright.limits.limit import Limit
from shopwright.tables.schema import Plan, Row
from shopwright.tables.wording import show_list, show_number

USE = "limit_use"
_MOST_CHARTS, _MOST_BARS = 6, 60
_NEARLY = 0.99


def describe(planner: Planner, limits: tuple[Limit, ...], model: Any, plan: Plan) -> Description:
    description, uses = planner.describe(model, plan), list(uses_of(planner, limits, model, plan))
    priced = any(limit.cost is not None for limit in limits)
    rows = [_row(use) | ({"cost": _tidy(use.cost)} if priced else {}) for use in uses]
    said = [_sentence(limit, [use for use in uses if use.limit is limit]) for limit in limits]
    return Description(description.tables | {USE: rows}, [*description.highlights, *filter(None, said)])


def charts(planner: Planner, model: Any, tables: Plan, details: dict[str, Any]) -> list[Chart]:
    by_limit: dict[str, list[Row]] = {}
    for row in tables.get(USE, []):
        by_limit.setdefault(row["limit"], []).append(row)
    own = [_chart(name, rows) for name, rows in list(by_limit.items())[:_MOST_CHARTS]]
    return [*planner.charts(model, tables, details), *own]


def _row(use: Use) -> Row:
    limit = use.limit
    return {
        "limit": limit.name,
        "for": limit.about(use.key) or None,
        "used": _tidy(use.against_cap),
        "at_least": limit.at_least,
        "at_most": limit.at_most,
        "beyond": 0 if use.keeps_cap and use.keeps_floor else _tidy(use.over + use.under),
    }


def _tidy(amount: float) -> float:
    amount = float(f"{amount:.13g}")
    return int(amount) if amount.is_integer() else amount


def _sentence(limit: Limit, uses: list[Use]) -> str | None:
    def places(some: list[Use]) -> str:
        return f" for {show_list((limit.about(use.key) for use in some), 3)}" if limit.per else ""

    if passed := [use for use in uses if not (use.keeps_cap and use.keeps_floor)]:
        cost = show_number(math.fsum(use.cost for use in passed))
        return f"The plan goes beyond the limit {limit.name}{places(passed)}, at a cost of {cost}."
    if reached := [use for use in uses if _is_reached(use)]:
        return f"The limit {limit.name} is reached, or within 1% of it,{places(reached)}".rstrip(",") + "."
    return None


def _is_reached(use: Use) -> bool:
    least, most = use.limit.at_least, use.limit.at_most
    at_cap = most is not None and use.against_cap >= _NEARLY * most
    return at_cap or (bool(least) and _NEARLY * use.towards_floor <= (least or 0))


def _chart(name: str, rows: list[Row]) -> Chart:
    caption = "Bars are what the plan uses, and dashed lines the limit."
    if len(rows) > _MOST_BARS:
        sign = 1 if rows[0]["at_most"] is None else -1
        caption += f" These are the {_MOST_BARS} nearest to it, of {len(rows):,}."
        rows = sorted(rows, key=lambda row: sign * row["used"])[:_MOST_BARS]
    bars = {
        "type": "bar",
        "x": [row["for"] or "the whole plan" for row in rows],
        "y": [row["used"] for row in rows],
        "width": 0.8 if len(rows) > 3 else 0.3,
        "marker": {"color": [ALERT if row["beyond"] else PALETTE[0] for row in rows]},
        "hovertemplate": "%{x}: %{y:,}<extra></extra>",
    }
    lines = [
        {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": bound, "y1": bound}
        | {"line": {"color": INK, "dash": "dash", "width": 1.5}}
        | {"label": {"text": f"{words} {show_number(bound)}", "textposition": "end"}}
        for words, bound in (("at least", rows[0]["at_least"]), ("at most", rows[0]["at_most"]))
        if bound is not None
    ]
    top = max(rows[0]["at_most"] or 0, rows[0]["at_least"] or 0, *(row["used"] for row in rows)) or 1
    layout = {"xaxis": {"type": "category"}, "yaxis": {"range": [0, 1.15 * top]}, "shapes": lines}
    return Chart(f"Limit: {name}", caption, [bars], layout, height=300)
