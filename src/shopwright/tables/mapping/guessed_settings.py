"""The settings that an export's dates and units call for."""

from datetime import datetime, timedelta
from typing import Any

from shopwright.tables import solar
from shopwright.tables.date_text import date_readings, date_text
from shopwright.tables.mapping.fitting import Fit
from shopwright.tables.mapping.form import TODAY
from shopwright.tables.mapping.matching import Offered
from shopwright.tables.names import is_blank
from shopwright.tables.schema import TIME_UNITS, Kind, Row

_NEAR = timedelta(days=60)  # how soon the dates of an export that is meant for today begin


def guess_settings(fits: list[Fit], given: dict[str, Any]) -> tuple[Row, list[str]]:
    """Those that are not `given`, with a doubt for each that nothing in the export states."""

    def columns(*kinds: Kind) -> list[Offered]:
        return [
            each for fit in fits for name, each in fit.pairs.items() if fit.table.by_name[name].kind in kinds
        ]

    headings = [heading for fit in fits if fit.is_grid for heading in fit.export.headings]
    periods = [date for each in columns(Kind.PERIOD) for date in each.dates]
    periods += [min(found.values()) for found in map(date_readings, headings) if found]
    moments = [date for each in columns(Kind.MOMENT) for date in each.dates]
    stated = [each.time_unit for each in columns(Kind.DURATION, Kind.MOMENT) if each.time_unit]
    settings: Row = {}
    doubts = {}
    texts = [
        str(cell) for each in columns(Kind.MOMENT, Kind.PERIOD, Kind.DATE) for cell in each.sample
    ] + headings
    is_solar = solar.is_chosen(given) or any(
        solar.has_solar_year(text) and date_readings(text) for text in texts
    )
    if is_solar:
        settings["dates"] = solar.SOLAR_HIJRI
    if periods or moments:
        others = [date for fit in fits for each in fit.spare for date in each.dates]  # such as order dates
        moments += [date for date in others if moments and timedelta() < min(moments) - date < _NEAR]
        settings["start_date"] = _start(periods, moments, is_solar)
        doubts["start_date"] = f"The plan is taken to start at {settings['start_date']}: check start_date."
    if stated and not periods:
        settings["time_unit"] = stated[0] if stated[0] in TIME_UNITS else "minute"
    elif periods or moments or any(each.holds("length") for each in columns(Kind.DURATION)):
        settings["time_unit"] = _period_length(periods, is_solar) if periods else "hour"
    if unit := settings.get("time_unit"):
        doubts["time_unit"] = f"Times count in {unit}s, and costs of time are per {unit}: check time_unit."
    settings = {name: value for name, value in settings.items() if is_blank(given.get(name))}
    return settings, [doubt for name, doubt in doubts.items() if name in settings]


def _start(periods: list[datetime], moments: list[datetime], is_solar: bool) -> str:
    if not periods and min(moments) - _NEAR <= datetime.now() <= max(moments):
        return TODAY
    return date_text(min(periods or moments), is_solar)[:10]


def _period_length(dates: list[datetime], is_solar: bool) -> str:
    if len(set(dates)) > 1 and all(date_text(date, is_solar)[8:10] == "01" for date in dates):
        return "month"
    return "week" if len({date.weekday() for date in dates}) == 1 else "day"
