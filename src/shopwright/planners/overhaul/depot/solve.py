"""The method for depots."""

from shopwright.engine.search import Search
from shopwright.planners.overhaul.depot.first import first_plans
from shopwright.planners.overhaul.depot.kept import kept_by
from shopwright.planners.overhaul.depot.problem import Depot
from shopwright.planners.overhaul.depot.translation import Translation
from shopwright.scheduling.archive import Archive


def auto(depot: Depot, search: Search) -> None:
    if (kept := kept_by(depot, search.locks, search.hint)) is None:
        search.infeasible()
        return
    translation = Translation(depot, kept)
    archive = Archive(translation, search)
    search.bound(0)
    for plan in first_plans(translation):
        archive.add(plan)
