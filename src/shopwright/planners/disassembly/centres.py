"""Capacity as arrays, a row a centre. The first is the one capacity of all work that names no centre."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from shopwright.engine.arrays import Flags, Floats
from shopwright.engine.tolerance import ample, grid_of, room, whole_room
from shopwright.planners.disassembly.model import Disassembly


@dataclass(frozen=True)
class Centres:
    time: Floats  # by mode
    setup_time: Floats
    regular: Floats  # by period
    most: Floats  # with overtime
    overtime_cost: Floats

    @cached_property
    def room(self) -> Floats:
        """The most load that fits."""
        return np.vectorize(room, otypes=[float])(self.most)

    @cached_property
    def whole_room(self) -> Floats:
        """The room, cut to what whole runs and setups can fill."""
        grids = map(grid_of, np.hstack([self.time, self.setup_time]).tolist())
        rows = zip(self.most.tolist(), grids, strict=True)
        return np.array([[whole_room(most, grid) for most in row] for row, grid in rows])

    @property
    def has_overtime(self) -> Flags:
        return self.most > self.regular

    @cached_property
    def runs_that_fit(self) -> Floats:
        """Of each mode in each period, with the centres to itself."""
        most = np.full((self.time.shape[1], self.most.shape[1]), math.inf)
        for time, setup_time, whole in zip(self.time, self.setup_time, self.room, strict=True):
            left = whole - setup_time[:, None]
            fit = np.divide(left, time[:, None], out=np.full_like(left, math.inf), where=time[:, None] > 0)
            most = np.minimum(most, np.where(left < 0, 0.0, np.floor(fit)))
        return most

    def load(self, runs: Floats) -> Floats:
        return self.time @ runs + self.setup_time @ (runs > 0)

    def overtime(self, runs: Floats) -> Floats:
        return np.maximum(self.load(runs) - self.regular, 0) * self.has_overtime

    def unlimited(self) -> "Centres":
        endless = np.full_like(self.most, math.inf)
        return replace(self, regular=endless, most=endless)


def centres_of(model: Disassembly) -> Centres:
    index = {centre: place for place, centre in enumerate(model.capacity)}
    time, setup_time = np.zeros((2, len(index), len(model.modes)))
    for place, mode in enumerate(model.modes.values()):
        for centre, figures in mode.work.items():
            time[index[centre], place], setup_time[index[centre], place] = figures.time, figures.setup_time
    by_period = [
        [
            (math.inf if each.regular is None else ample(each.regular), each.most, each.overtime_cost)
            for each in row
        ]
        for row in model.capacity.values()
    ]
    return Centres(time, setup_time, *np.array(by_period, float).transpose(2, 0, 1))
