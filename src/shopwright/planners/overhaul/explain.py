"""Says why no plan exists, by finding the plan that overruns its limits least and naming what it overruns."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from shopwright.engine.advice import keeping_time_step, show_exactly
from shopwright.engine.diagnosis import Change, Diagnosis
from shopwright.engine.locks import Locks, broken_locks
from shopwright.engine.search import Search
from shopwright.engine.tolerance import fits
from shopwright.planners.overhaul.check import Timeline, check, timeline_of
from shopwright.planners.overhaul.conflicts import locks_are_void
from shopwright.planners.overhaul.draft import plan_of
from shopwright.planners.overhaul.first import first_draft
from shopwright.planners.overhaul.floor import floor_of
from shopwright.planners.overhaul.problem import Overhaul
from shopwright.planners.overhaul.search.annealer import Annealer
from shopwright.tables.schema import Plan
from shopwright.tables.wording import counted, show_list, show_number

_MOST_REASONS = 20
_MOST_SECONDS = 5.0
Remedy = tuple[str, Change]


def explain(model: Overhaul, search: Search) -> Diagnosis | None:
    """None if no plan keeps the locks, however the limits are eased."""
    if locks_are_void(model, search.locks):
        return None
    plans = (_least_overrun(eased, search) for eased in _easings(model, search.locks))
    if (plan := next((plan for plan in plans if _can_be_allowed(model, search.locks, plan)), None)) is None:
        return None
    timeline = timeline_of(model, plan)
    remedies = [
        *_missing_parts(model, timeline),
        *_moved_starts(model, search.locks, timeline),
        *_later_deadlines(model, search.locks, timeline),
        *_longer_horizon(model, timeline),
    ]
    reasons = [reason for reason, _ in remedies[:_MOST_REASONS]]
    if len(remedies) > _MOST_REASONS:
        reasons.append(f"... and {counted(len(remedies) - _MOST_REASONS, 'more change')}.")
    if len(remedies) > 1:
        reasons.append("Together, these changes give a plan.")
    return keeping_time_step(model.tables, Diagnosis(reasons, [change for _, change in remedies]))


def _easings(model: Overhaul, locks: Locks) -> Iterator[Overhaul]:
    """A lock overrules a fixed start. A locked task cannot wait for a delivery, but more stock helps it."""
    locked = {(row["product"], row["shop"]) for row in locks["schedule"]}
    model = replace(model, fixed_starts={at: t for at, t in model.fixed_starts.items() if at not in locked})
    yield model
    if model.orders_fixed:
        plenty = {"initial_stock": sum(model.needs.values())}
        yield replace(model, parts={part: row | plenty for part, row in model.parts.items()})


def _least_overrun(model: Overhaul, search: Search) -> Plan:
    """The annealer prices each step of overrun above any saving, so it serves as the elastic model."""
    floor = floor_of(model, search.locks, search.hint)
    if not model.tasks:
        return plan_of(model, floor, search.locks, first_draft(floor))
    annealer = Annealer(model, floor, search, offers=False)
    annealer.quick_round()
    annealer.long_rounds(min(len(model.tasks) / 50, _MOST_SECONDS, search.remaining / 2))
    return plan_of(model, floor, search.locks, annealer.draft()[0])


def _can_be_allowed(model: Overhaul, locks: Locks, plan: Plan) -> bool:
    eased = {"deadline", "horizon", "fixed_start", *(["parts"] if model.orders_fixed else [])}
    broken = {violation.rule for violation in check(model, plan).violations}
    return broken <= eased and not broken_locks(model.tables.schema, locks, plan)


def _missing_parts(model: Overhaul, timeline: Timeline) -> Iterator[Remedy]:
    """Each part's worst shortfall, with the deliveries of a time counted before its needs."""
    events = [(lot["time"], -lot["quantity"], lot["part"]) for lot in model.deliveries]
    events += [
        (timeline.starts[need[:2]], quantity, need[2])
        for need, quantity in model.needs.items()
        if model.orders_fixed and need not in timeline.repaired
    ]
    needed: Counter[str] = Counter()
    given = Counter({part: row["initial_stock"] for part, row in model.parts.items()})
    worst: dict[str, tuple[int, int, float]] = {}
    for time, quantity, part in sorted(events, key=lambda event: (model.tables.steps(event[0]), event[1])):
        (needed if quantity > 0 else given)[part] += abs(quantity)
        if needed[part] - given[part] > worst.get(part, (0,))[0]:
            worst[part] = needed[part] - given[part], needed[part], time
    for part, (lacking, wanted, time) in worst.items():
        stock = model.parts[part]["initial_stock"] + lacking
        by = (
            ""
            if lacking == needed[part] - given[part] and wanted == needed[part]
            else f" by {show_number(time)}"
        )
        yield (
            f"The tasks need {wanted:,} of {part}{by}, but stock and deliveries come to "
            f"{wanted - lacking:,}: find {lacking:,} more, which makes its initial stock {stock:,}.",
            Change("parts", "initial_stock", stock, {"part": part}),
        )


def _on_step(model: Overhaul, time: float) -> float:
    return model.tables.time(model.tables.steps(time))


def _moved_starts(model: Overhaul, locks: Locks, timeline: Timeline) -> Iterator[Remedy]:
    for (product, shop), fixed in model.fixed_starts.items():
        if (start := _on_step(model, timeline.starts[product, shop])) != _on_step(model, fixed):
            yield (
                f"{product} cannot start in {shop} at {show_number(fixed)}, "
                f"{_held_up(model, locks, timeline, product, shop)}: "
                f"move its start to {show_exactly(start)}.",
                Change("fixed_starts", "start", start, {"product": product, "shop": shop}),
            )


def _later_deadlines(model: Overhaul, locks: Locks, timeline: Timeline) -> Iterator[Remedy]:
    last_shop = dict(sorted(timeline.ends, key=timeline.ends.__getitem__))
    for product, row in model.products.items():
        done = _on_step(model, timeline.done[product])
        if row["deadline"] is not None and done > _on_step(model, row["deadline"]):
            shop = last_shop[product]
            start = timeline.starts[product, shop]
            cause = f"its task in {shop} takes {show_number(done - start)}"
            if start > 0:
                why = _held_up(model, locks, timeline, product, shop)
                cause += f" and starts at {show_number(start)}, {why}"
            yield (
                f"{product} misses its deadline of {show_number(row['deadline'])}: {cause}. "
                f"Move the deadline to {show_exactly(done)}.",
                Change("products", "deadline", done, {"product": product}),
            )


def _longer_horizon(model: Overhaul, timeline: Timeline) -> Iterator[Remedy]:
    horizon, end = model.tables.settings["horizon"], _on_step(model, max(timeline.done.values(), default=0))
    if horizon is not None and not fits(end, horizon):
        late = show_list(product for product, done in timeline.done.items() if not fits(done, horizon))
        yield (
            f"The work does not fit the horizon of {show_number(horizon)}, which leaves {late} unfinished: "
            f"set the horizon to {show_exactly(end)}.",
            Change("settings", "horizon", end),
        )


def _held_up(model: Overhaul, locks: Locks, timeline: Timeline, product: str, shop: str) -> str:
    start = timeline.starts[product, shop]
    if any((row["product"], row["shop"]) == (product, shop) for row in locks["schedule"]):
        return f"as the starting plan keeps it at {show_number(start)}"
    if locks.until and locks.frozen(start - float(model.tables.time_step)):
        return f"as the plan is frozen until {show_number(locks.until)}"
    if start <= model.products[product]["release"]:
        return f"as it is released at {show_number(start)}"
    for (other, place), end in timeline.ends.items():
        if place == shop and other != product and fits(abs(end - start), 0):
            return f"as {shop} has {other} until {show_number(end)}"
    if start == model.fixed_starts.get((product, shop)):
        return "as fixed"
    parts = [need[2] for need in model.needs if need[:2] == (product, shop) and need not in timeline.repaired]
    return f"as it waits for {show_list(parts) or 'its turn'}"
