"""Why the committed orders cannot all be served, and the least that would let them."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from shopwright.engine.arrays import Flags, Floats
from shopwright.engine.diagnosis import Change, Diagnosis
from shopwright.engine.highs import run_mip
from shopwright.engine.locks import Locks
from shopwright.engine.search import Search
from shopwright.planners.promise.deliveries import Deliveries, from_rows
from shopwright.planners.promise.ledger import Ledger
from shopwright.planners.promise.milp import pooled_model
from shopwright.planners.promise.problem import Lines, OrderBook
from shopwright.planners.promise.reasons import WAYS
from shopwright.planners.promise.schema import MADE, REGULAR, STOCK
from shopwright.tables.wording import show_list, show_number

Shortfall = tuple[str, list[Change]]
_MOST_SENTENCES, _MOST_NAMED = 12, 10
_SHORT = 1e-7


def explain(book: OrderBook, search: Search) -> Diagnosis:
    """Any other order can be declined, so only commitments can leave a book without a plan."""
    committed = book.orders.committed[book.lines.order]
    book = replace(book, lines=Lines(**{name: part[committed] for name, part in vars(book.lines).items()}))
    deliveries = _with_least_overload(book, search)
    ledger = Ledger(book, deliveries)
    found = [
        *_stations(book, deliveries, ledger),
        *_materials(book, deliveries, ledger),
        *_work(book, ledger),
    ]
    reasons = ["The committed orders cannot all be served.", *(text for text, _ in found[:_MOST_SENTENCES])]
    if len(found) > _MOST_SENTENCES:
        reasons.append(f"There are {len(found) - _MOST_SENTENCES:,} more such shortfalls.")
    if released := _fewest_to_release(book, search):
        reasons.append(f"Or leave the plant as it is, and set committed to no for {_named(released)}.")
    return Diagnosis(reasons, [change for _, changes in found for change in changes])


def _with_least_overload(book: OrderBook, search: Search) -> Deliveries:
    """The elastic model: every limit may be passed, at a cost of one for what a typical unit needs."""
    model, plant = pooled_model(book, Locks(), priced=False), book.plant
    dearer = np.array([1.0, 1.01, 1.02])[:, None]  # of equal remedies, regular time is the plainest
    for rows, weight in (
        (model.limits.capacity, dearer / _typical(plant.time[:, REGULAR])),
        (model.limits.material, 1 / _typical(plant.usage)),
        (model.limits.work, 1 / _typical(plant.work[:, REGULAR])),
    ):
        model.milp.add(rows, model.milp.variables("excess", rows.shape, -weight), -1)
    answer = run_mip(model.milp.highs(), search, seconds=min(0.45 * search.remaining, 10))
    if answer.values is not None:
        return from_rows(book, model.production(answer.values))
    line = np.arange(len(book.lines.order))
    return Deliveries(line, np.zeros_like(line), np.full_like(line, REGULAR), book.lines.quantity)


def _fewest_to_release(book: OrderBook, search: Search) -> list[str]:
    free = replace(book, orders=replace(book.orders, committed=np.zeros_like(book.orders.committed)))
    model = pooled_model(free, Locks(), priced=False)
    milp, bundles = model.milp, model.layout.bundles
    released = milp.variables("released", len(book.orders.names), -1, upper=1, whole=True)
    rows = milp.rows("declined_only_if_released", len(bundles.size), upper=0)
    milp.add(rows, model.variables.declined)
    milp.add(rows, released[bundles.order], -bundles.size)
    answer = run_mip(milp.highs(), search, seconds=min(0.6 * search.remaining, 10))
    if answer.values is None:
        return []
    return [book.orders.names[order] for order in np.flatnonzero(answer.values[released] > 0.5)]


def _stations(book: OrderBook, deliveries: Deliveries, ledger: Ledger) -> Iterator[Shortfall]:
    plant, models, periods = book.plant, book.lines.model[deliveries.line], deliveries.period(book)
    needed = np.where(ledger.spare < -_SHORT, _rounded_up(plant.capacity - ledger.spare), plant.capacity)
    for period, source, station in np.argwhere(ledger.spare < -_SHORT).tolist():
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
    plant, models, periods = book.plant, book.lines.model[deliveries.line], deliveries.period(book)
    lacking = np.maximum.accumulate(np.where(ledger.closing < -_SHORT, _rounded_up(-ledger.closing), 0.0))
    added, arrived = np.diff(lacking, axis=0, prepend=0), plant.receipts.cumsum(axis=0)
    for period, material in np.argwhere(added > 0).tolist():
        users = (periods <= period) & (deliveries.source != STOCK) & (plant.usage[models, material] > 0)
        name, has, more = plant.materials[material], arrived[period, material], added[period, material]
        sentence = (
            f"Material {name}: {show_number(has - ledger.closing[period, material])} is needed by period "
            f"{period + 1} for {_orders(book, deliveries, users)}, and {show_number(has)} arrives: "
            f"receive {show_number(more)} more in period {period + 1}."
        )
        quantity = round(float(plant.receipts[period, material] + more), 9)
        yield sentence, [Change("receipts", "quantity", quantity, {"material": name, "period": period + 1})]


def _work(book: OrderBook, ledger: Ledger) -> Iterator[Shortfall]:
    for order in np.flatnonzero(ledger.work > book.orders.max_work + _SHORT).tolist():
        name, need = book.orders.names[order], float(_rounded_up(ledger.work[order]))
        most = show_number(book.orders.max_work[order])
        sentence = f"Order {name} takes {show_number(need)} of work and has a max_work of {most}: raise it."
        yield sentence, [Change("orders", "max_work", need, {"order": name})]


def _orders(book: OrderBook, deliveries: Deliveries, chosen: Flags) -> str:
    return _named(
        [book.orders.names[order] for order in np.unique(book.lines.order[deliveries.line[chosen]])]
    )


def _named(orders: list[str]) -> str:
    return f"order{'s' * (len(orders) > 1)} {show_list(orders, _MOST_NAMED)}"


def _typical(needs: Floats) -> Floats:
    """The mean need of the models that have one."""
    return np.where(needs.any(axis=0), needs.sum(axis=0) / np.maximum((needs > 0).sum(axis=0), 1), 1.0)


def _rounded_up(amounts: Floats) -> Floats:
    return np.ceil(np.round(amounts * 1e6, 2)) / 1e6
