"""The method. Modules that load numba or HiGHS are imported only by the worker that needs them."""

from typing import TYPE_CHECKING

from shopwright.engine.search import Search
from shopwright.planners.cells.arrays import Shop, to_arrays
from shopwright.planners.cells.bound.layouts import list_layouts
from shopwright.planners.cells.decisions import to_plan
from shopwright.planners.cells.first import buy_everything
from shopwright.planners.cells.problem import Cells
from shopwright.planners.cells.scope import Scope, keeping_locks

if TYPE_CHECKING:
    from shopwright.planners.cells.search.redesign import DesignSearch

# Sizes, in decisions, up to which the whole model goes to HiGHS.
_TINY = 150
_ONLY_WAREHOUSES = 10_000
_SIDE_RULES = 3_000
_SINGLE_PLANT = 600  # after its column generation

_QUICK_MASTER = 6_000  # decisions, up to which column generation alone gives a bound soon enough


def auto(model: Cells, search: Search) -> None:
    shop, scope = _begin(model, search)
    if scope is None or not search.running:
        return
    if scope.size <= (_TINY if scope.upper.work.any() else _ONLY_WAREHOUSES):
        if search.lead:
            _solve_whole(shop, scope, search, designs_first=scope.size > _TINY)
        if not (search.lead and search.running):
            return

    from shopwright.planners.cells.bound import pairs
    from shopwright.planners.cells.search.redesign import DesignSearch

    # Branch and price knows neither locked flows, nor lead times, nor initial stock.
    has_side_rules = scope.locks_flows or bool(model.lead_times or model.initial_stock)
    layouts = None if has_side_rules else list_layouts(shop, scope, interchangeable=not search.locks)
    provable = layouts is not None or (has_side_rules and scope.size <= _SIDE_RULES)
    is_bounding, by_pairs = search.worker == min(1, search.workers - 1) and not provable, pairs.suits(shop)
    if is_bounding and not search.lead and not by_pairs:
        _bound(shop, search, share=0.6)
    elif search.worker == 1 and layouts is not None:
        from shopwright.planners.cells.bound.pricing import load_pricing

        load_pricing(shop, layouts[0], search)
    designs = DesignSearch(shop, scope, search)
    designs.begin()
    if is_bounding and by_pairs:
        _single_plant(shop, scope, designs, search, share=0.5 if search.lead else 0.8)
    elif is_bounding and search.lead:
        _bound(shop, search, share=0.25)
    if search.lead:
        designs.improve(changes=8 if provable else 2)
        if search.plan is not None and layouts is not None:
            from shopwright.planners.cells.bound.tree import Tree

            Tree(shop, scope, layouts, search).run()
        if provable or search.best_value is None or (by_pairs and scope.size <= _SINGLE_PLANT):
            _solve_whole(shop, scope, search)
    designs.improve()
    _solve_whole(shop, scope, search)  # reached in time only where there was no design to improve


def _begin(model: Cells, search: Search) -> tuple[Shop, Scope | None]:
    shop = to_arrays(model)
    scope = keeping_locks(shop, search.locks)
    if scope is None:
        search.infeasible()
        return shop, None
    search.bound(0)
    if search.lead and (first := buy_everything(shop, scope)) is not None:
        search.attempt(to_plan(shop, first))  # initial stock may leave it short of room
    return shop, scope


def _bound(shop: Shop, search: Search, share: float) -> None:
    from shopwright.planners.cells.bound.lagrangian import lagrangian_bound

    lagrangian_bound(shop, search, share * search.remaining)


def _single_plant(shop: Shop, scope: Scope, designs: "DesignSearch", search: Search, share: float) -> None:
    from shopwright.planners.cells.bound.pairs import PairMaster

    designs.improve(changes=1)
    if shop.periods > 1 or scope.size > _QUICK_MASTER:  # or there might be no bound in time
        _bound(shop, search, share / 4)
    if not search.running:
        return
    master = PairMaster(shop, scope, search)
    master.bound(designs.layout, share * search.remaining)
    if (layout := master.dive(share / 4 * search.remaining)) is not None:
        designs.adopt(layout)
    master.bound_by_cuts(share / 4 * search.remaining)


def _solve_whole(shop: Shop, scope: Scope, search: Search, designs_first: bool = False) -> None:
    from shopwright.planners.cells.flows import solve_designs, solve_whole

    if designs_first:
        solve_designs(shop, scope, search)
    solve_whole(shop, scope, search)
