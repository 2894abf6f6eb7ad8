"""Prices a launch sequence by following every operator along it, and lists the rules it breaks."""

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
    costs = {name: float(cost) for name, cost in costs.items()}
    return Verdict(sum(costs.values()), costs, _position_faults(rows) + _demand_faults(problem, rows))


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
    """For each rule, the units too many in each full window, by the window's first unit."""
    fitted = problem.fitted[[problem.models[unit["model"]] for unit in units]]
    found = []
    for rule, has_option in zip(problem.tables["rules"], fitted.T, strict=True):
        so_far = np.concatenate([[0], np.cumsum(has_option)])
        in_window = so_far[rule["window"] :] - so_far[: -rule["window"]]
        found.append(np.maximum(in_window - min(rule["at_most"], rule["window"]), 0))
    return found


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
