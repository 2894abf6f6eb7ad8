"""The exact model with the mean cost of shortages added, improved by the general path's methods."""

import pickle
from dataclasses import replace
from typing import Any

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.formulation import Limitation
from shopwright.engine.general.fix_and_optimise import FixAndOptimise
from shopwright.engine.general.neighbourhoods import Structure
from shopwright.engine.highs import run_mip
from shopwright.engine.planner import Planner
from shopwright.engine.search import Job, Search
from shopwright.engine.solver import Solver
from shopwright.engine.verdict import Verdict
from shopwright.planners.disassembly.formulation import LotSizing
from shopwright.planners.disassembly.milp import Flows
from shopwright.planners.disassembly.model import Disassembly
from shopwright.planners.disassembly.risk.shortfalls import Curve, Shortfalls
from shopwright.tables.schema import Plan

_SMALL, _SMALL_NODES = 400, 300  # whole variables of a model that is often proven at once


def hedge(
    planner: Planner, model: Disassembly, start: Plan, shortfalls: Shortfalls, search: Search, seconds: float
) -> bool:
    """Offers each plan that looks better than `start`. True if no better one is left to find."""
    assert planner.formulate is not None
    # A reserve is a need beyond the demand, as a floor is, and the bounds on runs must leave room for it.
    reserve = {"runs": Limitation(2 * float(np.ceil(shortfalls.most_reserve)))}
    exact: LotSizing = planner.formulate(model, search.locks, reserve)
    flows, network = exact.flows, shortfalls.network
    pieces = [_shortages_cost(flows, curve) for curve in shortfalls.curves]
    matrix = exact.milp.matrix()
    matrix.cost[flows["runs"]] += shortfalls.of_runs
    if "backlog" in flows.variables:
        matrix.cost[flows["backlog"]] += shortfalls.of_backlog

    def values_of(plan: Plan) -> Floats:
        values, quantities = exact.values_of(plan), network.from_plan(plan)
        net = network.stock(quantities) - quantities.backlog
        for curve, variables in zip(shortfalls.curves, pieces, strict=True):
            above = net[curve.item, curve.period] - curve.levels
            values[variables] = np.append(-above[0], above).clip(0, matrix.upper[variables])
        return values

    def check(model: Disassembly, plan: Plan) -> Verdict:
        verdict = planner.check(model, plan)
        return replace(verdict, objective=verdict.objective + shortfalls.cost(network.from_plan(plan)))

    def hear(kind: str, *content: Any) -> None:
        if kind == "plan":
            search.attempt(pickle.loads(content[1]))

    seed = (search.seed + int(1e3 * search.elapsed) * (len(matrix.cost) > _SMALL)) % 2**31
    job = Job(replace(planner, check=check), model, seconds, seed, start=start, locks=search.locks)
    inner = search.nested(job, hear)
    structure = Structure(matrix, exact.milp.periods(), exact.milp.groups())
    if len(structure.whole) <= _SMALL:
        highs = Solver(matrix, mip_rel_gap=1e-7, mip_max_nodes=_SMALL_NODES)
        answer = run_mip(
            highs, inner, values_of(start), seconds / 2, lambda at: inner.attempt(exact.to_plan(at))
        )
        if answer.status == "optimal":
            return True
    improver = FixAndOptimise(replace(exact, values_of=values_of), structure, None, inner)
    improver.improve(inner.remaining, until=lambda: improver.is_stalled)
    return False


def _shortages_cost(flows: Flows, curve: Curve) -> Ints:
    """Net stock is the lowest level, less what lies below it, plus pieces above it, which fill in order."""
    milp, widths, cell = flows.milp, np.diff(curve.levels), (curve.item, curve.period)
    costs, upper = [curve.price, *np.diff(curve.costs) / widths, 0], [np.inf, *widths, np.inf]
    group = flows.network.family[curve.item]
    pieces = milp.variables("reserve", len(costs), costs, upper=upper, period=curve.period, group=group)
    row = milp.row("net stock", pieces, [1] + [-1] * (len(pieces) - 1), curve.levels[0], curve.levels[0])
    milp.add(row, flows["stock"][cell])
    if "backlog" in flows.variables:
        milp.add(row, flows["backlog"][cell], -1)
    milp.offset += curve.costs[0]
    return pieces
