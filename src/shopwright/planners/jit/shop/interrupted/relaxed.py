"""The tuned path's problem that is left when deadlines, `after` and the order of `progress` are dropped."""

from dataclasses import replace

from shopwright.engine.locks import Locks
from shopwright.planners.jit import problem
from shopwright.planners.jit.problem import JustInTime
from shopwright.planners.jit.shop.alone import soonest_ends
from shopwright.planners.jit.shop.problem import Job, Shop
from shopwright.planners.jit.shop.schedule import as_plan, read_schedule
from shopwright.tables.schema import Plan, Row


def undue(shop: Shop) -> int:
    """Jobs without a due time. The relaxation has them due at 0, for free, so they count as off time."""
    return sum(job.due is None for job in shop.jobs)


def relaxed(shop: Shop, busy_until: int = 0) -> JustInTime:
    """It admits every plan of the shop at the same cost. Locks and freezes end by `busy_until`."""
    tables, time, soonest = shop.tables, shop.tables.time, soonest_ends(shop)
    releases = [int(max((job.release, *(soonest[other] for other in job.after)))) for job in shop.jobs]
    stops = shop.machines[0].downtime
    work = sum(operation.modes[0].duration for operation in shop.operations)
    ends = [
        problem.room_after(max((busy_until, *releases, *(job.due or 0 for job in shop.jobs))), work, stops)
    ]
    if shop.latest_end is not None:
        ends.append(shop.latest_end)
    if deadlines := [job.deadline for job in shop.jobs if job.deadline is not None]:
        ends += [max(0, *deadlines)] * (len(deadlines) == len(shop.jobs))
    settings = tables.settings | {
        "objective": shop.objective,
        "horizon": time(min(ends)),
        "max_makespan": None,
        "max_cost": shop.max_cost,
        "max_off_time": None if shop.max_off_time is None else shop.max_off_time + undue(shop),
    }
    rows = {
        "jobs": [_row(shop, job, release) for job, release in zip(shop.jobs, releases, strict=True)],
        "downtime": [{"start": time(start), "end": time(end)} for start, end in stops],
    }
    model = problem.build(replace(tables, settings=settings, rows=rows, origins={}, notices=[]))
    return replace(model, default_horizon=min(ends))


def relaxed_locks(locks: Locks) -> Locks:
    rows = [{name: row[name] for name in ("job", "start", "end")} for row in locks["schedule"]]
    return Locks({"schedule": rows}, locks.until)


def as_shop_plan(shop: Shop, plan: Plan) -> Plan:
    placements, _ = read_schedule(shop, plan["schedule"])
    return as_plan(shop, ((each.operation, 0, each.start, each.end) for each in placements))


def _row(shop: Shop, job: Job, release: int) -> Row:
    time, step, is_due = shop.tables.time, float(shop.tables.time_step), job.due is not None
    return {
        "job": job.name,
        "duration": time(shop.operations[job.operations[0]].modes[0].duration),
        "due": time(job.due or 0),
        "release": time(release),
        "earliness_cost": job.earliness_cost / step * is_due,
        "tardiness_cost": job.tardiness_cost / step * is_due,
        "wip_cost": job.wip_cost / step,
        "interruption_cost": job.interruption_cost,
        "early_fee": job.early_fee * is_due,
        "late_fee": job.late_fee * is_due,
    }
