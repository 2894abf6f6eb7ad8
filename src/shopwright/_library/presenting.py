"""Puts a plan into a result as people read it: priced, with derived tables, dates and their own columns."""

import dataclasses

from shopwright._library.problem import Problem
from shopwright.engine.verdict import Verdict
from shopwright.records.outcome import Outcome
from shopwright.tables.carrying import with_own_cells
from shopwright.tables.dates import Calendar
from shopwright.tables.schema import Kind, Plan, Row

_DECIMALS = 9  # sums of decimal prices are shown without their binary noise


def with_plan(result: Outcome, plan: Plan, verdict: Verdict) -> Outcome:
    problem = result.problem
    description = problem._planner.describe(problem._model, plan)
    return dataclasses.replace(
        result,
        objective=tidy(verdict.objective),
        costs={line: tidy(amount) for line, amount in verdict.costs.items()},
        figures=dict(verdict.figures),
        plan=with_own_cells(problem._tables, with_dates(problem, description.tables)),
        highlights=[*description.highlights, *result.details.get("highlights", [])],
    )


def tidy(value: float) -> float:
    """Values up to 1 stay as they are: they may be probabilities, whose last digits matter."""
    if isinstance(value, int):
        return value
    return round(float(value), _DECIMALS) if abs(value) > 1 else float(value) + 0.0


def with_dates(problem: Problem, tables: Plan) -> Plan:
    calendar, schema = problem._tables.calendar, problem._planner.schema
    if calendar is None:
        return tables
    kinds: dict[str, Kind] = {
        column.name: column.kind
        for table in (*schema.tables, *schema.plan)
        for column in table.columns
        if column.kind in (Kind.PERIOD, Kind.MOMENT)
    }
    return {name: [_dated(row, kinds, calendar) for row in rows] for name, rows in tables.items()}


def _dated(row: Row, kinds: dict[str, Kind], calendar: Calendar) -> Row:
    dated: Row = {}
    for name, value in row.items():
        dated.setdefault(name, value)
        if name in kinds:
            dated[f"{name}_date"] = date_of(value, kinds[name], calendar)
    return dated


def date_of(value: object, kind: Kind, calendar: Calendar) -> str | None:
    if not isinstance(value, int | float):
        return None
    try:
        date = calendar.period_start(int(value)) if kind is Kind.PERIOD else calendar.date(value)
    except (OverflowError, ValueError):  # past the year 9999
        return None
    if date.hour or date.minute or date.second or calendar.unit in ("minute", "hour"):
        return calendar.minute(date)
    return calendar.day(date)
