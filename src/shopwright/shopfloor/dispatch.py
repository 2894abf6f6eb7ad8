"""What to do today: each lane's work in order, in dates and clock times."""

from collections.abc import Callable, Sequence

from shopwright.shopfloor.clock import Clock, time_of_day, weekday
from shopwright.shopfloor.lanes import Lane, Work
from shopwright.tables.schema import Row


def dispatch_lists(clock: Clock, lanes: Sequence[Lane], noun: str, about: Callable[[Work], Row]) -> list[Row]:
    """`about` gives the cells that say what a work is. The workbook prints each lane on pages of its own."""
    changes = any(work.changeover for lane in lanes for work in lane.works)
    return [
        {noun: lane.name}
        | _times(clock, work)
        | about(work)
        | (_changeover(clock, lane, work) if changes else {})
        for lane in lanes
        for work in lane.works
    ]


def _times(clock: Clock, work: Work) -> Row:
    start, end = clock.date(work.start), clock.date(work.end)
    if start is None or end is None or clock.calendar is None:
        return {"from": clock.time(work.start), "until": clock.time(work.end)}
    until = time_of_day(end) if end.date() == start.date() else clock.moment(work.end)
    return {
        "day": f"{weekday(start)} {clock.calendar.day(start)}",
        "from": time_of_day(start),
        "until": until,
    }


def _changeover(clock: Clock, lane: Lane, work: Work) -> Row:
    spans = lane.changeover(work) if work.changeover else []
    begun = lane.rota.next_working(spans[0][0]) if spans else None
    if begun is None:
        return {"changeover": None}
    date, start = clock.date(begun), clock.date(work.start)
    since = time_of_day(date) if date and start and date.date() == start.date() else clock.moment(begun)
    return {"changeover": f"{clock.length(work.changeover)} from {since}"}
