"""Slope scaling: the LP with each setup spread over the runs that its cell had the round before."""

from dataclasses import dataclass

import numpy as np

from shopwright.engine.arrays import Floats
from shopwright.engine.highs import run_lp
from shopwright.engine.matrix import Matrix
from shopwright.engine.search import Search
from shopwright.engine.solver import Solver
from shopwright.planners.disassembly.formulation import LotSizing
from shopwright.planners.disassembly.milp import Flows, flow_model, take_time
from shopwright.planners.disassembly.quantities import Quantities

_ROUNDS = 3


@dataclass(frozen=True)
class Relaxation:
    """A fractional plan that may leave no time for setups, and the duals that go with it."""

    flows: Flows
    matrix: Matrix  # of `flows`, with no time for setups
    plan: Quantities
    lots: Floats  # a likely number of runs to a setup, by mode
    reduced_cost: Floats  # by mode and period
    capacity_dual: Floats  # by centre and period
    largest_dual: float  # of any stock balance


def relax(exact: LotSizing, search: Search) -> Relaxation | None:
    """Also reports the first round's cost, which is a bound, or that no plan exists."""
    flows, network, spread = _without_setups(exact), exact.flows.network, 1 / np.maximum(exact.most_runs, 1)
    matrix = timed = flows.milp.matrix()
    if network.centres.setup_time.any():
        take_time(flows, flows["runs"], network.centres.setup_time, spread)
        timed = flows.milp.matrix()
    highs = Solver(timed, relax=True, later_costs=network.setup_cost)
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
        found = Relaxation(flows, matrix, plan, lots, reduced_cost, duals[flows.capacity], largest)
    return found


def _without_setups(exact: LotSizing) -> Flows:
    """With the rows of the user's limits. The two models number the plan's variables alike."""
    flows, (own_rows, own_columns) = flow_model(exact.flows.network, exact.most_runs), exact.own_size
    if exact.milp.row_count > own_rows:
        matrix, milp = exact.milp.matrix(), flows.milp
        rows = milp.rows("limit", exact.milp.row_count - own_rows, upper=matrix.row_upper[own_rows:])
        beyond = milp.variables("beyond limit", len(matrix.cost) - own_columns, matrix.cost[own_columns:])
        added, columns = matrix.rows >= own_rows, np.append(np.arange(own_columns), beyond)
        milp.add(
            rows[matrix.rows[added] - own_rows], columns[matrix.columns[added]], matrix.coefficients[added]
        )
    return flows
