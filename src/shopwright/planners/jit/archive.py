"""The schedules that a worker has found and that no other of them beats."""

from shopwright.engine.search import Search
from shopwright.planners.jit.machine import Caps, Machine, Schedule

_OFFER_SECONDS = 0.2


class Archive:
    """Offers what it takes in: to the front in a Pareto run, and otherwise if it is the best plan."""

    def __init__(self, machine: Machine, search: Search, first: Schedule) -> None:
        self.machine, self.search = machine, search
        self.first = first  # to start from while there is nothing within the caps
        self.sketch: Schedule | None = None  # rough, but worth polishing
        self.schedules: list[Schedule] = []
        self._is_front = machine.model.objective == "front"
        self._offered: dict[int, Schedule] = {}
        self._offered_at = -_OFFER_SECONDS

    @property
    def best(self) -> Schedule | None:
        measure = "cost" if self._is_front else self.machine.model.objective
        return min(self.schedules, key=lambda one: (getattr(one, measure), one.cost), default=None)

    def cheapest(self, caps: Caps) -> Schedule | None:
        within = [one for one in self.schedules if self.machine.allows(one, caps)]
        return min(within, key=lambda one: (one.cost, one.makespan, one.off_time), default=None)

    def add(self, schedule: Schedule | None) -> None:
        if schedule is None or not self.machine.allows(schedule, self.machine.caps):
            return
        if any(_covers(one, schedule) for one in self.schedules):
            return
        self.schedules = [one for one in self.schedules if not _covers(schedule, one)] + [schedule]
        if not self._is_front:
            if self.best is schedule:
                self.search.offer(self.machine.to_plan(schedule))
        elif self.search.elapsed >= self._offered_at + _OFFER_SECONDS or self.search.remaining < 0.5:
            self.offer_front()

    def catch_up(self) -> None:
        """Take in another worker's better plan. The lead does not, so that its plans can be repeated."""
        search = self.search
        if not search.lead and (plan := search.shared_plan()) and plan is not search.plan:
            self.add(self.machine.from_plan(plan))

    def offer_front(self, complete: bool = False) -> None:
        fresh = [one for one in self.schedules if complete or id(one) not in self._offered]
        if fresh:
            self.search.offer_front(map(self.machine.to_plan, fresh), complete)
        self._offered, self._offered_at = {id(one): one for one in self.schedules}, self.search.elapsed


def _covers(one: Schedule, other: Schedule) -> bool:
    cheap = one.cost <= other.cost * (1 + 1e-12)
    return cheap and one.makespan <= other.makespan and one.off_time <= other.off_time
