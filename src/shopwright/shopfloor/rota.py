"""The checkers' calendar arithmetic. No solver uses it.

Clock time maps to worked time and back by bisection over stretches of working time. These are listed up to
the last holiday or overtime, and for one week more, which then repeats for ever.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from itertools import accumulate
from operator import itemgetter

from shopwright.shopfloor.working_time import Stretch, WorkCalendar, merged

_END = itemgetter(1)


class Rota:
    """The time, from 0 on, in which all of some calendars work. With none, that is always."""

    def __init__(self, *calendars: WorkCalendar) -> None:
        self.always = not calendars
        self._week = calendars[0].week if calendars else 1
        last = max((end for each in calendars for _, end in each.holidays + each.overtime), default=0)
        self._regular = (max(last, 0) // self._week + 2) * self._week  # from here on all weeks are alike
        until = self._regular + self._week
        listed = reduce(_common, (_working(each, until) for each in calendars), [(0, until)])
        self._starts, self._ends = [start for start, _ in listed], [end for _, end in listed]
        self._before = [0, *accumulate(end - start for start, end in listed)]
        self._by_regular = self._listed_by(self._regular)
        self.weekly = self._before[-1] - self._by_regular  # working time in a regular week

    def worked(self, start: int, end: int) -> int:
        if start <= end and self.is_unbroken(start, end):
            return end - start
        return self._worked_by(end) - self._worked_by(start)

    def works_at(self, time: int) -> bool:
        return self.worked(time, time + 1) == 1

    def is_unbroken(self, start: int, end: int) -> bool:
        """A quick test, which may say no for a stretch that runs from one regular week into the next."""
        if self.always:
            return True
        shift = 0 if start < self._regular else (start - self._regular) // self._week * self._week
        at = bisect_right(self._starts, start - shift)
        return at > 0 and end - shift <= self._ends[at - 1]

    def end_of(self, start: int, duration: int) -> int | None:
        """The first moment by which `duration` has been worked. None: never."""
        return self._time_of(self._worked_by(start) + duration)

    def start_of(self, end: int, duration: int) -> int:
        """The last moment from which `duration` is worked by `end`, or 0 if there is not that much."""
        return (self._time_of(max(0, self._worked_by(end) - duration) + 1) or 1) - 1

    def next_working(self, time: int) -> int | None:
        end = self.end_of(time, 1)
        return None if end is None else end - 1

    def stretches(self, start: int, end: int) -> Iterator[Stretch]:
        """The working time between two moments, in order."""
        time = self.next_working(start)
        while time is not None and time < end:
            until = min(self._next_break(time), end)
            yield time, int(until)
            time = self.next_working(int(until))

    def longest_stretch(self) -> float:
        return max((self._next_break(start) - start for start in self._starts), default=0)

    def soonest(
        self, time: int, duration: int, can_pause: bool = True, downtime: Sequence[Stretch] = ()
    ) -> Stretch | None:
        """The first start and end from `time` on that span no downtime. None: there is none."""
        if self.is_unbroken(time, time + duration) and not first_overlap(downtime, time, time + duration):
            return time, time + duration
        hopeless = max(time, self._regular, downtime[-1][1] if downtime else 0) + 2 * self._week
        while (start := self.next_working(time)) is not None and start <= hopeless:
            end = self.end_of(start, duration)
            if end is None:
                break
            if stop := first_overlap(downtime, start, end):
                time = stop[1]
            elif not can_pause and end - start > duration:
                time = int(self._next_break(start))
            else:
                return start, end
        return None

    def _listed_by(self, time: int) -> int:
        at = bisect_right(self._starts, time)
        return self._before[at] - max(0, self._ends[at - 1] - time) if at else 0

    def _worked_by(self, time: int) -> int:
        if self.always:
            return time
        if time <= self._regular:
            return self._listed_by(time)
        weeks, rest = divmod(time - self._regular, self._week)
        return weeks * self.weekly + self._listed_by(self._regular + rest)

    def _time_of(self, worked: int) -> int | None:
        """The first moment by which this much, at least 1, has been worked."""
        if self.always:
            return worked
        weeks = 0
        if worked > self._before[-1]:
            if not self.weekly:
                return None
            weeks = (worked - self._by_regular - 1) // self.weekly
            worked -= weeks * self.weekly
        at = bisect_left(self._before, worked) - 1
        return weeks * self._week + self._starts[at] + worked - self._before[at]

    def _next_break(self, time: int) -> float:
        """The end of the stretch that holds a working moment."""
        shift = max(0, time - self._regular) // self._week * self._week
        end = self._ends[bisect_right(self._starts, time - shift) - 1]
        if end < self._regular + self._week or not self.works_at(end):
            return end + shift
        return math.inf if self.weekly == self._week else self._next_break(end + shift)


class Rotas:
    """The rota of each set of calendars, made when first asked for."""

    def __init__(self, calendars: Sequence[WorkCalendar]) -> None:
        self._calendars = calendars
        self._made: dict[tuple[int | None, ...], Rota] = {}

    def of(self, *indexes: int | None) -> Rota:
        """None stands for a machine or crew that always works."""
        if indexes not in self._made:
            self._made[indexes] = Rota(*(self._calendars[at] for at in set(indexes) if at is not None))
        return self._made[indexes]


class Cover:
    """How much of a rota's working time some stretches take up."""

    def __init__(self, rota: Rota, stretches: Iterable[Stretch]) -> None:
        self._rota, self._stretches = rota, merged(stretches)
        self._starts = [start for start, _ in self._stretches]
        self._before = [0, *accumulate(rota.worked(*stretch) for stretch in self._stretches)]

    def worked(self, start: int, end: int) -> int:
        return self._worked_by(end) - self._worked_by(start)

    def _worked_by(self, time: int) -> int:
        at = bisect_right(self._starts, time)
        if at and time < self._stretches[at - 1][1]:
            return self._before[at - 1] + self._rota.worked(self._starts[at - 1], time)
        return self._before[at]


def first_overlap(stretches: Sequence[Stretch], start: int, end: int) -> Stretch | None:
    """The first of some merged stretches that lies partly between two moments."""
    at = bisect_right(stretches, start, key=_END)
    return stretches[at] if at < len(stretches) and stretches[at][0] < end else None


def _working(calendar: WorkCalendar, until: int) -> list[Stretch]:
    shifts = [
        (week + start, week + end)
        for week in range(-calendar.week, until, calendar.week)
        for start, end in calendar.shifts
        if not first_overlap(calendar.holidays, week + start, week + start + 1)
    ]
    return list(merged((max(0, start), min(end, until)) for start, end in (*shifts, *calendar.overtime)))


def _common(some: list[Stretch], others: list[Stretch]) -> list[Stretch]:
    common, one, other = [], 0, 0
    while one < len(some) and other < len(others):
        start, end = max(some[one][0], others[other][0]), min(some[one][1], others[other][1])
        if start < end:
            common.append((start, end))
        if some[one][1] == end:
            one += 1
        else:
            other += 1
    return common
