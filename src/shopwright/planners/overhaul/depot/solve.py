"""Every worker searches; the lead also proves small depots, and the last bounds the cost."""

import itertools
import math
import time

from shopwright.engine.search import Search
from shopwright.planners.overhaul.depot.bound.floors import parts_floor
from shopwright.planners.overhaul.depot.first import by_priority, first_plans, following
from shopwright.planners.overhaul.depot.kept import kept_by
from shopwright.planners.overhaul.depot.problem import Depot
from shopwright.planners.overhaul.depot.translation import Translation
from shopwright.scheduling.archive import Archive
from shopwright.scheduling.bound.floors import Floors, floors

_LEAST, _TINY, _SMALL = 8, 20, 45  # tasks: proven sooner than a search is loaded; usually; sometimes
_LARGE, _MOST_EFFORT = 600, 300
_ASCENTS, _CELLS_A_SECOND = ((0.05, 250), (0.2, 1500)), 5e7  # shares of the time, and the most rounds


def auto(depot: Depot, search: Search) -> None:
    if (kept := kept_by(depot, search.locks, search.hint)) is None:
        search.infeasible()
        return
    translation = Translation(depot, kept)
    if not depot.tasks:
        if search.attempt(translation.plan_of((), (), ())) or search.verdict is None:
            search.infeasible()
        else:
            search.bound(search.verdict.objective)
        return
    relaxed = translation.relaxed()
    if (least := floors(relaxed)) is None or (parts := parts_floor(translation, least)) == math.inf:
        search.infeasible()
        return
    _Worker(translation, search, least, parts).run()


class _Worker:
    def __init__(self, translation: Translation, search: Search, least: Floors, parts: float) -> None:
        self.translation, self.search, self.least, self.parts = translation, search, least, parts
        self.archive, self.size = Archive(translation, search), len(translation.depot.tasks)

    def run(self) -> None:
        search = self.search
        self._open()
        if self.size <= _LEAST and search.lead:
            self._prove(min(2.0, 0.3 * search.remaining))
        while (
            self.size <= _LEAST
            and not search.lead
            and search.running
            and search.elapsed < min(1.0, 0.2 * search.time_limit)
        ):
            time.sleep(0.01)  # loading a search may mean compiling it, which stops everyone's clock
        if search.running:
            self._improve()

    def _open(self) -> None:
        translation, archive, search = self.translation, self.archive, self.search
        search.bound(self.least.cost + self.parts)
        if search.start:
            archive.add(translation.from_plan(search.start))
        hinted = following(translation, search.hint) if search.hint else ()
        for plan in itertools.chain(hinted, first_plans(translation)):
            archive.add(plan)
            if not search.running or (archive.best and search.elapsed > 0.2 * search.time_limit + 1):
                break

    def _improve(self) -> None:
        from shopwright.planners.overhaul.depot.search.annealer import DepotAnnealer
        from shopwright.scheduling.search.improve import Improver

        archive, search, size = self.archive, self.search, self.size
        improver = Improver(archive, self.least, DepotAnnealer(self.translation, search, archive.start))
        effort, pace = min(1.0, _LARGE / size), 0.0
        for turn in itertools.count():
            if search.worker == search.workers - 1 and turn == (size <= _LARGE) and search.running:
                self._bound()
            if search.lead and turn == 2 and size <= _SMALL:
                self._prove((0.7 if size <= _TINY else 0.25) * search.remaining)
            if not search.running:
                return
            if turn and (not search.lead or size > _SMALL or turn > 2):
                archive.catch_up()
            began, is_last = search.elapsed, pace * effort > 0.25 * search.remaining
            improver.improve(math.inf if is_last else effort, search.remaining)
            pace, effort = (search.elapsed - began) / effort, min(5 * effort, _MOST_EFFORT)

    def _prove(self, seconds: float) -> None:
        from shopwright.planners.overhaul.depot.bound.proof import prove

        search, known = self.search, self.search.plan
        if search.running:
            prove(self.translation, self.least, self.least.cost + self.parts, search, seconds)
        if search.running and search.plan is not None and search.plan is not known:
            self.archive.add(self.translation.from_plan(search.plan), offer=False)

    def _bound(self) -> None:
        from shopwright.scheduling.bound.lagrangian import Lagrangian

        archive, search = self.archive, self.search
        lagrangian = Lagrangian(self.translation.relaxed(), self.least, archive.start)
        for share, rounds in _ASCENTS:
            seconds = share * search.time_limit * (0.5 if search.workers == 1 else 1)
            for bound in lagrangian.ascend(search, int(seconds * _CELLS_A_SECOND / 250), rounds, seconds):
                archive.raise_bound(bound + self.parts)
            if search.running:
                options = [slot.option for slot in archive.start.slots]
                for plan in by_priority(self.translation, options, lagrangian.starts.tolist()):
                    archive.add(plan)
