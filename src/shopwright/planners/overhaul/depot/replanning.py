"""An earlier plan, brought in line with what has happened since: progress, orders placed, cancelled work."""

import heapq
from collections import Counter, defaultdict

from shopwright.engine.locks import Earlier, Locks
from shopwright.planners.overhaul.depot.check import check
from shopwright.planners.overhaul.depot.problem import Depot
from shopwright.planners.overhaul.depot.timeline import Timeline, steps_of_work
from shopwright.shopfloor.rules import CrewUse, crew_faults
from shopwright.tables.schema import Plan, Row
from shopwright.tables.wording import counted, show_list


def carry_over(depot: Depot, earlier: Earlier) -> Earlier:
    """What has happened is a fact, so it goes before a freeze. Rows marked `locked` stay as they are."""
    frozen, notices = Locks(until=earlier.until), list[str]()
    plan = {
        "schedule": _still_to_do(depot, earlier.plan.get("schedule", []), notices),
        "repairs": [
            row if task is None else row | depot.cells(task)
            for row in earlier.plan.get("repairs", [])
            for task in [depot.task_of(row)]
            if not _is_done(depot, row) and (task is None or depot.tasks[task].bay is None)
        ],
        "orders": [dict(row) for row in earlier.plan.get("orders", [])],
    }
    if earlier.has_lost_rows or depot.tables["progress"] or depot.open_orders:
        if not depot.orders_fixed:
            plan["orders"] = _still_to_order(depot, plan, frozen, notices)
        plan["schedule"] = _overtaken(depot, plan, frozen, notices)
    return earlier.changed(plan, *notices)


def _is_done(depot: Depot, row: Row) -> bool:
    found = depot.finder.fitting(row)
    return len(found) == 1 and found[0] not in depot.numbers


def _still_to_do(depot: Depot, rows: list[Row], notices: list[str]) -> list[Row]:
    """Each named in full, so that a lock on it can be recognised."""
    left, gone = [], []
    for row in rows:
        if (task := depot.task_of(row)) is not None:
            left.append(row | {"task": None} | depot.cells(task))
        elif len(depot.finder.fitting(row)) > 1:
            left.append(row)
        else:
            gone.append(f"{row['product']} {row.get('task') or row['shop']}")
    if gone:
        notices.append(f"These are done or no longer needed, and leave the starting plan: {show_list(gone)}.")
    return left


def _still_to_order(depot: Depot, plan: Plan, frozen: Locks, notices: list[str]) -> list[Row]:
    steps, numbers = depot.tables.steps, {part.name: at for at, part in enumerate(depot.parts)}
    timeline, surplus = Timeline(depot, plan), Counter[int]()
    for need, (_, part, quantity) in enumerate(depot.needs):
        is_repaired = need in timeline.repaired if depot.policy == "best" else depot.parts[part].must_repair
        surplus[part] -= 0 if is_repaired else quantity
    for index, each in enumerate(depot.parts):
        surplus[index] = min(0, surplus[index] + each.stock)
    coming = Counter[int]()
    for lot in timeline.lots:
        surplus[lot.part] += lot.quantity
    for lot in depot.open_orders:
        coming[lot.part] += lot.quantity
    placed, lots, missed = {lot[:2] for lot in depot.open_orders}, [], []
    for row in plan["orders"]:
        part, time = numbers[row["part"]], steps(row["time"])
        is_past = time < depot.parts[part].lead_time
        is_placed = (time, part) in placed and (is_past or surplus[part] + coming[part] >= row["quantity"])
        if row["quantity"] and (is_placed or (is_past and not row.get("locked"))):
            surplus[part] -= row["quantity"]
            if not is_placed and not any(lot[1:] == (part, row["quantity"]) for lot in depot.open_orders):
                missed.append(f"{row['quantity']:,} of {row['part']}")
        else:
            lots.append(row)
    if missed:
        notices.append(
            f"It is too late to order {show_list(missed)} as the starting plan had it. "
            "List what you have ordered in open_orders."
        )
    return _without_surplus(depot, lots, surplus, frozen, notices)


def _without_surplus(
    depot: Depot, lots: list[Row], surplus: Counter[int], frozen: Locks, notices: list[str]
) -> list[Row]:
    """No plan may order the parts of cancelled work. They leave the lots that are not kept first."""
    numbers, from_kept = {part.name: at for at, part in enumerate(depot.parts)}, Counter[str]()

    def is_kept(lot: Row) -> bool:
        return bool(lot.get("locked")) or frozen.frozen(lot["time"])

    for lot in sorted(lots, key=lambda lot: (is_kept(lot), -lot["time"])):
        part = numbers[lot["part"]]
        least = 0 if surplus[part] >= lot["quantity"] else depot.parts[part].min_order
        if (cut := min(surplus[part], lot["quantity"] - least)) > 0:
            lot["quantity"] -= cut
            surplus[part] -= cut
            from_kept[lot["part"]] += cut * is_kept(lot)
    if units := [f"{cut:,} of {part}" for part, cut in from_kept.items() if cut]:
        notices.append(f"No task needs {show_list(units)} any more, so the kept lots are that much smaller.")
    return [lot for lot in lots if lot["quantity"] or lot.get("locked")]


def _overtaken(depot: Depot, plan: Plan, frozen: Locks, notices: list[str]) -> list[Row]:
    """Work under way comes first, the rest keeps its order, and a frozen row that cannot hold is freed."""
    freed: set[int] = set()
    while True:
        rows = _Queue(Timeline(depot, plan), frozen, freed).rows(plan["schedule"])
        faults = check(depot, plan | {"schedule": rows}).violations
        short = [rows[fault.index] for fault in faults if fault.rule == "parts" and fault.index is not None]
        tasks = {depot.task_of(row) for row in short if frozen.frozen(row["start"]) and not row.get("locked")}
        if not tasks:
            break
        freed |= {task for task in tasks if task is not None}
    before, now = ({depot.task_of(row): row["start"] for row in each} for each in (plan["schedule"], rows))
    waiting = [task for task in before if task is not None and depot.tasks[task].bay is None]
    if moved := [depot.title(task) for task in waiting if now.get(task, 0) > before[task]]:
        some = counted(len(moved), "task starts", "tasks keep their order but start")
        notices.append(f"The starting plan has been overtaken, so {some} later: {show_list(moved)}.")
    if gone := [depot.title(task) for task in waiting if task not in now]:
        notices.append(
            f"These are planned afresh, as their parts or earlier work are not there: {show_list(gone)}."
        )
    return rows


class _Queue:
    """Takes tasks in order, each no sooner than it was and as soon as those before it allow."""

    def __init__(self, timeline: Timeline, frozen: Locks, freed: set[int]) -> None:
        self._timeline, self._depot, self._frozen, self._freed = timeline, timeline.depot, frozen, freed
        self._free = [[0] * shop.bays for shop in self._depot.shops]
        self._ends: dict[int, int] = {}
        self._uses = defaultdict[int, list[CrewUse]](list)

    def rows(self, earlier: list[Row]) -> list[Row]:
        depot, spans = self._depot, self._timeline.spans
        rows = [row for row in earlier if depot.task_of(row) is None]
        under_way = [task for task, own in enumerate(depot.tasks) if own.bay is not None]
        waiting = sorted((span.start, task) for task, span in spans.items() if depot.tasks[task].bay is None)
        for wished, task in [*((0, task) for task in under_way), *waiting]:
            row = earlier[spans[task].row] if task in spans else depot.cells(task)
            is_locked = bool(row.get("locked")) and depot.tasks[task].bay is None
            span = spans[task][:2] if is_locked else self._soonest(task, wished)
            if span is not None:
                self._take(task, *span)
                is_same = task in spans and span[0] == spans[task].start
                rows.append(row if is_same else row | {"start": depot.tables.time(span[0])})
        return rows

    def _soonest(self, task: int, wished: int) -> tuple[int, int] | None:
        depot, timeline, own = self._depot, self._timeline, self._depot.tasks[task]
        time = max(wished, own.release, *(self._ends.get(other, 0) for other in own.after))
        is_loose = task in self._freed or any(other not in self._ends for other in own.after)
        if task in self._freed or (is_loose and self._frozen.frozen(depot.tables.time(wished))):
            return None
        if not (work := steps_of_work(depot, task, timeline.repaired.intersection(own.needs))):
            return time, time
        time, rota = max(time, self._free[own.shop][0]), timeline.rota(task)
        while (
            span := rota.soonest(time, work, own.can_pause, depot.shops[own.shop].downtime)
        ) and own.crew is not None:
            others = [use for use in self._uses[own.crew] if use.end > span[0] and use.start < span[1]]
            uses = [*others, CrewUse("", *span, rota, own.people, task)]
            if not others or not any(crew_faults(timeline.clock, depot.crews[own.crew], uses)):
                break
            time = min(use.end for use in others)
        return span

    def _take(self, task: int, start: int, end: int) -> None:
        own = self._depot.tasks[task]
        self._ends[task] = end
        if end > start:
            heapq.heapreplace(self._free[own.shop], max(end, self._free[own.shop][0]))
        if own.crew is not None:
            self._uses[own.crew].append(CrewUse("", start, end, self._timeline.rota(task), own.people, task))
