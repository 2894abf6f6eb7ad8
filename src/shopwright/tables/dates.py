"""Dates for a problem's times and periods."""

import calendar
import math
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from shopwright.tables.date_text import date_readings
from shopwright.tables.lengths import SECONDS
from shopwright.tables.schema import TIME_UNITS


@dataclass(frozen=True)
class Calendar:
    """Time 0, which is also the start of period 1, and the length of a time unit."""

    start: datetime
    unit: str

    @classmethod
    def of(cls, settings: Mapping[str, Any]) -> "Calendar | None":
        """Of settings as they are stored. None if they give none, or are faulty."""
        starts = set(date_readings(str(settings.get("start_date"))).values())
        unit = settings.get("time_unit")
        return cls(starts.pop(), unit) if len(starts) == 1 and unit in TIME_UNITS else None

    def day(self, date: datetime) -> str:
        return date.date().isoformat()

    def minute(self, date: datetime) -> str:
        """The day with its clock time, and seconds if there are any."""
        return f"{self.day(date)} {date:%H:%M:%S}" if date.second else f"{self.day(date)} {date:%H:%M}"

    def short(self, date: datetime) -> str:
        """With a clock time unless it is midnight."""
        return self.minute(date).removesuffix(" 00:00")

    def date(self, moment: float) -> datetime:
        """The date of a time, held to the years that a date can have."""
        try:
            return self._date(moment)
        except (OverflowError, ValueError):
            return datetime(9999, 12, 31) if moment > 0 else datetime.min

    def period_start(self, period: int) -> datetime:
        return self.date(period - 1)

    def moment(self, date: datetime) -> float:
        """The time of a date, to the second."""
        if self.unit != "month":
            return round((date - self.start).total_seconds()) / SECONDS[self.unit]
        months = (date.year - self.start.year) * 12 + date.month - self.start.month
        months -= self._after_months(months) > date
        before, after = self._after_months(months), self._after_months(months + 1)
        return months + round((date - before).total_seconds()) / (after - before).total_seconds()

    def _date(self, moment: float) -> datetime:
        if self.unit != "month":
            return self.start + timedelta(seconds=round(moment * SECONDS[self.unit]))
        months = math.floor(moment)
        before, after = self._after_months(months), self._after_months(months + 1)
        return before + timedelta(seconds=round((after - before).total_seconds() * (moment - months)))

    def _after_months(self, months: int) -> datetime:
        year, month = divmod(self.start.year * 12 + self.start.month - 1 + months, 12)
        day = min(self.start.day, calendar.monthrange(year, month + 1)[1])
        return self.start.replace(year=year, month=month + 1, day=day)
