"""Calendars and crews as the user declared them, in whole time steps from time 0."""

from collections.abc import Iterable
from dataclasses import dataclass

Stretch = tuple[int, int]  # from its start up to its end


@dataclass(frozen=True)
class WorkCalendar:
    """Working time is the union of the overtime and of the shifts that no holiday cancels."""

    name: str
    week: int  # the length of a week
    # Each recurs every week, before time 0 too: last Sunday's night shift reaches into this Monday.
    # In order, with 0 <= start < week. They may overlap, and an end may lie in the next week.
    shifts: tuple[Stretch, ...]
    holidays: tuple[Stretch, ...] = ()  # a shift that starts within one is cancelled whole; merged
    overtime: tuple[Stretch, ...] = ()  # merged


@dataclass(frozen=True)
class Crew:
    name: str
    people: int
    calendar: int | None  # an index of the calendars; None: always on shift


def merged(stretches: Iterable[Stretch]) -> tuple[Stretch, ...]:
    """The same times, in order, with none empty and none touching another."""
    joined: list[Stretch] = []
    for start, end in sorted(stretches):
        if joined and start <= joined[-1][1]:
            joined[-1] = (joined[-1][0], max(end, joined[-1][1]))
        elif end > start:
            joined.append((start, end))
    return tuple(joined)
