"""What the rest of the input says about a column."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta

from shopwright.tables.dates import Calendar


@dataclass(frozen=True)
class Context:
    calendar: Calendar | None = None
    time_unit: str | None = None
    calendar_is_faulty: bool = False
    due_at: timedelta = timedelta()
    # These questions are asked only when in doubt.
    decimal_mark: Callable[[], str | None] = lambda: None
    date_order: Callable[[], str | None] = lambda: None
