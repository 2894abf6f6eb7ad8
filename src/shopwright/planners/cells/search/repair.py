"""A Lagrangian heuristic for `limits` on a large problem, where small neighbourhoods cannot mend a plan.

The LP that confirms each design has the limits as elastic rows. Their multipliers are added to the costs
that the annealing sees, so that its designs come to suit them.
"""

from dataclasses import replace

import numpy as np

from shopwright.engine.arrays import Floats
from shopwright.engine.formulation import Formulation, terms
from shopwright.engine.milp import Milp
from shopwright.engine.search import Search
from shopwright.limits.milp import with_rows
from shopwright.limits.reading import read_limits
from shopwright.planners.cells.arrays import Limits, Shop, to_arrays
from shopwright.planners.cells.decisions import TABLES, Decisions, named, nothing
from shopwright.planners.cells.flows import FEW_FLOWS, FlowModel
from shopwright.planners.cells.milp.blocks import add_block
from shopwright.planners.cells.problem import Cells
from shopwright.planners.cells.scales import scales_of, turnover
from shopwright.planners.cells.scope import Scope, keeping_locks
from shopwright.planners.cells.search.redesign import DesignSearch
from shopwright.tables.schema import Plan

# The share of the time left, and the changes without a gain. With no plan, there may be none to find.
_WITH_A_PLAN, _WITHOUT = (0.85, 60), (0.5, 8)
_EXPLORED = (0, 0.4, 2, 1)  # times the multipliers: the ways that are cheapest at any of these enter the LP


def repair(model: Cells, search: Search, plan: Plan | None) -> None:
    """`plan` is good but for the limits."""
    shop, planner = to_arrays(model), search.job.planner.without_limits
    scope = keeping_locks(shop, search.locks)
    if planner is None or scope is None or scope.size <= FEW_FLOWS:
        return
    began, seconds = search.elapsed, search.remaining
    designs = LimitedSearch(replace(shop, limits=_rows(shop, scope, model, search)), scope, search)
    designs.begin_at(plan)
    while search.running:
        share, patience = _WITHOUT if search.best_value is None else _WITH_A_PLAN
        if search.elapsed > began + share * seconds or not designs.can_go_on(patience):
            return
        designs.improve(changes=1)


class LimitedSearch(DesignSearch):
    def __init__(self, shop: Shop, scope: Scope, search: Search) -> None:
        super().__init__(shop, scope, search)
        assert shop.limits is not None
        self._limits, self._uncharged = shop.limits, self._multipliers.shop
        self._charges, self._on_layout = (
            np.zeros(len(shop.limits.upper)),
            np.zeros(len(shop.limits.upper), bool),
        )
        if "layout" in shop.limits.entries:
            self._on_layout[shop.limits.entries["layout"][0]] = True
        self._keeps_limits = False  # the design evaluated last
        self._step = 0.05 * turnover(shop, self._multipliers.scales, slice(None))

    def begin_at(self, plan: Plan | None) -> None:
        """The first LP has only ways that ignore the limits, so its multipliers need a second."""
        if self._design is None:
            return
        self._design.counts[:], self._design.opened[:] = self._design_of(plan) or self._design
        self._multipliers.ascend(50, 0.1, 0.01)
        for _ in range(2):
            self._tried.clear()
            self._evaluate()
        if plan is not None and self._keeps_limits:  # no need to redesign every plant
            self._changes = self._random_changes()

    def can_go_on(self, patience: int) -> bool:
        return self._design is not None and self._unbeaten < patience

    def _evaluate(self) -> None:
        """A design that keeps the limits only with fractional flows must not shut out dearer ones."""
        cost, value = self._cost, self._search.verdict
        super()._evaluate()
        if self._cost < cost and self._keeps_limits and self._search.verdict is value:
            self._cost = min(cost, self._search.best_value or cost)

    def _flow_model(self) -> FlowModel:
        """No LP chooses the layout, so the multipliers of its limits follow the sign of their subgradient."""
        model = super()._flow_model()
        if model.cost is not None:
            duals, is_broken = model.limit_duals()
            self._keeps_limits = not is_broken[self._limits.must_hold].any()
            moved = np.where(is_broken, 1.5 * self._charges + self._step, 0.85 * self._charges)
            kept = np.minimum(duals, 2 * (self._charges + self._multipliers.scales.unit))
            kept = kept if model.cost < self._cost else self._charges
            self._charges = np.minimum(np.where(self._on_layout, moved, kept), self._limits.price)
            self._charge(1)
        return model

    def _duals(self, model: FlowModel) -> tuple[Floats, Floats]:
        """A broken limit's penalty would make all capacity look too dear to use."""
        (time, room), scales = model.duals(), self._multipliers.scales
        return np.minimum(time, scales.unit / scales.time), np.minimum(room, scales.unit)

    def _ways_tried(self) -> Decisions:
        tried = nothing(self._shop)
        for factor in _EXPLORED if self._charges[~self._on_layout].any() else ():
            self._charge(factor)
            self._multipliers.ascend(10, 0.03, 0.01, tried)
        self._multipliers.ascend(50, 0.03, 0.002, tried)
        return tried

    def _charge(self, factor: float) -> None:
        """Where the kernels have one cost for several entries, it rises by their mean charge."""
        shop, charges = self._uncharged, factor * self._charges
        floors, parts, network = shop.floors, shop.parts, shop.network
        for table, (rows, places, weights) in self._limits.entries.items():
            shape = (
                network.holding.shape if table == "stock" else self._scope.upper[TABLES.index(table)].shape
            )
            extra = np.bincount(places, charges[rows] * weights, np.prod(shape)).reshape(shape)
            if table == "layout":
                floors = floors._replace(upkeep=floors.upkeep + extra.mean(axis=2))
            elif table == "work":
                floors = floors._replace(operating=floors.operating + _by_time(shop, extra.mean(axis=2)))
            elif table == "outsourced":
                parts = parts._replace(outsource=parts.outsource + extra)
            elif table == "lost":
                network = network._replace(lost_cost=network.lost_cost + extra)
            elif table == "stock":
                network = network._replace(holding=network.holding + extra)
            else:
                by_lane = np.append(extra.mean(axis=(0, 1)), 0)
                network = network._replace(
                    direct_cost=network.direct_cost + by_lane[network.direct],
                    inbound_cost=network.inbound_cost + by_lane[network.inbound],
                    outbound_cost=network.outbound_cost + by_lane[network.outbound],
                )
        self._multipliers.shop = replace(shop, floors=floors, parts=parts, network=network)


def _by_time(shop: Shop, extra: Floats) -> Floats:
    """Charges by [period, option], spread over the time of each machine type."""
    charged, time = np.zeros((2, *shop.floors.operating.shape))
    at = (shop.options.plant, np.arange(shop.periods)[:, None], shop.routings.machine)
    np.add.at(charged, at, extra)
    np.add.at(time, at, shop.routings.time)
    return charged / np.where(time > 0, time, np.inf)


def _rows(shop: Shop, scope: Scope, model: Cells, search: Search) -> Limits:
    """Read off a model that has nothing but the limited tables' entries, and the limits."""
    assert search.job.planner.without_limits is not None
    limits, milp = read_limits(search.job.planner.without_limits, model.tables, model), Milp()
    possible = dict(zip(TABLES, scope.upper, strict=False)) | {
        "stock": np.ones(shop.network.holding.shape, np.int64)
    }
    blocks = {
        table: add_block(milp, table, 0 * possible[table], possible[table], whole=True)
        for table in dict.fromkeys(limit.table for limit in limits)
    }
    summed = {
        table: [terms(block.variables, **named(shop, table, block.places))] for table, block in blocks.items()
    }
    own = milp.column_count
    with_rows(Formulation(milp, lambda values: {}, lambda plan: np.zeros(0), summed.__getitem__), limits)
    matrix, entries = milp.matrix(), {}
    price = np.full(milp.row_count, 10 * scales_of(shop).shortage)
    for table, block in blocks.items():
        mine = np.isin(matrix.columns, block.variables)
        places = np.ravel_multi_index(block.places, possible[table].shape)
        rows = matrix.rows[mine]
        entries[table] = (
            rows,
            places[np.searchsorted(block.variables, matrix.columns[mine])],
            matrix.coefficients[mine],
        )
        if table == "layout":
            price[rows] *= max(shop.network.demand.sum() / shop.periods / 10, 1)
    is_soft = matrix.columns >= own
    price[matrix.rows[is_soft]] = matrix.cost[matrix.columns[is_soft]]
    return Limits(matrix.row_upper, price, ~np.isin(np.arange(len(price)), matrix.rows[is_soft]), entries)
