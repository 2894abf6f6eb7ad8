"""What a set of deliveries uses of the plant, and what it leaves."""

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.planners.promise.deliveries import Deliveries
from shopwright.planners.promise.problem import OrderBook, totals
from shopwright.planners.promise.schema import SOURCES, STOCK

DRIFT = 1e-9  # of a unit, from adding loads up; the rooms already hold the tolerance
_NOTHING = 1e-30


class Ledger:
    """A room below 0 is an overload."""

    def __init__(self, book: OrderBook, deliveries: Deliveries) -> None:
        plant = self._plant = book.plant
        model, source, quantity = book.lines.model[deliveries.line], deliveries.source, deliveries.quantity
        units = np.zeros((len(SOURCES), book.periods, len(plant.models)))
        np.add.at(units, (source, deliveries.made(book), model), quantity)
        load = (units[:STOCK] @ plant.time.swapaxes(0, 1)).swapaxes(0, 1)
        used = (units[:STOCK].sum(axis=0) @ plant.usage).cumsum(axis=0)
        work = plant.work[model, source] * quantity
        self.time_room: Floats = plant.time_room - load + DRIFT
        self.material_room: Floats = plant.material_room - used + DRIFT
        self.stock: Floats = plant.stock - units[STOCK].sum(axis=0)
        self.work: Floats = totals(book.lines.order[deliveries.line], work, len(book.orders.names))
        self._per_time, self._per_material = (1 / (need + _NOTHING) for need in (plant.time, plant.usage))

    @property
    def load(self) -> Floats:
        """By period, made source and station."""
        return self._plant.time_room - self.time_room + DRIFT

    @property
    def closing(self) -> Floats:
        """Material stock, by period and material."""
        plant = self._plant
        return plant.receipts.cumsum(axis=0) - (plant.material_room - self.material_room + DRIFT)

    def free_material(self) -> Floats:
        """What can be used in each period without leaving a later one short."""
        return np.minimum.accumulate(self.material_room[::-1])[::-1]

    def fitting(self, model: int, source: int, made: int, wanted: int) -> int:
        """How many of the wanted units there is room for."""
        if source == STOCK:
            return int(max(0, min(wanted, self.stock[model])))
        most = (self.time_room[made, source] * self._per_time[model, source]).min(initial=wanted)
        return (
            int((self.material_room[made:] * self._per_material[model]).min(initial=most)) if most >= 1 else 0
        )

    def room_for(self, model: Ints, source: Ints, made: Ints) -> Floats:
        """How many units of each of these batches would fit, were it the only one."""
        sizes = (len(self.stock), len(SOURCES), len(self.time_room))
        batches, place = np.unique(np.ravel_multi_index((model, source, made), sizes), return_inverse=True)
        model, source, made = np.unravel_index(batches, sizes)
        how = source % STOCK
        by_time = (self.time_room[made, how] * self._per_time[model, how]).min(axis=1, initial=np.inf)
        by_material = (self.free_material()[made] * self._per_material[model]).min(axis=1, initial=np.inf)
        return np.floor(np.where(source == STOCK, self.stock[model], np.minimum(by_time, by_material)))[place]

    def enter(self, model: int, source: int, made: int, units: int) -> None:
        if source == STOCK:
            self.stock[model] -= units
        else:
            self.time_room[made, source] -= units * self._plant.time[model, source]
            self.material_room[made:] -= units * self._plant.usage[model]
