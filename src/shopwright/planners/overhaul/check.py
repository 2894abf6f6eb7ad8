"""Prices a plan and lists the rules it breaks, from the tables alone."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from shopwright.engine.tolerance import fits, room
from shopwright.engine.verdict import Verdict, Violation
from shopwright.planners.overhaul.problem import NeedKey, Overhaul, TaskKey
from shopwright.tables.schema import Plan, Row
from shopwright.tables.wording import show_number as show

_SLACK = room(0)  # times this near each other are the same


@dataclass(frozen=True)
class Timeline:
    """What a plan's usable rows come to."""

    starts: dict[TaskKey, float]
    ends: dict[TaskKey, float]
    done: dict[str, float]
    repaired: set[NeedKey]
    lots: list[Row]
    rows: dict[TaskKey, int]  # of the schedule


def check(model: Overhaul, plan: Plan) -> Verdict:
    timeline = timeline_of(model, plan)
    holding, shortages = _draw_stock(model, timeline)
    costs = {
        "completion": sum(model.products[name]["weight"] * time for name, time in timeline.done.items()),
        "ordering": sum(model.parts[lot["part"]]["order_cost"] for lot in timeline.lots),
        "holding": holding,
        "repair": math.fsum(
            model.needs[need] * model.parts[need[2]]["repair_cost"] for need in timeline.repaired
        ),
    }
    violations = [
        *_each_task_once(model, plan),
        *_whole_steps(model, plan),
        *_starts_allowed(model, plan),
        *_done_in_time(model, timeline),
        *_one_task_at_a_time(timeline),
        *_repairs_follow_policy(model, plan, timeline),
        *_each_lot_once(model, plan),
        *shortages,
        *(_only_deliveries(model, plan) if model.orders_fixed else _nothing_beyond_need(model, timeline)),
        *(_supplier_keeps_up(model, timeline) if model.supplier_limited else ()),
    ]
    return Verdict(sum(costs.values()), costs, violations)


def timeline_of(model: Overhaul, plan: Plan) -> Timeline:
    step = float(model.tables.time_step)
    repaired = {_need(row) for row in plan.get("repairs", [])} & model.needs.keys()
    repairing: dict[TaskKey, float] = defaultdict(float)
    for need in repaired:
        repairing[need[:2]] += model.needs[need] * model.repair_time(need[2])
    rows = {_task(row): at for at, row in enumerate(plan.get("schedule", [])) if _task(row) in model.tasks}
    starts = {task: plan["schedule"][at]["start"] for task, at in rows.items()}
    ends, done = {}, {name: row["release"] for name, row in model.products.items()}
    for task, start in starts.items():
        steps = repairing[task] / step
        extra = (math.floor(steps) if fits(steps, math.floor(steps)) else math.ceil(steps)) * step
        ends[task] = start + model.tasks[task]["setup"] + model.tasks[task]["duration"] + extra
        done[task[0]] = max(done[task[0]], ends[task])
    ordered = [row for row in plan.get("orders", []) if row["quantity"] > 0 and row["part"] in model.parts]
    return Timeline(starts, ends, done, repaired, model.deliveries if model.orders_fixed else ordered, rows)


def _task(row: Row) -> TaskKey:
    return row["product"], row["shop"]


def _need(row: Row) -> NeedKey:
    return row["product"], row["shop"], row["part"]


def _draw_stock(model: Overhaul, timeline: Timeline) -> tuple[float, list[Violation]]:
    """Each need takes the newest units there are, which leaves any surplus to the oldest."""
    events: dict[str, list[tuple[float, TaskKey | tuple[()], int]]] = {
        part: [(0, (), row["initial_stock"])] for part, row in model.parts.items()
    }
    for lot in timeline.lots:
        events[lot["part"]].append((lot["time"] - _SLACK, (), lot["quantity"]))
    for need, quantity in model.needs.items():
        if need not in timeline.repaired and need[:2] in timeline.starts:
            events[need[2]].append((timeline.starts[need[:2]], need[:2], quantity))
    holding, shortages = 0.0, []
    for part, happenings in events.items():
        shelf = [[0.0, happenings[0][2]]]
        for time, task, quantity in sorted(happenings[1:]):
            if not task:
                shelf.append([time + _SLACK, quantity])
                continue
            while quantity and shelf:
                taken = int(min(quantity, shelf[-1][1]))
                waited = round(time + model.tasks[task]["setup"] - shelf[-1][0], 9)
                holding += model.parts[part]["holding_cost"] * taken * waited
                quantity, shelf[-1][1] = quantity - taken, shelf[-1][1] - taken
                if not shelf[-1][1]:
                    shelf.pop()
            if quantity:
                message = f"{task[0]} starts in {task[1]} at {show(time)}, {quantity:,} short of {part}."
                shortages.append(Violation("parts", message, "schedule", timeline.rows[task]))
    return holding, shortages


def _each_task_once(model: Overhaul, plan: Plan) -> Iterator[Violation]:
    seen = set()
    for index, row in enumerate(plan.get("schedule", [])):
        product, shop = task = _task(row)
        if task not in model.tasks:
            message = f"{product} has no task in {shop}." if shop else f"This row of {product} names no shop."
            yield Violation("task", message, "schedule", index)
        elif task in seen:
            yield Violation("task", f"{product} is scheduled twice in {shop}.", "schedule", index)
        seen.add(task)
    for product, shop in model.tasks:
        if (product, shop) not in seen:
            yield Violation("task", f"{product} is not scheduled in {shop}.")


def _whole_steps(model: Overhaul, plan: Plan) -> Iterator[Violation]:
    step = float(model.tables.time_step)
    for table, column in (("schedule", "start"), ("orders", "time")):
        for index, row in enumerate(plan.get(table, [])):
            if row[column] < 0 or abs(math.remainder(row[column], step)) > _SLACK:
                message = f"{show(row[column])} is not a whole number of time steps of {show(step)} from 0."
                yield Violation("time_step", message, table, index)


def _starts_allowed(model: Overhaul, plan: Plan) -> Iterator[Violation]:
    for index, row in enumerate(plan.get("schedule", [])):
        if _task(row) not in model.tasks:
            continue
        release = model.products[row["product"]]["release"]
        fixed: float = model.fixed_starts[_task(row)] if _task(row) in model.fixed_starts else row["start"]
        for rule, broken, words, time in (
            ("release", row["start"] < release - _SLACK, "before its release at", release),
            ("fixed_start", abs(row["start"] - fixed) > _SLACK, "but is fixed at", fixed),
        ):
            if broken:
                starts = f"{row['product']} starts in {row['shop']} at {show(row['start'])}"
                yield Violation(rule, f"{starts}, {words} {show(time)}.", "schedule", index)


def _done_in_time(model: Overhaul, timeline: Timeline) -> Iterator[Violation]:
    horizon = model.tables.settings["horizon"]
    for product, time in timeline.done.items():
        for rule, limit in (("deadline", model.products[product]["deadline"]), ("horizon", horizon)):
            if limit is not None and time > limit + _SLACK:
                yield Violation(
                    rule, f"{product} is done at {show(time)}, after the {rule} of {show(limit)}."
                )


def _one_task_at_a_time(timeline: Timeline) -> Iterator[Violation]:
    holder: dict[str, tuple[float, str]] = {}
    for task, start in sorted(timeline.starts.items(), key=lambda item: item[1]):
        (product, shop), end = task, timeline.ends[task]
        if end <= start + _SLACK:
            continue
        until, other = holder.get(shop, (-math.inf, ""))
        if start < until - _SLACK:
            message = (
                f"{product} starts in {shop} at {show(start)}, but {other} is there until {show(until)}."
            )
            yield Violation("overlap", message, "schedule", timeline.rows[task])
        holder[shop] = max((until, other), (end, product))


def _repairs_follow_policy(model: Overhaul, plan: Plan, timeline: Timeline) -> Iterator[Violation]:
    policy = model.policy
    for index, row in enumerate(plan.get("repairs", [])):
        product, shop, part = need = _need(row)
        if need not in model.needs:
            yield Violation("repair", f"{product} needs no {part} in {shop}.", "repairs", index)
        elif policy != "best" and not model.repairs_part(policy, part):
            message = f"{part} is repaired for {product} in {shop}, which repair = {policy} does not allow."
            yield Violation("repair", message, "repairs", index)
    required = {part for part in model.parts if model.repairs_part(policy, part)}
    for product, shop, part in model.needs if required else ():
        if part in required and (product, shop, part) not in timeline.repaired:
            message = f"With repair = {policy}, repairs must list {part} for {product} in {shop}."
            yield Violation("repair", message)


def _each_lot_once(model: Overhaul, plan: Plan) -> Iterator[Violation]:
    seen = set()
    for index, row in enumerate(plan.get("orders", [])):
        part, time = row["part"], row["time"]
        if part not in model.parts or row["quantity"] < 0:
            yield Violation("lot", f"{row['quantity']} of {part} cannot be ordered.", "orders", index)
        elif row["quantity"]:
            if (part, time) in seen:
                message = f"{part} has two lots at {show(time)}. Put them in one row."
                yield Violation("lot", message, "orders", index)
            seen.add((part, time))


def _only_deliveries(model: Overhaul, plan: Plan) -> Iterator[Violation]:
    agreed = {(row["part"], round(row["time"], 6), row["quantity"]) for row in model.deliveries}
    for index, row in enumerate(plan.get("orders", [])):
        if row["quantity"] and (row["part"], round(row["time"], 6), row["quantity"]) not in agreed:
            lot = f"{row['quantity']:,} of {row['part']} at {show(row['time'])}"
            yield Violation("deliveries", f"{lot} is not one of the fixed deliveries.", "orders", index)


def _nothing_beyond_need(model: Overhaul, timeline: Timeline) -> Iterator[Violation]:
    lacking = {part: -row["initial_stock"] for part, row in model.parts.items()}
    for need, quantity in model.needs.items():
        lacking[need[2]] += 0 if need in timeline.repaired else quantity
    ordered: Counter[str] = Counter()
    for lot in timeline.lots:
        ordered[lot["part"]] += lot["quantity"]
    for part, quantity in ordered.items():
        if quantity > lacking[part]:
            message = f"{quantity:,} of {part} are ordered, but only {max(lacking[part], 0):,} are lacking."
            yield Violation("surplus", message)


def _supplier_keeps_up(model: Overhaul, timeline: Timeline) -> Iterator[Violation]:
    head_start = model.tables.settings["supplier_head_start"]
    work, previous = 0.0, None
    for lot in sorted(timeline.lots, key=lambda lot: lot["time"]):
        part, time = lot["part"], lot["time"]
        if previous and time - previous["time"] < _SLACK and previous["part"] != part:
            yield Violation("one_lot", f"Lots of {previous['part']} and {part} both arrive at {show(time)}.")
        work += lot["quantity"] * model.making_time(part)
        if not fits(round(work - time, 9), head_start):
            message = (
                f"The lots up to {part} at {show(time)} take the supplier {show(work)} time units, "
                f"but it has had {show(time + head_start)}."
            )
            yield Violation("supplier", message)
        previous = lot
