"""Calendars and crews from their tables."""

import math
from collections import defaultdict
from datetime import datetime, timedelta
from fractions import Fraction

from shopwright.shopfloor.rota import Rota
from shopwright.shopfloor.weekdays import weekdays
from shopwright.shopfloor.working_time import Crew, Stretch, WorkCalendar, merged
from shopwright.tables.faults import Fault, InputError
from shopwright.tables.lengths import since_midnight
from shopwright.tables.parsed import Tables
from shopwright.tables.wording import quoted, show_list, show_number

MOST_ROWS = {"shifts": 2_000, "holidays": 10_000, "overtime": 10_000, "crews": 500}
MOST_CALENDARS = 200
MOST_YEARS = 30  # from the start_date to a holiday or to overtime
_SECONDS = {"minute": 60, "hour": 3_600, "day": 86_400, "week": 604_800}
_DAY, _WEEK = timedelta(days=1), timedelta(weeks=1)
_Listed = dict[str | None, list[Stretch]]  # by calendar, where None is all


def read_working_time(
    tables: Tables, faults: list[Fault]
) -> tuple[tuple[WorkCalendar, ...], tuple[Crew, ...]]:
    """Raises InputError, with the `faults` found before, if the calendars cannot be used."""
    own = size_faults(tables, MOST_ROWS) or _setting_faults(tables)
    calendars = _Reader(tables, own).calendars() if tables["shifts"] and not own else ()
    if own:
        raise InputError(faults + own)
    index = {calendar.name: at for at, calendar in enumerate(calendars)}
    return calendars, tuple(
        Crew(row["crew"], row["people"], index.get(row["calendar"])) for row in tables["crews"]
    )


def size_faults(tables: Tables, most_rows: dict[str, int]) -> list[Fault]:
    return [
        tables.fault(f"{len(tables[name]):,} rows are too many: the limit is {most:,}.", name)
        for name, most in most_rows.items()
        if len(tables[name]) > most
    ]


def span_faults(tables: Tables, table: str, noun: str) -> list[Fault]:
    """For rows that end before they start."""

    def shown(time: float) -> str:
        return show_number(time) if tables.calendar is None else tables.calendar.at(time)

    return [
        tables.fault(
            f"The {noun} ends at {shown(row['end'])}, before it starts at {shown(row['start'])}. "
            "Give an end after the start.",
            table,
            index,
            "end",
        )
        for index, row in enumerate(tables[table])
        if row["end"] < row["start"]
    ]


def notice_working_time(tables: Tables, places: str, works: tuple[str, ...]) -> None:
    """`places` is the table of machines or shops, and `works` are those that have a column `crew`."""
    if tables["crews"] and not any(row["crew"] for table in works for row in tables[table]):
        tables.notice(
            f"No row of {show_list(works, joint='or')} names a crew, so this has no effect.", "crews"
        )
    if not tables["shifts"]:
        for table in ("holidays", "overtime"):
            if tables[table]:
                tables.notice("Without shifts everything always works, so this table has no effect.", table)
        return
    used = {row["calendar"] for table in (places, "crews") for row in tables[table]}
    if unused := [index for index, row in enumerate(tables["shifts"]) if row["calendar"] not in used]:
        names = show_list(dict.fromkeys(tables["shifts"][index]["calendar"] for index in unused))
        message = (
            f"Nothing works to {names}. Name a calendar in {places} or crews: what has none always works."
        )
        tables.notice(message, "shifts", unused[0], "calendar")
    if tables.settings["due_at"] is None and tables.bare_due_dates:
        message = (
            "A due date without a clock time is the midnight at which that day begins. "
            "If you mean the end of the working day, set due_at, such as 17:00."
        )
        tables.notice(message, *tables.bare_due_dates[0])


def _setting_faults(tables: Tables) -> list[Fault]:
    if not tables["shifts"]:
        return []
    if missing := [name for name in ("start_date", "time_unit") if tables.settings[name] is None]:
        message = f"Shifts need the setting{'s' * (len(missing) > 1)} {show_list(missing)}, to tell the days."
        return [tables.fault(message, "shifts", 0, "days")]
    if tables.settings["time_unit"] not in _SECONDS:
        message = "Months differ in length, so shifts cannot count in them. Use minute, hour or day."
        return [tables.fault(message, "settings", column="time_unit")]
    if (count := len({row["calendar"] for row in tables["shifts"]})) > MOST_CALENDARS:
        return [tables.fault(f"{count:,} calendars are too many: the limit is {MOST_CALENDARS}.", "shifts")]
    return []


class _Reader:
    def __init__(self, tables: Tables, faults: list[Fault]) -> None:
        assert tables.calendar is not None
        self._tables, self._faults, self._start = tables, faults, tables.calendar.start
        self._day = tables.calendar.day
        self._step_seconds = _SECONDS[tables.calendar.unit] * tables.time_step
        self._farthest = self._steps(MOST_YEARS * 366 * _DAY)

    def calendars(self) -> tuple[WorkCalendar, ...]:
        week = self._steps(_WEEK)
        if week.denominator != 1:
            message = "A week must be a whole number of time steps, since shifts recur weekly. Use another."
            self._faults.append(self._tables.fault(message, "settings", column="time_step"))
            return ()
        shifts, holidays, overtime = self._shifts(int(week)), self._holidays(), self._overtime()
        calendars = tuple(
            WorkCalendar(
                name,
                int(week),
                tuple(sorted(own)),
                merged(holidays[name] + holidays[None]),
                merged(overtime[name] + overtime[None]),
            )
            for name, own in shifts.items()
        )
        for calendar in () if self._faults else calendars:
            self._refuse_idle(calendar)
        return calendars

    def _refuse(self, message: str, table: str, index: int, column: str) -> None:
        self._faults.append(self._tables.fault(message, table, index, column))

    def _steps(self, length: timedelta) -> Fraction:
        return round(length.total_seconds()) / self._step_seconds

    def _shifts(self, week: int) -> dict[str, set[Stretch]]:
        monday = _midnight(self._start) - self._start.weekday() * _DAY
        shifts = defaultdict[str, set[Stretch]](set)
        for index, row in enumerate(self._tables["shifts"]):
            if (days := weekdays(row["days"])) is None:
                message = (
                    f"{quoted(', '.join(row['days']))} is not days of the week. Write Mon-Fri, or Mon, Thu."
                )
                self._refuse(message, "shifts", index, "days")
            begins, ends = since_midnight(row["start"] or "00:00"), since_midnight(row["end"] or "24:00")
            length = self._steps((ends - begins) % _DAY or _DAY)
            starts = [self._steps(monday + day * _DAY + begins - self._start) % week for day in days or ()]
            if any(time.denominator != 1 for time in (length, *starts)):
                message = "This shift does not start and end on whole time steps. Use a smaller time_step."
                self._refuse(message, "shifts", index, "start")
            shifts[row["calendar"]] |= {(int(start), int(start + length)) for start in starts}
        return shifts

    def _holidays(self) -> _Listed:
        holidays: _Listed = defaultdict(list)
        for index, row in enumerate(self._tables["holidays"]):
            first, last = (
                _midnight(datetime.fromisoformat(row[at] or row["date"])) for at in ("date", "until")
            )
            start, end = self._steps(first - self._start), self._steps(last - self._start + _DAY)
            if last < first:
                self._refuse(
                    f"The holiday ends before it begins, on {self._day(first)}.", "holidays", index, "until"
                )
            elif end > self._farthest:
                whom = row["calendar"] or "every calendar"
                effect = f"This leaves {whom} with no working time. " if start <= 0 else ""
                message = f"{effect}Holidays can reach at most {MOST_YEARS} years past the start_date."
                self._refuse(message, "holidays", index, "until" if row["until"] else "date")
            elif last >= _midnight(self._start) - _DAY:
                holidays[row["calendar"]].append((math.ceil(max(start, -self._steps(_WEEK))), math.ceil(end)))
        return holidays

    def _overtime(self) -> _Listed:
        tables, overtime = self._tables, defaultdict[str | None, list[Stretch]](list)
        self._faults += span_faults(tables, "overtime", "overtime")
        for index, row in enumerate(tables["overtime"]):
            if tables.steps(row["end"]) > self._farthest:
                message = f"Overtime can reach at most {MOST_YEARS} years past the start_date."
                self._refuse(message, "overtime", index, "end")
            overtime[row["calendar"]].append((max(0, tables.steps(row["start"])), tables.steps(row["end"])))
        return overtime

    def _refuse_idle(self, calendar: WorkCalendar) -> None:
        tables, year = self._tables, int(self._steps(365 * _DAY))
        if not calendar.holidays or Rota(calendar).worked(0, year):
            return
        index = next(
            at for at, row in enumerate(tables["holidays"]) if row["calendar"] in (None, calendar.name)
        )
        message = (
            f"Holidays leave the calendar {calendar.name} with no working time in its first year. "
            "Shorten them, or take out the calendar and what works to it."
        )
        self._refuse(message, "holidays", index, "until")


def _midnight(date: datetime) -> datetime:
    return date.replace(hour=0, minute=0, second=0)
