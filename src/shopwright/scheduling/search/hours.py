"""A calendar's arithmetic, compiled. A table of buckets finds the stretch of any time in a step or two."""

from shopwright.engine.arrays import Ints, Record, Records
from shopwright.engine.kernels import inner_kernel, pasted_kernel


@pasted_kernel
def stretch_at(stretches: Records, links: Ints, calendar: Record, time: int) -> int:
    """The first stretch that ends after `time`."""
    at = links[calendar.index + min(calendar.last, max(time, 0) >> calendar.shift)]
    while stretches[at].end <= time:
        at += 1
    return at


@pasted_kernel
def place(stretches: Records, at: int, ready: int, duration: int, can_pause: int) -> tuple[int, int]:
    """The first start from `ready` on, and its end. `at` is the stretch at `ready`."""
    while True:
        stretch = stretches[at]
        start = max(ready, stretch.start)
        if start + duration <= stretch.end:
            return start, start + duration
        at += 1
        if can_pause:
            total, last = stretch.before + start - stretch.start + duration, at
            while stretches[last].before + stretches[last].end - stretches[last].start < total:
                last += 1
            end = stretches[last].start + total - stretches[last].before
            if end <= stretch.limit:
                return start, end


@pasted_kernel
def after_work(stretches: Records, at: int, time: int, work: int) -> int:
    """When this much working time has passed since `time`, across stops too."""
    while True:
        time = max(time, stretches[at].start)
        if time + work <= stretches[at].end:
            return time + work
        work -= stretches[at].end - time
        at += 1


@inner_kernel
def latest_start(stretches: Records, at: int, end: int, duration: int, can_pause: int) -> int:
    """The last start from which the work is done by `end`, or 0. Stops do not hinder work that can pause."""
    left = duration
    while stretches[at].start >= 0:
        last = min(end, stretches[at].end)
        if last - left >= stretches[at].start:
            return last - left
        if can_pause:
            left -= max(0, last - stretches[at].start)
        at -= 1
    return 0
