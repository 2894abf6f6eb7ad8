"""What the locks and the freeze keep of an earlier plan."""

import math
from dataclasses import dataclass, field

from shopwright.engine.locks import Locks
from shopwright.engine.tolerance import fits
from shopwright.planners.overhaul.depot.problem import Depot, Lot
from shopwright.scheduling.calendar import NEVER
from shopwright.tables.schema import Plan

_LATEST = NEVER // 8


@dataclass(frozen=True)
class Kept:
    locks: Locks = field(default_factory=Locks)
    until: int = 0  # nothing else starts or arrives before this
    starts: dict[int, int] = field(default_factory=dict)
    lots: tuple[Lot, ...] = ()  # in order of time, without deliveries; one of 0 bars its part and time
    repairs: dict[int, bool] = field(default_factory=dict)  # by need


def kept_by(depot: Depot, locks: Locks, hint: Plan | None) -> Kept | None:
    """None if a kept row names what the problem does not have or allow."""
    tables, numbers = depot.tables, {part.name: index for index, part in enumerate(depot.parts)}
    times = [row["start"] for row in locks["schedule"]] + [row["time"] for row in locks["orders"]]
    step = float(tables.time_step)
    if any(not fits(abs(math.remainder(time, step)), 0) or time > step * _LATEST for time in times):
        return None
    if any(row["part"] not in numbers for row in locks["orders"]):
        return None
    lots = sorted(
        Lot(tables.steps(row["time"]), numbers[row["part"]], row["quantity"]) for row in locks["orders"]
    )
    starts, repairs = dict[int, int](), dict[int, bool]()
    for row in locks["schedule"]:
        task, start = depot.task_of(row), tables.steps(row["start"])
        if task is None or starts.setdefault(task, start) != start:
            return None
        if locks.frozen(row["start"]) and depot.policy == "best":  # it keeps the repairs that it began with
            repairs |= dict.fromkeys(depot.tasks[task].needs, False)
    for row in (hint or {}).get("repairs", []):
        if (need := depot.need_of(row)) is not None and need in repairs:
            repairs[need] = True
    for row in locks["repairs"]:
        if (need := depot.need_of(row)) is None or not depot.parts[depot.needs[need].part].may_repair:
            return None
        repairs[need] = True
    until = min(max(0, tables.steps(locks.until or 0)), _LATEST)
    until += locks.frozen(tables.time(until))
    if not _can_arrive(depot, lots):
        return None
    return Kept(locks, until, starts, () if depot.orders_fixed else tuple(lots), repairs)


def _can_arrive(depot: Depot, lots: list[Lot]) -> bool:
    real = [lot for lot in lots if lot.quantity]
    if len({lot[:2] for lot in real}) < len(real) or {lot[:2] for lot in real} & {
        lot[:2] for lot in lots if not lot.quantity
    }:
        return False
    if depot.orders_fixed:
        return set(real) <= set(depot.deliveries)
    work, head_start = 0.0, depot.tables.settings["supplier_head_start"]
    for time, index, quantity in real:
        part = depot.parts[index]
        work += quantity * part.making_time
        if time < part.lead_time or quantity < part.min_order:
            return False
        if not fits(round(work - depot.tables.time(time), 9), head_start):
            return False
    return not depot.supplier_limited or len({lot.time for lot in real}) == len(real)
