"""An overhaul problem by name, and what can be wrong with its data."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from shopwright.planners.overhaul import parts as part_rules
from shopwright.planners.overhaul.supply_terms import SupplyTerms
from shopwright.tables.faults import Fault, InputError
from shopwright.tables.parsed import Tables
from shopwright.tables.schema import Row
from shopwright.tables.wording import show_number

MOST_TASKS = 100_000
MOST_NEEDS = 500_000
MOST_PRODUCT_SHOP_PAIRS = 5_000_000
MOST_STEPS = 20_000_000

TaskKey = tuple[str, str]  # product, shop
NeedKey = tuple[str, str, str]  # product, shop, part


@dataclass(frozen=True)
class Overhaul(SupplyTerms):
    """The rows by their keys, in the order of their tables. Needs and deliveries of 0 are left out."""

    tables: Tables
    products: dict[str, Row]
    tasks: dict[TaskKey, Row]
    parts: dict[str, Row]
    needs: dict[NeedKey, int]
    deliveries: list[Row]
    fixed_starts: dict[TaskKey, float]
    common_parts: frozenset[str]

    @property
    def shops(self) -> list[str]:
        return list(dict.fromkeys(shop for _, shop in self.tasks))

    def repairs_part(self, policy: str, part: str) -> bool:
        """Whether the policy repairs every need of this part."""
        return part_rules.repairs(policy, part in self.common_parts)

    def making_time(self, part: str) -> float:
        """The supplier's, for one unit."""
        return part_rules.making_time(self.parts[part])

    def repair_time(self, part: str) -> float:
        return part_rules.repair_time(self.parts[part])


def build(tables: Tables) -> Overhaul:
    needs = {
        (row["product"], row["shop"], row["part"]): row["quantity"]
        for row in tables["needs"]
        if row["quantity"]
    }
    shops_of = defaultdict(set)
    for _, shop, part in needs:
        shops_of[part].add(shop)
    model = Overhaul(
        tables,
        {row["product"]: row for row in tables["products"]},
        {(row["product"], row["shop"]): row for row in tables["tasks"]},
        {row["part"]: row for row in tables["parts"]},
        needs,
        [row for row in tables["deliveries"] if row["quantity"]],
        {(row["product"], row["shop"]): row["start"] for row in tables["fixed_starts"]},
        frozenset(part for part, shops in shops_of.items() if len(shops) > 1),
    )
    repaired = {part: model.repairs_part(model.policy, part) for part in shops_of}
    faults = [*_unknown_tasks(model), *deadline_faults(tables), *_past_limits(model), *_too_long(model)]
    faults += [
        past_start_fault(tables, at) for at, row in enumerate(tables["fixed_starts"]) if row["start"] < 0
    ]
    faults += [*part_rules.unit_faults(tables), *part_rules.rate_faults(tables, repaired)]
    if faults:
        raise InputError(faults)
    _notice_idle_products(model)
    part_rules.notice_parts(tables, repaired)
    return model


def _unknown_tasks(model: Overhaul) -> Iterator[Fault]:
    for table in ("needs", "fixed_starts"):
        for index, row in enumerate(model.tables[table]):
            if (row["product"], row["shop"]) not in model.tasks:
                message = f"{row['product']} has no task in {row['shop']}. Add it to tasks, or drop this row."
                yield model.tables.fault(message, table, index, "shop")


def past_start_fault(tables: Tables, index: int) -> Fault:
    message = "This start lies before time 0. Give a later one, or list the task in progress."
    return tables.fault(message, "fixed_starts", index, "start")


def deadline_faults(tables: Tables) -> Iterator[Fault]:
    for index, row in enumerate(tables["products"]):
        if row["deadline"] is not None and row["deadline"] < row["release"]:
            message = (
                f"The deadline of {row['product']}, {show_number(row['deadline'])}, lies before its "
                f"release at {show_number(row['release'])}. Give a later one, or leave it blank."
            )
            yield tables.fault(message, "products", index, "deadline")


def _past_limits(model: Overhaul) -> Iterator[Fault]:
    tables = model.tables
    for count, most, what, table in (
        (len(model.tasks), MOST_TASKS, "tasks", "tasks"),
        (len(model.needs), MOST_NEEDS, "needs", "needs"),
        (len(model.products) * len(model.shops), MOST_PRODUCT_SHOP_PAIRS, "products × shops", "tasks"),
    ):
        if count > most:
            yield tables.fault(f"{count:,} {what} are more than the limit of {most:,}.", table)


def _too_long(model: Overhaul) -> Iterator[Fault]:
    moments = [row["release"] for row in model.products.values()]
    moments += [row["time"] for row in model.deliveries] + list(model.fixed_starts.values())
    span = max(moments, default=0) + sum(row["setup"] + row["duration"] for row in model.tasks.values())
    for (_, _, part), quantity in model.needs.items():
        span += quantity * model.making_time(part) if model.supplier_limited else 0
        span += 0 if model.policy == "none" else quantity * model.repair_time(part)
    steps = span / model.tables.time_step
    if not math.isfinite(steps) or steps > MOST_STEPS:
        message = (
            f"The last fixed time, with all work and supply laid end to end after it, comes to {steps:,.0f} "
            f"time steps; the limit is {MOST_STEPS:,}. Use a longer time unit or round the times."
        )
        yield model.tables.fault(message, "tasks", column="duration")


def _notice_idle_products(model: Overhaul) -> None:
    tables = model.tables
    busy = {product for product, _ in model.tasks}
    for index, name in enumerate(model.products):
        if name not in busy:
            tables.notice(f"{name} has no tasks, so it is done at its release.", "products", index, "product")
