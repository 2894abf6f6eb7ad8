"""For every state of every job, slot by slot: the reduced cost of working and of waiting."""

import numpy as np

from shopwright.engine.arrays import Records
from shopwright.planners.jit.bound.labels import CHOICE, Slot
from shopwright.planners.jit.bound.lagrangian import Lagrangian
from shopwright.planners.jit.bound.subproblem import CLOSED, OPEN, RUNNING, fill_values


class ReducedCosts:
    """A job's states are numbered as in `fill_values`, and those of all jobs stand in one row."""

    def __init__(self, dual: Lagrangian) -> None:
        self._dual, grid = dual, dual.grid
        sizes = 2 * (grid.jobs["duration"] + 1)
        offsets, slots = np.cumsum(sizes) - sizes, len(grid.owners)
        self._values = np.empty((slots + 1, sizes.sum()))
        for job, at in enumerate(offsets.tolist()):
            fill_values(grid, job, dual.of_slots, dual.of_off_time, 0, slots, self._values, at)
        self.unstarted = offsets + sizes - 2
        self._job = np.repeat(np.arange(len(sizes)), sizes)
        jobs, state = grid.jobs[self._job], np.arange(sizes.sum())
        self._done, self._running = offsets[self._job], np.maximum(0, (state - 2) | RUNNING)
        self._left, self._release, self._due = (state - self._done) // 2, jobs["release"], jobs["late_due"]
        started, floats = self._left < jobs["duration"], jobs["floats"] > 0
        self._wip = np.where(started, np.where(grid.splits & ~floats, jobs["wip"], np.inf), 0.0)
        self._resuming = np.where(started & (state % 2 != RUNNING), jobs["interruption"], 0.0)
        # A floating job that stops after one slot has ended.
        self._stopping = self.unstarted[grid.jobs["floats"] > 0] - 1
        self._stopping_cost = jobs["interruption"][self._stopping]
        self._hashes = np.random.default_rng(0).integers(2**64, size=len(state) + 1, dtype=np.uint64)
        self._table = self._transitions()
        self._room = np.r_[np.cumsum((grid.owners != CLOSED)[::-1])[::-1], 0]

    def _transitions(self) -> Records:
        table, least_left = np.zeros(len(self._left), CHOICE), self._left.copy()
        least_left[self._stopping] = least_left[self._stopping + 1] = 1
        table["wait_state"] = np.arange(len(table)) & ~RUNNING
        table["wait_state"][self._stopping] = self._done[self._stopping]
        table["work_state"] = np.where(self._left > 1, self._running, self._done)
        for way in ("wait", "work"):
            table[f"{way}_hash"] = self._hashes[table[f"{way}_state"]]
            table[f"{way}_left"] = least_left[table[f"{way}_state"]]
        return table

    def opening(self, most: float) -> tuple[int, float]:
        """The first slot in which a job can start at a reduced cost of `most`, and that of idling so long."""
        values, of_slots = self._values, self._dual.of_slots
        starting = of_slots[:, None] + values[1:, self.unstarted - 1] - values[0, self.unstarted]
        slot = int(np.argmax(starting.min(axis=1) <= most))
        return slot, of_slots[:slot].sum() + (values[slot, self.unstarted] - values[0, self.unstarted]).sum()

    def at(self, slot: int) -> Slot:
        table, left, dual, stopping = self._table, self._left, self._dual, self._stopping
        values, after = self._values[slot], self._values[slot + 1]
        owner, multiplier = dual.grid.owners[slot], float(dual.of_slots[slot])
        own, alive = self._job == owner, (left > 0) & (values < np.inf)
        here = np.where(alive, values, 0.0)
        waiting = self._wip + after[table["wait_state"]]
        waiting[stopping] = self._stopping_cost + values[self._done[stopping] + RUNNING]
        table["wait"] = np.where(left > 0, np.where(alive & ~own, waiting - here, np.inf), 0.0)
        may_work = alive & (slot >= self._release) & (own | (owner == OPEN))
        table["work"] = np.where(may_work, multiplier + self._resuming + after[self._running] - here, np.inf)
        if dual.counts_off_time:
            table["doomed"] = (left > 0) & (slot + left > self._due)
            table["ends_off"] = (left == 1) & (slot + 1 != self._due)
        off_hash = self._hashes[-1] if dual.counts_off_time else np.uint64(0)
        return Slot(table, multiplier, int(self._room[slot + 1]), dual.most_off_time, off_hash)
