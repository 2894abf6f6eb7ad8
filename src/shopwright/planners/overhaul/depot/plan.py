"""A depot's plan as people read it: bays, purchases, lateness, load and dispatch lists."""

from collections import Counter

from shopwright.engine.planner import Description
from shopwright.planners.overhaul.depot.bays import Floor
from shopwright.planners.overhaul.depot.lateness import Lateness
from shopwright.planners.overhaul.depot.problem import Depot
from shopwright.planners.overhaul.depot.purchases import order_by, purchase_highlights, purchases
from shopwright.shopfloor.dispatch import dispatch_lists
from shopwright.shopfloor.lanes import Work
from shopwright.shopfloor.lateness import lateness_highlight
from shopwright.shopfloor.load import busy_share, last_end, load_by_week, time_spent
from shopwright.tables.schema import Plan, Row
from shopwright.tables.wording import counted, show_list


def describe(depot: Depot, plan: Plan) -> Description:
    floor = Floor(depot, plan)
    lateness = Lateness(floor)
    tables = {
        "schedule": _schedule(floor, lateness),
        "orders": _orders(floor),
        "repairs": _repairs(floor),
        "completions": _completions(floor),
        "purchases": purchases(floor),
        "why_late": lateness.rows(),
        "load": load_by_week(floor.clock, floor.lanes, depot.calendars, "bay"),
        "dispatch": _dispatch(floor),
    }
    return Description(tables, _highlights(floor, tables) if depot.products else [])


def _schedule(floor: Floor, lateness: Lateness) -> list[Row]:
    """A task waits for a part from when its product and its bay are ready, as it does without a depot."""
    depot, time, rows, free = floor.depot, floor.clock.time, [], dict[tuple, int]()
    for task in floor.in_order:
        own, span, bay = depot.tasks[task], floor.spans[task], floor.bays.get(task)
        ready = max(own.release, free.get((own.shop, bay), 0), *(floor.spans[one].end for one in own.after))
        hold = lateness.part_hold(task, ready) if own.needs else None
        wait = floor.works[task].rota.worked(ready, hold[0]) if hold else 0
        free[own.shop, bay] = span.end if span.work else 0
        rows.append(
            depot.cells(task)
            | {"bay": None if bay is None else bay + 1, "start": time(span.start), "end": time(span.end)}
            | {"wait": time(wait), "waits_for": depot.parts[hold[1]].name if hold and wait else ""}
        )
    return rows


def _orders(floor: Floor) -> list[Row]:
    return [
        {
            "part": floor.depot.parts[lot.part].name,
            "time": floor.clock.time(lot.time),
            "quantity": lot.quantity,
        }
        | order_by(floor, lot)
        for lot in floor.lots
    ]


def _repairs(floor: Floor) -> list[Row]:
    depot = floor.depot
    needs = (depot.needs[need] for need in sorted(floor.repaired))
    return [
        depot.cells(task) | {"part": depot.parts[part].name, "units": units} for task, part, units in needs
    ]


def _completions(floor: Floor) -> list[Row]:
    depot, time, rows = floor.depot, floor.clock.time, []
    for product, done in sorted(zip(depot.products, floor.done, strict=True), key=lambda each: each[1]):
        last = max(product.tasks, key=lambda task: floor.spans[task].end, default=None)
        late = 0 if product.due is None else max(0, done - product.due)
        rows.append(
            {
                "product": product.name,
                "done": time(done),
                **({"done_on": floor.clock.moment(done)} if floor.clock.calendar else {}),
                "due": None if product.due is None else time(product.due),
                "late_by": time(late),
                "last_shop": "" if last is None else depot.shops[depot.tasks[last].shop].name,
                "cost": float(f"{product.weight * done + product.tardiness_cost * late:.12g}"),
            }
        )
    return rows


def _dispatch(floor: Floor) -> list[Row]:
    depot, tasks = floor.depot, {id(work): task for task, work in floor.works.items()}

    def about(work: Work) -> Row:
        task = depot.tasks[tasks[id(work)]]
        cells: Row = {"product": work.owner, **({"task": task.name} if depot.finder.has_names else {})}
        if depot.crews:
            cells["crew"] = work.crew if task.people < 2 else f"{work.crew} ({task.people})"
        if depot.needs:
            cells["parts"] = ", ".join(
                f"{'repair ' * (at in floor.repaired)}{need.quantity:,} {depot.parts[need.part].name}"
                for at in task.needs
                for need in [depot.needs[at]]
            )
        due = depot.products[task.product].due
        return cells | {"due_by": None if due is None else floor.clock.moment(due)}

    return dispatch_lists(floor.clock, floor.lanes, "bay", about)


def _highlights(floor: Floor, tables: Plan) -> list[str]:
    depot, clock, late = floor.depot, floor.clock, tables["why_late"]
    last, when = tables["completions"][-1]["product"], clock.moment(max(floor.done))
    lines = [f"The last of {counted(len(depot.products), 'product')}, {last}, is done at {when}."]
    if late:
        longest = clock.length(depot.tables.steps(late[0]["late_by"]))
        lines.append(f"{counted(len(late), 'is', 'are')} late; {late[0]['product']} most, by {longest}.")
    elif any(product.due is not None for product in depot.products):
        lines.append("None is late.")
    lines += lateness_highlight(late, "product") + _bottleneck(floor)
    lines += purchase_highlights(floor, tables["purchases"])
    if floor.repaired:
        parts = show_list(sorted({row["part"] for row in tables["repairs"]}))
        lines.append(f"Repaired: {len(floor.repaired):,} of {len(depot.needs):,} needs ({parts}).")
    return lines


def _bottleneck(floor: Floor) -> list[str]:
    """By shop, since it makes no difference which of its bays does the work."""
    end, shares = last_end(floor.lanes), {}
    for shop, lanes in zip(floor.depot.shops, floor.lanes_of, strict=True):
        spent = Counter[str]()
        for lane in lanes:
            spent.update(time_spent(lane, 0, end))
        shares[shop.name] = busy_share(spent)
    if len(shares) < 2 or not end:
        return []
    name = max(shares, key=shares.__getitem__)
    return [f"{name} is the busiest shop, at {shares[name]:.0%} of its working time until the plan ends."]
