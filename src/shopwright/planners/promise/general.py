"""The exact model as the general path and `limits` see it."""

from functools import partial

import numpy as np

from shopwright.engine.formulation import Formulation, Limited, Terms, terms
from shopwright.engine.locks import Locks
from shopwright.planners.promise.milp import PooledModel, pooled_model
from shopwright.planners.promise.problem import OrderBook
from shopwright.planners.promise.schema import OVERTIME, SOURCES
from shopwright.planners.promise.sequencing import with_level_sequence


def formulate(book: OrderBook, locks: Locks, limited: Limited) -> Formulation:
    """A limit may tell any two orders apart, so under limits no lines share a pool."""
    model = pooled_model(book, locks, by_line=bool(limited))
    return Formulation(
        model.milp,
        lambda values: with_level_sequence(book, locks, model.production(values)),
        lambda plan: model.values(plan.get("production", [])),
        partial(_terms, model),
    )


def _terms(model: PooledModel, table: str) -> list[Terms]:
    book, supplies = model.book, model.layout.supplies
    cells = {
        "order": np.array(book.orders.names, object)[book.lines.order[supplies.line]],
        "model": np.array(book.plant.models, object)[book.lines.model[supplies.line]],
        "period": model.layout.batches.period[supplies.batch] + 1,
    }
    if table == "production":
        return [terms(model.variables.supply, source=np.array(SOURCES, object)[supplies.source], **cells)]
    on_line = (supplies.source <= OVERTIME) & book.chained
    return [terms(model.variables.supply[on_line], **{name: each[on_line] for name, each in cells.items()})]
