"""Lets the tuned path serve a depot whose shops have one bay each and see each product once.

Without its further rules such a depot is a problem of single shops that costs no more, so its bound holds.
"""

import pickle
from dataclasses import replace
from typing import Any

from shopwright.engine.locks import Locks
from shopwright.engine.search import Job, Search
from shopwright.planners.overhaul import solve as tuned
from shopwright.planners.overhaul.depot import solve as general
from shopwright.planners.overhaul.depot.problem import Depot
from shopwright.planners.overhaul.problem import Overhaul, build
from shopwright.tables.faults import InputError
from shopwright.tables.schema import Plan

_SHARE, _FEWEST_TASKS = 0.25, 9


def auto(depot: Depot, search: Search) -> None:
    """All the time if no further rule binds. Some with a limited supplier, which only that bound knows."""
    is_same = _has_no_further_rule(depot)
    is_worthwhile = is_same or (depot.supplier_limited and not depot.calendars and not search.locks)
    if is_worthwhile and len(depot.tasks) >= _FEWEST_TASKS and (simpler := _simpler(depot)):
        _borrow(depot, simpler, search, 1 if is_same else _SHARE)
    if search.running:
        general.auto(depot, search)


def _has_no_further_rule(depot: Depot) -> bool:
    return not (
        any(shop.calendar is not None or shop.downtime for shop in depot.shops)
        or any(task.after or task.crew is not None for task in depot.tasks)
        or any(product.tardiness_cost for product in depot.products)
        or any(part.lead_time or part.min_order > 1 for part in depot.parts)
    )


def _simpler(depot: Depot) -> Overhaul | None:
    tables, visits = depot.tables, {(task.product, task.shop) for task in depot.tasks}
    has_bays = any(shop.bays > 1 for shop in depot.shops)
    if has_bays or len(visits) < len(depot.tasks) or depot.open_orders or tables["progress"]:
        return None
    rows = _named(depot, {name: tables[name] for name in ("needs", "fixed_starts")})
    try:
        return build(replace(tables, rows=tables.rows | rows, notices=[]))
    except InputError:  # its limits of size are others
        return None


def _borrow(depot: Depot, simpler: Overhaul, search: Search, share: float) -> None:
    def hear(kind: str, *content: Any) -> None:
        if kind == "plan":
            search.attempt(_named(depot, pickle.loads(content[1])))
        elif kind == "bound":
            search.bound(content[0])
        elif kind == "infeasible":
            search.infeasible()

    def unnamed(plan: Plan) -> Plan:
        return {name: [row | {"task": None} for row in rows] for name, rows in _named(depot, plan).items()}

    hint, locks = search.hint and unnamed(search.hint), Locks(unnamed(search.locks.rows), search.locks.until)
    start = hint if search.start and share == 1 else None
    job = Job(
        search.job.planner, simpler, share * search.remaining, search.job.seed, search.gap, start, hint, locks
    )
    tuned.auto(simpler, inner := search.nested(job, hear, lambda: search.running, in_team=True))
    search.start, search.hint = search.plan, search.hint or inner.plan


def _named(depot: Depot, tables: Plan) -> Plan:
    """With both the shop and the name of each row's task."""
    return {
        name: [
            row if "product" not in row or (task := depot.task_of(row)) is None else row | depot.cells(task)
            for row in rows
        ]
        for name, rows in tables.items()
    }
