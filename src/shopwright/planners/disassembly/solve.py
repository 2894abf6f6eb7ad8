"""The strategy: a quick plan, then one worker on the bound and the proof, and the rest on better plans."""

import math
from typing import Any

import numpy as np

from shopwright.engine.arrays import Floats
from shopwright.engine.goal import relative_gap
from shopwright.engine.highs import solve_exactly
from shopwright.engine.search import Search
from shopwright.planners.disassembly.first import first_plan
from shopwright.planners.disassembly.milp import Flows, exact_model
from shopwright.planners.disassembly.model import Disassembly
from shopwright.planners.disassembly.most_runs import most_runs
from shopwright.planners.disassembly.network import locked, network_of
from shopwright.planners.disassembly.relaxation import relax

# Sizes in cells: a mode in a period, where it can run.
_TINY, _SMALL, _HUGE = 100, 500, 50_000
_TINY_NODES = 300


def auto(model: Disassembly, search: Search) -> None:
    network = locked(network_of(model), search.locks)
    if network is None:
        return search.infeasible()
    if plan := first_plan(network):
        search.offer(network.to_plan(plan))
    limits = most_runs(network)
    cells = np.count_nonzero(limits)
    if search.lead and cells <= _TINY:
        # Often proven before the compiled search could be loaded.
        _branch(exact_model(network, limits), search, mip_max_nodes=_TINY_NODES)
    if not search.running or not (relaxation := relax(network, limits, search)) or not search.running:
        return None
    from shopwright.planners.disassembly.search.cycles import Cycles

    cycles = Cycles(network, limits, relaxation, search)
    cycles.counted(sweeps=4 if cells <= _SMALL else 1)
    if search.lead and search.running and cells <= _HUGE:
        share = 1.0 if search.workers > 1 else 0.75 if cells <= _SMALL else 0.35
        _prove(exact_model(network, limits), limits, search, share)
    return cycles.until_the_end()


def _prove(flows: Flows, limits: Floats, search: Search, share: float) -> None:
    """Cuts, then branch and bound, for this share of the time that is left."""
    from shopwright.planners.disassembly.bound.tighten import tighten

    until = search.elapsed + share * search.remaining
    tighten(flows, limits, search, until)
    if search.running and not _another_plan_will_do(search):
        _branch(flows, search, until - search.elapsed)


def _another_plan_will_do(search: Search) -> bool:
    """The user asked for a gap, and only another worker's plan meets it so far."""
    gap = relative_gap(search.best_value, search.best_bound)
    return gap is not None and gap <= search.gap and search.gap > 1e-4


def _branch(flows: Flows, search: Search, seconds: float = math.inf, **options: Any) -> None:
    network = flows.network
    start = flows.values_of(network.from_plan(search.plan)) if search.plan else None
    solve_exactly(
        flows.milp, search, lambda values: network.to_plan(flows.whole(values)), start, seconds, **options
    )
