"""Prices a depot's plan and lists the rules it breaks, from the tables alone."""

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Iterator

from shopwright.engine.tolerance import fits
from shopwright.engine.verdict import Verdict, Violation
from shopwright.planners.overhaul.depot.problem import Depot
from shopwright.planners.overhaul.depot.stock import draw_newest, wanted
from shopwright.planners.overhaul.depot.timeline import Timeline
from shopwright.shopfloor.rules import CrewUse, crew_faults
from shopwright.tables.schema import Plan
from shopwright.tables.wording import counted, show_list, show_number


def check(depot: Depot, plan: Plan) -> Verdict:
    timeline = Timeline(depot, plan)
    holding, shortages = _draw_stock(timeline)
    done = list(zip(depot.products, timeline.done, strict=True))
    costs = {
        "completion": math.fsum(product.weight * time for product, time in done),
        "tardiness": math.fsum(each.tardiness_cost * max(0, time - (each.due or 0)) for each, time in done),
        "ordering": math.fsum(depot.parts[lot.part].order_cost for lot in timeline.lots),
        "holding": holding,
        "repair": math.fsum(
            depot.needs[need].quantity * depot.parts[depot.needs[need].part].repair_cost
            for need in timeline.repaired
        ),
    }
    violations = [
        *timeline.violations,
        *_starts_allowed(timeline),
        *_done_in_time(timeline),
        *_enough_bays(timeline),
        *_enough_people(timeline),
        *shortages,
        *(() if depot.orders_fixed else _nothing_beyond_need(timeline)),
        *(_supplier_keeps_up(timeline) if depot.supplier_limited else ()),
    ]
    return Verdict(sum(costs.values()), costs, violations)


def _draw_stock(timeline: Timeline) -> tuple[float, list[Violation]]:
    depot, costs, shortages = timeline.depot, [], []
    for index, given, ordered, draws in timeline.stock_moves():
        part, held = depot.parts[index], 0
        for need, units, short in draw_newest([*given, *wanted(given, ordered, draws)], draws):
            task = depot.needs[need].task
            until, span = timeline.work_begins(task), timeline.spans[task]
            held += sum(quantity * (until - since) for since, quantity in units)
            if short:
                starts = f"{depot.title(task)} starts at {timeline.clock.moment(span.start)}"
                shortages.append(
                    Violation("parts", f"{starts}, {short:,} short of {part.name}.", "schedule", span.row)
                )
        costs.append(part.holding_cost * held)
    return math.fsum(costs), shortages


def _starts_allowed(timeline: Timeline) -> Iterator[Violation]:
    depot, spans, moment = timeline.depot, timeline.spans, timeline.clock.moment
    for task, (start, _, _, row) in spans.items():
        own = depot.tasks[task]
        broken = [
            (
                "after",
                f"before {depot.finder.name(depot.tasks[other].row)} ends at {moment(spans[other].end)}",
            )
            for other in own.after
            if other in spans and start < spans[other].end
        ]
        if start < own.release:
            broken.append(("release", f"before its release at {moment(own.release)}"))
        if own.fixed_start is not None and start != own.fixed_start:
            broken.append(("fixed_start", f"but is fixed at {moment(own.fixed_start)}"))
        for rule, words in broken:
            yield Violation(rule, f"{depot.title(task)} starts at {moment(start)}, {words}.", "schedule", row)


def _done_in_time(timeline: Timeline) -> Iterator[Violation]:
    depot, moment = timeline.depot, timeline.clock.moment
    for product, time in zip(depot.products, timeline.done, strict=True):
        for rule, limit in (("deadline", product.deadline), ("horizon", depot.horizon)):
            if limit is not None and time > limit:
                yield Violation(
                    rule, f"{product.name} is done at {moment(time)}, after the {rule} of {moment(limit)}."
                )


def _enough_bays(timeline: Timeline) -> Iterator[Violation]:
    """A task holds its bay through its pauses, and one under way holds it from time 0."""
    depot, inside = timeline.depot, defaultdict[int, list[tuple[int, int]]](list)
    entries = [
        (span.start if depot.tasks[task].bay is None else -1, task, span)
        for task, span in timeline.spans.items()
    ]
    for start, task, span in sorted(entry for entry in entries if entry[2].work):
        shop, there = depot.shops[depot.tasks[task].shop], inside[depot.tasks[task].shop]
        while there and there[0][0] <= start:
            heapq.heappop(there)
        if len(there) >= shop.bays:
            others = show_list(depot.title(other) for _, other in there[: shop.bays])
            message = (
                f"{depot.title(task)} starts at {timeline.clock.moment(start)}, but {shop.name} has "
                f"{counted(shop.bays, 'bay')}, taken by {others}."
            )
            yield Violation("overlap", message, "schedule", span.row)
        heapq.heappush(there, (span.end, task))


def _enough_people(timeline: Timeline) -> Iterator[Violation]:
    depot, uses = timeline.depot, defaultdict[int, list[CrewUse]](list)
    for task, (start, end, _, row) in timeline.spans.items():
        if (own := depot.tasks[task]).crew is not None:
            uses[own.crew].append(
                CrewUse(depot.title(task), start, end, timeline.rota(task), own.people, row)
            )
    for crew, own_uses in uses.items():
        for row, words in crew_faults(timeline.clock, depot.crews[crew], own_uses):
            yield Violation("crew", f"Too few people: {words}.", "schedule", row)


def _nothing_beyond_need(timeline: Timeline) -> Iterator[Violation]:
    """The last lot may be rounded up to the least order. Open orders do not count, as they may come late."""
    depot, needed, ordered = timeline.depot, Counter[int](), Counter[int]()
    for need, (_, index, quantity) in enumerate(depot.needs):
        needed[index] += 0 if need in timeline.repaired else quantity
    for _, index, quantity in timeline.lots:
        ordered[index] += quantity
    for index, quantity in ordered.items():
        part = depot.parts[index]
        if quantity - (lacking := max(0, needed[index] - part.stock)) >= part.min_order:
            yield Violation(
                "surplus", f"{quantity:,} of {part.name} are ordered, but only {lacking:,} are lacking."
            )


def _supplier_keeps_up(timeline: Timeline) -> Iterator[Violation]:
    depot, clock, work, previous = timeline.depot, timeline.clock, 0.0, None
    head_start = depot.tables.settings["supplier_head_start"]
    for lot in timeline.lots:
        part, time = depot.parts[lot.part], clock.time(lot.time)
        if previous and previous.time == lot.time and previous.part != lot.part:
            both = f"{depot.parts[previous.part].name} and {part.name}"
            yield Violation("one_lot", f"Lots of {both} both arrive at {clock.moment(lot.time)}.")
        work += lot.quantity * part.making_time
        if not fits(round(work - time, 9), head_start):
            message = (
                f"The lots up to {part.name} at {clock.moment(lot.time)} take the supplier "
                f"{show_number(work)} time units, but it has had {show_number(time + head_start)}."
            )
            yield Violation("supplier", message)
        previous = lot
