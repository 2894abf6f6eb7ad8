"""The problem and its locks as arrays, a row an item or mode and a column a period."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from shopwright.engine.arrays import Flags, Floats, Ints
from shopwright.engine.locks import Locks
from shopwright.planners.disassembly.centres import Centres, centres_of
from shopwright.planners.disassembly.complete import residuals_among
from shopwright.planners.disassembly.model import Disassembly, by_input
from shopwright.planners.disassembly.quantities import Quantities, placed, rows_of
from shopwright.tables.schema import Plan

Links = list[list[tuple[int, float]]]


@dataclass(frozen=True)
class Network:
    """Items stand before all that they yield, and modes in the order of their inputs."""

    items: list[str]
    modes: list[str]
    family: Ints  # of each item: a parent, its residuals and the parts that they are first to yield
    holding_cost: Floats
    purchase_cost: Floats
    disposal_cost: Floats
    backorder_cost: Floats
    lost_sale_cost: Floats
    arrivals: Floats  # the initial stock and the returns
    demand: Floats
    centres: Centres
    input: Ints
    cost: Floats
    setup_cost: Floats
    lead_time: Ints
    yield_mode: Ints  # one entry a yield, in the order of the modes
    yield_item: Ints
    yield_count: Floats  # of usable units
    least: Quantities
    most: Quantities

    @property
    def periods(self) -> int:
        return self.demand.shape[1]

    @cached_property
    def first_mode(self) -> Ints:
        """An item's modes run from its entry to the next item's."""
        return np.searchsorted(self.input, np.arange(len(self.items) + 1))

    @cached_property
    def yields(self) -> Links:
        """For each mode, its items and their counts."""
        return self._links(len(self.modes), self.yield_mode, self.yield_item)

    @cached_property
    def sources(self) -> Links:
        """For each item, the modes that yield it and their counts."""
        return self._links(len(self.items), self.yield_item, self.yield_mode)

    def _links(self, count: int, owners: Ints, others: Ints) -> Links:
        links: Links = [[] for _ in range(count)]
        for owner, other, units in zip(
            owners.tolist(), others.tolist(), self.yield_count.tolist(), strict=True
        ):
            links[owner].append((other, units))
        return links

    @cached_property
    def is_fractional(self) -> Flags:
        """Whether an item's stock can be."""
        return np.bincount(self.yield_item, self.yield_count % 1, len(self.items)) > 0

    @cached_property
    def arrival(self) -> Ints:
        """The period in which a run's yields come. One past the last stands for never."""
        return np.minimum(np.arange(self.periods) + self.lead_time[:, None], self.periods)

    def modes_of(self, item: int) -> range:
        return range(self.first_mode[item], self.first_mode[item + 1])

    def stock(self, plan: Quantities) -> Floats:
        change = self.arrivals + plan.purchases + plan.lost - plan.disposals - self.demand
        np.subtract.at(change, self.input, plan.runs)
        change = np.pad(change, ((0, 0), (0, 1)))
        places = self.yield_item[:, None], self.arrival[self.yield_mode]
        np.add.at(change, places, self.yield_count[:, None] * plan.runs[self.yield_mode])
        return change[:, :-1].cumsum(axis=1) + plan.backlog

    def admits(self, plan: Quantities) -> bool:
        """Whether a whole plan that owes only demand keeps the rules."""
        bounds = zip(self.least, plan, self.most, strict=True)
        within = all(((low <= part) & (part <= high)).all() for low, part, high in bounds)
        fits = (self.centres.load(plan.runs) <= self.centres.room).all()
        return bool(within and fits and (self.stock(plan) > -1e-9).all())

    def subjects(self, table: str) -> tuple[str, list[str]]:
        """The column that says what a row of this table is about, and its names."""
        return ("mode", self.modes) if table == "runs" else ("item", self.items)

    def to_plan(self, plan: Quantities) -> Plan:
        return {table: rows_of(*self.subjects(table), part) for table, part in plan._asdict().items()}

    def from_plan(self, plan: Plan) -> Quantities:
        """The quantities of a plan, less any rows that this problem has no place for."""
        quantities = self.least.zeros()
        for table, part in quantities._asdict().items():
            for place, quantity in placed(plan.get(table, []), self.subjects(table)[1], self.periods):
                if place is not None:
                    part[place] += quantity
        return quantities


def network_of(model: Disassembly) -> Network:
    items, modes = list(model.items.values()), list(model.modes.values())
    index = {item.name: place for place, item in enumerate(items)}

    def of_items(column: str) -> Floats:
        return np.array([getattr(item, column) or 0 for item in items], float)

    demand, arrivals = np.zeros((2, len(items), len(model.periods)))
    for array, quantities in ((demand, model.demand), (arrivals, model.returns)):
        for (name, period), quantity in quantities.items():
            array[index[name], period - 1] = quantity
    arrivals[:, 0] += of_items("initial_stock")
    yields = [
        (place, index[name], count) for place, mode in enumerate(modes) for name, count in mode.usable.items()
    ]
    yield_mode, yield_item, yield_count = np.array(yields, float).reshape(-1, 3).T.copy()
    most = _most(model, demand)
    return Network(
        items=list(model.items),
        modes=list(model.modes),
        family=_families(model, index),
        holding_cost=of_items("holding_cost"),
        purchase_cost=of_items("purchase_cost"),
        disposal_cost=of_items("disposal_cost"),
        backorder_cost=of_items("backorder_cost"),
        lost_sale_cost=of_items("lost_sale_cost"),
        arrivals=arrivals,
        demand=demand,
        centres=centres_of(model),
        input=np.array([index[mode.input] for mode in modes], np.int64),
        cost=np.array([mode.figures.cost for mode in modes], float),
        setup_cost=np.array([mode.figures.setup_cost for mode in modes], float),
        lead_time=np.array([min(mode.lead_time, len(model.periods)) for mode in modes], np.int64),
        yield_mode=yield_mode.astype(np.int64),
        yield_item=yield_item.astype(np.int64),
        yield_count=yield_count,
        least=most.zeros(),
        most=most,
    )


def _most(model: Disassembly, demand: Floats) -> Quantities:
    purchases, disposals, backlog, lost = np.zeros((4, *demand.shape))
    for place, item in enumerate(model.items.values()):
        if item.can_be_bought:
            purchases[place, item.lead_time :] = item.purchase_limit or math.inf
        if item.disposal_cost is not None:
            disposals[place] = math.inf
        if item.backorder_cost is not None:
            backlog[place, :-1] = demand[place, :-1].cumsum()
        if item.lost_sale_cost is not None:
            lost[place] = demand[place]
    runs = np.full((len(model.modes), len(model.periods)), math.inf)
    return Quantities(runs, purchases, disposals, backlog, lost)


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
    """The network with its bounds closed on the locks, or None where a lock breaks a rule by itself."""
    least, most = (Quantities(*(part.copy() for part in limits)) for limits in (network.least, network.most))
    frozen = np.array([locks.frozen(period + 1) for period in range(network.periods)])
    for table, low, high, allowed in zip(Quantities._fields, least, most, network.most, strict=True):
        high[:, frozen] = 0
        for place, quantity in placed(locks[table], network.subjects(table)[1], network.periods):
            if place is not None:
                low[place] = high[place] = low[place] + quantity
            if quantity and (place is None or low[place] > allowed[place]):
                return None
    return replace(network, least=least, most=most)
