"""Where the shop binds: how each lane spends its time, week by week."""

import math
from collections.abc import Sequence
from itertools import pairwise

from shopwright.shopfloor.clock import Clock
from shopwright.shopfloor.lanes import Lane
from shopwright.shopfloor.working_time import WorkCalendar
from shopwright.tables.schema import Row

_MOST_ROWS = 20_000


def load_by_week(
    clock: Clock, lanes: Sequence[Lane], calendars: Sequence[WorkCalendar], noun: str
) -> list[Row]:
    """A row for each lane and week, whose times add up to the week. With no time unit, one for each lane."""
    edges = _week_edges(clock, calendars, last_end(lanes), _MOST_ROWS // max(1, len(lanes)))
    return [
        {noun: lane.name, "week": week, "start": clock.time(start), "end": clock.time(end)}
        | {name: clock.time(time) for name, time in spent.items()}
        | {"busy_percent": round(100 * busy_share(spent), 1)}
        for lane in lanes
        for week, (start, end) in enumerate(pairwise(edges), 1)
        for spent in [time_spent(lane, start, end)]
    ]


def time_spent(lane: Lane, start: int, end: int) -> dict[str, int]:
    works = (lane.works[index] for index in lane.between(start, end))
    working = sum(work.rota.worked(max(start, work.start), min(end, work.end)) for work in works)
    on_shift = lane.rota.worked(start, end)
    changing, stopped = lane.changing.worked(start, end), lane.stopped.worked(start, end)
    return {
        "working": working,
        "changeover": changing,
        "idle": on_shift - working - changing - stopped,
        "off_shift": end - start - on_shift,
        "downtime": stopped,
    }


def busy_share(spent: dict[str, int]) -> float:
    busy = spent["working"] + spent["changeover"]
    return busy / (busy + spent["idle"]) if busy else 0.0


def bottleneck_highlight(lanes: Sequence[Lane]) -> list[str]:
    if len(lanes) < 2:
        return []
    end = last_end(lanes)
    share, lane = max(((busy_share(time_spent(lane, 0, end)), lane) for lane in lanes), key=lambda x: x[0])
    return [f"{lane.name} is the busiest, at {share:.0%} of its working time until the plan ends."]


def last_end(lanes: Sequence[Lane]) -> int:
    return max((lane.works[-1].end for lane in lanes if lane.works), default=0)


def _week_edges(clock: Clock, calendars: Sequence[WorkCalendar], end: int, most: int) -> list[int]:
    """A very long plan gets several weeks a row."""
    if clock.week is None or clock.week < 1:
        return [0, end]
    length = clock.week * max(1, math.ceil(end / clock.week / max(1, most)))
    origin = 0 if clock.calendar is None else -_days_into_week(clock, calendars) * clock.week / 7
    count = math.ceil((end - origin) / length)
    return sorted({max(0, math.ceil(origin + week * length - 1e-9)) for week in range(count + 1)})


def _days_into_week(clock: Clock, calendars: Sequence[WorkCalendar]) -> float:
    """At time 0. Weeks begin on Monday, unless Sunday is worked and some day before it is not."""
    worked = {date.weekday() for each in calendars for start, _ in each.shifts if (date := clock.date(start))}
    first = next((day + 1 for day in range(6, -1, -1) if day not in worked), 0)
    now = clock.date(0)
    assert now is not None
    return (now.weekday() - first) % 7 + (now.hour * 60 + now.minute) / 1_440
