"""The problem as arrays, for the solvers.

Periods count from 0 here. Cells and machine types are numbered within their plant, and plants with
fewer of them are padded with ones that hold nothing.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from shopwright.engine.arrays import Flags, Floats, Ints
from shopwright.engine.tolerance import ample, budget, grid_of, lean, room, units_that_fit, whole_room
from shopwright.planners.cells.problem import ByPeriod, Cells, Pair


class Floors(NamedTuple):
    least: Ints  # [plant, cell]
    most: Ints
    initial: Ints  # [plant, cell, machine]
    available: Ints  # [plant, period, machine], as are the rest
    capacity: Floats  # the most that fits one machine
    upkeep: Floats
    operating: Floats
    install: Floats
    removal: Floats
    split: Floats


class Routings(NamedTuple):
    """An option is one machine type for one step. Steps are in order, and each one's options together."""

    first_step: Ints  # [plant * parts + part], and one past the end
    first_option: Ints  # [step], and one past the end
    machine: Ints  # [option]
    time: Floats  # [option]: what it takes of the capacity


class Parts(NamedTuple):
    intercell: Floats  # [plant, period, part]
    intracell: Floats
    outsource: Floats  # infinite where not offered
    materials: Floats  # [plant, part]


class Network(NamedTuple):
    demand: Ints  # [period, part, market]
    lost_cost: Floats  # shaped alike; infinite where nothing may be lost
    direct: Ints  # the lane's number or -1, by [plant, market]
    inbound: Ints  # [plant, warehouse]
    outbound: Ints  # [warehouse, market]
    lane_cost: Floats  # [lane]
    lead_time: Ints  # [lane]
    direct_cost: Floats  # shaped as direct, inbound and outbound; infinite where there is no lane
    inbound_cost: Floats
    outbound_cost: Floats
    direct_lead: Ints  # shaped alike
    inbound_lead: Ints
    outbound_lead: Ints
    holding: Floats  # [warehouse, period, part]
    initial: Ints  # stock, by [warehouse, part]
    opening: Floats  # [warehouse]
    room: Ints  # [warehouse]
    longest_stay: int
    most_open: int
    budget: float


def reach(network: Network) -> int:
    """The most periods between a unit's leaving its plant and its reaching a market."""
    stored = network.inbound_lead.max(initial=0) + network.longest_stay + network.outbound_lead.max(initial=0)
    return int(max(network.direct_lead.max(initial=0), stored * (network.room.size > 0)))


class Options(NamedTuple):
    """What each option of the routings belongs to."""

    plant: Ints
    part: Ints
    step: Ints
    paid_time: Floats  # as typed, since prices are not read as fractions


class Limits(NamedTuple):
    """The user's `limits` as elastic rows: a sum is at most `upper`, or pays `price` for each unit beyond."""

    upper: Floats
    price: Floats
    must_hold: Flags  # their price is only a penalty
    entries: dict[
        str, tuple[Ints, Ints, Floats]
    ]  # by table: the row, the place in its flat array, the weight


@dataclass(frozen=True)
class Names:
    """The number of each name. Dicts keep their order, so `list(names.parts)` leads back."""

    plants: dict[str, int]
    parts: dict[str, int]
    markets: dict[str, int]
    warehouses: dict[str, int]
    cells: dict[Pair, int]
    machines: dict[Pair, int]
    lanes: dict[Pair, int]
    options: dict[tuple[str, str, int, str], int]  # plant, part, step, machine


@dataclass(frozen=True)
class Shop:
    names: Names
    floors: Floors
    routings: Routings
    options: Options
    parts: Parts
    network: Network
    delivers_itself: bool  # plans list no shipments
    limits: Limits | None = None  # only while a plan is repaired: the general path has rows of its own

    @property
    def periods(self) -> int:
        return len(self.network.demand)


def to_arrays(model: Cells) -> Shop:
    plants, parts = _numbered(model.plants), _numbered(part for _, part in model.parts.pairs)
    made = sorted(model.routings, key=lambda key: (plants[key[0]], parts[key[1]]))
    options = [
        (*key, step, machine) for key in made for step, on in model.routings[key].items() for machine in on
    ]
    cells, machines = _within_plants(model.cells), _within_plants(model.machines.pairs)
    markets, warehouses = _numbered(model.markets), _numbered(model.warehouses)
    names = Names(
        plants, parts, markets, warehouses, cells, machines, _numbered(model.lanes), _numbered(options)
    )
    return Shop(
        names,
        _floors(model, names),
        *_routings(model, names),
        _parts(model, names),
        _network(model, names),
        model.delivers_itself,
    )


def _numbered(keys: Iterable) -> dict:
    return {key: number for number, key in enumerate(dict.fromkeys(keys))}


def _within_plants(pairs: Iterable[Pair]) -> dict[Pair, int]:
    seen: dict[str, int] = {}
    numbers = {}
    for pair in pairs:
        numbers[pair] = seen[pair[0]] = seen.get(pair[0], -1) + 1
    return numbers


def _by_period(
    rows: ByPeriod,
    places: dict[Pair, tuple[int, int]],
    shape: tuple[int, int, int],
    column: str,
    blank: float = 0,
) -> Floats:
    values = np.full(shape, float(blank))
    for pair, (owner, item) in places.items():
        found = (rows.row(*pair, period + 1) for period in range(shape[1]))
        values[owner, :, item] = [
            blank if row is None or row[column] is None else row[column] for row in found
        ]
    return values


def _floors(model: Cells, names: Names) -> Floors:
    plants = len(names.plants)
    cells, machines = (max(numbers.values(), default=0) + 1 for numbers in (names.cells, names.machines))
    least, most = np.zeros((plants, cells), np.int64), np.zeros((plants, cells), np.int64)
    for pair, row in model.cells.items():
        place = names.plants[pair[0]], names.cells[pair]
        least[place], most[place] = row["min_machines"], row["max_machines"]
    initial = np.zeros((plants, cells, machines), np.int64)
    for row in model.tables["initial_layout"]:
        plant = row["plant"]
        cell, machine = names.cells[plant, row["cell"]], names.machines[plant, row["machine"]]
        initial[names.plants[plant], cell, machine] = row["count"]
    places = {pair: (names.plants[pair[0]], machine) for pair, machine in names.machines.items()}
    costs = (f"{line}_cost" for line in ("upkeep", "operating", "install", "removal", "split"))
    available, capacity, *figures = (
        _by_period(model.machines, places, (plants, model.periods, machines), column)
        for column in ("available", "capacity", *costs)
    )
    grid = grid_of(lean(row["time"]) for row in model.tables["routings"])
    typed, entry = np.unique(capacity, return_inverse=True)
    usable = np.array([_usable(time, grid, int(most.max(initial=0))) for time in typed.tolist()], float)
    return Floors(
        least, most, initial, available.astype(np.int64), usable[entry].reshape(capacity.shape), *figures
    )


def _usable(capacity: float, grid: int | None, machines: int) -> float:
    """Without the tolerance, where even that of all a cell's machines is too little for any further load."""
    grid = grid and grid_of([1 / grid, ample(capacity)])
    whole = whole_room(capacity, grid)
    return whole if grid and machines * (room(capacity) - whole) * grid < 1 else room(capacity)


def _routings(model: Cells, names: Names) -> tuple[Routings, Options]:
    steps = _numbered(option[:3] for option in names.options)
    columns = [
        (names.plants[plant], names.parts[part], steps[plant, part, step], names.machines[plant, machine])
        for plant, part, step, machine in names.options
    ]
    plant, part, step, machine = np.array(columns, np.int64).reshape(-1, 4).T.copy()
    typed = [model.routings[key[:2]][key[2]][key[3]] for key in names.options]
    time, paid_time = np.array([list(map(lean, typed)), typed], float)
    first_option = np.searchsorted(step, np.arange(len(steps) + 1))
    owner = (plant * len(names.parts) + part)[first_option[:-1]]
    first_step = np.searchsorted(owner, np.arange(len(names.plants) * len(names.parts) + 1))
    return Routings(first_step, first_option, machine, time), Options(plant, part, step, paid_time)


def _parts(model: Cells, names: Names) -> Parts:
    shape = (len(names.plants), model.periods, len(names.parts))
    places = {pair: (names.plants[pair[0]], names.parts[pair[1]]) for pair in model.parts.pairs}
    materials = np.zeros((shape[0], shape[2]))
    for (plant, part), cost in model.materials.items():
        materials[names.plants[plant], names.parts[part]] = cost
    return Parts(
        _by_period(model.parts, places, shape, "intercell_cost"),
        _by_period(model.parts, places, shape, "intracell_cost"),
        _by_period(model.parts, places, shape, "outsource_cost", np.inf),
        materials,
    )


def _network(model: Cells, names: Names) -> Network:
    markets, warehouses, settings = names.markets, names.warehouses, model.tables.settings
    demand = np.zeros((model.periods, len(names.parts), len(markets)), np.int64)
    for row in model.tables["demand"]:
        demand[row["period"] - 1, names.parts[row["part"]], markets[row["market"]]] = row["quantity"]
    lost_cost, initial = (
        np.full(demand.shape, np.inf),
        np.zeros((len(warehouses), len(names.parts)), np.int64),
    )
    for (market, part, period), price in model.lost_costs.items():
        lost_cost[period - 1, names.parts[part], markets[market]] = price
    for (warehouse, part), quantity in model.initial_stock.items():
        initial[warehouses[warehouse], names.parts[part]] = quantity

    def lanes(origins: dict[str, int], destinations: dict[str, int]) -> Ints:
        numbers = np.full((len(origins), len(destinations)), -1, np.int64)
        for (origin, destination), lane in names.lanes.items():
            if origin in origins and destination in destinations:
                numbers[origins[origin], destinations[destination]] = lane
        return numbers

    def limit(setting: str, otherwise: float) -> float:
        return otherwise if settings[setting] is None else min(settings[setting], otherwise)

    places = {pair: (warehouses[pair[0]], names.parts[pair[1]]) for pair in model.storage.pairs}
    units = int(demand.sum() + initial.sum())
    direct, inbound, outbound = (
        lanes(names.plants, markets),
        lanes(names.plants, warehouses),
        lanes(warehouses, markets),
    )
    cost = np.array([*model.lanes.values(), np.inf])  # the last entry answers for lane -1
    lead = np.array(
        [*(min(model.lead_times.get(lane, 0), model.periods) for lane in model.lanes), 0], np.int64
    )
    return Network(
        demand,
        lost_cost,
        direct,
        inbound,
        outbound,
        cost[:-1],
        lead[:-1],
        cost[direct],
        cost[inbound],
        cost[outbound],
        lead[direct],
        lead[inbound],
        lead[outbound],
        _by_period(model.storage, places, (len(warehouses), model.periods, len(names.parts)), "holding_cost"),
        initial,
        np.array([row["opening_cost"] for row in model.warehouses.values()], float),
        np.array(
            [min(units_that_fit(1, row["capacity"]), units) for row in model.warehouses.values()], np.int64
        ),
        int(limit("max_storage_periods", model.periods)),
        int(limit("max_warehouses", len(warehouses))),
        budget(float(limit("warehouse_budget", np.inf))),
    )
