"""Dates for a problem's times and periods."""

import calendar
import math
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from shopwright.tables import solar
from shopwright.tables.date_text import date_readings, month_number
from shopwright.tables.lengths import SECONDS
from shopwright.tables.schema import TIME_UNITS


@dataclass(frozen=True)
class Calendar:
    """Time 0, which is also the start of period 1, and the length of a time unit."""

    start: datetime
    unit: str
    is_solar: bool = False  # dates are shown, and months counted, in the Solar Hijri calendar

    @classmethod
    def of(cls, settings: Mapping[str, Any]) -> "Calendar | None":
        """Of settings as they are stored. None if they give none, or are faulty."""
        starts = set(date_readings(str(settings.get("start_date"))).values())
        unit = settings.get("time_unit")
        return (
            cls(starts.pop(), unit, solar.is_chosen(settings))
            if len(starts) == 1 and unit in TIME_UNITS
            else None
        )

    def parts(self, date: datetime) -> tuple[int, int, int]:
        """Year, month and day."""
        return solar.parts(date.date()) if self.is_solar else (date.year, date.month, date.day)

    def month_named(self, text: str) -> int:
        return solar.month_named(text) if self.is_solar else month_number(text)

    def day(self, date: datetime) -> str:
        return solar.day_text(date.date()) if self.is_solar else date.date().isoformat()

    def minute(self, date: datetime) -> str:
        """The day with its clock time, and seconds if there are any."""
        return f"{self.day(date)} {date:%H:%M:%S}" if date.second else f"{self.day(date)} {date:%H:%M}"

    def at(self, moment: float) -> str:
        """A time's day and clock time."""
        return self.minute(self.date(moment))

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
        (year, month, _), (first_year, first_month, _) = self.parts(date), self.parts(self.start)
        months = (year - first_year) * 12 + month - first_month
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
        year, month, day = self.parts(self.start)
        year, month = divmod(year * 12 + month - 1 + months, 12)
        if self.is_solar:
            found = solar.gregorian(year, month + 1, min(day, solar.month_length(year, month + 1)))
            return datetime.combine(found, self.start.time())
        return self.start.replace(
            year=year, month=month + 1, day=min(day, calendar.monthrange(year, month + 1)[1])
        )
