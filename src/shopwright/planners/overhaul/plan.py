"""A plan as people read it: when each task ends, what it waits for, and when each product is done."""

from bisect import bisect_left
from collections import Counter, defaultdict

from shopwright.engine.planner import Description
from shopwright.planners.overhaul.check import Timeline, timeline_of
from shopwright.planners.overhaul.problem import Overhaul, TaskKey
from shopwright.tables.schema import Plan, Row
from shopwright.tables.wording import counted, show_list, show_number


def describe(model: Overhaul, plan: Plan) -> Description:
    timeline = timeline_of(model, plan)
    schedule = _schedule(model, timeline)
    tables = {
        "schedule": schedule,
        "orders": _orders(model, timeline),
        "repairs": _repairs(model, timeline),
        "completions": _completions(model, timeline),
    }
    return Description(tables, _highlights(model, timeline, schedule))


def _tidy(number: float) -> float:
    tidy = round(number, 9) if number >= 0.1 else float(f"{number:.9g}")
    return round(tidy) if tidy == round(tidy) else tidy


def _schedule(model: Overhaul, timeline: Timeline) -> list[Row]:
    """A task waits for parts if its shop stands idle, after the release, until one of them has come."""
    arrivals, rows = _arrivals(model, timeline), []
    free: dict[str, float] = defaultdict(float)
    for task in sorted(timeline.starts, key=lambda task: (timeline.starts[task], timeline.ends[task])):
        (product, shop), start = task, timeline.starts[task]
        ready = max(free[shop], model.products[product]["release"])
        late = sorted(
            ((time, part) for part, time in arrivals[task].items() if time > ready + 1e-9), reverse=True
        )
        free[shop] = max(free[shop], timeline.ends[task])
        rows.append(
            {
                "product": product,
                "shop": shop,
                "start": start,
                "end": _tidy(timeline.ends[task]),
                "wait": _tidy(late[0][0] - ready) if late else 0,
                "waits_for": ", ".join(part for _, part in late),
            }
        )
    return rows


def _arrivals(model: Overhaul, timeline: Timeline) -> dict[TaskKey, dict[str, float]]:
    """When each task's parts are there, if tasks take them first come, first served."""
    times = {part: [0.0] for part in model.parts}
    totals = {part: [row["initial_stock"]] for part, row in model.parts.items()}
    for lot in sorted(timeline.lots, key=lambda lot: lot["time"]):
        times[lot["part"]].append(lot["time"])
        totals[lot["part"]].append(totals[lot["part"]][-1] + lot["quantity"])
    taken: Counter[str] = Counter()
    arrivals: dict[TaskKey, dict[str, float]] = defaultdict(dict)
    for need in sorted(model.needs, key=lambda need: timeline.starts[need[:2]]):
        if need not in timeline.repaired:
            part = need[2]
            taken[part] += model.needs[need]
            arrivals[need[:2]][part] = times[part][bisect_left(totals[part], taken[part])]
    return arrivals


def _orders(model: Overhaul, timeline: Timeline) -> list[Row]:
    return [
        {name: lot[name] for name in ("part", "time", "quantity")}
        for lot in sorted(timeline.lots, key=lambda lot: (lot["time"], lot["part"]))
    ]


def _repairs(model: Overhaul, timeline: Timeline) -> list[Row]:
    return [
        {"product": product, "shop": shop, "part": part, "units": quantity}
        for (product, shop, part), quantity in model.needs.items()
        if (product, shop, part) in timeline.repaired
    ]


def _completions(model: Overhaul, timeline: Timeline) -> list[Row]:
    last_shop = dict(sorted(timeline.ends, key=timeline.ends.__getitem__))
    return [
        {
            "product": product,
            "done": _tidy(done),
            "last_shop": last_shop.get(product, ""),
            "cost": _tidy(done * model.products[product]["weight"]),
        }
        for product, done in sorted(timeline.done.items(), key=lambda item: item[1])
    ]


def _highlights(model: Overhaul, timeline: Timeline, schedule: list[Row]) -> list[str]:
    if not schedule:
        return []
    last = max(timeline.done, key=timeline.done.__getitem__)
    calendar, done = model.tables.calendar, timeline.done[last]
    when = f"at {show_number(done)}" + (f" ({calendar.day(calendar.date(done))})" if calendar else "")
    sentences = [f"The last of {counted(len(timeline.done), 'product')}, {last}, is done {when}."]
    if timeline.lots:
        units = sum(lot["quantity"] for lot in timeline.lots)
        sentences.append(f"Spare parts: {counted(units, 'unit')} in {counted(len(timeline.lots), 'lot')}.")
    if waits := sorted((row for row in schedule if row["wait"]), key=lambda row: -row["wait"]):
        unit, longest = model.tables.settings["time_unit"] or "time unit", waits[0]
        sentences.append(
            f"Shops wait for parts for {counted(sum(row['wait'] for row in waits), unit)} in all. "
            f"{longest['product']} waits longest, in {longest['shop']} for {longest['waits_for']}."
        )
    if timeline.repaired:
        parts = show_list(sorted({part for _, _, part in timeline.repaired}))
        sentences.append(f"Repaired: {len(timeline.repaired):,} of {len(model.needs):,} needs ({parts}).")
    return sentences
