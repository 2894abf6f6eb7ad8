"""The model of Bozorgi-Amiri, Kazemi, Shafiee-Gol and Alinaghian (2017), with every quantity whole.

It shares its rules with the planner's exact model, less the two families that only tighten the bound.
"""

import numpy as np

from shopwright.engine.highs import solve_exactly
from shopwright.engine.milp import Milp
from shopwright.engine.search import Search
from shopwright.planners.cells.arrays import Shop, to_arrays
from shopwright.planners.cells.decisions import to_plan
from shopwright.planners.cells.milp import ExactModel
from shopwright.planners.cells.milp.blocks import at_most
from shopwright.planners.cells.milp.layout import LayoutRules
from shopwright.planners.cells.milp.network import NetworkRules
from shopwright.planners.cells.milp.production import ProductionRules
from shopwright.planners.cells.problem import Cells
from shopwright.planners.cells.scope import every_plan


class _Production(ProductionRules):
    def _work_needs_a_machine(self) -> None:
        """Capacity says so already, but for steps that take no time."""
        instant = np.flatnonzero(self.time == 0)
        holds = self.layout.holds[self.station[instant]]
        at_most(self.milp, "needs a machine", self.work.variables[instant], holds, self.work.upper[instant])


class _Network(NetworkRules):
    def _used_means_open(self) -> None:
        """Room says so already."""


class _Textbook(ExactModel):
    def __init__(self, shop: Shop) -> None:
        self.shop, self.milp, scope = shop, Milp(), every_plan(shop)
        self.layout = LayoutRules(self.milp, shop, scope)
        self.production = _Production(self.milp, shop, scope, self.layout, whole=True)
        self.network = _Network(self.milp, shop, scope, self.production.output, whole=True)


def solve(model: Cells, search: Search) -> None:
    textbook = _Textbook(to_arrays(model))
    solve_exactly(textbook.milp, search, lambda values: to_plan(textbook.shop, textbook.decisions(values)))
