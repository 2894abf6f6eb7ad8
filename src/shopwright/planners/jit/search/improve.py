"""Rounds of local search, each aimed at what the objective still lacks."""

import random

from shopwright.planners.jit.archive import Archive
from shopwright.planners.jit.first import lower_bounds
from shopwright.planners.jit.machine import Caps, Schedule
from shopwright.planners.jit.search import common_due, tardiness
from shopwright.planners.jit.search.annealer import FOCUS, HIGH, LOW, MEDIUM, Annealer, Request

_STEPS_A_JOB = 1_000  # at effort 0; each further effort doubles the work
_FRONT_RUNS = 12
_LARGE = 400  # jobs: reheating all of a larger plan at once loses more than there is time to regain


class Improver:
    def __init__(self, archive: Archive) -> None:
        self._archive, self._machine, self._search = archive, archive.machine, archive.search
        machine, search = self._machine, self._search
        self._annealer, self._least = Annealer(machine, search), lower_bounds(machine)
        self._rng, self._steps = random.Random(search.seed), _STEPS_A_JOB * len(machine.jobs)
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
        elif (objective := self._machine.model.objective) == "front":
            self._explore_front(effort)
        elif len(self._machine.jobs) <= _LARGE or self._archive.best is None or objective != "cost":
            self._pursue(effort, HIGH)

    def polish(self, effort: int) -> None:
        """Search near the best plan. A long one goes stretch by stretch, so that each keeps its luck."""
        archive, machine = self._archive, self._machine
        if machine.model.objective == "front" or tardiness.applies(machine):
            return
        archive.catch_up()
        if (sketch := archive.sketch) is not None:
            archive.sketch, caps = None, machine.caps
            self._anneal(sketch, Request(self._steps << effort, LOW, caps, caps, share=0.2))
        if archive.best is None or len(archive.best.pieces) < 2 * FOCUS:
            self._pursue(effort, self._rng.choice((MEDIUM, LOW)))
            return
        steps, stop_with = (_STEPS_A_JOB * FOCUS) << effort // 2, self._search.remaining / 2
        for _ in range((len(machine.jobs) // FOCUS + 1) << (effort + 1) // 2):
            archive.catch_up()
            temperature, caps = self._rng.choice((HIGH, MEDIUM)), self._reached()
            request = Request(steps, temperature, caps, caps, machine.model.objective)
            self._anneal(archive.best, request._replace(focus=self._rng.random()))
            if not self._search.running or self._search.remaining < stop_with:
                return

    def _pursue(self, effort: int, temperature: float) -> None:
        """First lower the objective; then, if that is not the cost, the cost of reaching it."""
        archive, caps, measure = self._archive, self._machine.caps, self._machine.model.objective
        steps, bound = self._steps << effort, getattr(self._least, measure)
        if measure != "cost" and (archive.best is None or getattr(archive.best, measure) > bound):
            aim = caps._replace(**{measure: bound})
            self._anneal(archive.best, Request(steps, temperature, caps, aim, measure))
        self._anneal(archive.best, Request(steps, temperature, self._reached(), self._reached(), measure))

    def _reached(self) -> Caps:
        """The caps, with that on the objective drawn in to the best plan's value."""
        caps, best, measure = self._machine.caps, self._archive.best, self._machine.model.objective
        return (
            caps if best is None or measure == "cost" else caps._replace(**{measure: getattr(best, measure)})
        )

    def _explore_front(self, effort: int) -> None:
        """The corners of the front, then the cheapest plans just beyond points of it taken at random."""
        archive, caps, rng = self._archive, self._machine.caps, self._rng
        steps = self._steps << effort // 2
        tight = caps._replace(makespan=self._least.makespan)
        for aim in (caps, tight):
            self._anneal(archive.cheapest(aim), Request(steps, HIGH, caps, aim, share=0.1))
            punctual = aim._replace(off_time=0)
            self._anneal(archive.cheapest(aim), Request(steps, MEDIUM, caps, punctual, "off_time", 0.1))
        for _ in range(_FRONT_RUNS << (effort + 1) // 2):
            if not (archive.schedules and self._search.running):
                return
            point = rng.choice(archive.schedules)
            box = self._box_near(point)
            start = archive.cheapest(box) if rng.random() < 0.5 else None
            temperature = rng.choice((HIGH, MEDIUM, LOW))
            self._anneal(start or point, Request(steps // 2, temperature, box, box, share=0.05))

    def _box_near(self, point: Schedule) -> Caps:
        caps, least, rng = self._machine.caps, self._least, self._rng
        fewest = min(one.off_time for one in self._archive.schedules)
        longest = max(one.makespan for one in self._archive.schedules)
        off_time = point.off_time + round(rng.gauss(0, 1 + len(self._machine.jobs) / 50))
        makespan = point.makespan + round(rng.gauss(0, 1 + (longest - least.makespan) / 6))
        return Caps(
            caps.makespan if makespan > longest else max(makespan, least.makespan),
            caps.cost,
            min(max(off_time, fewest - 1, least.off_time), caps.off_time),
        )

    def _anneal(self, start: Schedule | None, request: Request) -> None:
        for schedule in self._annealer.run(start or self._archive.first, request):
            self._archive.add(schedule)
