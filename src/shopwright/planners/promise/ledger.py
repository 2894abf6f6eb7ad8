"""What a set of deliveries uses of the plant, and what it leaves."""

import numpy as np

from shopwright.engine.arrays import Flags, Floats, Ints
from shopwright.planners.promise.deliveries import Deliveries
from shopwright.planners.promise.problem import OrderBook
from shopwright.planners.promise.schema import SOURCES, STOCK

DRIFT = 1e-9  # of a unit, from adding loads up; the rooms already hold the tolerance
_NOTHING = 1e-30


class Ledger:
    """A room below 0 is an overload."""

    def __init__(self, book: OrderBook, deliveries: Deliveries) -> None:
        self._book, self._plant, plant = book, book.plant, book.plant
        self.time_room: Floats = plant.time_room + DRIFT
        self.material_room: Floats = plant.material_room + DRIFT
        self.stock: Floats = plant.stock.astype(float)
        self.work: Floats = np.zeros(len(book.orders.names))
        self._per_time, self._per_material = (1 / (need + _NOTHING) for need in (plant.time, plant.usage))
        self.enter_all(deliveries)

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

    def enter_all(self, deliveries: Deliveries) -> None:
        lines, (line, _, source, _, quantity) = self._book.lines, deliveries
        self.time_room, self.material_room, self.stock = self._left_by(deliveries)
        np.add.at(self.work, lines.order[line], self._plant.work[lines.model[line], source] * quantity)

    def overloading(self, deliveries: Deliveries) -> Flags:
        """Those that may draw on something that all of them together would overload."""
        time, material, stock = self._left_by(deliveries)
        source, made = deliveries.source, deliveries.made(self._book)
        last_short = np.flatnonzero((material < 0).any(axis=1)).max(initial=-1)
        is_short = (time[made, source % STOCK] < 0).any(axis=1) | (made <= last_short)
        return np.where(source == STOCK, stock[self._book.lines.model[deliveries.line]] < 0, is_short)

    def _left_by(self, deliveries: Deliveries) -> tuple[Floats, Floats, Floats]:
        book, plant = self._book, self._plant
        units = np.zeros((len(SOURCES), book.periods, len(plant.models)))
        model = book.lines.model[deliveries.line]
        np.add.at(units, (deliveries.source, deliveries.made(book), model), deliveries.quantity)
        return (
            self.time_room - (units[:STOCK] @ plant.time.swapaxes(0, 1)).swapaxes(0, 1),
            self.material_room - (units[:STOCK].sum(axis=0) @ plant.usage).cumsum(axis=0),
            self.stock - units[STOCK].sum(axis=0),
        )
