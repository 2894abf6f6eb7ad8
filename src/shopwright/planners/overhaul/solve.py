"""The methods. Compiled code is imported only once a first plan is out."""

from shopwright.engine.search import Search
from shopwright.planners.overhaul.bound.relaxation import Relaxation, plain_bound, relax
from shopwright.planners.overhaul.check import check
from shopwright.planners.overhaul.conflicts import is_impossible, locks_are_void
from shopwright.planners.overhaul.draft import plan_of
from shopwright.planners.overhaul.first import first_draft
from shopwright.planners.overhaul.floor import Floor, floor_of
from shopwright.planners.overhaul.problem import Overhaul


def auto(model: Overhaul, search: Search) -> None:
    """Every worker anneals. The lead first bounds the cost, and proves what is small enough."""
    floor = floor_of(model, search.locks, search.hint)
    relaxed = relax(floor)
    if not _opens(model, floor, relaxed, search):
        return
    from shopwright.planners.overhaul.search.annealer import Annealer

    annealer = Annealer(model, floor, search)
    annealer.quick_round()
    if search.lead and search.running:
        from shopwright.planners.overhaul.bound import proof
        from shopwright.planners.overhaul.bound.lagrangian import lagrangian_bound
        from shopwright.planners.overhaul.bound.split import split_bound, split_of

        alone = search.workers == 1
        split = split_of(floor, relaxed)
        split_bound(split, relaxed, search)
        proof.by_subsets(annealer, relaxed, split)
        proof.by_states(model, floor, relaxed, search, search.remaining * (0.4 if alone else 0.9))
        if not proof.is_tiny(floor):
            lagrangian_bound(floor, relaxed, split, search, search.remaining * (0.15 if alone else 0.5))
        proof.by_milp(model, floor, relaxed, search, search.remaining * (0.6 if alone else 1.0))
    from shopwright.planners.overhaul.search.crossover import evolve_populations
    from shopwright.planners.overhaul.search.ordering import search_orders

    search_orders(annealer)
    evolve_populations(annealer)
    annealer.long_rounds()


def _opens(model: Overhaul, floor: Floor, relaxed: Relaxation, search: Search) -> bool:
    """Gives a first plan and bound, or a quick proof that there is no plan. True if there is more to do."""
    if locks_are_void(model, search.locks) or is_impossible(floor, relaxed):
        search.infeasible()
        return False
    search.bound(plain_bound(floor, relaxed))
    if not search.locks or not model.tasks:
        plan = plan_of(model, floor, search.locks, first_draft(floor))
        if check(model, plan).feasible:
            search.offer(plan)
    return search.running and bool(model.tasks)
