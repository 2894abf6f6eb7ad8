"""The usual linear model on HiGHS: one mix for each subsystem, with the logarithm of reliability.

It is given the planner's own lists of unbeaten mixes, which only helps it. The published method for a front
is `--method nsga2`.
"""

import math

from shopwright.engine.highs import run_mip
from shopwright.planners.redundancy.menus import build_menus, count_ranges
from shopwright.planners.redundancy.milp import choice_of_mixes


def solve(model, search):
    ranges = count_ranges(model, search.locks)
    if ranges is None:
        search.infeasible()
        return
    menus = build_menus(model, ranges)
    milp, chosen = choice_of_mixes(model, menus)

    def offer(values):
        picks = zip(menus, chosen, strict=True)
        search.offer({"design": [row for menu, mixes in picks for row in menu.rows(values[mixes].argmax())]})

    def bound(value):
        if all(menu.complete for menu in menus):
            search.bound(math.exp(min(value, 0)) if milp.maximise else value)

    highs = milp.highs(seed=search.seed, mip_rel_gap=search.gap / 2, mip_abs_gap=0.0)
    if run_mip(highs, search, on_values=offer, on_bound=bound).status == "infeasible":
        search.infeasible()
