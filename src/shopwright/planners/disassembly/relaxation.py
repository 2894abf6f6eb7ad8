"""Slope scaling: the LP with each setup spread over the runs that its cell had the round before."""

from dataclasses import dataclass

import numpy as np

from shopwright.engine.arrays import Floats
from shopwright.engine.highs import run_lp
from shopwright.engine.search import Search
from shopwright.planners.disassembly.milp import flow_model
from shopwright.planners.disassembly.network import Network
from shopwright.planners.disassembly.quantities import Quantities

_ROUNDS = 3


@dataclass(frozen=True)
class Relaxation:
    """A fractional plan that may leave no time for setups, and the duals that go with it."""

    plan: Quantities
    lots: Floats  # a likely number of runs to a setup, by mode
    reduced_cost: Floats  # what one run would add to the cost, by mode and period
    capacity_dual: Floats  # by period
    largest_dual: float  # of any stock balance


def relax(network: Network, limits: Floats, search: Search) -> Relaxation | None:
    """Also reports the first round's cost, which is a bound, or that no plan exists."""
    flows = flow_model(network, limits)
    spread = 1 / np.maximum(limits, 1)
    flows.milp.add(flows.capacity[0], flows["runs"], network.centres.setup_time[0, :, None] * spread)
    highs = flows.milp.highs(relax=True, later_costs=network.setup_cost)
    columns, found = flows["runs"].ravel().astype(np.int32), None
    for _ in range(_ROUNDS):
        highs.changeColsCost(
            len(columns), columns, (network.cost[:, None] + network.setup_cost[:, None] * spread).ravel()
        )
        answer = run_lp(highs, search)
        if answer.status == "infeasible" and found is None:
            search.infeasible()
        if answer.status != "optimal" or answer.values is None or answer.bound is None:
            break
        plan, solution = flows.quantities(np.maximum(answer.values, 0)), highs.getSolution()
        used = plan.runs > 1e-4
        typical = plan.runs[used].mean() if used.any() else 1.0
        lots = np.maximum((plan.runs.sum(axis=1) + 0.5 * typical) / (used.sum(axis=1) + 0.5), 1)
        if found is None:
            search.bound(answer.bound)
            spread = np.broadcast_to(1 / lots[:, None], spread.shape)
        else:
            spread = np.where(used, 1 / np.maximum(plan.runs, 1), spread)
        duals = np.abs(solution.row_dual)
        reduced_cost = np.array(solution.col_dual)[flows["runs"]]
        highs.setOptionValue("simplex_strategy", 4)  # primal: only prices change from here on
        largest = float(np.append(duals[flows.balance], np.abs(network.disposal_cost)).max(initial=0))
        found = Relaxation(plan, lots, reduced_cost, duals[flows.capacity[0]], largest)
    return found
