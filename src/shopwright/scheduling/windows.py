"""How early and how late each operation can be, were its job alone in the shop."""

from collections.abc import Sequence
from typing import NamedTuple

from shopwright.scheduling.calendar import NEVER
from shopwright.scheduling.instance import Instance


class Window(NamedTuple):
    start: int
    end: int


def earliest(instance: Instance) -> list[Window]:
    """No schedule starts or ends an operation sooner. NEVER if it fits nowhere."""
    windows: list[Window] = []
    frees: list[int] = []
    for operation in instance.operations:
        ready = max([operation.release, *(frees[earlier] for earlier in operation.after)])
        first = last = free = NEVER
        for option in operation.options:
            for calendar in instance.calendars_of(option):
                start, end = calendar.place(max(ready, option.release), option.duration, option.can_pause)
                if start <= operation.latest_start:
                    first, last, free = min(first, start), min(last, end), min(free, end + option.wait)
        windows.append(Window(first, last))
        frees.append(free)
    return windows


def latest(instance: Instance, ends: Sequence[int]) -> list[Window]:
    """No schedule that keeps the deadlines and these `ends` starts or ends an operation later."""
    windows = [Window(NEVER, NEVER)] * len(ends)
    for index in reversed(range(len(ends))):
        operation = instance.operations[index]
        needed = min((windows[later].start for later in instance.successors[index]), default=NEVER)
        first = last = -NEVER
        for option in operation.options:
            end = min(ends[index], operation.deadline, needed - option.wait if needed < NEVER else NEVER)
            for calendar in instance.calendars_of(option):
                start = (
                    NEVER if end >= NEVER else calendar.latest_start(end, option.duration, option.can_pause)
                )
                if operation.latest_start < start:
                    start = operation.latest_start
                    last = max(last, min(end, calendar.place(start, option.duration, option.can_pause)[1]))
                else:
                    last = max(last, end)
                first = max(first, start)
        windows[index] = Window(first, last)
    return windows


def tails(instance: Instance) -> list[int]:
    """The least clock time from each operation's end to the end of all that follows it."""
    tails = [0] * len(instance.operations)
    for index in reversed(range(len(tails))):
        operation = instance.operations[index]
        length = tails[index] + min(option.duration for option in operation.options)
        for earlier in operation.after:
            wait = min(option.wait for option in instance.operations[earlier].options)
            tails[earlier] = max(tails[earlier], wait + length)
    return tails


def last_given_time(instance: Instance) -> int:
    """After this, nothing is released, and nothing gains by ending later."""
    times = [0]
    for operation, target in zip(instance.operations, instance.targets, strict=True):
        times += (operation.release, *(option.release for option in operation.options))
        if target >= 0:
            times += (due.time for due in operation.dues)
    return max(times)


def safe_horizon(instance: Instance, settled: int = 0) -> int:
    """A time by which, within any caps, some best schedule ends. Takes time quadratic in the operations.

    From `last_given_time` on, or from `settled` if a planner's own costs need longer, an operation loses
    nothing by starting as soon as all that started before it are out of its way. Work in process may gain by
    waiting, but on shifts not by waiting a whole regular week, and without shifts not at all once the stops
    are over.
    """
    ways = {
        (calendar, option.duration, option.can_pause)
        for operation in instance.operations
        for option in operation.options
        for calendar in instance.calendars_of(option)
    }
    changeovers = {
        (instance.calendar(index), int(machine.changeovers.time.max()))
        for index, machine in enumerate(instance.machines)
        if machine.changeovers is not None
    }
    wait = max((option.wait for each in instance.operations for option in each.options), default=0)
    time, slack = max(settled, last_given_time(instance)), 0
    if any(operation.start_cost < 0 for operation in instance.operations):
        calendars = [way[0] for way in ways] + [calendar for calendar, _ in changeovers]
        time = max(time, *(calendar.regular_from for calendar in calendars))
        slack = max(calendar.week for calendar in calendars)

    def all_done(ready: int) -> int:
        ends = [calendar.place(ready, duration, can_pause)[1] for calendar, duration, can_pause in ways]
        # Work that fits only in overtime is over when the overtime is.
        ends += [way[0].regular_from for way, end in zip(ways, ends, strict=True) if end == NEVER]
        return max([ready, *(end for end in ends if end < NEVER)])

    time = all_done(time)  # of what is under way
    for _ in instance.operations:
        ready = max([time + wait, *(calendar.after_work(time, work) for calendar, work in changeovers)])
        time = all_done(ready + slack)
    return time
