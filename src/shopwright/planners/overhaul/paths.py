"""Sends a problem down the tuned path of single shops, or the general path of a depot."""

from dataclasses import replace
from typing import Any

from shopwright.engine.locks import Earlier
from shopwright.engine.planner import Deferred, Description
from shopwright.engine.verdict import Verdict
from shopwright.planners.overhaul import check as tuned_check
from shopwright.planners.overhaul import plan as tuned_plan
from shopwright.planners.overhaul import problem as tuned_problem
from shopwright.planners.overhaul import replanning as tuned_replanning
from shopwright.planners.overhaul.coverage import TUNED
from shopwright.planners.overhaul.depot import check as depot_check
from shopwright.planners.overhaul.depot import plan as depot_plan
from shopwright.planners.overhaul.depot import replanning as depot_replanning
from shopwright.planners.overhaul.depot.build import build_depot
from shopwright.planners.overhaul.depot.problem import Depot
from shopwright.planners.overhaul.problem import Overhaul
from shopwright.shopfloor.reading import notice_working_time
from shopwright.tables.parsed import Tables
from shopwright.tables.schema import Plan

Model = Overhaul | Depot


def build(tables: Tables) -> Model:
    model = build_depot(tables) if TUNED.unknown(tables.schema, tables) else tuned_problem.build(tables)
    notice_working_time(tables, "shops", ("tasks",))
    return model


def check(model: Model, plan: Plan) -> Verdict:
    return depot_check.check(model, plan) if isinstance(model, Depot) else tuned_check.check(model, plan)


def describe(model: Model, plan: Plan) -> Description:
    return depot_plan.describe(model, plan) if isinstance(model, Depot) else tuned_plan.describe(model, plan)


def carry_over(model: Model, earlier: Earlier) -> Earlier:
    if isinstance(model, Depot):
        return depot_replanning.carry_over(model, earlier)
    return tuned_replanning.carry_over(model, earlier)


def general(model: Model, search: Any) -> None:
    """Shops of one bay are a depot too."""
    if isinstance(model, Depot):
        Deferred(f"{__package__}.borrowing:auto")(model, search)
    else:
        depot = build_depot(replace(model.tables, notices=[]))
        _own(depot, "solve:auto")(depot, search)


def build_milp(model: Model) -> Any:
    return _own(model, "milp:build_milp")(model)


def explain(model: Model, search: Any) -> Any:
    return _own(model, "explain:explain")(model, search)


def charts(model: Model, tables: Plan, details: dict[str, Any]) -> Any:
    return _own(model, "charts:charts")(model, tables, details)


def board(model: Model, plan: Plan) -> Any:
    return _own(model, "board:board")(model, plan)


def _own(model: Model, path: str) -> Deferred:
    return Deferred(f"{__package__}.{'depot.' * isinstance(model, Depot)}{path}")
