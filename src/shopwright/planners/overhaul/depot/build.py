"""A depot from its tables, or all the faults that keep it from being one."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from shopwright.planners.overhaul import parts as part_rules
from shopwright.planners.overhaul.depot.problem import Depot, Lot, Need, Part, Product, Shop, Task
from shopwright.planners.overhaul.depot.review import add_notices, depot_faults, shop_faults
from shopwright.planners.overhaul.depot.work import Work
from shopwright.shopfloor.reading import read_working_time, size_faults, span_faults
from shopwright.shopfloor.working_time import Crew, Stretch, WorkCalendar, merged
from shopwright.tables.faults import Fault, InputError
from shopwright.tables.parsed import Tables

MOST_ROWS = {
    "products": 50_000,
    "tasks": 100_000,
    "needs": 200_000,
    "shops": 500,
    "downtime": 20_000,
    "open_orders": 100_000,
}


def build_depot(tables: Tables) -> Depot:
    _refuse(size_faults(tables, MOST_ROWS))
    faults = [*span_faults(tables, "downtime", "stop"), *shop_faults(tables), *part_rules.unit_faults(tables)]
    calendars, crews = read_working_time(tables, faults)
    _refuse(faults)
    shops = _shops(tables, calendars)
    work = Work(tables, shops, faults)
    left = [work.left(row["product"]) for row in tables["products"]]
    repairs = _repairs(tables, work)
    _refuse([*faults, *part_rules.rate_faults(tables, repairs)])
    numbers = {row: index for index, row in enumerate(row for rows in left for row in rows)}
    products = tuple(_products(tables, work, left, numbers))
    tasks, needs = _tasks(tables, work, numbers, products, shops, crews)
    horizon = tables.settings["horizon"]
    depot = Depot(
        tables=tables,
        shops=shops,
        products=products,
        tasks=tasks,
        parts=tuple(_parts(tables, repairs)),
        needs=needs,
        open_orders=_lots(tables, "open_orders"),
        deliveries=_lots(tables, "deliveries"),
        calendars=calendars,
        crews=crews,
        horizon=None if horizon is None else tables.steps(horizon),
        finder=work.finder,
        numbers=numbers,
    )
    _refuse(list(depot_faults(depot, work)))
    add_notices(depot, work)
    part_rules.notice_parts(tables, repairs)
    return depot


def _refuse(faults: list[Fault]) -> None:
    if faults:
        raise InputError(faults)


def _shops(tables: Tables, calendars: Sequence[WorkCalendar]) -> tuple[Shop, ...]:
    numbers = {calendar.name: index for index, calendar in enumerate(calendars)}
    stops = defaultdict[str | None, list[Stretch]](list)
    for row in tables["downtime"]:
        stops[row["shop"]].append((tables.steps(row["start"]), tables.steps(row["end"])))
    listed = {row["shop"]: (row["bays"], numbers.get(row["calendar"])) for row in tables["shops"]}
    listed |= {row["shop"]: (1, None) for row in tables["tasks"] if row["shop"] not in listed}
    return tuple(Shop(name, *own, merged(stops[name] + stops[None])) for name, own in listed.items())


def _repairs(tables: Tables, work: Work) -> dict[str, bool]:
    """Whether the policy repairs each needed part. Finished work counts, so that no part changes its kind."""
    shops = defaultdict[str, set[str]](set)
    for task, rows in work.needs.items():
        for row in (tables["needs"][index] for index in rows):
            if row["quantity"]:
                shops[row["part"]].add(tables["tasks"][task]["shop"])
    policy = tables.settings["repair"]
    return {part: part_rules.repairs(policy, len(own) > 1) for part, own in shops.items()}


def _products(
    tables: Tables, work: Work, left: list[list[int]], numbers: dict[int, int]
) -> Iterator[Product]:
    """One that has begun is released, and one that is finished is left out."""
    step, begun = float(tables.time_step), {row["product"] for row in tables["progress"]}
    for row, own in zip(tables["products"], left, strict=True):
        if own or not work.finder.fitting(row):
            due, deadline = (None if row[at] is None else tables.steps(row[at]) for at in ("due", "deadline"))
            yield Product(
                row["product"],
                range(numbers[own[0]], numbers[own[-1]] + 1) if own else range(0),
                row["weight"] * step,
                0 if row["product"] in begun else tables.steps(row["release"]),
                due,
                0.0 if due is None else row["tardiness_cost"] * step,
                deadline,
            )


def _tasks(
    tables: Tables,
    work: Work,
    numbers: dict[int, int],
    products: Sequence[Product],
    shops: Sequence[Shop],
    crews: Sequence[Crew],
) -> tuple[tuple[Task, ...], tuple[Need, ...]]:
    product_at = {product.name: index for index, product in enumerate(products)}
    shop_at = {shop.name: index for index, shop in enumerate(shops)}
    crew_at = {crew.name: index for index, crew in enumerate(crews)}
    part_at, step = _part_numbers(tables), float(tables.time_step)
    tasks, needs = list[Task](), list[Need]()
    for index in numbers:
        row, first_need, fixed = tables["tasks"][index], len(needs), None
        if index in work.under_way:
            setup, duration = 0, tables["progress"][work.under_way[index]]["remaining"]
        else:
            setup, duration = row["setup"], row["duration"]
            own = (tables["needs"][at] for at in work.needs.get(index, ()))
            needs += (Need(len(tasks), part_at[at["part"]], at["quantity"]) for at in own if at["quantity"])
            if index in work.fixed_starts:
                fixed = tables.steps(tables["fixed_starts"][work.fixed_starts[index]]["start"])
        tasks.append(
            Task(
                row=index,
                product=product_at[row["product"]],
                name=row["task"],
                shop=shop_at[row["shop"]],
                setup=round(setup / step),
                duration=round(duration / step),
                after=tuple(sorted({numbers[other] for other in work.after[index] if other in numbers})),
                can_pause=row["can_pause"],
                crew=crew_at.get(row["crew"]),
                people=0 if row["crew"] is None else row["people"] or 1,
                release=products[product_at[row["product"]]].release,
                fixed_start=fixed,
                bay=work.bay_of.get(index),
                needs=range(first_need, len(needs)),
            )
        )
    return tuple(tasks), tuple(needs)


def _parts(tables: Tables, repairs: dict[str, bool]) -> Iterator[Part]:
    is_limited = tables.settings["supplier_limited"] and not tables["deliveries"]
    for row in tables["parts"]:
        must_repair = repairs.get(row["part"], False)
        yield Part(
            name=row["part"],
            holding_cost=row["holding_cost"] * float(tables.time_step),
            order_cost=row["order_cost"],
            stock=row["initial_stock"],
            lead_time=tables.steps(row["lead_time"]),
            min_order=max(1, row["min_order"]),
            making_time=part_rules.making_time(row) if is_limited else 0.0,
            repair_time=part_rules.repair_time(row),
            repair_cost=row["repair_cost"],
            must_repair=must_repair,
            may_repair=must_repair or tables.settings["repair"] == "best",
        )


def _part_numbers(tables: Tables) -> dict[str, int]:
    return {row["part"]: index for index, row in enumerate(tables["parts"])}


def _lots(tables: Tables, table: str) -> tuple[Lot, ...]:
    part_at = _part_numbers(tables)
    lots = (Lot(tables.steps(row["time"]), part_at[row["part"]], row["quantity"]) for row in tables[table])
    return tuple(sorted(lot for lot in lots if lot.quantity))
