"""What the rest of the input says about a column."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta

from shopwright.tables.date_text import date_text
from shopwright.tables.dates import Calendar


@dataclass(frozen=True)
class Context:
    calendar: Calendar | None = None
    time_unit: str | None = None
    calendar_is_faulty: bool = False
    due_at: timedelta = timedelta()
    is_solar: bool = False  # as the calendar says, but known before there is one
    # These questions are asked only when in doubt.
    decimal_mark: Callable[[], str | None] = lambda: None
    date_order: Callable[[], str | None] = lambda: None

    @classmethod
    def on(cls, calendar: Calendar | None, time_unit: str | None) -> "Context":
        return cls(calendar, time_unit, is_solar=bool(calendar and calendar.is_solar))

    def shown(self, date: datetime) -> str:
        return date_text(date, self.is_solar)

    @property
    def example(self) -> str:
        return "1406/01/02" if self.is_solar else "2027-03-15"
