"""A line and the units to launch on it."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from shopwright.engine.goal import Goal
from shopwright.planners.sequence.notices import add_notices
from shopwright.planners.sequence.review import faults_in
from shopwright.tables.faults import InputError
from shopwright.tables.parsed import Tables

_RANKED = 1e3  # costs this far apart rank their aims

Unit = tuple[str, str | None]  # a model and its order


@dataclass(frozen=True)
class Sequence:
    """The tables, with the demanded models numbered."""

    tables: Tables
    demand: dict[Unit, int]  # no zero quantities
    models: dict[str, int]
    stations: list[str]
    stay: NDArray[np.float64]  # the time a unit spends in each station
    times: NDArray[np.float64]  # by model and station
    fitted: NDArray[np.bool_]  # by model and rule: the model has the rule's option
    previous: list[str]  # yesterday's models, in launch order
    previous_fitted: NDArray[np.bool_]  # by unit of those and rule
    colours: dict[str, str]  # by model; the others share a colour without a name

    @cached_property
    def palette(self) -> list[str | None]:
        return list(dict.fromkeys(map(self.colours.get, [*self.models, *self.previous[-1:]])))

    @property
    def units(self) -> int:
        return sum(self.demand.values())

    @property
    def counts(self) -> NDArray[np.float64]:
        """Units by model."""
        models = np.array([self.models[model] for model, _ in self.demand], int)
        return np.bincount(models, list(self.demand.values())).astype(float)

    @property
    def cycle(self) -> float:
        return self.tables.settings["cycle_time"]


def build(tables: Tables) -> Sequence:
    demand = Counter[Unit]()
    for row in tables["demand"]:
        if row["quantity"]:
            demand[row["model"], row["order"]] += row["quantity"]
    if faults := faults_in(tables, demand.total()):
        raise InputError(faults)
    models = {name: index for index, name in enumerate(dict.fromkeys(model for model, _ in demand))}
    stations = [row["station"] for row in tables["stations"]]
    stay = np.array([row["length"] for row in tables["stations"]], float) / tables.settings["conveyor_speed"]
    times, fitted = _times(tables, models, stations), _fitted(tables, models)
    previous = [row["model"] for row in sorted(tables["previous"], key=lambda row: row["position"])]
    earlier = {name: index for index, name in enumerate(dict.fromkeys(previous))}
    previous_fitted = _fitted(tables, earlier)[[earlier[name] for name in previous]]
    colours = {row["model"]: row["colour"] for row in tables["colours"]}
    add_notices(tables, models, stay)
    return Sequence(
        tables, dict(demand), models, stations, stay, times, fitted, previous, previous_fitted, colours
    )


def goal(problem: Sequence) -> Goal:
    """Beside a million, the usual gap of a proof would hide the whole of an aim that costs 1."""
    settings, tables = problem.tables.settings, problem.tables
    rates = [settings[name] for name in ("utility_cost", "idle_cost") if problem.stations]
    rates += [row[name] for row in tables["orders"] for name in ("earliness_cost", "tardiness_cost")]
    costs = [settings["colour_change_cost"], *(rule["cost"] for rule in tables["rules"])]
    costs = [cost for cost in costs + [rate * problem.cycle for rate in rates] if cost]
    return Goal(proof_gap=1e-11) if costs and max(costs) >= _RANKED * min(costs) else Goal()


def _times(tables: Tables, models: dict[str, int], stations: list[str]) -> NDArray[np.float64]:
    column = {name: index for index, name in enumerate(stations)}
    times = np.zeros((len(models), len(stations)))
    for row in tables["times"]:
        if row["model"] in models:
            times[models[row["model"]], column[row["station"]]] = row["time"]
    return times


def _fitted(tables: Tables, models: dict[str, int]) -> NDArray[np.bool_]:
    having = defaultdict(list)
    for row in tables["options"]:
        if row["model"] in models:
            having[row["option"]].append(models[row["model"]])
    fitted = np.zeros((len(models), len(tables["rules"])), bool)
    for index, rule in enumerate(tables["rules"]):
        fitted[having[rule["option"]], index] = True
    return fitted
