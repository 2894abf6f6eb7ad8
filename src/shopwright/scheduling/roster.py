"""How many of each crew's people are at work, over time."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence

from shopwright.scheduling.calendar import NEVER, Calendar
from shopwright.scheduling.instance import NONE, Instance, Option
from shopwright.scheduling.schedule import Slot
from shopwright.shopfloor.working_time import Stretch


class Roster:
    def __init__(self, instance: Instance) -> None:
        self._crews = instance.crews
        self._times: list[list[int]] = [[0, NEVER] for _ in instance.crews]
        self._busy: list[list[int]] = [[0, 0] for _ in instance.crews]  # from each time to the next

    def place(self, calendar: Calendar, option: Option, ready: int) -> Stretch:
        """The first start from `ready` on that finds enough people throughout, and its end."""
        while True:
            start, end = calendar.place(ready, option.duration, option.can_pause)
            if option.crew == NONE or end == NEVER:
                return start, end
            if (ready := self.clash(calendar, option, start, end)) == NONE:
                return start, end

    def clash(self, calendar: Calendar, option: Option, start: int, end: int) -> int:
        """The end of the first shortage of people, or NONE."""
        if option.crew != NONE:
            times, busy = self._times[option.crew], self._busy[option.crew]
            spare = self._crews[option.crew].people - option.people
            for first, last in calendar.stretches(start, end):
                for at in range(bisect_right(times, first) - 1, bisect_left(times, last)):
                    if busy[at] > spare:
                        return times[at + 1]
        return NONE

    def book(self, calendar: Calendar, option: Option, start: int, end: int, sign: int = 1) -> None:
        """With a `sign` of -1, cancel."""
        if option.crew != NONE and end < NEVER:
            for first, last in calendar.stretches(start, end):
                for at in range(self._cut(option.crew, first), self._cut(option.crew, last)):
                    self._busy[option.crew][at] += sign * option.people

    def _cut(self, crew: int, time: int) -> int:
        times, busy = self._times[crew], self._busy[crew]
        at = bisect_left(times, time)
        if times[at] != time:
            times.insert(at, time)
            busy.insert(at, busy[at - 1])
        return at


def has_people(instance: Instance, slots: Sequence[Slot]) -> bool:
    """Whether the crews are large enough for these slots."""
    roster = Roster(instance)
    for operation, (at, machine, start, end) in zip(instance.operations, slots, strict=True):
        option = operation.options[at]
        calendar = instance.calendar(machine, option.crew)
        if roster.clash(calendar, option, start, end) != NONE:
            return False
        roster.book(calendar, option, start, end)
    return True
