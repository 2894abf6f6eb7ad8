"""The model of Zare et al. (2023) on HiGHS: stock balances, capacity, and a big-M setup for each run.

The paper leaves M open. It is given the planner's own limits here, which only helps it.
"""

from shopwright.engine.highs import solve_exactly
from shopwright.planners.disassembly.milp import flow_model, runs_need_setups
from shopwright.planners.disassembly.most_runs import most_runs
from shopwright.planners.disassembly.network import network_of


def solve(model, search):
    network = network_of(model)
    limits = most_runs(network)
    flows = flow_model(network, limits)
    runs_need_setups(flows, limits)
    solve_exactly(flows.milp, search, lambda values: network.to_plan(flows.whole(values)))
