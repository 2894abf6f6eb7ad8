"""A beam of partial schedules, carried through time under the guidance of the slot prices.

A narrow beam finds good plans. The lowest bound of a label that did not fit is a bound for the problem,
and a beam that drops none is a proof.
"""

import math

import numpy as np

from shopwright.engine.search import Search
from shopwright.planners.jit.bound import Prices
from shopwright.planners.jit.labels import CHOICE, LABEL, Brood, Slot, branch, next_states
from shopwright.planners.jit.machine import IDLE, Machine, Records, Schedule, Whole
from shopwright.planners.jit.slots import CLOSED, OPEN, RUNNING, fill_values

_MOST_VALUES = 20_000_000
_MOST_STATES = 24_000_000  # labels times jobs
_MOST_LABELS = 800_000
_MOST_HISTORY = 6_000_000


def widest_beam(prices: Prices) -> int:
    """The width that memory allows: 0 if the problem is too large for any beam."""
    grid = prices.grid
    states = 2 * int((grid.jobs["duration"] + 1).sum())
    if grid.coarse or states * len(grid.owners) > _MOST_VALUES or states >= 2**15:
        return 0
    return min(_MOST_LABELS, _MOST_STATES // len(grid.jobs))


class _Choices:
    """For every state of every job, slot by slot: the regret of working and of waiting."""

    def __init__(self, prices: Prices) -> None:
        self._prices, grid = prices, prices.grid
        sizes = 2 * (grid.jobs["duration"] + 1)
        offsets, slots = np.cumsum(sizes) - sizes, len(grid.owners)
        self._values = np.empty((slots + 1, sizes.sum()))
        for job, at in enumerate(offsets.tolist()):
            fill_values(grid, job, prices.of_slots, prices.of_off_time, 0, slots, self._values, at)
        self.unstarted = offsets + sizes - 2
        self._job = np.repeat(np.arange(len(sizes)), sizes)
        jobs, state = grid.jobs[self._job], np.arange(sizes.sum())
        self._left, self._release, self._due = (
            (state - offsets[self._job]) // 2,
            jobs["release"],
            jobs["late_due"],
        )
        started = self._left < jobs["duration"]
        self._wip = np.where(started, jobs["wip"] if grid.splits else np.inf, 0.0)
        self._resuming = np.where(started & (state % 2 != RUNNING), jobs["interruption"], 0.0)
        self._running = np.maximum(0, (state - 2) | RUNNING)
        hashes = np.random.default_rng(0).integers(2**64, size=len(state) + 1, dtype=np.uint64)
        self._table = table = np.zeros(len(state), CHOICE)
        table["waited"] = state & ~RUNNING
        table["worked"] = np.where(self._left > 1, self._running, offsets[self._job])
        table["wait_hash"], table["work_hash"] = hashes[table["waited"]], hashes[table["worked"]]
        self._off_hash = hashes[-1] if prices.counts_off_time else np.uint64(0)
        self._room = np.r_[np.cumsum((grid.owners != CLOSED)[::-1])[::-1], 0]

    def at(self, slot: int) -> Slot:
        table, left, prices = self._table, self._left, self._prices
        here, after = self._values[slot], self._values[slot + 1]
        owner, price = prices.grid.owners[slot], float(prices.of_slots[slot])
        own, alive = self._job == owner, (left > 0) & (here < np.inf)
        here = np.where(alive, here, 0.0)
        wait = np.where(alive & ~own, self._wip + after[table["waited"]] - here, np.inf)
        table["wait"] = np.where(left > 0, wait, 0.0)
        may_work = alive & (slot >= self._release) & (own | (owner == OPEN))
        table["work"] = np.where(may_work, price + self._resuming + after[self._running] - here, np.inf)
        table["doomed"] = (left > 0) & (slot + left > self._due)
        table["ends_off"] = (left == 1) & (slot + 1 != self._due)
        return Slot(table, price, int(self._room[slot + 1]), prices.most_off_time, self._off_hash)


class Beam:
    def __init__(self, machine: Machine, prices: Prices, width: int, cutoff: float) -> None:
        self._machine, self._prices, self._width = machine, prices, width
        self._cutoff = cutoff  # only plans up to this cost are of interest
        self._history: list[tuple[Records, Records]] = []  # for each slot, its labels' parents and jobs
        self._children = np.empty(2 * width + 2 * len(machine.jobs) + 2, LABEL)
        self.found: Schedule | None = None
        self.dropped = math.inf  # no plan within the cutoff costs less than both this and `found`

    def run(self, search: Search) -> None:
        choices = _Choices(self._prices)
        labels = np.array([(self._prices.bound, 0, 0, IDLE, 0, self._machine.jobs["duration"].sum())], LABEL)
        states = choices.unstarted.astype(np.uint16)[None, :]
        remembered = 0
        for time in range(len(self._prices.grid.owners)):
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
        brood = Brood(self._children[:room], np.empty(1 << (room + room // 2).bit_length(), np.int32))
        parent, size, limit = 0, 0, self._cutoff
        while parent < len(labels):
            parent, size = branch(slot, labels, states, parent, brood, size, limit)
            if size > self._width:
                order = np.argpartition(brood.labels["bound"][:size], self._width)
                worst = float(brood.labels["bound"][order[self._width]])
                self.dropped, limit = min(self.dropped, worst), math.nextafter(worst, -math.inf)
                size = self._width
                brood.labels[:size] = brood.labels.take(np.sort(order[:size]))
        return brood.labels[:size].copy()

    def _without_finished(self, labels: Records, time: int) -> Records:
        finished = labels["left"] == 0
        if not finished.any():
            return labels
        prices, done = self._prices, labels[finished]
        unspent = prices.of_off_time * (prices.most_off_time - done["off"].astype(float))
        costs = done["bound"] + prices.of_slots[time + 1 :].sum() + unspent
        if costs.min() <= self._cutoff:
            self.found = self._machine.measure(self._pieces(done[costs.argmin()]))
            self._cutoff = just_below(self._machine, self.found.cost)
        return labels[~finished]

    def _pieces(self, label: Records) -> Whole:
        backwards, parent = [int(label["job"])], label["parent"]
        for parents, jobs in reversed(self._history):
            backwards.append(int(jobs[parent]))
            parent = parents[parent]
        job = np.where(self._prices.grid.owners[: len(backwards)] == OPEN, backwards[::-1], IDLE)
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
    """The cutoff that admits every cheaper plan, with room for rounding errors."""
    return cost - machine.cost_unit + 1e-8 * max(cost, machine.cost_unit)
