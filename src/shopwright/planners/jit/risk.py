"""How a plan is carried out, on one machine or in a shop, and the search for one that holds."""

from dataclasses import replace

from shopwright.engine.search import Search
from shopwright.planners.jit.problem import JustInTime
from shopwright.planners.jit.shop.build import build_shop
from shopwright.planners.jit.shop.layout import ShopLayout
from shopwright.planners.jit.shop.problem import Shop
from shopwright.risk.execution import Execution, Trial
from shopwright.risk.schedules import robust as robust_schedules
from shopwright.risk.schedules.execution import ScheduleExecution
from shopwright.risk.uncertainty import Uncertainty
from shopwright.tables.schema import Plan, Row


def carry_out(model: JustInTime | Shop, plan: Plan, uncertainty: Uncertainty) -> Execution:
    return ScheduleExecution(ShopLayout(_as_shop(model), plan).layout, uncertainty)


def robust(trial: Trial, model: JustInTime | Shop, search: Search) -> None:
    shop = _as_shop(model)
    robust_schedules.improve(lambda plan: ShopLayout(shop, plan, search.locks), trial, search)


def joined(model: JustInTime | Shop, plan: Plan) -> Plan:
    """Each piece is put off to join its job's next, if nothing lies between them."""
    if not model.preemption:
        return plan
    tables, rows = model.tables, list[Row]()
    for row in sorted(plan["schedule"], key=lambda row: -row["start"]):
        later = rows[-1] if rows and rows[-1]["job"] == row["job"] else None
        if later is None or any(row["end"] <= stop["start"] < later["start"] for stop in tables["downtime"]):
            rows.append(dict(row))
        else:
            later["start"] = tables.time(tables.steps(later["start"] - row["end"] + row["start"]))
    return {"schedule": rows[::-1]}


def _as_shop(model: JustInTime | Shop) -> Shop:
    return model if isinstance(model, Shop) else build_shop(replace(model.tables, notices=[]))
