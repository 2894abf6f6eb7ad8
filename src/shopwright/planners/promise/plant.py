"""What the plant has and what each model needs, as arrays. Periods count from 0 here."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from shopwright.engine.arrays import Flags, Floats, Ints
from shopwright.engine.tolerance import ample, grid_of, lean, whole_room
from shopwright.planners.promise.schema import MADE, STOCK
from shopwright.tables.parsed import Tables
from shopwright.tables.schema import Row


@dataclass(frozen=True)
class Plant:
    """Times and usages are `lean` and receipts `ample`. Money comes from the figures as they were typed."""

    models: list[str]
    stations: list[str]
    materials: list[str]
    offered: Flags  # by model and source
    plain_cost: Floats  # making and materials of one unit, by model and source
    stock: Ints  # by model
    time: Floats  # by model, made source and station
    capacity: Floats  # by period, made source and station
    usage: Floats  # by model and material
    receipts: Floats  # by period and material
    unit_holding: Floats  # by model: a period's holding of one finished unit
    material_holding: Floats  # by model: a period's holding of the materials in one unit
    idle_holding: float  # if no material is ever used

    @cached_property
    def work(self) -> Floats:
        """Processing time of one unit over all stations, by model and source."""
        return np.pad(self.time.sum(axis=2), ((0, 0), (0, 1)))

    @cached_property
    def time_room(self) -> Floats:
        """The most load that fits, by period, made source and station."""
        return _rooms(self.capacity, self.time)

    @cached_property
    def material_room(self) -> Floats:
        """The most that can have been used by the close of each period."""
        return _rooms(self.receipts.cumsum(axis=0), self.usage)

    def unit_cost(self, model: Any, source: Any, made: Any) -> Floats:
        """The plain cost, less the holding that using the materials in this period saves."""
        saved = self.material_holding[model] * (len(self.capacity) - made)
        return self.plain_cost[model, source] - np.where(source == STOCK, 0.0, saved)


def read_plant(tables: Tables, periods: int) -> Plant:
    models, stations, materials = (
        numbered([row[name] for row in tables[f"{name}s"]]) for name in ("model", "station", "material")
    )
    costs = np.column_stack([column(tables["models"], f"{source}_cost") for source in MADE])
    stock = column(tables["models"], "initial_stock", np.int64)
    usage = np.zeros((len(models), len(materials)))
    for row in tables["usage"]:
        usage[models[row["model"]], materials[row["material"]]] = row["quantity"]
    receipts = np.zeros((periods, len(materials)))
    for row in tables["receipts"]:
        if row["period"] <= periods:
            receipts[row["period"] - 1, materials[row["material"]]] = row["quantity"]
    price, holding = column(tables["materials"], "cost"), column(tables["materials"], "holding_cost")
    return Plant(
        list(models),
        list(stations),
        list(materials),
        offered=np.column_stack([~np.isnan(costs), stock > 0]),
        plain_cost=np.pad(np.nan_to_num(costs) + (usage @ price)[:, None], ((0, 0), (0, 1))),
        stock=stock,
        time=_each(lean, _times(tables["times"], models, stations)),
        capacity=_capacities(tables["stations"], stations, periods),
        usage=_each(lean, usage),
        receipts=_each(ample, receipts),
        unit_holding=column(tables["models"], "holding_cost"),
        material_holding=usage @ holding,
        idle_holding=float(receipts.cumsum(axis=0).sum(axis=0) @ holding),
    )


def room_for(limits: Floats, loads: Floats) -> Floats:
    """The most of each limit that whole numbers of these loads can take."""
    return _each(partial(whole_room, grid=grid_of(np.unique(loads).tolist())), limits)


def numbered(names: list[str]) -> dict[str, int]:
    return {name: index for index, name in enumerate(dict.fromkeys(names))}


def column(rows: list[Row], name: str, kind: type = float) -> NDArray[Any]:
    """Blanks become NaN."""
    return np.array([row[name] for row in rows], kind)


def _rooms(limits: Floats, loads: Floats) -> Floats:
    """The last axis of both is the station or the material."""
    rooms = np.zeros_like(limits)
    for resource in range(limits.shape[-1]):
        rooms[..., resource] = room_for(limits[..., resource], loads[..., resource])
    return rooms


def _each(read: Callable[[float], float], figures: Floats) -> Floats:
    distinct, place = np.unique(figures, return_inverse=True)
    return np.array([read(figure) for figure in distinct.tolist()], float)[place].reshape(figures.shape)


def _times(rows: list[Row], models: dict[str, int], stations: dict[str, int]) -> Floats:
    time = np.zeros((len(models), len(MADE), len(stations)))
    for row in rows:
        given = (row["time"], row["overtime_time"], row["subcontract_time"])
        times = [row["time"] if each is None else each for each in given]
        time[models[row["model"]], :, stations[row["station"]]] = times
    return time


def _capacities(rows: list[Row], stations: dict[str, int], periods: int) -> Floats:
    capacity = np.zeros((periods, len(MADE), len(stations)))
    for row in sorted(rows, key=lambda row: row["period"] is not None):
        when = slice(None) if row["period"] is None else slice(row["period"] - 1, row["period"])
        capacity[when, :, stations[row["station"]]] = [row[f"{source}_capacity"] for source in MADE]
    return capacity
