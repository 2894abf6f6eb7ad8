"""Iterated dynasearch, for problems in which only tardiness costs (Congram, Potts and van de Velde, 2002).

Swaps and insertions within separate stretches of the order do not affect each other, so a dynamic
programme finds the best set of them at once. A few random swaps lead from one local optimum to the next.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from shopwright.engine.arrays import Record, Records
from shopwright.engine.kernels import RandomState, bare_kernel, pasted_kernel, random_below, random_state
from shopwright.engine.search import Search
from shopwright.planners.jit.machine import Machine, Schedule

_PLACED = np.dtype([("job", "i8"), ("duration", "f8"), ("due", "f8"), ("rate", "f8")])
# For a position: its job's lateness and cost; sums over the positions before it; what moving its job
# behind the latest position does to those passed; and the best moves for the positions before it.
_FIGURES = ("late", "cost", "start", "costs_before", "late_rates_before", "passed", "gain")
_POSITION = np.dtype([(name, "f8") for name in _FIGURES] + [("origin", "i8"), ("move", "i8")])
_KEEP, _SWAP, _LATER, _SOONER = range(4)
_REACH = 150  # positions
_RETURN_EVERY = 6  # kicks, to the best order since the last restart
_PATIENCE = 300  # kicks without gain, after which the search starts afresh


class _Orders(NamedTuple):
    now: Records
    run_best: Records
    best: Records
    costs: Records  # of `run_best` and `best`, then the number of kicks since `run_best` last improved
    positions: Records


def applies(machine: Machine) -> bool:
    return machine.sooner_is_better and not machine.jobs["late_fee"].any()


class Dynasearch:
    def __init__(self, machine: Machine, search: Search) -> None:
        self._machine, self._search, self._rng = machine, search, random_state(search.seed)
        order = np.argsort(machine.jobs["due"], kind="stable")
        jobs, placed = machine.jobs[order], np.zeros(len(order), _PLACED)
        placed["job"], placed["rate"] = order, jobs["tardiness"]
        placed["duration"], placed["due"] = jobs["duration"], jobs["due"]
        costs, positions = np.array([np.inf, np.inf, 0.0]), np.zeros(len(order) + 1, _POSITION)
        self._orders = _Orders(placed, placed.copy(), placed.copy(), costs, positions)

    def run(self, effort: int) -> Iterator[Schedule]:
        orders, shown = self._orders, self._orders.costs[1]
        for passes in self._search.slices(min(len(orders.now), 100) ** 2 << effort, first=2):
            _iterate(orders, passes, self._rng)
            if orders.costs[1] < shown:
                shown = orders.costs[1]
                yield self._machine.in_sequence(orders.best["job"])


@pasted_kernel
def _cost(job: Record, end: float) -> float:
    return job.rate * max(0.0, end - job.due)


@bare_kernel
def _iterate(orders: _Orders, passes: int, rng: RandomState) -> None:
    now, costs, count = orders.now, orders.costs, len(orders.now)
    for _ in range(passes):
        _choose_moves(now, orders.positions)
        gain = orders.positions[count].gain
        cost = orders.positions[count].costs_before - gain
        _make_moves(now, orders.positions)
        if cost < costs[1] * (1 - 1e-12):
            costs[1] = cost
            _assign(orders.best, now)
        if gain > 1e-12 * cost:
            continue
        costs[2] = 0 if cost < costs[0] * (1 - 1e-12) else costs[2] + 1
        if cost <= costs[0]:
            costs[0] = cost
            _assign(orders.run_best, now)
        elif costs[2] % _RETURN_EVERY == 0:
            _assign(now, orders.run_best)
        swaps = 2 + random_below(rng, 6)
        if costs[2] > _PATIENCE and count <= _REACH:
            costs[0], swaps = np.inf, count
        for _ in range(swaps):
            first = random_below(rng, count)
            _swap(now, first, first + random_below(rng, min(count - first, _REACH)))
        _shuffle_on_time(now, rng)


@pasted_kernel
def _choose_moves(order: Records, positions: Records) -> None:
    for last in range(len(order)):
        job, here, after = order[last], positions[last], positions[last + 1]
        end = after.start = here.start + job.duration
        here.late, here.cost, here.passed = end - job.due, _cost(job, end), 0.0
        after.costs_before = here.costs_before + here.cost
        after.late_rates_before = here.late_rates_before + job.rate * (here.late > 0)
        best, origin, move, delayed = here.gain, last, _KEEP, 0.0
        for first in range(last - 1, max(last - _REACH, -1), -1):
            other, there, inner = order[first], positions[first], positions[first + 1]
            there.passed += here.cost - _cost(job, end - other.duration)
            delayed += there.cost - other.rate * max(0.0, there.late + job.duration)
            later, sooner = there.cost - _cost(other, end), here.cost - _cost(job, there.start + job.duration)
            if there.gain + later + there.passed > best:
                best, origin, move = there.gain + later + there.passed, first, _LATER
            if there.gain + sooner + delayed > best:
                best, origin, move = there.gain + sooner + delayed, first, _SOONER
            # The cost of the jobs between is convex in their shift, so its tangent bounds the gain.
            shift, gain = job.duration - other.duration, there.gain + later + sooner
            between = here.costs_before - inner.costs_before
            if gain + min(between, -shift * (here.late_rates_before - inner.late_rates_before)) > best:
                gain += between
                for at in range(first + 1, last):
                    gain -= order[at].rate * max(0.0, positions[at].late + shift)
                if gain > best:
                    best, origin, move = gain, first, _SWAP
        after.gain, after.origin, after.move = best, origin, move


@pasted_kernel
def _make_moves(order: Records, positions: Records) -> None:
    last = len(order) - 1
    while last >= 0:
        first, move = positions[last + 1].origin, positions[last + 1].move
        if move == _SWAP:
            _swap(order, first, last)
        else:
            for step in range(last - first):
                at = first + step if move == _LATER else last - 1 - step
                _swap(order, at, at + 1)
        last = first - 1


@pasted_kernel
def _shuffle_on_time(order: Records, rng: RandomState) -> None:
    """Swap some neighbours that are on time either way, to cross plateaus."""
    start = 0.0
    for at in range(len(order) - 1):
        end = start + order[at].duration + order[at + 1].duration
        if end <= min(order[at].due, order[at + 1].due) and random_below(rng, 3) == 0:
            _swap(order, at, at + 1)
        start += order[at].duration


@pasted_kernel
def _swap(order: Records, first: int, second: int) -> None:
    one, other = order[first], order[second]
    one.job, other.job = other.job, one.job
    one.duration, other.duration = other.duration, one.duration
    one.due, other.due = other.due, one.due
    one.rate, other.rate = other.rate, one.rate


@pasted_kernel
def _assign(target: Records, source: Records) -> None:
    for at in range(len(source)):
        target[at] = source[at]
