"""Axes that show dates where the problem has a calendar, and numbers where it has none."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any

from shopwright.tables.dates import Calendar

_DAY_MS = 86_400_000
_SOLAR_AXIS = {
    "type": "date",
    "calendar": "persian",
    "hoverformat": "%Y/%m/%d %H:%M",
    "tickformatstops": (
        {"dtickrange": [None, _DAY_MS - 1], "value": "%H:%M\n%Y/%m/%d"},
        {"dtickrange": [_DAY_MS, None], "value": "%Y/%m/%d"},
    ),
}


def period_labels(periods: Iterable[int], calendar: Calendar | None) -> list[str]:
    if calendar is None:
        return [str(period) for period in periods]
    show = calendar.minute if calendar.unit in ("minute", "hour") else calendar.day
    return [show(calendar.period_start(period)) for period in periods]


def period_axis(calendar: Calendar | None) -> dict[str, Any]:
    return {"type": "category", "title": {"text": "Period" if calendar is None else "Period starting"}}


def on_time_axis(moment: float, calendar: Calendar | None) -> float | datetime | str:
    if calendar and calendar.is_solar:  # Plotly reads these in the chart's calendar
        return calendar.at(moment).replace("/", "-")
    return moment if calendar is None else calendar.date(moment)


def time_axis(calendar: Calendar | None) -> dict[str, Any]:
    if calendar and calendar.is_solar:
        return dict(_SOLAR_AXIS)
    return {"title": {"text": "Time"}, "rangemode": "tozero"} if calendar is None else {"type": "date"}
