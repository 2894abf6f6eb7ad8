import random

import pytest

from shopwright.scheduling.calendar import NEVER, Calendar
from shopwright.shopfloor.working_time import WorkCalendar

DAY = 1440
OFFICE = WorkCalendar(
    "days",
    7 * DAY,
    tuple(
        (day * DAY + start, day * DAY + end) for day in range(5) for start, end in ((420, 720), (750, 930))
    ),
)


def test_work_pauses_for_lunch_and_the_weekend_and_ends_as_soon_as_it_is_done():
    calendar = Calendar([OFFICE])
    assert calendar.place(660, 120) == (660, 810)
    assert calendar.place(4 * DAY + 870, 120) == (4 * DAY + 870, 7 * DAY + 480)
    assert calendar.place(660, 60) == (660, 720)
    assert calendar.place(660, 120, can_pause=False) == (750, 870)


def test_there_is_no_horizon_and_work_that_fits_nowhere_is_never_done():
    calendar = Calendar([OFFICE])
    assert calendar.place(0, 2400 * 1000)[1] == 999 * 7 * DAY + 4 * DAY + 930
    assert calendar.place(0, 301, can_pause=False) == (NEVER, NEVER)
    assert Calendar([OFFICE, WorkCalendar("nights", 7 * DAY, ((1200, 1500),))]).place(0, 1) == (NEVER, NEVER)


@pytest.mark.parametrize("seed", range(10))
def test_search_agrees_with_walking_the_steps(seed):
    rng = random.Random(seed)
    shifts = tuple((start, start + rng.randint(2, 4)) for start in sorted(rng.sample(range(28), 7)))
    stop = range(first := rng.randrange(40), first + 3)
    calendar = Calendar([WorkCalendar("own", 28, shifts)], [(stop.start, stop.stop)])
    hours = [
        hour
        for hour in range(500)
        if hour not in stop and any((hour - start) % 28 < end - start for start, end in shifts)
    ]
    for duration, can_pause in ((1, True), (2, False), (7, True)):
        spans = [(start, last + 1) for start, last in zip(hours, hours[duration - 1 :], strict=False)]
        spans = [
            (start, end)
            for start, end in spans
            if not set(range(start, end)) & set(stop) and (can_pause or end - start == duration)
        ]
        for time in range(0, 300, 3):
            assert calendar.place(time, duration, can_pause) == next(
                span for span in spans if span[0] >= time
            )
            assert calendar.latest_start(time, duration, can_pause) == max(
                (start for start, end in spans if end <= time), default=-1
            )
            assert calendar.worked(time) == sum(hour < time for hour in hours)
            assert (
                calendar.after_work(time, duration)
                == [hour for hour in hours if hour >= time][duration - 1] + 1
            )
