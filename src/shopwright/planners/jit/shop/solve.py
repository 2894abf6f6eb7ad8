"""The method for shops: the scheduling core, on the shop with its locks."""

from shopwright.engine.search import Search
from shopwright.planners.jit.shop.problem import Shop
from shopwright.planners.jit.shop.schedule import kept_by
from shopwright.planners.jit.shop.translation import Translation
from shopwright.scheduling.solve import solve


def auto(model: Shop, search: Search) -> None:
    kept = kept_by(model, search.locks)
    if kept is not None and not model.operations:
        _offer_empty_plan(search)
    elif kept is not None and (translation := Translation(model, *kept)).keeps_ends:
        solve(translation, search, translation.slots(search.hint) if search.hint else {})
    else:
        search.infeasible()


def _offer_empty_plan(search: Search) -> None:
    if search.goal.front:
        search.offer_front([{"schedule": []}], complete=True)
    else:
        search.offer({"schedule": []})
        search.bound(0)
