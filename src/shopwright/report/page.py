"""One-file HTML pages that work offline."""

import base64
import gzip
import json
from functools import cache
from importlib import resources, util
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from shopwright.charts.chart import Chart
from shopwright.charts.directions import pieces
from shopwright.records.forecast import Forecast
from shopwright.records.outcome import Outcome
from shopwright.report import risk, summary, words
from shopwright.report.charts import result_charts
from shopwright.report.charts.front import front_charts, point_caption
from shopwright.report.charts.risk import forecast_charts
from shopwright.report.dispatch import lists_of
from shopwright.report.units import time_units
from shopwright.tables.schema import Plan

MOST_TABLE_ROWS = 2_000


def result_page(result: Outcome) -> str:
    return _render(
        "result.html",
        title=result.problem._planner.title,
        subtitle=result.problem._tables.settings.get("about"),
        result=result,
        summary=summary,
        charts=result_charts(result),
        front_charts=front_charts(result) if result.front else [],
        points=_packed_points(result) if result.front else "",
        tables=(result.plan or {}) | summary.side_tables(result),
        lists=lists_of(result),
    )


def forecast_page(forecast: Forecast) -> str:
    return _render(
        "forecast.html",
        title=f"{forecast.problem._planner.title}: will the plan hold?",
        subtitle=forecast.problem._tables.settings.get("about"),
        forecast=forecast,
        told=risk,
        charts=forecast_charts(forecast),
    )


def study_page(title: str, remarks: list[str], charts: list[Chart], tables: Plan) -> str:
    return _render("study.html", title=title, subtitle=None, remarks=remarks, charts=charts, tables=tables)


def _render(template: str, **values: Any) -> str:
    return _templates().get_template(template).render(**values)


def plotly_script() -> Path:
    """Found without importing Plotly, which takes longer than the rest of a report."""
    package = util.find_spec("plotly")
    assert package is not None and package.origin is not None
    return Path(package.origin).parent / "package_data" / "plotly.min.js"


@cache
def _templates() -> jinja2.Environment:
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("shopwright.report"),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    templates.globals |= {"words": words, "asset": _asset, "most_rows": MOST_TABLE_ROWS}
    templates.globals["time_units"] = time_units
    templates.filters["isolated"] = _isolated
    return templates


def _isolated(text: str) -> str:
    if text.isascii():
        return text
    return Markup().join(
        Markup("<bdi>%s</bdi>") % part if is_name else part for part, is_name in pieces(text)
    )


def _asset(name: str) -> Markup:
    file = plotly_script() if name == "plotly" else resources.files("shopwright.report") / "static" / name
    return Markup(file.read_text(encoding="utf-8"))


def _packed_points(result: Outcome) -> str:
    """Every point's plan and chart, compressed, since a front may have thousands."""
    problem = result.problem
    draw = problem._planner.point_chart
    points = [
        {
            "caption": point_caption(number, point, problem._goal.front),
            "plan": point["plan"],
            "chart": draw and draw(problem._model, point["plan"]).to_json(),
        }
        for number, point in enumerate(result.front or [], 1)
    ]
    return base64.b64encode(gzip.compress(json.dumps(points).encode(), 5, mtime=0)).decode()
