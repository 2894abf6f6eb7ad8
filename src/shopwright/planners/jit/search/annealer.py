"""Simulated annealing of a schedule: the cooling, and the penalties that steer it within the caps."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from shopwright.engine.annealing import cooled
from shopwright.engine.kernels import random_state
from shopwright.engine.search import Search
from shopwright.planners.jit.machine import Caps, Machine, Schedule, typical
from shopwright.planners.jit.schema import MEASURES
from shopwright.planners.jit.search.metropolis import BEST, NOW, TOTALS, Penalties, Ranking, Walk, walk_steps
from shopwright.planners.jit.search.segments import SEGMENT, from_segments, instance_of, to_segments

# Temperatures to start from, as shares of what it costs to move a typical job by its own length.
HIGH, MEDIUM, LOW = 0.4, 0.15, 0.07
_LAST = 0.015
_COHESION = 0.4  # a piece costs at least this, times the temperature, times the log of a job's length
_STAGE_STEPS = 2_000
_LEAST_STAGES = 60
_REPORT_SECONDS = 0.5
FOCUS = 36  # segments
_MARGIN = 10  # a focus widens by this much each way as it cools, to settle what it stirred up


class Request(NamedTuple):
    steps: int
    temperature: float
    caps: Caps  # only schedules within these count
    aim: Caps  # what the penalties steer towards
    by: str = "cost"  # the measure that ranks schedules, before their cost
    share: float = 0.5  # the most of the time left that it may take
    focus: float | None = None  # work on one stretch only, this far along the schedule, from 0 to 1


class Annealer:
    def __init__(self, machine: Machine, search: Search) -> None:
        self._machine, self._search = machine, search
        self._instance, self._rng = instance_of(machine), random_state(search.seed)
        jobs = machine.jobs
        length = float(jobs["duration"].mean())
        rate = typical((jobs["earliness"] + jobs["tardiness"]) / 2)
        fee = typical(jobs["early_fee"] + jobs["late_fee"]) / 2
        self._scale = rate * length + fee or typical(jobs["interruption"] + jobs["wip"] * length) or 1.0
        self._step_scale, self._interruption = self._scale / length, typical(jobs["interruption"])
        self._cohesion = _COHESION * math.log(length)
        self._last_temperature = min(_LAST * self._scale, 0.3 * self._step_scale)

    def run(self, start: Schedule, request: Request) -> Iterator[Schedule]:
        """Ever better schedules. Cools faster than asked only where it would overrun its share of time."""
        if len(start.pieces) == 0:
            return
        search, ranking, walk = self._search, self._ranking(request.caps, request.by), self._walk(start)
        stages = max(_LEAST_STAGES, request.steps // _STAGE_STEPS)
        penalties = self._first_penalties(start, request, int(walk.totals[NOW]["count"]))
        first = penalties.temperature
        walk_steps(self._instance, walk, penalties, ranking, 0)
        began, allowed = search.elapsed, request.share * search.remaining + 1e-9
        reported, shown, progress = began, None, 0.0
        while progress < 1 and search.running:
            advance = max(1 / stages, min(1.0, (search.elapsed - began) / allowed) - progress)
            progress += advance
            temperature = cooled(first, self._last_temperature, progress) * (1.0 if progress < 0.97 else 0.1)
            penalties = self._adapted(penalties, walk, request.caps, math.exp(min(0.5, 60 * advance)))
            margin = int(_MARGIN * progress)
            now = penalties._replace(
                temperature=temperature,
                segment_weight=max(0.0, self._cohesion * temperature - self._interruption),
                focus=max(0, penalties.focus - margin),
                focus_size=penalties.focus_size + 2 * margin,
            )
            walk_steps(self._instance, walk, now, ranking, max(1, request.steps // stages))
            due = progress >= 1 or search.remaining < 0.1 or search.elapsed > reported + _REPORT_SECONDS
            if due and walk.totals[BEST]["count"] and walk.totals[BEST].item() != shown:
                shown = walk.totals[BEST].item()
                yield from_segments(self._machine, walk.best[: shown[0]])
                reported = search.elapsed

    def _first_penalties(self, start: Schedule, request: Request, segments: int) -> Penalties:
        """Where jobs cost far less than the scale, as with cheap interruptions, it starts lower."""
        scale = min(max(3 * float(start.costs.mean()), self._scale / 5), self._scale)
        focus = 0 if request.focus is None else max(0, int(request.focus * segments) - FOCUS // 2)
        return Penalties(
            temperature=max(request.temperature * scale, self._last_temperature),
            makespan=self._open(request.aim.makespan),
            makespan_weight=self._step_scale,
            off_time=request.aim.off_time,
            off_time_weight=self._scale / 4,
            fault_weight=self._scale,
            segment_weight=0.0,
            focus=focus,
            focus_size=2**40 if request.focus is None else FOCUS,
        )

    def _open(self, time: int) -> int:
        return int(self._machine.open_before(np.array([time]))[0])

    def _ranking(self, caps: Caps, by: str) -> Ranking:
        kept_end = self._open(self._machine.jobs["kept_end"].max())
        return Ranking(
            MEASURES.index(by), self._open(caps.makespan), float(caps.cost), caps.off_time, kept_end
        )

    def _walk(self, start: Schedule) -> Walk:
        first = to_segments(self._machine, start)
        room = len(first) + 4 * len(self._machine.jobs) + 2 * len(self._machine.closed) + 16
        segments, draft, best = (np.zeros(room, SEGMENT) for _ in range(3))
        segments[: len(first)] = first
        totals = np.zeros(2, TOTALS)
        totals[NOW] = (len(first), 0, start.cost, start.off_time, 0)
        return Walk(segments, draft, best, totals, self._rng)

    def _adapted(self, old: Penalties, walk: Walk, caps: Caps, pace: float) -> Penalties:
        """A penalty grows while its aim is missed, and shrinks once it is met or the cost cap is broken."""
        _, makespan, cost, off_time, faults = walk.totals[NOW].item()

        def adapted(weight: float, missed: bool) -> float:
            weight = weight * pace if missed else weight / pace
            return min(max(weight, 0.05 * self._last_temperature), 1e4 * self._scale)

        affordable = cost <= caps.cost and not faults
        return old._replace(
            makespan_weight=adapted(old.makespan_weight, makespan > old.makespan and affordable),
            off_time_weight=adapted(old.off_time_weight, off_time > old.off_time and affordable),
            fault_weight=adapted(old.fault_weight, faults > 0),
        )
