"""The best flows for a given design: first in fractions, then whole."""

from typing import Any

import highspy
import numpy as np

from shopwright.engine.arrays import Flags, Floats, Ints
from shopwright.engine.highs import Answer, run_lp, run_mip, solve_exactly
from shopwright.engine.milp import EVERY
from shopwright.engine.search import Search
from shopwright.engine.solver import Solver
from shopwright.planners.cells.arrays import Shop
from shopwright.planners.cells.decisions import Decisions, Design, from_plan, to_plan
from shopwright.planners.cells.milp import MOST_DECISIONS, ExactModel
from shopwright.planners.cells.scope import Scope, with_design

FEW_FLOWS = 1_500
_RESCUE_NODES = 100
_WHOLE = 1e-6
_SPARE_UNITS, _MOST_SPARE = 2, 0.01  # of a station's time, kept back for rounding up


class FlowModel:
    """The linear programme of a scope whose design is fixed."""

    def __init__(self, shop: Shop, scope: Scope, search: Search) -> None:
        self._shop, self.scope, self._search = shop, scope, search
        self._model = ExactModel(shop, scope, whole_flows=False)
        self._highs = self._model.milp.highs(relax=True)
        work, counts = self._model.production, self._model.layout.counts
        plant, period, _, machine = counts.places
        capacity = counts.upper * shop.floors.capacity[plant, period, machine]
        self._stations = _Shares(work.work.variables, work.work.lower, work.station, work.time, capacity)
        if shop.limits is not None and not scope.locks_flows:  # they may bar buying what rounding would lose
            spare = np.minimum(_SPARE_UNITS * work.time.max(initial=0), _MOST_SPARE * capacity)
            self._stations.reserve(self._highs, work.capacity, spare)
        self._answer = run_lp(self._highs, search, recheck=False)
        self.cost = self._answer.objective if self._answer.status == "optimal" else None

    def duals(self) -> tuple[Floats, Floats]:
        """What a further time unit at each station, and a further unit of room, would save."""
        duals, model = np.array(self._highs.getSolution().row_dual), self._model
        time = np.zeros(self.scope.upper.counts.shape)
        time[model.layout.counts.places] = -duals[model.production.capacity]
        room = -duals[model.network.room] * self.scope.upper.opened[:, None]
        return np.maximum(time, 0), np.maximum(room, 0)

    def limit_duals(self) -> tuple[Floats, Flags]:
        """What a further unit of each of the user's limits would save, and whether it is passed."""
        solution = self._highs.getSolution()
        beyond = np.array(solution.col_value)[self._model.beyond]
        return np.maximum(-np.array(solution.row_dual)[self._model.limits], 0), beyond > _WHOLE

    def offer(self) -> None:
        """Offer the flows rounded. Where that fails and there is no plan yet, branch and bound may not."""
        limits = self._shop.limits
        if limits is not None and self.cost is not None and self.limit_duals()[1][limits.must_hold].any():
            return
        if (flows := self._rounded()) is not None:
            self._search.attempt(to_plan(self._shop, flows))
        elif self._search.plan is None and self.cost is not None and limits is None:
            offer_whole_flows(self._shop, self.scope, self._search, mip_max_nodes=_RESCUE_NODES)

    def polish(self, nodes: int) -> None:
        """Win back some of what rounding lost. Even one node costs as much as a hundred LPs."""
        if self.cost is not None and self._search.improves(self.cost) and self.scope.size <= FEW_FLOWS:
            offer_whole_flows(self._shop, self.scope, self._search, mip_max_nodes=nodes)

    def _rounded(self) -> Decisions | None:
        """Only shared capacity brings fractions in: without it each part's flow is a network of its own.

        So share out each full station and warehouse in whole units, and solve again until none is left.
        """
        model, answer = self._model, self._answer
        network = model.network
        shelf = network.stock.places[0] * self._shop.periods + network.stock.places[1]
        room = np.repeat(self._shop.network.room, self._shop.periods).astype(float)
        flows = np.concatenate([block.variables for block in model.blocks])
        limits = (
            self._stations,
            _Shares(network.stock.variables, network.stock.lower, shelf, np.ones(len(shelf)), room),
        )
        while answer.status == "optimal" and (values := answer.values) is not None:
            if np.abs(values[flows] - np.rint(values[flows])).max(initial=0) < _WHOLE:
                return model.decisions(values) if all(limit.hold(values) for limit in limits) else None
            if not sum(limit.share_out(self._highs, values) for limit in limits):
                return self._made_whole(values, flows) if self._shop.limits else None
            answer = run_lp(self._highs, self._search, recheck=False)
        return None

    def _made_whole(self, values: Floats, flows: Ints) -> Decisions | None:
        """The user's limits leave fractions in a few parts, whose flows are then solved close by."""
        matrix, groups = self._model.milp.matrix(), self._model.milp.groups()
        whole = np.isin(np.arange(len(values)), flows)
        is_fraction = whole & (np.abs(values - np.rint(values)) >= _WHOLE)
        free = np.flatnonzero(np.isin(groups, [EVERY, *groups[is_fraction]]))
        near = matrix.changed(
            whole=whole,
            lower=np.where(whole, np.maximum(matrix.lower, np.floor(values) - 2), matrix.lower),
            upper=np.where(whole, np.minimum(matrix.upper, np.ceil(values) + 2), matrix.upper),
        )
        solver = Solver(near.restricted(free, values)[0], mip_max_nodes=1, mip_rel_gap=1e-3)
        if (found := run_mip(solver, self._search, seconds=self._search.time_limit / 20).values) is None:
            return None
        values[free] = found
        return self._model.decisions(values)


class _Shares:
    """Variables that each draw `use` a unit on the capacity of their `owner`."""

    def __init__(self, variables: Ints, lower: Ints, owner: Ints, use: Floats, capacity: Floats) -> None:
        self._variables, self._lower, self._owner, self._use = variables, lower, owner, use
        self._capacity, self._shared = capacity, np.zeros(len(capacity), bool)
        self._rows, self._spare = np.zeros(len(capacity), np.int64), np.zeros(len(capacity))

    def reserve(self, highs: highspy.Highs, rows: Ints, spare: Floats) -> None:
        """Keep so much of each owner's row free until it is shared out."""
        self._rows, self._spare = rows, spare
        for row, kept in zip(rows.tolist(), spare.tolist(), strict=True):
            highs.changeRowBounds(row, -np.inf, -kept)

    def _left(self, amounts: Floats) -> Floats:
        return self._capacity - np.bincount(self._owner, amounts * self._use, len(self._capacity))

    def hold(self, values: Floats) -> bool:
        return bool((self._left(np.rint(values[self._variables])) >= -1e-13 * self._capacity).all())

    def share_out(self, highs: highspy.Highs, values: Floats) -> int:
        """Cap the users of each full owner: rounded down, then up while it fits, largest fraction first."""
        amounts = values[self._variables]
        full = (self._left(amounts) < self._spare + _WHOLE) & ~self._shared
        for row in self._rows[full & (self._spare > 0)].tolist():
            highs.changeRowBounds(row, -np.inf, 0)
        self._shared |= full
        caps = np.floor(amounts + _WHOLE)
        left, users = self._left(caps), np.flatnonzero(full[self._owner] & (self._use > 0))
        rounded = users[amounts[users] > caps[users] + _WHOLE]
        for user in rounded[np.argsort((caps - amounts)[rounded], kind="stable")]:
            if self._use[user] <= left[self._owner[user]]:
                left[self._owner[user]] -= self._use[user]
                caps[user] += 1
        variables = self._variables[users].astype(np.int32)
        highs.changeColsBounds(len(users), variables, self._lower[users].astype(float), caps[users])
        return len(users)


def offer_whole_flows(shop: Shop, scope: Scope, search: Search, **options: Any) -> Answer:
    """Branch and bound over a part of the problem."""
    model = ExactModel(shop, scope)
    return run_mip(
        _solver(model, search, **options),
        search,
        on_values=lambda values: search.attempt(to_plan(shop, model.decisions(values))),
    )


def _solver(model: ExactModel, search: Search, **options: Any) -> Solver:
    return model.milp.highs(seed=search.seed, mip_rel_gap=search.gap / 2, mip_abs_gap=0.0, **options)


def solve_designs(shop: Shop, scope: Scope, search: Search) -> None:
    """Branch on the design alone, which is far quicker. Flows in fractions cost no more: it is a bound."""
    model, seen = ExactModel(shop, scope, whole_flows=False), set[bytes]()

    def offer(values: Floats) -> None:
        decisions = model.decisions(values)
        design = Design(decisions.counts, decisions.opened)
        if design.key not in seen:
            seen.add(design.key)
            FlowModel(shop, with_design(shop, scope, design), search).offer()

    if run_mip(_solver(model, search), search, on_values=offer, on_bound=search.bound).status == "infeasible":
        search.infeasible()


def solve_whole(shop: Shop, scope: Scope, search: Search) -> None:
    """The exact model of the whole problem, unless it is too large to hold."""
    if scope.size <= MOST_DECISIONS and search.running:
        model = ExactModel(shop, scope)
        start = None if search.plan is None else model.values(from_plan(shop, search.plan))
        solve_exactly(model.milp, search, lambda values: to_plan(shop, model.decisions(values)), start)
