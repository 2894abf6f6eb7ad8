"""Simulated annealing of a schedule: the cooling, and the penalties that steer it within the caps."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from shopwright.engine.kernels import random_state
from shopwright.engine.search import Search
from shopwright.planners.jit.machine import Caps, Machine, Schedule, typical
from shopwright.planners.jit.search import walk as kernels
from shopwright.planners.jit.search.tape import SEGMENT, build_shop, from_tape, to_tape
from shopwright.planners.jit.search.walk import BEST, NOW, TOTALS, Judge, Steering, Walk, walk_steps

# Temperatures to start from, as shares of what it costs to move a typical job by its own length.
HOT, WARM, MILD = 0.4, 0.15, 0.07
_COLD = 0.015
_COHESION = 0.4  # a piece costs at least this, times the temperature, times the log of a job's length
_RANKING = {"cost": kernels.BY_COST, "makespan": kernels.BY_MAKESPAN, "off_time": kernels.BY_OFF_TIME}
_STAGE_STEPS = 2_000
_LEAST_STAGES = 60
_REPORT_SECONDS = 0.5
FOCUS = 36  # segments
_MARGIN = 10  # a focus widens by this much each way as it cools, to settle what it stirred up


class Errand(NamedTuple):
    steps: int
    heat: float
    caps: Caps  # only schedules within these count
    aim: Caps  # what the penalties steer towards
    by: str = "cost"  # the measure that ranks schedules, before their cost
    share: float = 0.5  # the most of the time left that it may take
    focus: float | None = None  # work on one stretch only, this far along the schedule, from 0 to 1


class Annealer:
    def __init__(self, machine: Machine, search: Search) -> None:
        self._machine, self._search = machine, search
        self._shop, self._rng = build_shop(machine), random_state(search.seed)
        jobs = machine.jobs
        length = float(jobs["duration"].mean())
        rate = typical((jobs["earliness"] + jobs["tardiness"]) / 2)
        fee = typical(jobs["early_fee"] + jobs["late_fee"]) / 2
        self._scale = rate * length + fee or typical(jobs["interruption"] + jobs["wip"] * length) or 1.0
        self._step_scale, self._interruption = self._scale / length, typical(jobs["interruption"])
        self._cohesion = _COHESION * math.log(length)
        self._cold = min(_COLD * self._scale, 0.3 * self._step_scale)

    def run(self, start: Schedule, errand: Errand) -> Iterator[Schedule]:
        """Ever better schedules. Cools faster than asked only where it would overrun its share of time."""
        if len(start.pieces) == 0:
            return
        search, judge, walk = self._search, self._judge(errand.caps, errand.by), self._walk(start)
        stages = max(_LEAST_STAGES, errand.steps // _STAGE_STEPS)
        steering = self._first_steering(start, errand, int(walk.totals[NOW]["count"]))
        hot = steering.temperature
        walk_steps(self._shop, walk, steering, judge, 0)
        began, allowed = search.elapsed, errand.share * search.remaining + 1e-9
        reported, shown, progress = began, None, 0.0
        while progress < 1 and search.running:
            advance = max(1 / stages, min(1.0, (search.elapsed - began) / allowed) - progress)
            progress += advance
            temperature = hot * (self._cold / hot) ** progress * (1.0 if progress < 0.97 else 0.1)
            steering = self._steered(steering, walk, errand.caps, math.exp(min(0.5, 60 * advance)))
            margin = int(_MARGIN * progress)
            now = steering._replace(
                temperature=temperature,
                segment_weight=max(0.0, self._cohesion * temperature - self._interruption),
                focus=max(0, steering.focus - margin),
                focus_size=steering.focus_size + 2 * margin,
            )
            walk_steps(self._shop, walk, now, judge, max(1, errand.steps // stages))
            due = progress >= 1 or search.remaining < 0.1 or search.elapsed > reported + _REPORT_SECONDS
            if due and walk.totals[BEST]["count"] and walk.totals[BEST].item() != shown:
                shown = walk.totals[BEST].item()
                yield from_tape(self._machine, walk.best[: shown[0]])
                reported = search.elapsed

    def _first_steering(self, start: Schedule, errand: Errand, segments: int) -> Steering:
        """Where jobs cost far less than the scale, as with cheap interruptions, less heat is needed."""
        scale = min(max(3 * float(start.costs.mean()), self._scale / 5), self._scale)
        focus = 0 if errand.focus is None else max(0, int(errand.focus * segments) - FOCUS // 2)
        return Steering(
            temperature=max(errand.heat * scale, self._cold),
            makespan=self._open(errand.aim.makespan),
            makespan_weight=self._step_scale,
            off_time=errand.aim.off_time,
            off_time_weight=self._scale / 4,
            fault_weight=self._scale,
            segment_weight=0.0,
            focus=focus,
            focus_size=2**40 if errand.focus is None else FOCUS,
        )

    def _open(self, time: int) -> int:
        return int(self._machine.open_before(np.array([time]))[0])

    def _judge(self, caps: Caps, by: str) -> Judge:
        kept_end = self._open(self._machine.jobs["kept_end"].max())
        return Judge(_RANKING[by], self._open(caps.makespan), float(caps.cost), caps.off_time, kept_end)

    def _walk(self, start: Schedule) -> Walk:
        segments = to_tape(self._machine, start)
        room = len(segments) + 4 * len(self._machine.jobs) + 2 * len(self._machine.closed) + 16
        tape, draft, best = (np.zeros(room, SEGMENT) for _ in range(3))
        tape[: len(segments)] = segments
        totals = np.zeros(2, TOTALS)
        totals[NOW] = (len(segments), 0, start.cost, start.off_time, 0)
        return Walk(tape, draft, best, totals, self._rng)

    def _steered(self, old: Steering, walk: Walk, caps: Caps, pace: float) -> Steering:
        """A penalty grows while its aim is missed, and shrinks once it is met or the cost cap is broken."""
        _, makespan, cost, off_time, faults = walk.totals[NOW].item()

        def adapted(weight: float, missed: bool) -> float:
            weight = weight * pace if missed else weight / pace
            return min(max(weight, 0.05 * self._cold), 1e4 * self._scale)

        affordable = cost <= caps.cost and not faults
        return old._replace(
            makespan_weight=adapted(old.makespan_weight, makespan > old.makespan and affordable),
            off_time_weight=adapted(old.off_time_weight, off_time > old.off_time and affordable),
            fault_weight=adapted(old.fault_weight, faults > 0),
        )
