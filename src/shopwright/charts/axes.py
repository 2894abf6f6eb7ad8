"""Axes that show dates where the problem has a calendar, and numbers where it has none."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any

from shopwright.tables.dates import Calendar


def period_labels(periods: Iterable[int], calendar: Calendar | None) -> list[str]:
    if calendar is None:
        return [str(period) for period in periods]
    form = "%Y-%m-%d %H:%M" if calendar.unit in ("minute", "hour") else "%Y-%m-%d"
    return [calendar.period_start(period).strftime(form) for period in periods]


def period_axis(calendar: Calendar | None) -> dict[str, Any]:
    return {"type": "category", "title": {"text": "Period" if calendar is None else "Period starting"}}


def on_time_axis(moment: float, calendar: Calendar | None) -> float | datetime:
    return moment if calendar is None else calendar.date(moment)


def time_axis(calendar: Calendar | None) -> dict[str, Any]:
    return {"title": {"text": "Time"}, "rangemode": "tozero"} if calendar is None else {"type": "date"}
