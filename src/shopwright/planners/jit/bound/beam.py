"""A beam of partial schedules, carried through time under the guidance of the Lagrangian bound.

A narrow beam finds good plans. The lowest bound of a label that did not fit is a bound for the problem,
and a beam that drops none is a proof.
"""

import math

import numpy as np

from shopwright.engine.arrays import Ints, Records
from shopwright.engine.search import Search
from shopwright.planners.jit.bound.labels import LABEL, Children, Slot, extend_labels, next_states
from shopwright.planners.jit.bound.lagrangian import Lagrangian
from shopwright.planners.jit.bound.reduced_costs import ReducedCosts
from shopwright.planners.jit.bound.subproblem import OPEN
from shopwright.planners.jit.machine import IDLE, Machine

_MOST_VALUES = 30_000_000
_MOST_STATES = 24_000_000  # labels times jobs
_MOST_LABELS = 800_000
_MOST_HISTORY = 6_000_000


def widest_beam(dual: Lagrangian) -> int:
    """The width that memory allows: 0 if the problem is too large for any beam."""
    grid = dual.grid
    states = 2 * int((grid.jobs["duration"] + 1).sum())
    if grid.coarse or states * len(grid.owners) > _MOST_VALUES or states >= 2**15:
        return 0
    return min(_MOST_LABELS, _MOST_STATES // len(grid.jobs))


class Beam:
    def __init__(self, machine: Machine, dual: Lagrangian, width: int, cutoff: float) -> None:
        self._machine, self._dual, self._width = machine, dual, width
        self._cutoff = cutoff  # only plans up to this cost are of interest
        self._history: list[tuple[Records, Records]] = []  # for each slot, its labels' parents and jobs
        self._children = np.empty(2 * width + 2 * len(machine.jobs) + 2, LABEL)
        self.pieces: Ints | None = None  # the best plan found
        self.cost = math.inf
        self.dropped = math.inf  # no plan within the cutoff costs less than both this and `cost`
        self._opens = 0

    def run(self, search: Search) -> None:
        choices, bound = ReducedCosts(self._dual), self._dual.bound
        self._opens, reduced_cost = choices.opening(self._cutoff - bound)
        labels = np.array([(bound + reduced_cost, 0, 0, IDLE, 0, 0)], LABEL)
        states = choices.unstarted.astype(np.uint16)[None, :]
        remembered = 0
        for time in range(self._opens, len(self._dual.grid.owners)):
            if len(labels) == 0:
                return
            if not search.running:
                self.dropped = min(self.dropped, float(labels["bound"].min()))
                return
            slot = choices.at(time)
            labels = self._without_finished(self._branched(slot, labels, states), time)
            states, before = np.empty((len(labels), states.shape[1]), np.uint16), states
            next_states(slot.choices, before, labels, states)
            self._history.append((labels["parent"].copy(), labels["job"].copy()))
            remembered += len(labels)
            if remembered > _MOST_HISTORY:
                self._forget_dead_ends()
                remembered = 0

    def _branched(self, slot: Slot, labels: Records, states: Records) -> Records:
        room = min(len(self._children), (len(labels) + 1) * (states.shape[1] + 1))
        children = Children(self._children[:room], np.empty(1 << (room + room // 2).bit_length(), np.int32))
        parent, size, limit = 0, 0, self._cutoff
        while parent < len(labels):
            parent, size = extend_labels(slot, labels, states, parent, children, size, limit)
            if size > self._width:
                order = np.argpartition(children.labels["bound"][:size], self._width)
                worst = float(children.labels["bound"][order[self._width]])
                self.dropped, limit = min(self.dropped, worst), math.nextafter(worst, -math.inf)
                size = self._width
                children.labels[:size] = children.labels.take(np.sort(order[:size]))
        return children.labels[:size].copy()

    def _without_finished(self, labels: Records, time: int) -> Records:
        finished = labels["left"] == 0
        if not finished.any():
            return labels
        dual, done = self._dual, labels[finished]
        unspent = dual.of_off_time * (dual.most_off_time - done["off"].astype(float))
        costs = done["bound"] + dual.of_slots[time + 1 :].sum() + unspent
        if costs.min() <= self._cutoff:
            self.cost = float(costs.min())
            self.pieces = self._pieces(done[costs.argmin()])
            self._cutoff = just_below(self._machine, self.cost)
        return labels[~finished]

    def _pieces(self, label: Records) -> Ints:
        backwards, parent = [int(label["job"])], label["parent"]
        for parents, jobs in reversed(self._history):
            backwards.append(int(jobs[parent]))
            parent = parents[parent]
        backwards += [IDLE] * self._opens
        job = np.where(self._dual.grid.owners[: len(backwards)] == OPEN, backwards[::-1], IDLE)
        starts = np.flatnonzero(np.r_[True, job[1:] != job[:-1]])
        return np.column_stack([job[starts], starts, np.r_[starts[1:], len(job)]])[job[starts] != IDLE]

    def _forget_dead_ends(self) -> None:
        history = self._history
        for time in range(len(history) - 1, 0, -1):
            (parents, jobs), (older_parents, older_jobs) = history[time], history[time - 1]
            alive = np.zeros(len(older_jobs), bool)
            alive[parents] = True
            history[time] = ((np.cumsum(alive, dtype=np.int32) - 1)[parents], jobs)
            history[time - 1] = (older_parents[alive], older_jobs[alive])


def just_below(machine: Machine, cost: float) -> float:
    """The cutoff that admits every cheaper plan, with room for rounding errors. A billionth less is a tie."""
    return min(cost - machine.cost_unit + 1e-8 * max(cost, machine.cost_unit), cost * (1 - 1e-9))
