"""Results in the library's own words, charts and tables, laid out for the page."""

from collections.abc import Iterable
from typing import NamedTuple

from shopwright._library.checking import read_plan
from shopwright._library.result import Result
from shopwright.charts.chart import Chart
from shopwright.report import summary, words
from shopwright.report.charts import result_charts
from shopwright.report.charts.front import front_charts, point_caption
from shopwright.report.units import time_units
from shopwright.tables.dated import dated_rows, is_in_dates
from shopwright.tables.schema import Plan, Row
from shopwright.web.encoding import to_json
from shopwright.web.store import Store
from shopwright.web.work.results import ended, result_of


class StudyPage(NamedTuple):
    """The arguments of `report.page.study_page`."""

    title: str
    remarks: list[str]
    charts: list[Chart]
    tables: Plan


def of_run(store: Store, number: int) -> str:
    if (run := ended(store, number))["task"] == "sweep":
        page = sweep_page(store, number)
        varied = [f"Varied: {spec}" for spec in run["options"]["vary"]]
        return to_json(of_study(page._replace(remarks=varied + page.remarks)))
    result = result_of(store, number)
    in_dates = is_in_dates(result.problem._tables.schema, store.runs.document(number, "tables"))
    view = _of_result(result, in_dates)
    return to_json(view | {"headline": _outdated(result), "outdated": True} if run["outdated"] else view)


def _outdated(result: Result) -> str:
    if result.plan is None:
        found = "exists" if result.status == "infeasible" else "was found"
        return f"Outdated: no plan {found} for the earlier data."
    was = "the best" if result.status == "optimal" else "checked"
    return f"Outdated: this {'front' if result.front else 'plan'} was {was} for the earlier data."


def sweep_page(store: Store, number: int) -> StudyPage:
    study = store.runs.document(number, "study")
    if study is None:
        solved = store.runs.document(number, "best") or []
        return StudyPage("The scenarios that were solved", [], [], {"runs": solved})
    charts = [Chart(**chart) for chart in study["charts"]]
    return StudyPage(study["title"], study["remarks"], charts, {"runs": study["table"]})


def of_study(page: StudyPage) -> Row:
    return {
        "headline": page.title,
        "sentences": page.remarks,
        "charts": [chart.to_json() for chart in page.charts],
        "tables": _tables(page.tables, {}),
        **{name: [] for name in ("figures", "notices", "costs", "other_figures")},
        **dict.fromkeys(("total", "front", "plan")),
    }


def figures(pairs: Iterable[tuple[str, str]]) -> list[Row]:
    return [{"label": name, "value": value} for name, value in pairs]


def _of_result(result: Result, in_dates: bool) -> Row:
    *costs, (_, total) = summary.cost_lines(result)
    return {
        "headline": summary.headline(result),
        "figures": figures(summary.key_figures(result)),
        "sentences": summary.sentences(result),
        "notices": result.notices,
        "costs": figures(costs),
        "total": total if costs else None,
        "other_figures": figures(summary.figure_lines(result)),
        "charts": [chart.to_json() for chart in result_charts(result)],
        "tables": _tables(
            (result.plan or {}) | summary.side_tables(result), time_units(result.problem._tables)
        ),
        "front": _front(result),
        "plan": None if result.plan is None else editable(result, in_dates),
        "time_unit": result.problem._tables.settings["time_unit"],
    }


def editable(result: Result, in_dates: bool) -> Plan:
    tables = result.problem._tables
    plan = read_plan(result.problem, result)
    return {
        table.name: [
            {name: cell for name, cell in row.items() if cell is not None or not table.by_name[name].added}
            for row in (
                dated_rows(tables.settings, table, plan[table.name]) if in_dates else plan[table.name]
            )
        ]
        for table in tables.schema.plan
    }


def _front(result: Result) -> Row | None:
    if not result.front or result.point is None:
        return None
    return {
        "points": len(result.front),
        "point": result.point,
        "caption": point_caption(result.point, result.front[result.point - 1], result.problem._goal.front),
        "charts": [chart.to_json() for chart in front_charts(result)],
    }


def _tables(tables: Plan, units: dict[str, str]) -> list[Row]:
    return [_table(name, rows, units) for name, rows in tables.items() if rows]


def _table(name: str, rows: list[Row], units: dict[str, str]) -> Row:
    columns = words.columns_of(rows)
    return {
        "name": name,
        "label": words.label(name),
        "columns": [
            {"label": words.heading(rows, each, units), "numeric": words.is_numeric(rows, each)}
            for each in columns
        ],
        "rows": words.show_rows(rows, columns),
    }
