"""The schedules that a worker has found and that no other of them beats."""

import math
from typing import Protocol

from shopwright.engine.search import Search
from shopwright.engine.tolerance import budget
from shopwright.scheduling.instance import Caps, Instance
from shopwright.scheduling.schedule import Schedule
from shopwright.tables.schema import Plan

_OFFER_SECONDS = 0.2


class Translator(Protocol):
    """Between schedules and a planner's plans."""

    instance: Instance

    def to_plan(self, schedule: Schedule) -> Plan: ...

    def from_plan(self, plan: Plan) -> Schedule:
        """Of a feasible plan."""

    def time(self, steps: int) -> float:
        """In the user's unit."""


class Archive:
    """Offers what it takes in: to the front in a Pareto run, and otherwise if it is the best plan."""

    def __init__(self, translator: Translator, search: Search) -> None:
        self.instance, self.search, self._translator = translator.instance, search, translator
        self.schedules: list[Schedule] = []  # within the caps; only in a Pareto run are there several
        self.nearest: Schedule | None = None  # of those that are not
        self.bound = -math.inf  # on the objective, in steps for the makespan
        self._is_front = self.instance.objective == "front"
        self._figure = "cost" if self._is_front else self.instance.objective
        self._offered: dict[int, Schedule] = {}
        self._offered_at = -_OFFER_SECONDS

    @property
    def best(self) -> Schedule | None:
        return self.least(self._figure, self.instance.caps)

    @property
    def start(self) -> Schedule:
        """The schedule to search from."""
        schedule = self.best or self.nearest
        assert schedule is not None
        return schedule

    def least(self, figure: str, caps: Caps) -> Schedule | None:
        within = [one for one in self.schedules if one.keeps(caps)]
        return min(
            within, key=lambda one: (getattr(one, figure), one.cost, one.makespan, one.off_time), default=None
        )

    def miss(self, schedule: Schedule, caps: Caps) -> float:
        """By about how many steps it misses deadlines and caps."""
        instance = self.instance
        return (
            schedule.overrun
            + max(0, schedule.makespan - caps.makespan)
            + max(0, schedule.off_time - caps.off_time) * instance.mean_duration
            + max(0.0, schedule.cost - budget(caps.cost)) / instance.mean_rate
        )

    def add(self, schedule: Schedule, offer: bool = True) -> bool:
        """True if it is kept among `schedules`."""
        caps = self.instance.caps
        if not schedule.keeps(caps):
            if self.nearest is None or self.miss(schedule, caps) < self.miss(self.nearest, caps):
                self.nearest = schedule
            return False
        if any(self._covers(one, schedule) for one in self.schedules):
            return False
        self.schedules = [one for one in self.schedules if not self._covers(schedule, one)] + [schedule]
        if not self._is_front:
            if offer:
                self.search.offer(self._translator.to_plan(schedule))
        elif self.search.elapsed >= self._offered_at + _OFFER_SECONDS or self.search.remaining < 0.5:
            self.offer_front()
        return True

    def raise_bound(self, bound: float) -> None:
        """On the objective. One that passes its cap proves that there is no schedule."""
        if self._figure != "cost" and math.isfinite(bound):
            bound = math.ceil(bound - 1e-6 - 1e-9 * abs(bound))
        self.bound = max(self.bound, bound)
        if bound == math.inf or bound > budget(budget(getattr(self.instance.caps, self._figure))):
            if not self.schedules:
                self.search.infeasible()
        elif not self._is_front:
            self.search.bound(self._translator.time(int(bound)) if self._figure == "makespan" else bound)

    def catch_up(self) -> None:
        """Take in another worker's better plan. A lead that does so gives up repeatability."""
        search = self.search
        if not self._is_front and (plan := search.shared_plan()) and plan is not search.plan:
            self.add(self._translator.from_plan(plan), offer=search.lead)

    def offer_front(self, complete: bool = False) -> None:
        fresh = [one for one in self.schedules if complete or id(one) not in self._offered]
        if fresh:
            self.search.offer_front(map(self._translator.to_plan, fresh), complete)
        self._offered, self._offered_at = {id(one): one for one in self.schedules}, self.search.elapsed

    def _covers(self, one: Schedule, other: Schedule) -> bool:
        cheap = one.cost <= other.cost * (1 + 1e-11)
        if self._is_front:
            return cheap and one.makespan <= other.makespan and one.off_time <= other.off_time
        ours, theirs = getattr(one, self._figure), getattr(other, self._figure)
        return cheap if self._figure == "cost" or ours == theirs else ours < theirs
