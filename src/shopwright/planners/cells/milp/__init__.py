"""The exact model, over any scope: the whole problem, or the flows of one design.

It assumes nothing of optimal plans, so it stays exact under any limit. Each part's flows are a group of
variables, and so is each plant's layout.
"""

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.formulation import Formulation, Limited, Terms, terms
from shopwright.engine.locks import Locks
from shopwright.engine.milp import Milp
from shopwright.planners.cells.arrays import Limits, Shop, to_arrays
from shopwright.planners.cells.decisions import TABLES, Decisions, from_plan, named, nothing, to_plan
from shopwright.planners.cells.milp.blocks import Block
from shopwright.planners.cells.milp.layout import LayoutRules
from shopwright.planners.cells.milp.network import NetworkRules
from shopwright.planners.cells.milp.production import ProductionRules
from shopwright.planners.cells.problem import Cells
from shopwright.planners.cells.scope import Scope, every_plan, keeping_locks
from shopwright.tables.faults import InputError

MOST_DECISIONS = 2_000_000


def build_milp(model: Cells) -> Milp:
    shop = to_arrays(model)
    return ExactModel(shop, _not_too_large(every_plan(shop))).milp


def formulate(model: Cells, locks: Locks, limited: Limited) -> Formulation | None:
    shop = to_arrays(model)
    if (scope := keeping_locks(shop, locks)) is None:
        return None
    exact = ExactModel(shop, _not_too_large(scope))
    return Formulation(
        exact.milp,
        lambda values: to_plan(shop, exact.decisions(values)),
        lambda plan: exact.values(from_plan(shop, plan)),
        exact.terms,
    )


def _not_too_large(scope: Scope) -> Scope:
    if scope.size > MOST_DECISIONS:
        raise InputError(
            f"the exact model has {scope.size:,} decisions, past the limit of {MOST_DECISIONS:,}."
        )
    return scope


class ExactModel:
    """With `whole_flows` off, quantities may be fractions: a relaxation, and far easier to solve."""

    def __init__(self, shop: Shop, scope: Scope, whole_flows: bool = True) -> None:
        self.shop, self.milp = shop, Milp()
        self.layout = LayoutRules(self.milp, shop, scope)
        self.production = ProductionRules(self.milp, shop, scope, self.layout, whole_flows)
        self.network = NetworkRules(self.milp, shop, scope, self.production.output, whole_flows)
        if shop.limits is not None:
            self.limits, self.beyond = self._elastic_limits(shop.limits, scope)

    @property
    def blocks(self) -> tuple[Block, ...]:
        """In the order of `Decisions`."""
        return (
            self.layout.counts,
            self.production.work,
            self.production.bought,
            self.network.shipped,
            self.network.lost,
            self.network.opened,
        )

    def decisions(self, values: Floats) -> Decisions:
        """The values, each rounded to the nearest whole number."""
        decisions = nothing(self.shop)
        for amounts, block in zip(decisions, self.blocks, strict=True):
            amounts[block.places] = np.rint(values[block.variables])
        return decisions

    def values(self, decisions: Decisions) -> Floats:
        """Of every variable."""
        values = np.full(self.milp.column_count, np.nan)
        for amounts, block in zip(decisions, self.blocks, strict=True):
            values[block.variables] = amounts[block.places]
        for rules in (self.layout, self.production, self.network):
            rules.fill(values)
        return values

    def terms(self, table: str) -> list[Terms]:
        block = self._block(table)
        return [terms(block.variables, **named(self.shop, table, block.places))]

    def _block(self, table: str) -> Block:
        return self.network.stock if table == "stock" else self.blocks[TABLES.index(table)]

    def _elastic_limits(self, limits: Limits, scope: Scope) -> tuple[Ints, Ints]:
        rows = self.milp.rows("limit", len(limits.upper), upper=limits.upper)
        beyond = self.milp.variables("beyond limit", len(rows), limits.price)
        self.milp.add(rows, beyond, -1)
        for table, (row, place, weight) in limits.entries.items():
            array = self.shop.network.holding if table == "stock" else scope.upper[TABLES.index(table)]
            variables = np.full(array.shape, -1)
            variables[self._block(table).places] = self._block(table).variables
            counted = variables.ravel()[place]
            self.milp.add(rows[row], counted, weight * (counted >= 0))
        return rows, beyond
