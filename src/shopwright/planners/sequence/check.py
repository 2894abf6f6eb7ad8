"""Prices a launch sequence by following every operator along it, and lists the rules it breaks."""

import itertools
from collections import Counter
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from shopwright.engine.verdict import Verdict, Violation
from shopwright.planners.sequence.problem import Sequence, Unit
from shopwright.tables.schema import Plan, Row
from shopwright.tables.wording import counted, show_list

_DUST = 1e-9  # of a cycle: what adding up decimals leaves behind


@dataclass(frozen=True)
class Work:
    """Times by unit and station."""

    offset: NDArray[np.float64]
    finish: NDArray[np.float64]
    utility: NDArray[np.float64]
    idle: NDArray[np.float64]


@dataclass(frozen=True)
class Batch:
    """Today's units in one run of a colour."""

    colour: str | None
    first: int  # position
    units: int
    carried: int  # yesterday's units in the same run
    is_change: bool


def check(problem: Sequence, plan: Plan) -> Verdict:
    rows, tables = plan.get("sequence", []), problem.tables
    units = launched(problem, plan)
    work, orders = work_on(problem, units), completions(problem, units)
    costs = {
        "utility": tables.settings["utility_cost"] * work.utility.sum(),
        "idle": tables.settings["idle_cost"] * work.idle.sum(),
        "earliness": sum(order["earliness_cost"] for order in orders),
        "tardiness": sum(order["tardiness_cost"] for order in orders),
        "spacing": sum(
            rule["cost"] * excess.sum()
            for rule, excess in zip(tables["rules"], excesses(problem, units), strict=True)
        ),
    }
    runs = batches(problem, units) if problem.colours else []
    if problem.colours:
        costs["colour"] = tables.settings["colour_change_cost"] * sum(run.is_change for run in runs)
    costs = {name: float(cost) for name, cost in costs.items()}
    faults = _position_faults(rows) + _demand_faults(problem, rows) + _run_faults(problem, runs)
    return Verdict(sum(costs.values()), costs, faults)


def launched(problem: Sequence, plan: Plan) -> list[Row]:
    """The rows in launch order, without those of unknown models, which cannot be priced."""
    rows = [row for row in plan.get("sequence", []) if row["model"] in problem.models]
    return sorted(rows, key=lambda row: row["position"])


def work_on(problem: Sequence, units: list[Row]) -> Work:
    times = problem.times[[problem.models[unit["model"]] for unit in units]]
    stay, cycle = problem.stay, problem.cycle
    offset = np.zeros((len(units) + 1, len(stay)))
    for place, time in enumerate(times if len(stay) else ()):
        offset[place + 1] = np.maximum(np.minimum(offset[place] + time, stay) - cycle, 0)
    utility = offset[:-1] + times - stay
    finish = np.minimum(offset[:-1] + times, stay)
    idle = cycle - finish
    for time in (utility, idle, offset):
        time[time < _DUST * cycle] = 0
    idle[-1:] = 0
    if problem.tables.settings["return_to_start"]:
        utility[-1:] += offset[-1]
    return Work(offset[:-1], finish, utility, idle)


def completions(problem: Sequence, units: list[Row]) -> list[Row]:
    """When each order leaves the line, how early or late that is, and what that costs."""
    windows = {row["order"]: row for row in problem.tables["orders"]}
    last = {unit.get("order"): place for place, unit in enumerate(units)}
    last.pop(None, None)
    transit, dust, found = float(problem.stay.sum()), _DUST * problem.cycle, []
    for order, place in last.items():
        window, time = windows.get(order, {}), place * problem.cycle + transit
        earliest, latest = window.get("earliest", 0), window.get("latest")
        early = earliest - time if time < earliest - dust else 0
        late = time - latest if latest is not None and time > latest + dust else 0
        found.append(
            {
                "order": order,
                "last_position": place + 1,
                "completion": time,
                "earliest": earliest,
                "latest": latest,
                "early": early,
                "late": late,
                "earliness_cost": early * window.get("earliness_cost", 0),
                "tardiness_cost": late * window.get("tardiness_cost", 0),
            }
        )
    return found


def excesses(problem: Sequence, units: list[Row]) -> list[NDArray[np.int64]]:
    """For each rule, the units too many in each window, by its last position, which may lie past the end."""
    fitted = problem.fitted[[problem.models[unit["model"]] for unit in units]]
    fitted, found = np.vstack([problem.previous_fitted, fitted]), []
    for rule, has_option in zip(problem.tables["rules"], fitted.T, strict=True):
        window, so_far = rule["window"], np.concatenate([[0], np.cumsum(has_option)])
        ends = len(problem.previous) + np.arange(1, len(units) + window if units else 1)
        in_window = so_far[np.minimum(ends, len(fitted))] - so_far[np.maximum(ends - window, 0)]
        counts = (ends >= window) | bool(problem.previous)
        counts &= (ends <= len(fitted)) | problem.tables.settings["open_end"]
        found.append(np.maximum(in_window - min(rule["at_most"], window), 0) * counts)
    return found


def batches(problem: Sequence, units: list[Row]) -> list[Batch]:
    colours = map(problem.colours.get, problem.previous + [unit["model"] for unit in units])
    found, first = [], 1 - len(problem.previous)
    for number, (colour, run) in enumerate(itertools.groupby(colours)):
        length, carried = len(list(run)), max(1 - first, 0)
        if length > carried:
            found.append(
                Batch(colour, first + carried, length - carried, carried, number > 0 and not carried)
            )
        first += length
    return found


def _run_faults(problem: Sequence, runs: list[Batch]) -> list[Violation]:
    most = problem.tables.settings["max_colour_run"]
    faults = []
    for run in runs:
        if most and run.colour is not None and (length := run.units + run.carried) > most:
            carried = f", {run.carried:,} of them from yesterday" if run.carried else ""
            end = f"up to position {run.first + run.units - 1:,}{carried}"
            message = f"{run.colour} runs for {length:,} units {end}, and may run for {most:,}."
            faults.append(Violation("max_colour_run", message))
    return faults


def _position_faults(rows: list[Row]) -> list[Violation]:
    faults, taken = [], set()
    for index, row in enumerate(rows):
        position = row["position"]
        if position in taken:
            faults.append(Violation("position", f"Position {position} is used twice.", "sequence", index))
        elif not 1 <= position <= len(rows):
            message = f"Position {position} is outside 1 to {len(rows)}, the number of units in the plan."
            faults.append(Violation("position", message, "sequence", index))
        taken.add(position)
    if empty := [position for position in range(1, len(rows) + 1) if position not in taken]:
        faults.append(Violation("position", f"No unit stands at position {show_list(empty)}."))
    return faults


def _demand_faults(problem: Sequence, rows: list[Row]) -> list[Violation]:
    planned = Counter((row["model"], row.get("order")) for row in rows)
    return [
        Violation("demand", _miscount(unit, planned[unit], problem.demand.get(unit, 0)))
        for unit in problem.demand | planned
        if planned[unit] != problem.demand.get(unit, 0)
    ]


def _miscount(unit: Unit, planned: int, demanded: int) -> str:
    model, order = unit
    owner = "without an order" if order is None else f"for order {order}"
    return f"The sequence has {counted(planned, 'unit')} of {model} {owner}, and the demand is {demanded:,}."
