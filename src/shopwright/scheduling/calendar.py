"""Clock time to worked time and back, by search over the boundaries of shifts."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate

from shopwright.shopfloor.working_time import Stretch, WorkCalendar, merged

NEVER = 2**39  # later than any time of a schedule


class Calendar:
    """The time that all of `shifts` have in common, less the hard `stops`, which no work may span.

    Its stretches are laid out as far as they have been asked for, so it has no horizon.
    """

    def __init__(self, shifts: Sequence[WorkCalendar] = (), stops: Sequence[Stretch] = ()) -> None:
        self._shifts, self._stops = shifts, merged(stops)
        self.week = shifts[0].week if shifts else 0
        self.always = not shifts and not self._stops
        exceptions = [*self._stops, *(each for one in shifts for each in (*one.holidays, *one.overtime))]
        # From here on every week is the same. A shift that a holiday cancels may end a day after it.
        self.regular_from = max((max(0, end) + self.week // 7 + 1 for _, end in exceptions), default=0)
        self._lay_out(8 * self.week if shifts else NEVER)

    def place(self, ready: int, duration: int, can_pause: bool = True) -> Stretch:
        """The first start from `ready` on, and its end. Both are NEVER if the work fits nowhere."""
        if self.always:
            return (ready, ready + duration) if ready < NEVER else (NEVER, NEVER)
        while ready < NEVER:
            for at in range(bisect_right(self.ends, ready), len(self.ends)):
                start = max(ready, self.starts[at])
                if start + duration <= self.ends[at]:
                    return start, start + duration
                if can_pause:
                    end = self._clock(self.before[at] + start - self.starts[at] + duration)
                    if end == NEVER:
                        break
                    if end <= self.limits[at]:
                        return start, end
            if not self._grow(ready, duration, can_pause):
                break
        return NEVER, NEVER

    def latest_start(self, end: int, duration: int, can_pause: bool = True) -> int:
        """The last start from which the work is done by `end`. Negative if there is none."""
        if self.always or end >= NEVER:
            return end - duration
        self._reach(end)
        for at in range(bisect_left(self.starts, end) - 1, -1, -1):
            last = min(end, self.ends[at])
            if last - duration >= self.starts[at]:
                return last - duration
            done = self.before[at] + last - self.starts[at] - duration
            if can_pause and done >= 0:
                first = bisect_right(self.before, done) - 1
                if last <= self.limits[first]:
                    return self.starts[first] + done - self.before[first]
        return -1

    def worked(self, time: int) -> int:
        """The working time from 0 to `time`."""
        if self.always:
            return time
        self._reach(time)
        at = bisect_left(self.starts, time) - 1
        return 0 if at < 0 else self.before[at] + min(time, self.ends[at]) - self.starts[at]

    def after_work(self, time: int, work: int) -> int:
        """When this much working time has passed since `time`, across stops too."""
        if self.always or work == 0 or time >= NEVER:
            return min(NEVER, time + work)
        total = self.worked(time) + work
        while (end := self._clock(total)) == NEVER and self._grow(time, work, True):
            pass
        return end

    def before_work(self, time: int, work: int) -> int:
        """The last moment that leaves this much working time until `time`."""
        if self.always or work == 0:
            return time - work
        done = self.worked(time) - work
        at = bisect_right(self.before, done) - 1
        return -1 if done < 0 else self.starts[at] + done - self.before[at]

    def stretches(self, start: int, end: int) -> Iterator[Stretch]:
        """The working time between two moments."""
        self._reach(end)
        for at in range(bisect_right(self.ends, start), bisect_left(self.starts, end)):
            yield max(start, self.starts[at]), min(end, self.ends[at])

    def _clock(self, total: int) -> int:
        at = bisect_left(self.before, total) - 1
        return NEVER if at >= len(self.starts) else self.starts[at] + total - self.before[at]

    def _reach(self, time: int) -> None:
        if self._known < time < NEVER:
            self._lay_out(max(time, 2 * self._known))

    def _grow(self, ready: int, duration: int, can_pause: bool) -> bool:
        """Lay out more, unless the regular weeks have shown that the work never fits."""
        idle = not self.ends or self.ends[-1] <= self._known - self.week
        seen = self._known > max(ready, self.regular_from) + 2 * self.week + duration
        if self._known >= NEVER or (seen and (idle or not can_pause)):
            return False
        self._lay_out(min(NEVER, 2 * max(ready, self._known)))
        return True

    def _lay_out(self, until: int) -> None:
        between_stops = zip(
            (0, *(end for _, end in self._stops)), (*(start for start, _ in self._stops), until), strict=True
        )
        common = _common([(start, end) for start, end in between_stops if start < end], [(0, until)])
        for shifts in self._shifts:
            common = _common(common, _working_time(shifts, until))
        self._known = until
        self.starts, self.ends = [start for start, _ in common], [end for _, end in common]
        self.before = [0, *accumulate(end - start for start, end in common)]  # worked before each stretch
        stops = [*(start for start, _ in self._stops), NEVER]
        self.limits = [stops[bisect_right(stops, start)] for start in self.starts]  # the next stop


def _working_time(calendar: WorkCalendar, until: int) -> Sequence[Stretch]:
    holiday_ends = [end for _, end in calendar.holidays]

    def cancelled(start: int) -> bool:
        at = bisect_right(holiday_ends, start)
        return at < len(holiday_ends) and calendar.holidays[at][0] <= start

    shifts = [
        (monday + start, monday + end)
        for monday in range(-calendar.week, until, calendar.week)
        for start, end in calendar.shifts
        if not cancelled(monday + start)
    ]
    return merged([*shifts, *calendar.overtime])


def _common(these: Sequence[Stretch], those: Sequence[Stretch]) -> list[Stretch]:
    common, one, other = [], 0, 0
    while one < len(these) and other < len(those):
        start, end = max(these[one][0], those[other][0]), min(these[one][1], those[other][1])
        if start < end:
            common.append((start, end))
        if these[one][1] < those[other][1]:
            one += 1
        else:
            other += 1
    return common
