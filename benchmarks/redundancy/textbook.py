"""The usual linear model on HiGHS: one mix for each subsystem, with the logarithm of reliability.

It is given the planner's own lists of unbeaten mixes, which only helps it. The published method for a front
is `--method nsga2`.
"""

from shopwright.engine.highs import solve_exactly
from shopwright.planners.redundancy.milp import formulate


def solve(model, search):
    if formulation := formulate(model, search.locks, {}):
        solve_exactly(formulation.milp, search, formulation.to_plan, value=formulation.value)
    else:
        search.infeasible()
