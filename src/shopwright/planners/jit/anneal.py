"""Simulated annealing of a schedule: the cooling, and the penalties that steer it within the caps."""

import math
from collections.abc import Iterator

import numpy as np

from shopwright.engine.kernels import random_state
from shopwright.engine.search import Search
from shopwright.planners.jit import search as kernels
from shopwright.planners.jit.machine import Caps, Machine, Schedule
from shopwright.planners.jit.search import BEST, NOW, TOTALS, Judge, Steering, Walk, walk_steps
from shopwright.planners.jit.tape import SEGMENT, build_shop, from_tape, to_tape

# Temperatures to start from, as shares of what it costs to move a typical job by its own length.
HOT, WARM, MILD = 0.4, 0.15, 0.07
_COLD = 0.015
_RANKING = {"cost": kernels.BY_COST, "makespan": kernels.BY_MAKESPAN, "off_time": kernels.BY_OFF_TIME}
_STAGE_STEPS = 2_000
_LEAST_STAGES = 60
_REPORT_SECONDS = 0.5


class Annealer:
    def __init__(self, machine: Machine, search: Search) -> None:
        self._machine, self._search = machine, search
        self._shop, self._rng = build_shop(machine), random_state(search.seed)
        jobs = machine.jobs
        length = float(jobs["duration"].mean())
        rate = _typical((jobs["earliness"] + jobs["tardiness"]) / 2)
        fee = _typical(jobs["early_fee"] + jobs["late_fee"]) / 2
        self._scale = rate * length + fee or _typical(jobs["interruption"] + jobs["wip"] * length) or 1.0
        self._step_scale = self._scale / length
        self._cold = min(_COLD * self._scale, 0.3 * self._step_scale)

    def run(
        self, start: Schedule, steps: int, heat: float, caps: Caps, aim: Caps, by: str, share: float = 0.5
    ) -> Iterator[Schedule]:
        """Ever better schedules within `caps`, ranked `by` one measure, while steering towards `aim`.

        Cools faster than `steps` asks only where it would take more than a `share` of the time left.
        """
        if len(start.pieces) == 0:
            return
        search, judge = self._search, self._judge(caps, by)
        hot, stages = max(heat * self._scale, self._cold), max(_LEAST_STAGES, steps // _STAGE_STEPS)
        aim_makespan = self._open(aim.makespan)
        steering = Steering(hot, aim_makespan, self._step_scale, aim.off_time, self._scale / 4, self._scale)
        walk = self._walk(start)
        walk_steps(self._shop, walk, steering, judge, 0)
        began, allowed = search.elapsed, share * search.remaining + 1e-9
        reported, shown, progress = began, None, 0.0
        while progress < 1 and search.running:
            advance = max(1 / stages, min(1.0, (search.elapsed - began) / allowed) - progress)
            progress += advance
            temperature = hot * (self._cold / hot) ** progress * (1.0 if progress < 0.97 else 0.1)
            steering = self._steered(steering, walk, caps, temperature, math.exp(min(0.5, 60 * advance)))
            walk_steps(self._shop, walk, steering, judge, max(1, steps // stages))
            due = progress >= 1 or search.remaining < 0.1 or search.elapsed > reported + _REPORT_SECONDS
            if due and walk.totals[BEST]["count"] and walk.totals[BEST].item() != shown:
                shown = walk.totals[BEST].item()
                yield from_tape(self._machine, walk.best[: shown[0]])
                reported = search.elapsed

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

    def _steered(self, old: Steering, walk: Walk, caps: Caps, temperature: float, pace: float) -> Steering:
        """A penalty grows while its aim is missed, and shrinks once it is met or the cost cap is broken."""
        _, makespan, cost, off_time, faults = walk.totals[NOW].item()

        def adapted(weight: float, missed: bool) -> float:
            weight = weight * pace if missed else weight / pace
            return min(max(weight, 0.05 * self._cold), 1e4 * self._scale)

        affordable = cost <= caps.cost
        return Steering(
            temperature,
            old.makespan,
            adapted(old.makespan_weight, makespan > old.makespan and affordable and not faults),
            old.off_time,
            adapted(old.off_time_weight, off_time > old.off_time and affordable and not faults),
            adapted(old.fault_weight, faults > 0),
        )


def _typical(values: np.ndarray) -> float:
    """A mean that one huge value does not sway."""
    positive = values[values > 0]
    return float(np.minimum(values, 10 * np.median(positive)).mean()) if len(positive) else 0.0
