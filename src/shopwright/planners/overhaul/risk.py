"""How a plan is carried out, in single shops or a depot, and the search for one that holds."""

from dataclasses import replace

from shopwright.engine.search import Search
from shopwright.planners.overhaul.depot.build import build_depot
from shopwright.planners.overhaul.depot.layout import DepotLayout
from shopwright.planners.overhaul.depot.problem import Depot
from shopwright.planners.overhaul.problem import Overhaul
from shopwright.risk.execution import Execution, Trial
from shopwright.risk.schedules import robust as robust_schedules
from shopwright.risk.schedules.execution import ScheduleExecution
from shopwright.risk.uncertainty import Uncertainty
from shopwright.tables.schema import Plan


def carry_out(model: Overhaul | Depot, plan: Plan, uncertainty: Uncertainty) -> Execution:
    return ScheduleExecution(DepotLayout(_as_depot(model), plan).layout, uncertainty)


def robust(trial: Trial, model: Overhaul | Depot, search: Search) -> None:
    depot = _as_depot(model)
    robust_schedules.improve(lambda plan: DepotLayout(depot, plan, search.locks), trial, search)


def _as_depot(model: Overhaul | Depot) -> Depot:
    return model if isinstance(model, Depot) else build_depot(replace(model.tables, notices=[]))
