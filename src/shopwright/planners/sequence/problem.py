"""A line and the units to launch on it."""

import difflib
from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from shopwright.tables.faults import Fault, InputError
from shopwright.tables.parsed import Tables
from shopwright.tables.wording import counted, did_you_mean, show_list, show_number

MOST_UNITS = 200_000
MOST_CELLS = 20_000_000  # units times stations and rules
MOST_WINDOW = 1_000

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
    faults = [*_size_faults(tables, demand.total()), *_order_faults(tables), *_untimed_models(tables)]
    faults = faults or _stray_times(tables)
    if faults:
        raise InputError(faults)
    models = {name: index for index, name in enumerate(dict.fromkeys(model for model, _ in demand))}
    stations = [row["station"] for row in tables["stations"]]
    stay = np.array([row["length"] for row in tables["stations"]], float) / tables.settings["conveyor_speed"]
    times, fitted = _times(tables, models, stations), _fitted(tables, models)
    problem = Sequence(tables, dict(demand), models, stations, stay, times, fitted)
    _notice_stations(problem)
    _notice_rules(problem)
    _notice_orders(problem)
    return problem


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


def _size_faults(tables: Tables, units: int) -> list[Fault]:
    faults = []
    width = len(tables["stations"]) + len(tables["rules"])
    most = min(MOST_UNITS, MOST_CELLS // max(width, 1))
    if units > most:
        largest = max(range(len(tables["demand"])), key=lambda index: tables["demand"][index]["quantity"])
        message = (
            f"the demand comes to {units:,} units, and the limit for this line is {most:,}. "
            "Sequence one day or shift at a time."
        )
        faults.append(tables.fault(message, "demand", largest, "quantity"))
    for index, rule in enumerate(tables["rules"]):
        if rule["window"] > MOST_WINDOW:
            message = f"a window of {rule['window']:,} units is past the limit of {MOST_WINDOW:,}."
            faults.append(tables.fault(message, "rules", index, "window"))
    return faults


def _order_faults(tables: Tables) -> list[Fault]:
    faults = []
    for index, row in enumerate(tables["orders"]):
        if row["latest"] is not None and row["latest"] < row["earliest"]:
            message = (
                f"order {row['order']} has its latest time, {show_number(row['latest'])}, before its "
                f"earliest, {show_number(row['earliest'])}. Swap them, or leave one blank."
            )
            faults.append(tables.fault(message, "orders", index, "latest"))
    known = dict.fromkeys(row["order"] for row in tables["orders"])
    for index, row in enumerate(tables["demand"]):
        if known and row["order"] is not None and row["order"] not in known:
            hint = did_you_mean(row["order"], known) if len(faults) < 20 else ""
            faults.append(tables.fault(f"{row['order']} is not in orders. {hint}", "demand", index, "order"))
    return faults


def _untimed_models(tables: Tables) -> list[Fault]:
    faults: list[Fault] = []
    timed = dict.fromkeys(row["model"] for row in tables["times"])
    for index, row in enumerate(tables["demand"]):
        if tables["stations"] and row["quantity"] and row["model"] not in timed:
            hint = did_you_mean(row["model"], timed) if timed and len(faults) < 20 else "Add its times."
            faults.append(
                tables.fault(f"{row['model']} has no row in times. {hint}", "demand", index, "model")
            )
    return faults


def _stray_times(tables: Tables) -> list[Fault]:
    """A lone row of a model that nothing demands, which is just the one that a model of a like name lacks."""
    stations, demanded = defaultdict(set), {row["model"] for row in tables["demand"]}
    for row in tables["times"]:
        stations[row["model"]].add(row["station"])
    nearly = [model for model in stations if len(stations[model]) == len(tables["stations"]) - 1]
    faults: list[Fault] = []
    for index, row in enumerate(tables["times"]):
        if row["model"] not in demanded and len(stations[row["model"]]) == 1 and len(faults) < 20:
            lacking = [
                model for model in nearly if model in demanded and row["station"] not in stations[model]
            ]
            for meant in difflib.get_close_matches(row["model"], lacking, n=1, cutoff=0.8):
                message = f"{row['model']} is not in demand. Did you mean {meant}, which has no time here?"
                faults.append(tables.fault(message, "times", index, "model"))
    return faults


def _notice_stations(problem: Sequence) -> None:
    tables, stay = problem.tables, dict(zip(problem.stations, problem.stay.tolist(), strict=True))
    used = [(index, row) for index, row in enumerate(tables["times"]) if row["model"] in problem.models]
    too_long = [(index, row) for index, row in used if row["time"] > stay[row["station"]] * (1 + 1e-9)]
    if too_long:
        index, row = too_long[0]
        more = f" The same goes for {counted(len(too_long) - 1, 'other task')}." if too_long[1:] else ""
        message = (
            f"{row['model']} takes {show_number(row['time'])} at {row['station']} and stays there for only "
            f"{show_number(stay[row['station']])}, so it always needs a helper.{more}"
        )
        tables.notice(message, "times", index, "time")
    timed = Counter(row["station"] for _, row in used)
    if gaps := [name for name in stay if timed[name] < len(problem.models)]:
        tables.notice(f"some models have no time at {show_list(gaps)}, which counts as no work.", "times")
    if short := [index for index, time in enumerate(stay.values()) if time < problem.cycle * (1 - 1e-9)]:
        names = show_list(problem.stations[index] for index in short)
        message = f"units pass {names} in less than a cycle. Check length and conveyor_speed."
        tables.notice(message, "stations", short[0], "length")


def _notice_rules(problem: Sequence) -> None:
    tables = problem.tables
    offered = {row["option"] for row in tables["options"]}
    for index, rule in enumerate(tables["rules"]):
        if rule["option"] not in offered:
            tables.notice(
                f"no model has {rule['option']}, so its rule does nothing.", "rules", index, "option"
            )
        elif rule["at_most"] >= rule["window"]:
            message = f"at most {rule['at_most']} in {rule['window']} always holds. Are the two swapped?"
            tables.notice(message, "rules", index, "at_most")
    if unruled := sorted(offered - {rule["option"] for rule in tables["rules"]}):
        tables.notice(f"no rule spaces out {show_list(unruled)}.", "options")


def _notice_orders(problem: Sequence) -> None:
    tables = problem.tables
    named = {row["order"] for row in tables["demand"]}
    if empty := [row["order"] for row in tables["orders"] if row["order"] not in named]:
        tables.notice(f"no row of demand belongs to {show_list(empty)}.", "orders")
