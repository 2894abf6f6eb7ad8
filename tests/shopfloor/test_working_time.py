import math
import random

import pytest

from shopwright.shopfloor.rota import Rota
from shopwright.shopfloor.weekdays import weekdays
from shopwright.shopfloor.working_time import WorkCalendar, merged

WEEK, LAST = 14, 400


def random_calendar(rng):
    def stretches(count, latest, longest):
        starts = (rng.randrange(latest) for _ in range(count))
        return [(start, start + rng.randint(1, longest)) for start in starts]

    shifts = tuple(sorted(stretches(rng.randint(1, 5), WEEK, 8)))
    return WorkCalendar("", WEEK, shifts, *(merged(stretches(rng.randint(0, 2), 40, 6)) for _ in range(2)))


def steps_worked(calendar):
    shifts = [
        (week + start, week + end) for week in range(-WEEK, LAST, WEEK) for start, end in calendar.shifts
    ]
    held = [
        (start, end) for start, end in shifts if not any(start in range(*off) for off in calendar.holidays)
    ]
    return {time for stretch in (*held, *calendar.overtime) for time in range(*stretch)}


@pytest.mark.parametrize("seed", range(60))
def test_a_rota_agrees_with_walking_the_steps(seed):
    rng = random.Random(seed)
    calendars = [random_calendar(rng) for _ in range(rng.randint(0, 2))]
    rota, works = Rota(*calendars), set(range(LAST)).intersection(*map(steps_worked, calendars))
    for _ in range(30):
        start, duration = rng.randrange(150), rng.randint(1, 9)
        ahead = sorted(time for time in works if time >= start)
        assert rota.end_of(start, duration) == (ahead[duration - 1] + 1 if ahead[duration - 1 :] else None)
        within = [time for time in ahead if time < start + 30]
        assert list(rota.stretches(start, start + 30)) == list(merged((time, time + 1) for time in within))
        assert rota.worked(start, start + 30) == len(within)
        unbroken = ((time, time + duration) for time in ahead if works >= set(range(time, time + duration)))
        assert rota.soonest(start, duration, can_pause=False) == next(unbroken, None)
    longest = max((end - start for start, end in merged((time, time + 1) for time in works)), default=0)
    assert rota.longest_stretch() == (math.inf if longest > 200 else longest)


@pytest.mark.parametrize(
    ("parts", "days"),
    [
        (["Mon-Fri"], {0, 1, 2, 3, 4}),
        (["Sat – Wed"], {5, 6, 0, 1, 2}),
        (["monday to Wednesday", "Fri"], {0, 1, 2, 4}),
        (["Tues/Thurs."], {1, 3}),
        (["Daily"], set(range(7))),
        (["Mon-"], None),
        (["1-5"], None),
    ],
)
def test_days_are_read_as_people_type_them(parts, days):
    assert weekdays(parts) == days
