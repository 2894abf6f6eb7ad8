"""Says why no plan exists, by finding the plan that overruns its limits least and naming what it overruns."""

from collections import Counter
from collections.abc import Iterator

from shopwright.engine.diagnosis import Change, Diagnosis
from shopwright.engine.locks import Locks
from shopwright.engine.search import Search
from shopwright.planners.overhaul.check import Timeline, timeline_of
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


def explain(model: Overhaul, search: Search) -> Diagnosis:
    timeline = timeline_of(model, _least_overrun(model, search))
    remedies = [
        *_missing_parts(model, timeline),
        *_moved_starts(model, timeline),
        *_later_deadlines(model, timeline),
        *_longer_horizon(model, timeline),
    ]
    reasons = [reason for reason, _ in remedies[:_MOST_REASONS]]
    if len(remedies) > _MOST_REASONS:
        reasons.append(f"... and {counted(len(remedies) - _MOST_REASONS, 'more change')}.")
    if len(remedies) > 1:
        reasons.append("Together, these changes give a plan.")
    return Diagnosis(reasons, [change for _, change in remedies])


def _least_overrun(model: Overhaul, search: Search) -> Plan:
    """The annealer prices each step of overrun above any saving, so it serves as the elastic model."""
    floor = floor_of(model)
    if not model.tasks:
        return plan_of(model, floor, Locks(), first_draft(floor))
    annealer = Annealer(model, floor, search)
    annealer.quick_round()
    annealer.long_rounds(min(len(model.tasks) / 50, _MOST_SECONDS, search.remaining / 2))
    return plan_of(model, floor, Locks(), annealer.draft()[0])


def _missing_parts(model: Overhaul, timeline: Timeline) -> Iterator[Remedy]:
    needed: Counter[str] = Counter()
    for need, quantity in model.needs.items():
        needed[need[2]] += quantity * (need not in timeline.repaired)
    given = Counter({part: row["initial_stock"] for part, row in model.parts.items()})
    for lot in model.deliveries:
        given[lot["part"]] += lot["quantity"]
    for part, lacking in (needed - given).items() if model.orders_fixed else ():
        stock = model.parts[part]["initial_stock"] + lacking
        yield (
            f"The tasks need {needed[part]:,} of {part}, but stock and deliveries come to {given[part]:,}: "
            f"find {lacking:,} more, which makes its initial stock {stock:,}.",
            Change("parts", "initial_stock", stock, {"part": part}),
        )


def _moved_starts(model: Overhaul, timeline: Timeline) -> Iterator[Remedy]:
    for (product, shop), fixed in model.fixed_starts.items():
        if (start := timeline.starts[product, shop]) > fixed + 1e-9:
            yield (
                f"{product} cannot start in {shop} at {show_number(fixed)}, "
                f"{_held_up(model, timeline, product, shop)}: move its start to {show_number(start)}.",
                Change("fixed_starts", "start", start, {"product": product, "shop": shop}),
            )


def _later_deadlines(model: Overhaul, timeline: Timeline) -> Iterator[Remedy]:
    last_shop = dict(sorted(timeline.ends, key=timeline.ends.__getitem__))
    for product, row in model.products.items():
        done = round(timeline.done[product], 9)
        if row["deadline"] is not None and done > row["deadline"] + 1e-9:
            shop = last_shop[product]
            start = timeline.starts[product, shop]
            cause = f"its task in {shop} takes {show_number(done - start)}"
            if start > 0:
                cause += f" and starts at {show_number(start)}, {_held_up(model, timeline, product, shop)}"
            yield (
                f"{product} misses its deadline of {show_number(row['deadline'])}: {cause}. "
                f"Move the deadline to {show_number(done)}.",
                Change("products", "deadline", done, {"product": product}),
            )


def _longer_horizon(model: Overhaul, timeline: Timeline) -> Iterator[Remedy]:
    horizon, end = model.tables.settings["horizon"], round(max(timeline.done.values(), default=0), 9)
    if horizon is not None and end > horizon + 1e-9:
        late = show_list(product for product, done in timeline.done.items() if done > horizon + 1e-9)
        yield (
            f"The work does not fit the horizon of {show_number(horizon)}, which leaves {late} unfinished: "
            f"set the horizon to {show_number(end)}.",
            Change("settings", "horizon", end),
        )


def _held_up(model: Overhaul, timeline: Timeline, product: str, shop: str) -> str:
    start = timeline.starts[product, shop]
    if start <= model.products[product]["release"]:
        return f"as it is released at {show_number(start)}"
    for (other, place), end in timeline.ends.items():
        if place == shop and other != product and abs(end - start) < 1e-9:
            return f"as {shop} has {other} until {show_number(end)}"
    if start == model.fixed_starts.get((product, shop)):
        return "as fixed"
    parts = [need[2] for need in model.needs if need[:2] == (product, shop) and need not in timeline.repaired]
    return f"as it waits for {show_list(parts) or 'its turn'}"
