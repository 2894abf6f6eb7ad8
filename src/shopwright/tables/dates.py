"""Dates for a problem's times and periods."""

import calendar
import math
from dataclasses import dataclass
from datetime import datetime, timedelta

_SECONDS = {"minute": 60, "hour": 3_600, "day": 86_400, "week": 604_800}


@dataclass(frozen=True)
class Calendar:
    """Time 0, which is also the start of period 1, and the length of a time unit."""

    start: datetime
    unit: str

    def date(self, moment: float) -> datetime:
        if self.unit != "month":
            return self.start + timedelta(seconds=round(moment * _SECONDS[self.unit]))
        months = math.floor(moment)
        before, after = self._after_months(months), self._after_months(months + 1)
        return before + timedelta(seconds=round((after - before).total_seconds() * (moment - months)))

    def period_start(self, period: int) -> datetime:
        return self.date(period - 1)

    def _after_months(self, months: int) -> datetime:
        year, month = divmod(self.start.year * 12 + self.start.month - 1 + months, 12)
        day = min(self.start.day, calendar.monthrange(year, month + 1)[1])
        return self.start.replace(year=year, month=month + 1, day=day)
