"""Dates for a problem's times and periods."""

import calendar
import math
from dataclasses import dataclass
from datetime import datetime, timedelta

from shopwright.tables.lengths import SECONDS


@dataclass(frozen=True)
class Calendar:
    """Time 0, which is also the start of period 1, and the length of a time unit."""

    start: datetime
    unit: str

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
