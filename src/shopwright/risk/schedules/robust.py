"""The search for the schedule with the least mean cost: rounds of annealing, each longer than the last."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Protocol

import numpy as np

from shopwright.engine.kernels import random_state
from shopwright.engine.search import Search
from shopwright.engine.tolerance import budget
from shopwright.risk.draws import SEARCHING
from shopwright.risk.execution import Trial
from shopwright.risk.schedules import network as net
from shopwright.risk.schedules.annealing import Current, Rules, anneal
from shopwright.risk.schedules.execution import Replay
from shopwright.risk.schedules.layout import Layout
from shopwright.risk.schedules.luck import Luck
from shopwright.tables.schema import Plan

_OBJECTIVES = {"cost": net.COST, "makespan": net.MAKESPAN, "off_time": net.OFF_TIME}
_FIRST_STEPS = 30  # a task, in the first round
_MOST_FRUITLESS = 3  # rounds in a row
_STAGES = 20  # of a round: each is cooler than the last, and has draws of its own
_HOT, _COLD = 0.1, 0.002  # in what a job costs beyond the least that it could


class Translator(Protocol):
    layout: Layout

    def to_plan(
        self, placed: Sequence[tuple[int, int, int]], lots: Sequence[tuple[int, int, int]]
    ) -> Plan: ...


def improve(translate: Callable[[Plan], Translator], trial: Trial, search: Search) -> None:
    fruitless, seconds, turn = 0, 0.0, 0
    while search.running and fruitless < _MOST_FRUITLESS and (plan := search.shared_plan()) is not None:
        began, translator = search.elapsed, translate(plan)
        if not (count := len(translator.layout.tasks)):
            return
        before = search.verdict
        annealer = _Annealer(translator, trial, search, search.seed * 64 + turn)
        steps = (_FIRST_STEPS * count + 1_000) * 3**turn
        is_last = 12 * seconds > search.remaining
        annealer.cool(None if is_last else steps, heat=1.0 if turn else 0.1)
        fruitless = fruitless + 1 if search.verdict is before else 0
        seconds, turn = search.elapsed - began, turn + 1


class _Annealer:
    def __init__(self, translator: Translator, trial: Trial, search: Search, seed: int) -> None:
        layout = translator.layout
        self._translator, self._search, self._random = translator, search, random_state(seed)
        self._replay = Replay(layout, trial.draws.uncertainty)
        network, caps = self._replay.network, layout.hours.caps
        runs = min(500, max(24, 30_000 // len(layout.tasks)))
        self._draws = replace(trial.draws, runs=runs, stream=SEARCHING, seed=seed * _STAGES)
        self._estimates = self._replay.luck_of.estimates()
        self._current = Current(
            network.tasks.copy(), network.order.copy(), network.lots.copy(), *map(np.zeros, (runs, runs, 1))
        )
        spans = network.jobs["done"] - np.minimum(network.jobs["began"], network.jobs["done"])
        self._rules = Rules(
            _OBJECTIVES[layout.hours.objective],
            float(budget(caps.cost)) if caps.cost < math.inf else math.inf,
            float(caps.off_time),
            float(layout.head_start),
            bool(len(network.people) or len(network.needs) or network.ways["bays"].max() > 1),
            float(max(2 * spans.mean(), 4 * network.ways["duration"].mean(), 2)),
        )

    def cool(self, steps: int | None, heat: float) -> None:
        """For this many steps, or else until time is up. The second half offers its plans."""
        search, scale = self._search, 0.0
        for stage in range(_STAGES):
            luck = self._replay.luck_of(replace(self._draws, seed=self._draws.seed + stage))
            self._anneal(luck, 0, 0.0)
            scale = scale or self._scale()
            temperature = scale * _HOT * heat * (_COLD / _HOT / heat) ** (stage / (_STAGES - 2))
            share = 0.97 * search.remaining / (_STAGES - stage)
            until = search.remaining - share
            for count in search.slices(steps and steps // _STAGES, first=4):
                self._anneal(luck, count, temperature * (stage < _STAGES - 1))
                if search.remaining < until:
                    break
            if stage >= _STAGES // 2 and (stage % 3 == 1 or not search.running):
                self._offer()
            if not search.running:
                return

    def _scale(self) -> float:
        jobs, mean = self._replay.network.jobs, float(self._current.values.mean())
        if self._rules.objective == net.MAKESPAN:
            return float(self._current.values.std())
        return (
            max(0.0, mean - float(jobs["weight"] @ jobs["release"]))
            / len(jobs)
            * 0.3 ** bool(jobs["weight"].any())
        )

    def _anneal(self, luck: Luck, steps: int, temperature: float) -> None:
        replay = self._replay
        replay.reach(2 * float(self._current.tasks["end"].max()) + self._rules.reach)
        anneal(
            replay.network,
            self._current,
            self._rules,
            self._estimates,
            luck,
            self._random,
            steps,
            temperature,
        )

    def _offer(self) -> None:
        if self._current.breach[0]:
            return
        self._replay.carry_out(self._estimates)
        tasks, lots = self._replay.network.tasks, self._replay.network.lots
        lots = lots[(lots["pinned"] == 0) & (lots["quantity"] > 0)]
        placed = [
            (at, round(start), round(end)) for at, start, end in tasks[["machine", "start", "end"]].tolist()
        ]
        ordered = [
            (at, round(time), units) for at, time, units in lots[["part", "time", "quantity"]].tolist()
        ]
        self._search.attempt(self._translator.to_plan(placed, ordered))
