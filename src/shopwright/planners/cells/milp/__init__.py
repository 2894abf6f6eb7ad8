"""The exact model, over any scope: the whole problem, or the flows of one design."""

import highspy
import numpy as np

from shopwright.engine.arrays import Floats
from shopwright.engine.milp import Milp
from shopwright.planners.cells.arrays import Shop, to_arrays
from shopwright.planners.cells.decisions import Decisions, Scope, every_plan, nothing
from shopwright.planners.cells.milp.blocks import Block
from shopwright.planners.cells.milp.layout import LayoutRules
from shopwright.planners.cells.milp.network import NetworkRules
from shopwright.planners.cells.milp.production import ProductionRules
from shopwright.planners.cells.problem import Cells
from shopwright.tables.faults import InputError

MOST_DECISIONS = 2_000_000


def build_milp(model: Cells) -> Milp:
    shop = to_arrays(model)
    scope = every_plan(shop)
    if scope.size > MOST_DECISIONS:
        raise InputError(
            f"the exact model has {scope.size:,} decisions, past the limit of {MOST_DECISIONS:,}."
        )
    return Formulation(shop, scope).milp


class Formulation:
    """With `whole_flows` off, quantities may be fractions: a relaxation, and far easier to solve."""

    def __init__(self, shop: Shop, scope: Scope, whole_flows: bool = True) -> None:
        self.shop, self.milp = shop, Milp()
        self.layout = LayoutRules(self.milp, shop, scope)
        self.production = ProductionRules(self.milp, shop, scope, self.layout, whole_flows)
        self.network = NetworkRules(self.milp, shop, scope, self.production.output, whole_flows)

    @property
    def blocks(self) -> tuple[Block, ...]:
        """In the order of `Decisions`."""
        return (
            self.layout.counts,
            self.production.work,
            self.production.bought,
            self.network.shipped,
            self.network.opened,
        )

    def decisions(self, values: Floats) -> Decisions:
        """The values, each rounded to the nearest whole number."""
        decisions = nothing(self.shop)
        for amounts, block in zip(decisions, self.blocks, strict=True):
            amounts[block.places] = np.rint(values[block.variables])
        return decisions

    def start_from(self, highs: highspy.Highs, decisions: Decisions) -> None:
        """HiGHS works out the other variables."""
        variables = np.concatenate([block.variables for block in self.blocks]).astype(np.int32)
        values = [amounts[block.places] for amounts, block in zip(decisions, self.blocks, strict=True)]
        highs.setSolution(len(variables), variables, np.concatenate(values).astype(float))
