"""Annealing over V-shaped schedules, for whole jobs that share one due time (Biskup and Feldmann, 2001).

Early jobs run in falling order of duration over earliness cost and late ones in rising order of duration
over tardiness cost, so the only choice is each job's side. Every job knows what it adds to either side,
which prices a change of sides at once.
"""

from collections.abc import Iterator

import numpy as np

from shopwright.engine.annealing import accepts
from shopwright.engine.arrays import Floats, Record, Records
from shopwright.engine.kernels import (
    RandomState,
    bare_kernel,
    pasted_kernel,
    random_below,
    random_state,
    random_unit,
)
from shopwright.engine.search import Search
from shopwright.planners.jit.machine import Machine, Schedule

_FIGURES = ("duration", "earliness", "tardiness", "if_early", "if_late")
_SIDED = np.dtype([(name, "f8") for name in _FIGURES] + [("early", "?"), ("best_early", "?")], align=True)
# With the early side ending on the due time: the cost, the idle time before it, and what starting a step
# sooner saves. Then the cost once the best such shift is made, now and at the best.
_COST, _SLACK, _PULL, _SHIFTED, _BEST = range(5)
_STAGES = 50


def applies(machine: Machine) -> bool:
    jobs = machine.jobs
    return (
        machine.is_plain
        and not (machine.splits or jobs["early_fee"].any() or jobs["late_fee"].any())
        and bool((jobs["due"] == jobs["due"][0]).all())
        and 0 <= jobs["due"][0] <= machine.caps.makespan - jobs["duration"].sum()
    )


class VShapes:
    def __init__(self, machine: Machine, search: Search) -> None:
        self._machine, self._search, self._rng = machine, search, random_state(search.seed)
        jobs = machine.jobs
        self._late_order = np.argsort(-jobs["tardiness"] / jobs["duration"], kind="stable")
        self._jobs = sided = np.zeros(len(jobs), _SIDED)
        for name in ("duration", "earliness", "tardiness"):
            sided[name] = jobs[name][self._late_order]
        durations, rates = sided["duration"], sided["tardiness"]
        sided["if_late"] = rates * np.cumsum(durations) + durations * (rates.sum() - np.cumsum(rates))
        cost = rates @ np.cumsum(durations)
        self._totals = np.array([cost, jobs["due"][0], rates.sum(), np.inf, np.inf])
        self._early_order = np.argsort(sided["earliness"] / durations, kind="stable")

    def run(self, effort: int) -> Iterator[Schedule]:
        jobs, shown = self._jobs, self._totals[_BEST]
        pair = float(jobs["duration"].mean() * (jobs["earliness"] + jobs["tardiness"]).mean()) or 1.0
        for temperature in np.geomspace(pair * max(1.0, len(jobs) / 100), pair / 100, _STAGES):
            for steps in self._search.slices((20 * len(jobs)) << effort, first=1000):
                _anneal(jobs, self._totals, temperature, steps, self._rng)
        if self._totals[_BEST] < shown:
            yield self._best_schedule()

    def _best_schedule(self) -> Schedule:
        jobs, early = self._jobs, self._jobs["best_early"]
        late = np.flatnonzero(~early)
        start = int(self._machine.jobs["due"][0] - jobs["duration"][early].sum())
        if jobs["tardiness"][late].sum() > jobs["earliness"][early].sum():
            start -= min(start, int(jobs["duration"][late[0]]))
        order = np.r_[self._early_order[early[self._early_order]], late]
        return self._machine.in_sequence(self._late_order[order], start)


@pasted_kernel
def _clash(one: Record, other: Record, early: bool) -> float:
    """What two jobs on one side cost each other."""
    if early:
        return min(one.earliness * other.duration, other.earliness * one.duration)
    return min(one.tardiness * other.duration, other.tardiness * one.duration)


@bare_kernel
def _anneal(jobs: Records, totals: Floats, temperature: float, steps: int, rng: RandomState) -> None:
    """Move one job to the other side, or two. `jobs` stand in the order of the late side."""
    for _ in range(steps):
        first, second = random_below(rng, len(jobs)), random_below(rng, len(jobs))
        second = first if random_unit(rng) < 0.3 else second
        cost, slack, pull = totals[_COST], totals[_SLACK], totals[_PULL]
        for turn in range(1 + (first != second)):
            job = jobs[second if turn else first]
            sign = -1.0 if job.early else 1.0
            cost += sign * (job.if_early - job.if_late)
            slack -= sign * job.duration
            pull -= sign * (job.earliness + job.tardiness)
        if slack < 0:
            continue
        if first != second:
            both = _clash(jobs[first], jobs[second], True) + _clash(jobs[first], jobs[second], False)
            cost += both if jobs[first].early == jobs[second].early else -both
        shifted = cost
        if pull > 0:
            for at in range(len(jobs)):
                if jobs[at].early == (at in (first, second)):
                    shifted -= pull * min(slack, jobs[at].duration)
                    break
        if not accepts(shifted - totals[_SHIFTED], temperature, rng):
            continue
        totals[_COST], totals[_SLACK], totals[_PULL], totals[_SHIFTED] = cost, slack, pull, shifted
        for turn in range(1 + (first != second)):
            _change_side(jobs, second if turn else first)
        if shifted < totals[_BEST]:
            totals[_BEST] = shifted
            for at in range(len(jobs)):
                jobs[at].best_early = jobs[at].early


@pasted_kernel
def _change_side(jobs: Records, mover: int) -> None:
    sign = -1.0 if jobs[mover].early else 1.0
    jobs[mover].early = not jobs[mover].early
    for at in range(len(jobs)):
        if at != mover:
            jobs[at].if_early += sign * _clash(jobs[at], jobs[mover], True)
            jobs[at].if_late -= sign * _clash(jobs[at], jobs[mover], False)
