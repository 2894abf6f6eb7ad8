"""Moments and lengths of time as a shop says them."""

from datetime import datetime

from shopwright.tables.parsed import Tables
from shopwright.tables.wording import counted, show_number

_MINUTES = {"minute": 1, "hour": 60, "day": 1_440, "week": 10_080}
_DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


class Clock:
    """Takes counts of time steps. Without a `start_date`, moments are numbers in the user's unit."""

    def __init__(self, tables: Tables) -> None:
        self.calendar, self._unit = tables.calendar, tables.settings.get("time_unit")
        self.time = int if tables.time_step == 1 else tables.time
        minutes = _MINUTES.get(self._unit or "")
        self.week = None if minutes is None else _MINUTES["week"] / (minutes * tables.time_step)
        self._step_minutes = None if minutes is None else float(minutes * tables.time_step)

    def date(self, steps: int) -> datetime | None:
        return None if self.calendar is None else self.calendar.date(self.time(steps))

    def moment(self, steps: int) -> str:
        """As in "Mon 1 Mar 14:30", or "Mon 1406/01/02 14:30"."""
        date = self.date(steps)
        if date is None or self.calendar is None:
            return show_number(self.time(steps))
        if self.calendar.is_solar:
            return f"{weekday(date)} {self.calendar.minute(date)}"
        year = "" if date.year == self.calendar.start.year else f" {date.year}"
        return f"{weekday(date)} {date.day} {_MONTHS[date.month - 1]}{year} {time_of_day(date)}"

    def length(self, steps: int) -> str:
        """As in "3 h 20 min". A day is 24 hours of clock time, so working time is never given in days."""
        if self._unit not in ("minute", "hour") or self._step_minutes is None:
            return counted(self.time(steps), self._unit) if self._unit else show_number(self.time(steps))
        hours, minutes = divmod(round(steps * self._step_minutes, 2), 60)
        parts = [f"{hours:,.0f} h"] * (hours > 0) + [f"{minutes:.4g} min"] * (minutes > 0 or not hours)
        return " ".join(parts)


def time_of_day(date: datetime) -> str:
    return date.time().isoformat("seconds" if date.second else "minutes")


def weekday(date: datetime) -> str:
    return _DAYS[date.weekday()]
