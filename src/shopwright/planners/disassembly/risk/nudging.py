"""Small changes to a plan's quantities, each judged by simulation alone."""

import math
from collections.abc import Iterator

import numpy as np

from shopwright.engine.search import Search
from shopwright.planners.disassembly.network import Network
from shopwright.planners.disassembly.quantities import Quantities

Move = tuple[str, int, int, bool]  # a table, a mode or item, a period, and whether the supply follows


def nudge(network: Network, search: Search) -> None:
    """Raises and lowers each quantity, in doubling steps while that pays. `network` holds the locks."""
    assert search.plan is not None
    plan = network.from_plan(search.plan)
    moves = list(_moves(network, plan))
    for at in np.random.default_rng(search.seed).permutation(len(moves)).tolist():
        for direction in (1, -1):
            step = direction
            while search.running:
                before, changed = search.verdict, _changed(network, plan, moves[at], step)
                if network.admits(changed):
                    search.attempt(network.to_plan(changed))
                if search.verdict is not before:
                    plan, step = changed, 2 * step
                elif step == direction:
                    break
                else:
                    step = direction


def _moves(network: Network, plan: Quantities) -> Iterator[Move]:
    for mode, period in np.argwhere(plan.runs).tolist():
        yield "runs", mode, period, True
        yield "runs", mode, period, False
    is_input = np.isin(np.arange(len(network.items)), network.input[plan.runs.any(axis=1)])
    bought = (plan.purchases > 0) | (
        (network.most.purchases > 0) & (is_input[:, None] | (network.demand > 0))
    )
    for table, cells in (("purchases", bought), ("disposals", plan.disposals)):
        for item, period in np.argwhere(cells).tolist():
            yield table, item, period, False


def _changed(network: Network, plan: Quantities, move: Move, step: int) -> Quantities:
    table, subject, period, with_supply = move
    changed = Quantities(*(part.copy() for part in plan))
    getattr(changed, table)[subject, period] += step
    if with_supply:
        _supply(network, changed, network.input[subject], period, step)
    return changed


def _supply(network: Network, plan: Quantities, item: int, period: int, units: int) -> None:
    """Changes the latest run or purchase that brings the item by then, and so on upwards."""
    runs = [
        (network.arrival[mode, start], mode, start, count)
        for mode, count in network.sources[item]
        for start in np.flatnonzero((plan.runs[mode] > 0) & (network.arrival[mode] <= period))
    ]
    bought = np.flatnonzero(plan.purchases[item, : period + 1])
    if runs and (not len(bought) or max(runs)[0] > bought[-1]):
        _, mode, start, count = max(runs)
        plan.runs[mode, start] += (more := math.ceil(units / count))
        _supply(network, plan, network.input[mode], int(start), more)
    else:
        plan.purchases[item, bought[-1] if len(bought) else period] += units
