"""What the plant lacks for a set of deliveries, in words and as changes to the data."""

from collections.abc import Iterator

import numpy as np

from shopwright.engine.arrays import Flags, Floats
from shopwright.engine.diagnosis import Change
from shopwright.planners.promise.deliveries import Deliveries
from shopwright.planners.promise.ledger import DRIFT, Ledger
from shopwright.planners.promise.problem import OrderBook
from shopwright.planners.promise.schema import MADE, STOCK, WAYS
from shopwright.tables.wording import show_list, show_number

Shortfall = tuple[str, list[Change]]
_MOST_NAMED = 10


def shortfalls(book: OrderBook, deliveries: Deliveries) -> list[Shortfall]:
    ledger = Ledger(book, deliveries)
    return [*_stations(book, deliveries, ledger), *_materials(book, deliveries, ledger), *_work(book, ledger)]


def _stations(book: OrderBook, deliveries: Deliveries, ledger: Ledger) -> Iterator[Shortfall]:
    plant, models, periods = book.plant, book.lines.model[deliveries.line], deliveries.made(book)
    needed = np.where(ledger.time_room < 0, _rounded_up(ledger.load), plant.capacity)
    for period, source, station in np.argwhere(ledger.time_room < 0).tolist():
        users = (
            (periods == period) & (deliveries.source == source) & (plant.time[models, source, station] > 0)
        )
        need, has, name = (
            needed[period, source, station],
            plant.capacity[period, source, station],
            plant.stations[station],
        )
        sentence = (
            f"Station {name} needs {show_number(need)} of {WAYS[source]} in period {period + 1} for "
            f"{_orders(book, deliveries, users)}, and has {show_number(has)}: add {show_number(need - has)}."
        )
        # A period's own row replaces the usual one, so it must state all three capacities.
        where = {"station": name, "period": period + 1}
        cells = zip(MADE, needed[period, :, station].tolist(), strict=True)
        yield (
            sentence,
            [
                Change("stations", f"{kind}_capacity", value, where)
                for kind, value in cells
                if value or kind == "regular"
            ],
        )


def _materials(book: OrderBook, deliveries: Deliveries, ledger: Ledger) -> Iterator[Shortfall]:
    plant, models, periods = book.plant, book.lines.model[deliveries.line], deliveries.made(book)
    closing = ledger.closing
    lacking = np.maximum.accumulate(np.where(ledger.material_room < 0, _rounded_up(-closing), 0.0))
    added, arrived = np.diff(lacking, axis=0, prepend=0), plant.receipts.cumsum(axis=0)
    for period, material in np.argwhere(added > 0).tolist():
        users = (periods <= period) & (deliveries.source != STOCK) & (plant.usage[models, material] > 0)
        name, has, more = plant.materials[material], arrived[period, material], added[period, material]
        sentence = (
            f"Material {name}: {show_number(has - closing[period, material])} is needed by period "
            f"{period + 1} for {_orders(book, deliveries, users)}, and {show_number(has)} arrives: "
            f"receive {show_number(more)} more in period {period + 1}."
        )
        quantity = float(_rounded_up(plant.receipts[period, material] + more))
        yield sentence, [Change("receipts", "quantity", quantity, {"material": name, "period": period + 1})]


def _work(book: OrderBook, ledger: Ledger) -> Iterator[Shortfall]:
    for order in np.flatnonzero(ledger.work > book.work_room + DRIFT).tolist():
        name, need = book.orders.names[order], float(_rounded_up(ledger.work[order]))
        most = show_number(book.orders.max_work[order])
        sentence = f"Order {name} takes {show_number(need)} of work and has a max_work of {most}: raise it."
        yield sentence, [Change("orders", "max_work", need, {"order": name})]


def _orders(book: OrderBook, deliveries: Deliveries, chosen: Flags) -> str:
    return named([book.orders.names[order] for order in np.unique(book.lines.order[deliveries.line[chosen]])])


def named(orders: list[str]) -> str:
    return f"order{'s' * (len(orders) > 1)} {show_list(orders, _MOST_NAMED)}"


def _rounded_up(amounts: Floats) -> Floats:
    return np.ceil(np.round(amounts * 1e6, 2)) / 1e6
