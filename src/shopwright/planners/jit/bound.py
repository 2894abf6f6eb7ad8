"""The Lagrangian bound: slot prices, raised by the volume algorithm until jobs stop competing."""

import math

import numpy as np

from shopwright.engine.search import Search
from shopwright.planners.jit.machine import NEVER, Caps, Machine
from shopwright.planners.jit.slots import CLOSED, OPEN, SLOT_JOB, Grid, shop_around

# Cells of the dynamic programmes in one round of pricing.
_FINE_CELLS = 8_000_000
_MOST_CELLS = 400_000_000
_MOST_SLOTS = 200_000
_SLOTS_A_JOB = 5  # fewer would lose much of each duration to rounding


class Prices:
    """Prices for the plans within some caps. `bound` is valid at every moment."""

    def __init__(self, machine: Machine, caps: Caps) -> None:
        self.grid = _grid(machine, caps.makespan)
        self.most_off_time = caps.off_time
        self.counts_off_time = caps.off_time < len(machine.jobs)
        slots, longest = len(self.grid.owners), self.grid.jobs["duration"].max(initial=0)
        self._values = np.empty((slots + 1, 2 * longest + 2) if self.grid.splits else (1, 1))
        self._best = np.zeros(slots + 1)  # the last is the price of a job off time
        self._pace, self._stalled = 0.1, 0
        self._least_gain = machine.cost_unit
        self.bound, self._direction = self._evaluate(self._best)

    @property
    def of_slots(self) -> np.ndarray:
        return self._best[:-1]

    @property
    def of_off_time(self) -> float:
        return float(self._best[-1])

    @property
    def settled(self) -> bool:
        return self._pace < 1e-4 or self.bound == math.inf

    def start_from(self, other: "Prices") -> None:
        prices = np.zeros_like(self._best)
        shared = min(len(prices), len(other._best)) - 1
        prices[:shared], prices[-1] = other.of_slots[:shared], other.of_off_time * self.counts_off_time
        bound, excess = self._evaluate(prices)
        if bound > self.bound:
            self._best, self.bound, self._direction = prices, bound, excess

    def improve(self, search: Search, rounds: int, enough: float) -> None:
        """Stops early once the bound passes `enough`, which also sizes the steps."""
        for _ in range(rounds):
            if self.settled or self.bound > enough or not search.running:
                return
            direction = np.where((self._best > 0) | (self._direction > 0), self._direction, 0.0)
            length = float(direction @ direction)
            if length < 1e-12:
                self._pace = 0.0
                return
            reach = enough - self.bound if enough < math.inf else 0.0
            reach = max(reach, 0.05 * self.bound, self._least_gain)
            prices = np.maximum(0.0, self._best + self._pace * reach / length * direction)
            bound, excess = self._evaluate(prices)
            self._learn(prices, bound, excess, direction)

    def _learn(self, prices: np.ndarray, bound: float, excess: np.ndarray, direction: np.ndarray) -> None:
        if bound > self.bound:
            self._best, self.bound, self._stalled = prices, bound, 0
            if excess @ direction >= 0:
                self._pace = min(2.0, self._pace * 1.1)
        else:
            self._stalled += 1
            if self._stalled % 20 == 0:
                self._pace *= 0.66
        weight = min(0.1, max(0.005, self._pace))
        self._direction += weight * (excess - self._direction)

    def _evaluate(self, prices: np.ndarray) -> tuple[float, np.ndarray]:
        """The bound at these prices, and by how much demand exceeds supply."""
        excess = np.empty_like(prices)
        paid, off_time = shop_around(self.grid, prices[:-1], prices[-1], self._values, excess[:-1])
        excess[:-1] -= 1
        excess[-1] = off_time - self.most_off_time if self.counts_off_time else 0
        supply = prices[:-1].sum() + prices[-1] * self.most_off_time
        return float(paid * (1 - 1e-12) - supply), excess


def _grid(machine: Machine, horizon: int) -> Grid:
    """On a coarse grid, everything is rounded in the plan's favour, and the locks are dropped."""
    size = _slot_size(machine, horizon)
    source = machine.jobs[machine.jobs["duration"] >= size]
    jobs = np.zeros(len(source), SLOT_JOB)
    jobs["duration"], jobs["release"] = source["duration"] // size, source["release"] // size
    jobs["early_due"], jobs["late_due"] = source["due"] // size, -(-source["due"] // size)
    for name in ("earliness", "tardiness", "wip"):
        jobs[name] = source[name] * size
    for name in ("interruption", "early_fee", "late_fee"):
        jobs[name] = source[name]
    owners = np.full(-(-horizon // size), OPEN, np.int64)
    for start, end in machine.closed.tolist() if size == 1 else machine.model.downtime:
        owners[-(-start // size) : end // size] = CLOSED
    jobs["kept_start"] = NEVER
    if size == 1:
        jobs["kept_start"], jobs["kept_end"] = source["kept_start"], source["kept_end"]
        for job, start, end in machine.kept.tolist():
            owners[start:end] = job
    return Grid(jobs, owners, machine.splits, size > 1)


def _slot_size(machine: Machine, horizon: int) -> int:
    """The time steps in a slot: 1 where that is affordable, and else one that divides the times."""
    jobs, durations = machine.jobs, machine.jobs["duration"]

    def size_for(cells: int) -> float:
        if machine.splits:
            return math.sqrt(horizon * float(durations.sum()) / cells)
        return horizon * len(jobs) / cells / 4

    wanted = min(size_for(_FINE_CELLS), float(durations.mean()) / _SLOTS_A_JOB)
    table = math.sqrt(horizon * float(durations.max()) / _FINE_CELLS) if machine.splits else 0.0
    size = math.ceil(max(1, wanted // 1, size_for(_MOST_CELLS), horizon / _MOST_SLOTS, table))
    common = int(np.gcd.reduce(np.r_[durations, jobs["due"], jobs["release"]]))
    if size > 1 and common >= size:
        return next((exact for exact in range(size, min(common, 8 * size) + 1) if common % exact == 0), size)
    return size
