"""A plain simulation that goes from event to event. It shares no code with the product's."""

import heapq
import math
from dataclasses import dataclass, field


@dataclass
class Work:
    planned: float
    estimate: float
    drawn: float
    after: list = field(default_factory=list)  # other work
    wait: float = 0
    changeover: float = 0
    can_pause: bool = True
    parts_at: float = 0
    began: float = None
    end: float = None


@dataclass
class Station:
    queue: list
    hours: list = ((0, math.inf),)  # working time, without the stops
    stops: list = ()
    mtbf: float = None
    mttr: float = None
    free: float = 0
    life: float = math.inf  # working time to the next failure

    def after_work(self, time, work):
        for start, end in self.hours:
            if end > time:
                time = max(time, start)
                if time + work <= end:
                    return time + work
                work -= end - time
        raise AssertionError("the hours ran out")

    def first_start(self, time, work):
        for start, end in self.hours:
            if end > time:
                time = max(time, start)
                done = self.after_work(time, work.estimate)
                is_stopped = any(time < last and first < done for first, last in self.stops)
                if not is_stopped and (work.can_pause or done <= end):
                    return time
        raise AssertionError("the hours ran out")

    def with_repairs(self, work, rng):
        taken = work
        while self.life < work:
            work, self.life = work - self.life, rng.expovariate(1 / self.mtbf)
            taken += rng.expovariate(1 / self.mttr)
        self.life -= work
        return taken


def carry_out(stations, rng=None):
    """Fills in each work's `began` and `end`."""
    events, done = [(0.0, -1)], set()
    for station in stations:
        station.life = rng.expovariate(1 / station.mtbf) if station.mtbf else math.inf
    while events:
        now, ended = heapq.heappop(events)
        done.add(ended)
        for station in stations:
            if not station.queue or station.free > now:
                continue
            work = station.queue[0]
            if not all(id(other) in done for other in work.after):
                continue
            set_up = station.after_work(station.free, work.changeover) if work.changeover else station.free
            ready = max(
                now, set_up, work.planned, work.parts_at, *(each.end + each.wait for each in work.after)
            )
            if (start := station.first_start(ready, work)) > now:
                heapq.heappush(events, (start, -1))
                continue
            work.began = now
            work.end = station.free = station.after_work(now, station.with_repairs(work.drawn, rng))
            station.queue.pop(0)
            heapq.heappush(events, (work.end, id(work)))
