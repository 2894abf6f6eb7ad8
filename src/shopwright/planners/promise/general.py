"""The general path: the exact model as it and `limits` see it, and then the line."""

import pickle
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from shopwright.engine import general
from shopwright.engine.arrays import Floats
from shopwright.engine.formulation import Formulation, Limited, Terms, terms
from shopwright.engine.locks import Locks
from shopwright.engine.search import Search
from shopwright.planners.promise.filling import completed_production
from shopwright.planners.promise.milp import PooledModel, pooled_model
from shopwright.planners.promise.problem import OrderBook
from shopwright.planners.promise.schema import OVERTIME, SOURCES
from shopwright.planners.promise.sequencing import Sequencer, with_level_sequence
from shopwright.tables.schema import Plan

_PROFIT_SHARE = 0.6  # of the time that is left, where a line is to be sequenced too


def solve(book: OrderBook, search: Search) -> None:
    if not book.chained:
        return general.solve(book, search)
    while search.running:
        _improve_profit(book, search)
        if search.best_value is not None:
            Sequencer(book, search).improve(together=not search.is_proven)
        if search.is_proven:
            break
    return None


def formulate(book: OrderBook, locks: Locks, limited: Limited) -> Formulation:
    """Lines share pools unless a limit tells their orders apart."""
    by_line = any("order" in each.columns for each in limited.values())
    return formulation_of(pooled_model(book, locks, by_line=by_line), locks)


def formulation_of(model: PooledModel, locks: Locks) -> Formulation:
    def to_plan(values: Floats) -> Plan:
        return with_level_sequence(
            model.book, locks, completed_production(model.book, locks, model.deliveries(values))
        )

    return Formulation(
        model.milp, to_plan, lambda plan: model.values(plan.get("production", [])), partial(_terms, model)
    )


def _terms(model: PooledModel, table: str) -> list[Terms]:
    book, supplies, variables = model.book, model.layout.supplies, model.variables.supply
    made = model.layout.batches.period[supplies.batch] + 1
    orders = np.array(book.orders.names, object)[book.lines.order[supplies.line]]
    models = np.array(book.plant.models, object)[book.lines.model[supplies.line]]
    if table == "production":
        sources = np.array(SOURCES, object)[supplies.source]
        return [
            terms(
                variables, order=orders, model=models, source=sources, period=made + supplies.early, made=made
            )
        ]
    on_line = (supplies.source <= OVERTIME) & book.chained
    return [terms(variables[on_line], order=orders[on_line], model=models[on_line], period=made[on_line])]


def _improve_profit(book: OrderBook, search: Search) -> None:
    def hear(kind: str, *content: Any) -> None:
        if kind == "plan":
            search.offer(pickle.loads(content[1]))
        elif kind == "bound":
            search.bound(*content)
        elif kind == "infeasible":
            search.infeasible()

    seconds = search.remaining * (_PROFIT_SHARE if search.remaining > search.time_limit / 10 else 1)
    job = replace(search.job, time_limit=seconds, start=search.plan)
    # The tuned path has nothing new to lend a second time.
    job = job if search.best_bound is None else replace(job, simpler=None, start=search.shared_plan())
    general.solve(book, search.nested(job, hear, in_team=True))
