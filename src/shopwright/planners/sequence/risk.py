"""A launch order carried out with each unit's own times. The conveyor keeps its pace, so only work moves."""

import math
from collections import Counter

import numpy as np

from shopwright.engine.arrays import Floats
from shopwright.planners.sequence.check import check, completions, launched
from shopwright.planners.sequence.problem import Sequence
from shopwright.risk.draws import Draws
from shopwright.risk.execution import Execution, Promise, Runs, block_for
from shopwright.risk.uncertainty import Uncertainty
from shopwright.tables.schema import Plan, Row

_DUST = 1e-9  # of a cycle
_UNITS_A_DRAW = 50


class CarriedOut(Execution):
    def __init__(self, problem: Sequence, plan: Plan, uncertainty: Uncertainty) -> None:
        self._problem, self._planned = problem, check(problem, plan).costs
        units = launched(problem, plan)
        self._models = np.array([problem.models[unit["model"]] for unit in units], np.int64)
        # Units are numbered within their model, so that two launch orders meet the same luck.
        self._numbers, seen = np.zeros_like(self._models), Counter[int]()
        for place, model in enumerate(self._models.tolist()):
            self._numbers[place] = seen[model]
            seen[model] += 1
        self._rows = np.full(problem.times.shape, -1)
        stations = {name: place for place, name in enumerate(problem.stations)}
        for index, row in enumerate(problem.tables["times"]):
            if row["model"] in problem.models:
                self._rows[problem.models[row["model"]], stations[row["station"]]] = index
        self.promises = [_promise(order) for order in completions(problem, units)]
        self.block = block_for(min(len(units), _UNITS_A_DRAW) * len(stations) + len(self.promises))
        if self.promises and uncertainty.sources:
            self.notices = [
                "The conveyor keeps its pace, so orders leave when planned. Only the work varies."
            ]

    def run(self, draws: Draws) -> Runs:
        settings, (utility, idle) = self._problem.tables.settings, self._work(draws)
        costs = {line: np.full(draws.runs, cost) for line, cost in self._planned.items()}
        costs |= {"utility": settings["utility_cost"] * utility, "idle": settings["idle_cost"] * idle}
        times = np.tile(np.array([promise.planned for promise in self.promises], float), (draws.runs, 1))
        return Runs(np.sum(list(costs.values()), axis=0), times, costs)

    def _work(self, draws: Draws) -> tuple[Floats, Floats]:
        """Each run's utility work and idle time."""
        problem, units = self._problem, len(self._models)
        stay, cycle, dust = problem.stay, problem.cycle, _DUST * problem.cycle
        offset, utility, idle = np.zeros((3, draws.runs, len(stay)))
        for first in range(0, units if len(stay) else 0, _UNITS_A_DRAW):
            for place, time in enumerate(self._times(draws, slice(first, first + _UNITS_A_DRAW)), first + 1):
                beyond = offset + time - stay
                lag = np.minimum(offset + time, stay) - cycle
                utility += beyond * (beyond >= dust)
                if place < units:
                    idle -= lag * (lag <= -dust)
                offset = np.maximum(lag, 0)
        if problem.tables.settings["return_to_start"]:
            utility += offset * (offset >= dust)
        return utility.sum(axis=1), idle.sum(axis=1)

    def _times(self, draws: Draws, units: slice) -> Floats:
        """By unit, run and station."""
        models = self._models[units]
        rows = self._rows[models]
        factors = draws.factors("times", "time", rows.ravel(), self._numbers[units].repeat(rows.shape[1]))
        return (factors.reshape(draws.runs, *rows.shape) * self._problem.times[models]).swapaxes(0, 1)


def _promise(order: Row) -> Promise:
    due = math.inf if order["latest"] is None else order["latest"]
    return Promise(
        order["order"], due, order["completion"] if order["late"] else min(order["completion"], due)
    )
