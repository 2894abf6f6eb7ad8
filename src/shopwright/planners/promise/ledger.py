"""What a set of deliveries uses of the plant, and what it leaves."""

import numpy as np

from shopwright.engine.arrays import Floats
from shopwright.planners.promise.deliveries import Deliveries
from shopwright.planners.promise.problem import OrderBook, totals
from shopwright.planners.promise.schema import SOURCES, STOCK

DUST = 1e-9  # what adding up decimals leaves behind


class Ledger:
    def __init__(self, book: OrderBook, deliveries: Deliveries) -> None:
        plant = self._plant = book.plant
        model, source, quantity = book.lines.model[deliveries.line], deliveries.source, deliveries.quantity
        units = np.zeros((len(SOURCES), book.periods, len(plant.models)))
        np.add.at(units, (source, deliveries.period(book), model), quantity)
        self.spare: Floats = plant.capacity - (units[:STOCK] @ plant.time.swapaxes(0, 1)).swapaxes(0, 1)
        self.closing: Floats = (plant.receipts - units[:STOCK].sum(axis=0) @ plant.usage).cumsum(axis=0)
        self.stock: Floats = plant.stock - units[STOCK].sum(axis=0)
        work = plant.work[model, source] * quantity
        self.work: Floats = totals(book.lines.order[deliveries.line], work, len(book.orders.names))

    def free_material(self, period: int) -> Floats:
        """What can be used in this period without leaving a later one short."""
        return self.closing[period:].min(axis=0)

    def fitting(self, model: int, source: int, period: int, wanted: int) -> int:
        """How many of the wanted units there is room for."""
        if source == STOCK:
            return int(min(wanted, self.stock[model]))
        for needs, left in (
            (self._plant.time[model, source], self.spare[period, source]),
            (self._plant.usage[model], self.free_material(period)),
        ):
            for need, has in zip(needs.tolist(), left.tolist(), strict=True):
                if need * wanted > has + DUST and need:
                    wanted = max(0, int((has + DUST) / need))
            if not wanted:
                break
        return wanted

    def enter(self, model: int, source: int, period: int, units: int) -> None:
        if source == STOCK:
            self.stock[model] -= units
        else:
            self.spare[period, source] -= units * self._plant.time[model, source]
            self.closing[period:] -= units * self._plant.usage[model]
