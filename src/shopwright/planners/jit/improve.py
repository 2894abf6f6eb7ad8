"""Rounds of local search, each aimed at what the objective still lacks."""

import random

from shopwright.planners.jit import common_due, tardiness
from shopwright.planners.jit.anneal import HOT, MILD, WARM, Annealer
from shopwright.planners.jit.archive import Archive
from shopwright.planners.jit.greedy import floors
from shopwright.planners.jit.machine import Caps, Schedule

_STEPS_A_JOB = 1_000  # at effort 0; each further effort doubles the work
_FRONT_RUNS = 12


class Improver:
    def __init__(self, archive: Archive) -> None:
        self._archive, self._machine, self._search = archive, archive.machine, archive.search
        machine, search = self._machine, self._search
        self._annealer, self._floors = Annealer(machine, search), floors(machine)
        self._rng = random.Random(search.seed)
        self._specialist: tardiness.Dynasearch | common_due.VShapes | None = None
        if tardiness.applies(machine):
            self._specialist = tardiness.Dynasearch(machine, search)
        elif common_due.applies(machine):
            self._specialist = common_due.VShapes(machine, search)

    def explore(self, effort: int) -> None:
        """Search widely."""
        if self._specialist is not None:
            for schedule in self._specialist.run(effort):
                self._archive.add(schedule)
            if isinstance(self._specialist, common_due.VShapes):
                self.polish(0)  # the job that straddles the due time may break the V
        elif self._machine.model.objective == "front":
            self._explore_front(effort)
        else:
            self._pursue(effort, HOT)

    def polish(self, effort: int) -> None:
        """Search near the best plan."""
        if self._machine.model.objective != "front" and not tardiness.applies(self._machine):
            self._pursue(effort, self._rng.choice((WARM, MILD)))

    def _pursue(self, effort: int, heat: float) -> None:
        """First lower the objective; then, if that is not the cost, the cost of reaching it."""
        archive, caps, measure = self._archive, self._machine.caps, self._machine.model.objective
        steps = (_STEPS_A_JOB * len(self._machine.jobs)) << effort
        if measure != "cost":
            floor = getattr(self._floors, measure)
            if archive.best is None or getattr(archive.best, measure) > floor:
                self._anneal(archive.best, steps, heat, caps, caps._replace(**{measure: floor}), measure)
            if archive.best is not None:
                caps = caps._replace(**{measure: getattr(archive.best, measure)})
        self._anneal(archive.best, steps, heat, caps, caps, measure)

    def _explore_front(self, effort: int) -> None:
        """The corners of the front, then the cheapest plans just beyond points of it taken at random."""
        archive, caps, rng = self._archive, self._machine.caps, self._rng
        steps = (_STEPS_A_JOB * len(self._machine.jobs)) << effort // 2
        tight = caps._replace(makespan=self._floors.makespan)
        for aim in (caps, tight):
            self._anneal(archive.cheapest(aim), steps, HOT, caps, aim, "cost")
            self._anneal(archive.cheapest(aim), steps, WARM, caps, aim._replace(off_time=0), "off_time")
        for _ in range(_FRONT_RUNS << (effort + 1) // 2):
            if not (archive.schedules and self._search.running):
                return
            point = rng.choice(archive.schedules)
            box = self._box_near(point)
            start = archive.cheapest(box) if rng.random() < 0.5 else None
            self._anneal(start or point, steps // 2, rng.choice((HOT, WARM, MILD)), box, box, "cost", 0.05)

    def _box_near(self, point: Schedule) -> Caps:
        caps, least, rng = self._machine.caps, self._floors, self._rng
        fewest = min(one.off_time for one in self._archive.schedules)
        longest = max(one.makespan for one in self._archive.schedules)
        off_time = point.off_time + round(rng.gauss(0, 1 + len(self._machine.jobs) / 50))
        makespan = point.makespan + round(rng.gauss(0, 1 + (longest - least.makespan) / 6))
        return Caps(
            caps.makespan if makespan > longest else max(makespan, least.makespan),
            caps.cost,
            min(max(off_time, fewest - 1, least.off_time), caps.off_time),
        )

    def _anneal(
        self,
        start: Schedule | None,
        steps: int,
        heat: float,
        caps: Caps,
        aim: Caps,
        by: str,
        share: float = 0.5,
    ) -> None:
        for schedule in self._annealer.run(start or self._archive.first, steps, heat, caps, aim, by, share):
            self._archive.add(schedule)
