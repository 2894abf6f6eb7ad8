"""The problem and its locks as arrays, a row an item or mode and a column a period."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.locks import Locks
from shopwright.engine.tolerance import grid_of, room, whole_room
from shopwright.planners.disassembly.complete import residuals_among
from shopwright.planners.disassembly.model import Disassembly, by_input
from shopwright.tables.names import fold
from shopwright.tables.schema import Plan, Row


class Quantities(NamedTuple):
    """A plan, or a limit on every figure of one. The fields bear the names of the plan's tables."""

    runs: Floats
    purchases: Floats
    disposals: Floats


@dataclass(frozen=True)
class Network:
    """Items stand before all that they yield, and modes in the order of their inputs."""

    items: list[str]
    modes: list[str]
    family: Ints  # of each item: a parent, its residuals and the parts that they are first to yield
    holding_cost: Floats
    purchase_cost: Floats
    disposal_cost: Floats
    initial_stock: Floats
    demand: Floats
    capacity: Floats
    input: Ints
    cost: Floats
    time: Floats
    setup_cost: Floats
    setup_time: Floats
    yield_mode: Ints  # one entry a yield, in the order of the modes
    yield_item: Ints
    yield_count: Floats
    least: Quantities
    most: Quantities

    @property
    def periods(self) -> int:
        return len(self.capacity)

    @cached_property
    def room(self) -> Floats:
        """The most load that fits each period's capacity."""
        return np.array([room(capacity) for capacity in self.capacity.tolist()])

    @cached_property
    def whole_room(self) -> Floats:
        """The room, cut to what whole runs and setups can fill."""
        grid = grid_of([*self.time.tolist(), *self.setup_time.tolist()])
        return np.array([whole_room(capacity, grid) for capacity in self.capacity.tolist()])

    @cached_property
    def first_mode(self) -> Ints:
        """An item's modes run from its entry to the next item's."""
        return np.searchsorted(self.input, np.arange(len(self.items) + 1))

    @cached_property
    def yields(self) -> list[list[tuple[int, int]]]:
        """For each mode, its items and their counts."""
        yields: list[list[tuple[int, int]]] = [[] for _ in self.modes]
        for mode, item, count in self._yield_entries():
            yields[mode].append((item, count))
        return yields

    @cached_property
    def sources(self) -> list[list[tuple[int, int]]]:
        """For each item, the modes that yield it and their counts."""
        sources: list[list[tuple[int, int]]] = [[] for _ in self.items]
        for mode, item, count in self._yield_entries():
            sources[item].append((mode, count))
        return sources

    def _yield_entries(self) -> "zip[tuple[int, int, int]]":
        return zip(
            self.yield_mode.tolist(), self.yield_item.tolist(), map(int, self.yield_count), strict=True
        )

    def modes_of(self, item: int) -> range:
        return range(self.first_mode[item], self.first_mode[item + 1])

    def stock(self, plan: Quantities) -> Floats:
        change = plan.purchases - plan.disposals - self.demand
        np.subtract.at(change, self.input, plan.runs)
        np.add.at(change, self.yield_item, self.yield_count[:, None] * plan.runs[self.yield_mode])
        return self.initial_stock[:, None] + change.cumsum(axis=1)

    def load(self, runs: Floats) -> Floats:
        return self.time @ runs + self.setup_time @ (runs > 0)

    def price(self, plan: Quantities) -> float:
        """The cost of a plan in whole numbers, or infinity if it breaks a rule."""
        stock = self.stock(plan)
        within = all(
            ((low <= part) & (part <= high)).all()
            for low, part, high in zip(self.least, plan, self.most, strict=True)
        )
        if not within or (stock < 0).any() or (self.load(plan.runs) > self.room).any():
            return math.inf
        work = self.cost @ plan.runs + self.setup_cost @ (plan.runs > 0)
        trade = self.purchase_cost @ plan.purchases + self.disposal_cost @ plan.disposals
        return float((work + trade + self.holding_cost @ stock).sum())

    def to_plan(self, plan: Quantities) -> Plan:
        return {
            "runs": _rows("mode", self.modes, plan.runs),
            "purchases": _rows("item", self.items, plan.purchases),
            "disposals": _rows("item", self.items, plan.disposals),
        }

    def from_plan(self, plan: Plan) -> Quantities:
        """The quantities of a plan, less any rows that this problem has no place for."""
        quantities = Quantities(*(np.zeros_like(part) for part in self.least))
        for table, part in quantities._asdict().items():
            for place, quantity in _placed(
                plan.get(table, []), self.modes if table == "runs" else self.items, self.periods
            ):
                if place is not None:
                    part[place] += quantity
        return quantities


def _rows(column: str, names: list[str], quantities: Floats) -> list[Row]:
    return [
        {column: names[subject], "period": period + 1, "quantity": round(quantities[subject, period])}
        for period, subject in np.argwhere(quantities.T > 0.5).tolist()
    ]


def _placed(rows: list[Row], names: list[str], periods: int) -> list[tuple[tuple[int, int] | None, int]]:
    if not rows:
        return []
    index = {fold(name): place for place, name in enumerate(names)}
    placed: list[tuple[tuple[int, int] | None, int]] = []
    for row in rows:
        subject = index.get(fold(row["mode"] if "mode" in row else row["item"]))
        known = subject is not None and 1 <= row["period"] <= periods
        placed.append(((subject or 0, row["period"] - 1) if known else None, row["quantity"]))
    return placed


def network_of(model: Disassembly) -> Network:
    items, modes, periods = list(model.items.values()), list(model.modes.values()), len(model.periods)
    index = {item.name: place for place, item in enumerate(items)}
    demand = np.zeros((len(items), periods))
    for (name, period), quantity in model.demand.items():
        demand[index[name], period - 1] = quantity
    yields = [
        (place, index[name], count) for place, mode in enumerate(modes) for name, count in mode.yields.items()
    ]
    yield_mode, yield_item, yield_count = np.array(yields, np.int64).reshape(-1, 3).T.copy()
    cost, time, setup_cost, setup_time = (
        np.array([mode.figures for mode in modes], float).reshape(-1, 4).T.copy()
    )
    limits = (
        [math.inf] * len(modes),
        [(item.purchase_limit or math.inf) if item.can_be_bought else 0 for item in items],
        [0 if item.disposal_cost is None else math.inf for item in items],
    )
    most = Quantities(*(np.repeat(np.array(limit, float)[:, None], periods, axis=1) for limit in limits))
    return Network(
        items=list(model.items),
        modes=list(model.modes),
        family=_families(model, index),
        holding_cost=np.array([item.holding_cost for item in items], float),
        purchase_cost=np.array([item.purchase_cost or 0 for item in items], float),
        disposal_cost=np.array([item.disposal_cost or 0 for item in items], float),
        initial_stock=np.array([item.initial_stock for item in items], float),
        demand=demand,
        capacity=np.array([math.inf if limit is None else limit for limit in model.capacity], float),
        input=np.array([index[mode.input] for mode in modes], np.int64),
        cost=cost,
        time=time,
        setup_cost=setup_cost,
        setup_time=setup_time,
        yield_mode=yield_mode,
        yield_item=yield_item,
        yield_count=yield_count.astype(float),
        least=Quantities(*(np.zeros_like(part) for part in most)),
        most=most,
    )


def _families(model: Disassembly, index: dict[str, int]) -> Ints:
    modes_of = by_input(model.modes.values())
    residuals = {name for name, item in model.items.items() if item.residual_of}
    residuals |= residuals_among(list(model.items), modes_of) if model.tables["modes"] else set()
    head = np.arange(len(index))
    for mode in model.modes.values():
        for name in mode.yields:
            if head[index[name]] == index[name] and (name in residuals or name not in modes_of):
                head[index[name]] = head[index[mode.input]]
    return np.unique(head, return_inverse=True)[1]


def locked(network: Network, locks: Locks) -> Network | None:
    """The network with its limits closed on the locks, or None where a lock breaks a rule by itself."""
    least, most = (Quantities(*(part.copy() for part in limits)) for limits in (network.least, network.most))
    frozen = np.array([locks.frozen(period + 1) for period in range(network.periods)])
    for table, low, high, allowed in zip(Quantities._fields, least, most, network.most, strict=True):
        high[:, frozen] = 0
        for place, quantity in _placed(
            locks[table], network.modes if table == "runs" else network.items, network.periods
        ):
            if place is not None:
                low[place] = high[place] = low[place] + quantity
            if quantity and (place is None or low[place] > allowed[place]):
                return None
    return replace(network, least=least, most=most)
