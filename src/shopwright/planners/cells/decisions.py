"""A plan as arrays."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from shopwright.engine.arrays import Flags, Ints
from shopwright.planners.cells.arrays import Shop
from shopwright.planners.cells.problem import Pair
from shopwright.tables.schema import Plan, Row

TABLES = ("layout", "work", "outsourced", "shipments", "lost")  # in the order of `Decisions`


class Decisions(NamedTuple):
    counts: Ints  # [plant, period, cell, machine]
    work: Ints  # [period, option, cell]
    bought: Ints  # [plant, period, part]
    shipped: Ints  # [period, part, lane]
    lost: Ints  # [period, part, market]
    opened: Ints  # [warehouse]


class Design(NamedTuple):
    """The decisions that cost money before anything flows."""

    counts: Ints
    opened: Ints

    @property
    def key(self) -> bytes:
        return self.counts.tobytes() + self.opened.tobytes()


def nothing(shop: Shop) -> Decisions:
    (plants, cells, machines), periods, names = shop.floors.initial.shape, shop.periods, shop.names
    shapes = (
        (plants, periods, cells, machines),
        (periods, len(names.options), cells),
        (plants, periods, len(names.parts)),
        (periods, len(names.parts), len(names.lanes)),
        shop.network.demand.shape,
        (len(shop.network.room),),
    )
    return Decisions(*(np.zeros(shape, np.int64) for shape in shapes))


def warehouses_used(shop: Shop, shipped: Ints) -> Flags:
    used = np.append(shipped.any(axis=(0, 1)), False)  # the last entry answers for lane -1
    network = shop.network
    return np.asarray(
        used[network.inbound].any(axis=0) | used[network.outbound].any(axis=1) | network.initial.any(axis=1)
    )


def from_plan(shop: Shop, plan: Plan) -> Decisions:
    """Rows that have no place in this problem are left out."""
    decisions = nothing(shop)
    for field, place, amount in entries(shop, plan):
        if place is not None:
            decisions[field][place] += amount
    if shop.delivers_itself:  # lane after lane then leads to market after market
        decisions.shipped[:] = np.maximum(shop.network.demand - decisions.lost, 0)
    decisions.opened[:] = warehouses_used(shop, decisions.shipped)
    return decisions


def entries(shop: Shop, plan: Plan) -> Iterator[tuple[int, tuple[int, ...] | None, int]]:
    """Each row's field of `Decisions`, its place there if it has one, and its amount."""
    for field, table in enumerate(TABLES):
        for row in plan.get(table, []):
            try:
                place = _place(shop, table, row) if 1 <= row["period"] <= shop.periods else None
            except KeyError:
                place = None
            yield field, place, row[_amount(table)]


def _place(shop: Shop, table: str, row: Row) -> tuple[int, ...]:
    names, period = shop.names, row["period"] - 1
    if table == "shipments":
        return period, names.parts[row["part"]], names.lanes[row["origin"], row["destination"]]
    if table == "lost":
        return period, names.parts[row["part"]], names.markets[row["market"]]
    plant = row["plant"]
    if table == "outsourced":
        return names.plants[plant], period, names.parts[row["part"]]
    cell = names.cells[plant, row["cell"]]
    if table == "work":
        return period, names.options[plant, row["part"], row["step"], row["machine"]], cell
    return names.plants[plant], period, cell, names.machines[plant, row["machine"]]


def to_plan(shop: Shop, decisions: Decisions) -> Plan:
    plan = {}
    for table, amounts in zip(TABLES, decisions, strict=False):
        places = np.nonzero(amounts * (table != "shipments" or not shop.delivers_itself))
        columns = named(shop, table, places) | {_amount(table): amounts[places]}
        rows = zip(*(column.tolist() for column in columns.values()), strict=True)
        plan[table] = [dict(zip(columns, row, strict=True)) for row in rows]
    if not plan["lost"]:
        del plan["lost"]
    return plan


def named(shop: Shop, table: str, places: tuple[Ints, ...]) -> dict[str, NDArray[Any]]:
    """The cells of the table's rows at these places of its array."""
    names = shop.names
    plants, parts = np.array(list(names.plants), object), np.array(list(names.parts), object)
    if table == "layout":
        plant, period, cell, machine = places
        cells = {"plant": plants[plant], "cell": _by_plant(shop, names.cells)[plant, cell]}
        cells["machine"] = _by_plant(shop, names.machines)[plant, machine]
    elif table == "work":
        period, option, cell = places
        plant, part, step, machine = np.array(list(names.options), object).reshape(-1, 4)[option].T
        cells = {"plant": plant, "cell": _by_plant(shop, names.cells)[shop.options.plant[option], cell]}
        cells |= {"machine": machine, "part": part, "step": step}
    elif table == "outsourced":
        plant, period, part = places
        cells = {"plant": plants[plant], "part": parts[part]}
    elif table == "shipments":
        period, part, lane = places
        origin, destination = np.array(list(names.lanes), object).reshape(-1, 2)[lane].T
        cells = {"origin": origin, "destination": destination, "part": parts[part]}
    elif table == "lost":
        period, part, market = places
        cells = {"market": np.array(list(names.markets), object)[market], "part": parts[part]}
    else:
        warehouse, period, part = places
        cells = {"warehouse": np.array(list(names.warehouses), object)[warehouse], "part": parts[part]}
    return cells | {"period": period + 1}


def _by_plant(shop: Shop, numbers: dict[Pair, int]) -> NDArray[Any]:
    names = np.empty((len(shop.names.plants), max(numbers.values(), default=0) + 1), object)
    for (plant, name), number in numbers.items():
        names[shop.names.plants[plant], number] = name
    return names


def _amount(table: str) -> str:
    return "count" if table == "layout" else "quantity"
