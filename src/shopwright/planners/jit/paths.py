"""Sends a problem down the tuned path of one machine, or the general path of a shop."""

from dataclasses import replace
from typing import Any

from shopwright.engine.goal import Goal, Objective
from shopwright.engine.locks import Earlier
from shopwright.engine.planner import Deferred, Description
from shopwright.engine.verdict import Verdict
from shopwright.planners.jit import check as one_check
from shopwright.planners.jit import plan as one_plan
from shopwright.planners.jit import problem as one_problem
from shopwright.planners.jit.coverage import TUNED
from shopwright.planners.jit.problem import JustInTime
from shopwright.planners.jit.schema import MEASURES
from shopwright.planners.jit.shop import check as shop_check
from shopwright.planners.jit.shop import plan as shop_plan
from shopwright.planners.jit.shop import replanning
from shopwright.planners.jit.shop.build import build_shop
from shopwright.planners.jit.shop.problem import Shop
from shopwright.shopfloor.reading import notice_working_time
from shopwright.tables.parsed import Tables
from shopwright.tables.schema import Plan

Model = JustInTime | Shop


def build(tables: Tables) -> Model:
    is_shop = bool(TUNED.unknown(tables.schema, tables))
    if not is_shop and tables.settings["preemption"] is None:
        tables.settings["preemption"] = (
            True  # as `to_dict` has always given it, and kept runs are known by it
        )
    model = build_shop(tables) if is_shop else one_problem.build(tables)
    notice_working_time(tables, "machines", ("operations", "routings"))
    return model


def goal(model: Model) -> Goal:
    if model.objective == "front":
        return Goal(front=tuple(Objective(name) for name in MEASURES))
    return Goal(Objective(model.objective), ties_matter=model.objective != "cost")


def check(model: Model, plan: Plan) -> Verdict:
    return shop_check.check(model, plan) if isinstance(model, Shop) else one_check.check(model, plan)


def describe(model: Model, plan: Plan) -> Description:
    return shop_plan.describe(model, plan) if isinstance(model, Shop) else one_plan.describe(model, plan)


def carry_over(model: Model, earlier: Earlier) -> Earlier:
    if isinstance(model, Shop):
        return replanning.carry_over(model, earlier)
    plan = earlier.plan
    rows = [{name: row[name] for name in row if name not in ("step", "machine")} for row in plan["schedule"]]
    return earlier.changed({"schedule": rows})


def search_for(model: Model) -> Deferred:
    is_interrupted = isinstance(model, Shop) and model.preemption
    return _own(model, "interrupted.solve:auto" if is_interrupted else "solve:auto")


def general(model: Model, search: Any) -> None:
    """Whole jobs on one machine are a shop too."""
    if isinstance(model, JustInTime) and not model.preemption:
        model = build_shop(replace(model.tables, notices=[]))
    search_for(model)(model, search)


def build_milp(model: Model) -> Any:
    is_interrupted = isinstance(model, Shop) and model.preemption
    return _own(model, "interrupted.milp:build_milp" if is_interrupted else "milp:build_milp")(model)


def explain(model: Model, search: Any) -> Any:
    return _own(model, "explain:explain")(model, search)


def charts(model: Model, tables: Plan, details: dict[str, Any]) -> Any:
    return _own(model, "charts:charts")(model, tables, details)


def point_chart(model: Model, tables: Plan) -> Any:
    return _own(model, "charts:point_chart")(model, tables)


def board(model: Model, plan: Plan) -> Any:
    return _own(model, "board:board")(model, plan)


def _own(model: Model, path: str) -> Deferred:
    return _part(f"shop.{path}" if isinstance(model, Shop) else path)


def _part(path: str) -> Deferred:
    return Deferred(f"{__package__}.{path}")
