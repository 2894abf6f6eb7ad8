"""Why the committed orders and the locks cannot all hold, and the least that would let them."""

from dataclasses import replace

import numpy as np

from shopwright.engine.arrays import Floats
from shopwright.engine.diagnosis import Change, Diagnosis
from shopwright.engine.highs import run_mip
from shopwright.engine.locks import Locks
from shopwright.engine.search import Search
from shopwright.limits.milp import with_rows
from shopwright.planners.promise.deliveries import Deliveries
from shopwright.planners.promise.general import formulation_of
from shopwright.planners.promise.milp import PooledModel, pooled_model
from shopwright.planners.promise.problem import Lines, OrderBook
from shopwright.planners.promise.schema import REGULAR
from shopwright.planners.promise.shortfalls import named, shortfalls

_MOST_SENTENCES = 12


def explain(book: OrderBook, search: Search) -> Diagnosis | None:
    """Any other order can be declined, so only commitments and locks can leave a book without a plan."""
    book = _with_needed_lines(book, search.locks)
    deliveries = _with_least_overload(book, search)
    found = [] if deliveries is None else shortfalls(book, deliveries)
    released = _fewest_to_release(book, search)
    if not found and not released:
        return explain(replace(book, limits=()), search) if book.limits else None
    reasons = [_headline(book, search.locks), *(text for text, _ in found[:_MOST_SENTENCES])]
    if len(found) > _MOST_SENTENCES:
        reasons.append(f"There are {len(found) - _MOST_SENTENCES:,} more such shortfalls.")
    if released:
        opening = "Or leave the plant as it is, and set" if found else "Set"
        reasons.append(f"{opening} committed to no for {named(released)}.")
    changes = [change for _, changes in found for change in changes]
    return Diagnosis(
        reasons, changes or [Change("orders", "committed", False, {"order": name}) for name in released]
    )


def _headline(book: OrderBook, locks: Locks) -> str:
    if not book.orders.committed.any():
        return "The rows that are kept need more than there is."
    beside = " beside what is kept of the starting plan" if locks else ""
    return f"The committed orders cannot all be served{beside}."


def _with_needed_lines(book: OrderBook, locks: Locks) -> OrderBook:
    """Any order may be needed to fill the places before a kept launch, or to reach a limit's floor."""
    if locks["sequence"] or any(limit.at_least for limit in book.limits):
        return book
    needed = book.orders.committed | np.isin(book.orders.names, [row["order"] for row in locks["production"]])
    return replace(
        book, lines=Lines(**{name: part[needed[book.lines.order]] for name, part in vars(book.lines).items()})
    )


def _with_least_overload(book: OrderBook, search: Search) -> Deliveries | None:
    """The elastic model: each figure may be passed, at a cost of one for what a typical unit needs."""
    model, plant = _rules(book, search.locks), book.plant
    dearer = np.array([1.0, 1.01, 1.02])[:, None]  # of equal remedies, regular time is the plainest
    for rows, weight in (
        (model.rows.capacity, dearer / _typical(plant.time[:, REGULAR])),
        (model.rows.material, 1 / _typical(plant.usage)),
        (model.rows.work, 1 / _typical(plant.work[:, REGULAR])),
    ):
        model.milp.add(rows, model.milp.variables("excess", rows.shape, -weight), -1)
    answer = run_mip(model.milp.highs(), search, seconds=min(0.45 * search.remaining, 10))
    if answer.values is not None:
        return model.deliveries(answer.values)
    if search.locks or book.limits:
        return None
    line = np.arange(len(book.lines.order))
    return Deliveries(line, 0 * line, np.full_like(line, REGULAR), 0 * line, book.lines.quantity)


def _fewest_to_release(book: OrderBook, search: Search) -> list[str]:
    committed = book.orders.committed
    model = _rules(
        replace(book, orders=replace(book.orders, committed=np.zeros_like(committed))), search.locks
    )
    milp, bundles = model.milp, model.layout.bundles
    released = milp.variables("released", len(committed), -1.0 * committed, upper=1, whole=True)
    rows = milp.rows("declined_only_if_released", len(bundles.size), upper=0)
    milp.add(rows, model.variables.declined)
    milp.add(rows, released[bundles.order], -bundles.size)
    answer = run_mip(milp.highs(), search, seconds=min(0.6 * search.remaining, 10))
    if answer.values is None:
        return []
    declined = bundles.order[answer.values[model.variables.declined] > 0.5]
    return [book.orders.names[order] for order in np.unique(declined) if committed[order]]


def _rules(book: OrderBook, locks: Locks) -> PooledModel:
    """With the limits that must hold, so that no advice runs into one of them."""
    hard = tuple(limit for limit in book.limits if limit.cost is None)
    model = pooled_model(book, locks, priced=False, by_line=bool(hard))
    with_rows(formulation_of(model, locks), hard)
    return model


def _typical(needs: Floats) -> Floats:
    """The mean need of the models that have one."""
    return np.where(needs.any(axis=0), needs.sum(axis=0) / np.maximum((needs > 0).sum(axis=0), 1), 1.0)
