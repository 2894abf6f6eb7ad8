"""The methods."""

from shopwright.engine.highs import solve_exactly
from shopwright.engine.search import Search
from shopwright.planners.disassembly.limits import run_limits
from shopwright.planners.disassembly.milp import flow_model, runs_need_setups
from shopwright.planners.disassembly.network import locked, network_of
from shopwright.planners.disassembly.problem import Disassembly


def auto(model: Disassembly, search: Search) -> None:
    network = locked(network_of(model), search.locks)
    if network is None:
        return search.infeasible()
    limits = run_limits(network)
    flows = flow_model(network, limits)
    runs_need_setups(flows, limits)
    solve_exactly(flows.milp, search, lambda values: network.to_plan(flows.whole(values)))
