"""The faults and notices that span a depot's tables."""

import math
from collections.abc import Iterator
from functools import cache

from shopwright.planners.overhaul.depot.problem import Depot
from shopwright.planners.overhaul.depot.timeline import rota_of, steps_of_work
from shopwright.planners.overhaul.depot.work import Work
from shopwright.planners.overhaul.problem import MOST_STEPS, deadline_faults, past_start_fault
from shopwright.shopfloor.clock import Clock
from shopwright.shopfloor.rota import Rota, Rotas
from shopwright.tables.faults import Fault
from shopwright.tables.names import fold, is_slip
from shopwright.tables.parsed import Tables
from shopwright.tables.wording import counted, quoted, show_list

MOST_BAYS = 2_000
MOST_WEEKS = 20_000  # of one shop's work, were it done in one bay


def shop_faults(tables: Tables) -> Iterator[Fault]:
    used = {row["shop"]: index for index, row in reversed(list(enumerate(tables["tasks"])))}
    listed = {row["shop"]: row["bays"] for row in tables["shops"]}
    for index, (shop, bays) in enumerate(listed.items()):
        if not bays:
            message = f"{shop} has no bay. Give it at least 1; to close it for a time, use downtime."
            yield tables.fault(message, "shops", index, "bays")
    if (bays := sum((dict.fromkeys(used, 1) | listed).values())) > MOST_BAYS:
        message = f"{bays:,} bays are too many: the limit is {MOST_BAYS:,}."
        yield tables.fault(message, "shops" if listed else "tasks")
        return
    idle = [shop for shop in listed if shop not in used]
    for shop, index in used.items():
        if shop not in listed and (meant := [one for one in idle if is_slip(fold(shop), fold(one))]):
            message = f"{quoted(shop)} is not in shops. Did you mean {meant[0]}? If it is new, add it there."
            yield tables.fault(message, "tasks", index, "shop")


def depot_faults(depot: Depot, work: Work) -> Iterator[Fault]:
    yield from deadline_faults(depot.tables)
    for task in depot.tasks:
        if task.fixed_start is not None and task.fixed_start < 0:
            yield past_start_fault(depot.tables, work.fixed_starts[task.row])
    yield from list(_too_long(depot)) or _unfit_tasks(depot)


def _too_long(depot: Depot) -> Iterator[Fault]:
    step, parts = float(depot.tables.time_step), depot.parts
    moments = [lot.time for lot in (*depot.open_orders, *depot.deliveries)]
    moments += [part.lead_time for part in parts] + [product.release for product in depot.products]
    moments += [task.fixed_start or 0 for task in depot.tasks]
    steps: float = max(moments, default=0) + sum(task.setup + task.duration for task in depot.tasks)
    for _, index, quantity in depot.needs:
        part = parts[index]
        steps += max(quantity, part.min_order) * part.making_time / step
        steps += quantity * part.may_repair * part.repair_time / step
    weeks = steps / depot.calendars[0].week if depot.calendars else 0
    if not math.isfinite(steps) or steps > 5 * MOST_STEPS or weeks > MOST_WEEKS:
        amount = (
            f"{weeks:,.0f} weeks; with shifts the limit is {MOST_WEEKS:,}."
            if weeks > MOST_WEEKS
            else f"{steps:,.0f} time steps; the limit is {5 * MOST_STEPS:,}. Use a longer time unit."
        )
        message = f"The last fixed time, with all work and supply laid end to end after it, comes to {amount}"
        yield depot.tables.fault(message, "tasks", column="duration")


def _unfit_tasks(depot: Depot) -> Iterator[Fault]:
    tables, rotas, clock = depot.tables, Rotas(depot.calendars), Clock(depot.tables)
    longest = cache(Rota.longest_stretch)
    for index, task in enumerate(depot.tasks):
        repaired = [need for need in task.needs if depot.parts[depot.needs[need].part].must_repair]
        length, rota = steps_of_work(depot, index, repaired), rota_of(depot, rotas, index)
        shop, crew = depot.shops[task.shop].name, None if task.crew is None else depot.crews[task.crew]
        if crew is None and tables["tasks"][task.row]["people"] is not None and tables["crews"]:
            message = "People are taken from a crew. Name it, or leave this blank."
            yield tables.fault(message, "tasks", task.row, "people")
        elif crew is not None and task.people > crew.people:
            message = (
                f"{crew.name} is too small: it has {counted(crew.people, 'person', 'people')}, "
                f"and this task needs {task.people:,}. Change one of the two."
            )
            yield tables.fault(message, "tasks", task.row, "people")
        elif crew is not None and length and not rota.weekly and rota.end_of(0, length) is None:
            message = f"{crew.name} is never on shift with {shop} for this task. Change a calendar."
            yield tables.fault(message, "tasks", task.row, "crew")
        elif not task.can_pause and length > longest(rota):
            message = (
                f"{depot.title(index)} cannot pause and fits no shift: it takes {clock.length(length)}"
                f"{' with its repairs' * bool(repaired)}, and the longest unbroken working time of {shop} is "
                f"{clock.length(int(longest(rota)))}. Let it pause, split it, or add overtime."
            )
            yield tables.fault(message, "tasks", task.row, "can_pause")


def add_notices(depot: Depot, work: Work) -> None:
    tables = depot.tables
    rows = list(enumerate(tables["products"]))
    for index, row in rows:
        if not work.finder.fitting(row):
            message = f"{row['product']} has no tasks, so it is done at its release."
            tables.notice(message, "products", index, "product")
    if undue := [index for index, row in rows if row["tardiness_cost"] and row["due"] is None]:
        names = show_list(tables["products"][index]["product"] for index in undue)
        tables.notice(
            f"Without a due time, this has no effect on {names}.", "products", undue[0], "tardiness_cost"
        )
    dated = [index for index, row in rows if row["due"] is not None]
    if dated and not any(row["tardiness_cost"] for _, row in rows):
        message = "With no tardiness_cost, the plan reports lateness but does nothing to avoid it."
        tables.notice(message, "products", dated[0], "due")
    listed = {row["shop"] for row in tables["shops"]}
    if listed and (others := [shop.name for shop in depot.shops if shop.name not in listed]):
        message = f"{show_list(others)}: a shop that is not listed here has one bay and always works."
        tables.notice(message, "shops", column="shop")
    if begun := [at for task, at in work.fixed_starts.items() if task in work.done or task in work.under_way]:
        message = "This task has begun, so progress counts and its fixed start does not."
        tables.notice(message, "fixed_starts", min(begun), "start")
    for column in ("lead_time", "min_order") if depot.orders_fixed else ():
        if any(row[column] for row in tables["parts"]):
            tables.notice(
                "With deliveries nothing is ordered, so this has no effect.", "parts", column=column
            )
