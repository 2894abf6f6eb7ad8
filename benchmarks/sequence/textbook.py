"""The assignment model after Tanhaie (2022), on HiGHS.

A binary puts a row of the demand at a position, and offsets, utility work and idle time follow by one
balance for each unit and station. The paper's completion time does not depend on the sequence, so here
a binary marks each order's last unit.
"""

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.highs import solve_exactly
from shopwright.engine.milp import Milp
from shopwright.engine.search import Search
from shopwright.planners.sequence.problem import Sequence
from shopwright.tables.schema import Plan


def solve(model: Sequence, search: Search) -> None:
    milp, lots, sizes = Milp(), list(model.demand), list(model.demand.values())
    launch = milp.variables("launch", (model.units, len(lots)), upper=1, whole=True)
    milp.add(milp.rows("one unit", model.units, 1, 1)[:, None], launch)
    milp.add(milp.rows("demand", len(lots), sizes, sizes), launch)
    models = [model.models[name] for name, _ in lots]
    _balance_stations(milp, model, launch, model.times[models])
    _space_options(milp, model, launch, model.fitted[models])
    _time_orders(milp, model, launch)

    def to_plan(values: Floats) -> Plan:
        chosen = enumerate((lots[lot] for lot in values[launch].argmax(1)), 1)
        return {"sequence": [{"position": at, "model": name, "order": order} for at, (name, order) in chosen]}

    solve_exactly(milp, search, to_plan)


def _balance_stations(milp: Milp, model: Sequence, launch: Ints, times: Floats) -> None:
    settings, shape = model.tables.settings, (model.units, len(model.stations))
    slack = np.tile(np.maximum(model.stay - model.cycle, 0), (model.units + 1, 1))
    slack[0], slack[-1] = 0, 0 if settings["return_to_start"] else slack[-1]
    offset = milp.variables("offset", slack.shape, upper=slack)
    utility = milp.variables("utility", shape, settings["utility_cost"])
    counted = np.arange(model.units)[:, None] < model.units - 1
    idle = milp.variables(
        "idle", shape, settings["idle_cost"] * counted, np.maximum(model.cycle - model.stay, 0)
    )
    balance = milp.rows("balance", shape, model.cycle, model.cycle)
    milp.add(balance[:, None, :], launch[:, :, None], times)
    for variables, sign in ((offset[:-1], 1), (utility, -1), (idle, 1), (offset[1:], -1)):
        milp.add(balance, variables, sign)


def _space_options(milp: Milp, model: Sequence, launch: Ints, fitted: np.ndarray) -> None:
    for rule, has_option in zip(model.tables["rules"], fitted.T, strict=True):
        windows = max(model.units - rule["window"] + 1, 0)
        spaced = milp.rows("spacing", windows, upper=rule["at_most"])
        milp.add(spaced, milp.variables("excess", windows, rule["cost"]), -1)
        for start in range(rule["window"]):
            milp.add(spaced[:, None], launch[start : start + windows], has_option)


def _time_orders(milp: Milp, model: Sequence, launch: Ints) -> None:
    leaves = np.arange(model.units) * model.cycle + model.stay.sum()
    for order in model.tables["orders"]:
        own = launch[:, [name == order["order"] for _, name in model.demand]]
        if not own.size:
            continue
        last = milp.variables("last", model.units, upper=1, whole=True)
        milp.row("one last", last, lower=1, upper=1)
        is_own = milp.rows("last is its own", model.units, lower=0)
        milp.add(is_own[:, None], own)
        milp.add(is_own, last, -1)
        completion = milp.variables("completion", ())
        milp.row("completion", [*last, completion], [*leaves, -1], 0, 0)
        after = milp.rows("none later", model.units, lower=0)
        milp.add(after, completion)
        milp.add(after[:, None], own, -leaves[:, None])
        early = milp.variables("early", (), order["earliness_cost"])
        milp.row("early", [completion, early], lower=order["earliest"])
        if order["latest"] is not None:
            late = milp.variables("late", (), order["tardiness_cost"])
            milp.row("late", [completion, late], [1, -1], upper=order["latest"])
