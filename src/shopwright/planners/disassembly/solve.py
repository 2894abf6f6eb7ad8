"""The strategy: a quick plan, then one worker on the bound and the proof, and the rest on better plans."""

import math
from typing import Any

import numpy as np

from shopwright.engine.goal import relative_gap
from shopwright.engine.highs import solve_exactly
from shopwright.engine.planner import GENERAL
from shopwright.engine.search import Search
from shopwright.planners.disassembly.first import first_plan
from shopwright.planners.disassembly.formulation import LotSizing
from shopwright.planners.disassembly.model import Disassembly
from shopwright.planners.disassembly.network import locked, network_of
from shopwright.planners.disassembly.relaxation import relax

# Sizes in cells: a mode in a period, where it can run.
_TINY, _SMALL, _HUGE = 100, 500, 50_000
_TINY_NODES = 300


def auto(model: Disassembly, search: Search) -> None:
    network = locked(network_of(model), search.locks)
    if network is None:
        search.infeasible()
        return
    if plan := first_plan(network):
        search.attempt(network.to_plan(plan))
    if network.most.lost.any():  # a last resort, which keeps every cap
        search.attempt(network.to_plan(network.least.zeros()._replace(lost=network.most.lost)))
    assert search.job.planner.formulate is not None
    exact: LotSizing = search.job.planner.formulate(model, search.locks, {})  # with the user's limits
    if search.lead and np.count_nonzero(exact.most_runs) <= _TINY:
        # Often proven before the compiled search could be loaded.
        _branch(exact, search, mip_max_nodes=_TINY_NODES)
    if search.running:
        _search_and_prove(exact, search)
    if search.running:
        GENERAL.run(model, search)


def _search_and_prove(exact: LotSizing, search: Search) -> None:
    """Returns early where the local search cannot keep all rules."""
    if not (relaxation := relax(exact, search)) or not search.running:
        return
    from shopwright.planners.disassembly.search.cycles import cycles_of

    if not (cycles := cycles_of(exact, relaxation, search)):
        return
    cells = np.count_nonzero(exact.most_runs)
    cycles.counted(sweeps=4 if cells <= _SMALL else 1)
    if search.lead and search.running and cells <= _HUGE:
        share = 1.0 if search.workers > 1 else 0.75 if cells <= _SMALL else 0.35
        _prove(exact, search, search.elapsed + share * search.remaining)
    cycles.until_the_end()


def _prove(exact: LotSizing, search: Search, until: float) -> None:
    assert exact.tighten is not None
    exact.tighten(search, until)
    if search.running and not _another_plan_will_do(search):
        _branch(exact, search, until - search.elapsed)


def _another_plan_will_do(search: Search) -> bool:
    """The user asked for a gap, and only another worker's plan meets it so far."""
    gap = relative_gap(search.best_value, search.best_bound)
    return gap is not None and gap <= search.gap and search.gap > 1e-4


def _branch(exact: LotSizing, search: Search, seconds: float = math.inf, **options: Any) -> None:
    start = exact.values_of(search.plan) if search.plan else None
    solve_exactly(exact.milp, search, exact.to_plan, start, seconds, **options)
