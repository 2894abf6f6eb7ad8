"""A plan as arrays, and the range that each decision may take."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from shopwright.engine.arrays import Flags, Ints
from shopwright.engine.locks import Locks
from shopwright.planners.cells.arrays import Shop
from shopwright.planners.cells.problem import Pair
from shopwright.tables.schema import Plan, Row

TABLES = ("layout", "work", "outsourced", "shipments")  # in the order of `Decisions`


class Decisions(NamedTuple):
    counts: Ints  # [plant, period, cell, machine]
    work: Ints  # [period, option, cell]
    bought: Ints  # [plant, period, part]
    shipped: Ints  # [period, part, lane]
    opened: Ints  # [warehouse]


class Design(NamedTuple):
    """The decisions that cost money before anything flows."""

    counts: Ints
    opened: Ints

    @property
    def key(self) -> bytes:
        return self.counts.tobytes() + self.opened.tobytes()


class Scope(NamedTuple):
    """The plans that a model chooses among. A decision whose upper limit is 0 gets no variable."""

    lower: Decisions
    upper: Decisions

    @property
    def size(self) -> int:
        return sum(int(np.count_nonzero(limits)) for limits in self.upper)

    @property
    def locks_flows(self) -> bool:
        return any(kept.any() for kept in (self.lower.work, self.lower.bought, self.lower.shipped))

    def holds(self, plan: Decisions) -> bool:
        return all(
            ((low <= x) & (x <= high)).all()
            for low, x, high in zip(self.lower, plan, self.upper, strict=True)
        )


def nothing(shop: Shop) -> Decisions:
    (plants, cells, machines), periods, names = shop.floors.initial.shape, shop.periods, shop.names
    shapes = (
        (plants, periods, cells, machines),
        (periods, len(names.options), cells),
        (plants, periods, len(names.parts)),
        (periods, len(names.parts), len(names.lanes)),
        (len(shop.network.room),),
    )
    return Decisions(*(np.zeros(shape, np.int64) for shape in shapes))


def every_plan(shop: Shop) -> Scope:
    """Limits that follow from demand and the number of machines alone."""
    network, floors, upper = shop.network, shop.floors, nothing(shop)
    due = network.demand.sum(axis=2)
    so_far = due.cumsum(axis=0)
    later = so_far[np.minimum(np.arange(shop.periods) + network.longest_stay, shop.periods - 1)] - so_far
    output = due + later * (network.room.size > 0)
    upper.counts[:] = np.minimum(floors.available[:, :, None, :], floors.most[:, None, :, None])
    upper.work[:] = output[:, shop.options.part, None] * stands(shop, upper.counts)
    upper.bought[:] = output * np.isfinite(shop.parts.outsource)
    for lanes, first in ((network.direct, 0), (network.outbound, 1)):
        origin, market = np.nonzero(lanes >= 0)
        upper.shipped[first:, :, lanes[origin, market]] = network.demand[first:, :, market]
    upper.shipped[:, :, network.inbound[network.inbound >= 0]] = later[:, :, None]
    upper.opened[:] = 1
    return Scope(nothing(shop), upper)


def stands(shop: Shop, counts: Ints) -> Flags:
    """Whether each option's machine is in the cell, by [period, option, cell]."""
    return counts[shop.options.plant, :, :, shop.routings.machine].transpose(1, 0, 2) > 0


def with_design(shop: Shop, scope: Scope, design: Design) -> Scope:
    """Only the flows are left to choose."""
    counts, opened = design
    shipped, closed = scope.upper.shipped.copy(), opened == 0
    for lanes in (shop.network.inbound[:, closed], shop.network.outbound[closed]):
        shipped[:, :, lanes[lanes >= 0]] = 0
    work = scope.upper.work * stands(shop, counts)
    upper = Decisions(counts, work, scope.upper.bought, shipped, opened)
    return Scope(scope.lower._replace(counts=counts, opened=opened), upper)


def keeping_locks(shop: Shop, locks: Locks) -> Scope | None:
    """Every plan that keeps the locks. None if a lock lies outside what any plan can do."""
    lower, upper = scope = every_plan(shop)
    possible = Decisions(*(limits.copy() for limits in upper)) if locks else upper
    frozen = np.array([locks.frozen(period + 1) for period in range(shop.periods)], bool)
    upper.counts[:, frozen] = upper.work[frozen] = upper.bought[:, frozen] = upper.shipped[frozen] = 0
    for field, place, amount in _entries(shop, locks.rows):
        if amount > (0 if place is None else possible[field][place]):
            return None
        if place is not None:
            lower[field][place] = upper[field][place] = amount
    lower.opened[:] = warehouses_used(shop, lower.shipped)
    _make_room_for_work(shop, lower)
    upper.work[:] *= stands(shop, upper.counts)
    return None if (lower.counts > upper.counts).any() else scope


def _make_room_for_work(shop: Shop, lower: Decisions) -> None:
    period, option, cell = np.nonzero(lower.work)
    station = (shop.options.plant[option], period, cell, shop.routings.machine[option])
    load = np.zeros(lower.counts.shape)
    np.add.at(load, station, lower.work[period, option, cell] * shop.routings.time[option])
    capacity = shop.floors.capacity[station[0], period, station[3]]
    needed = np.ceil(np.minimum(load[station] / np.maximum(capacity, 1e-12), 2**40) * (1 - 1e-12)).astype(
        np.int64
    )
    lower.counts[station] = np.maximum(lower.counts[station], np.maximum(needed, 1))


def warehouses_used(shop: Shop, shipped: Ints) -> Flags:
    used = np.append(shipped.any(axis=(0, 1)), False)  # the last entry answers for lane -1
    return np.asarray(used[shop.network.inbound].any(axis=0) | used[shop.network.outbound].any(axis=1))


def from_plan(shop: Shop, plan: Plan) -> Decisions:
    """Rows that have no place in this problem are left out."""
    decisions = nothing(shop)
    for field, place, amount in _entries(shop, plan):
        if place is not None:
            decisions[field][place] += amount
    decisions.opened[:] = warehouses_used(shop, decisions.shipped)
    return decisions


def _entries(shop: Shop, plan: Plan) -> Iterator[tuple[int, tuple[int, ...] | None, int]]:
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
        places = np.nonzero(amounts)
        columns = named(shop, table, places) | {_amount(table): amounts[places]}
        rows = zip(*(column.tolist() for column in columns.values()), strict=True)
        plan[table] = [dict(zip(columns, row, strict=True)) for row in rows]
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
