"""The method. Every worker searches; the lead also proves small shops, and the last bounds the cost."""

import itertools
import math
from collections.abc import Mapping

from shopwright.engine.search import Search
from shopwright.scheduling.archive import Archive, Translator
from shopwright.scheduling.bound.floors import Floors, floors
from shopwright.scheduling.first import dispatched, first_schedules, following_hint
from shopwright.scheduling.schedule import Slot

_TINY, _SMALL = 24, 60  # operations: proofs are usual, and are worth a try


def solve(translator: Translator, search: Search, hint: Mapping[int, Slot]) -> None:
    """`hint` has the slots of an earlier plan, by operation. It may be outdated, or empty."""
    archive = Archive(translator, search)
    if search.start:
        archive.add(translator.from_plan(search.start))
    least = _opening(archive, hint)
    if least is None:
        search.infeasible()
        return
    if not _is_settled(archive, least):
        _Worker(archive, least).run()
    if search.goal.front:
        archive.offer_front(complete=_is_ideal(archive, least))


def _opening(archive: Archive, hint: Mapping[int, Slot]) -> Floors | None:
    """Offer first plans and a first bound. None if there is no schedule."""
    instance, search = archive.instance, archive.search
    if hint:
        archive.add(following_hint(instance, hint))
    schedules = first_schedules(instance)
    archive.add(next(schedules))
    if (least := floors(instance)) is None:
        return None
    archive.raise_bound(getattr(least, "cost" if search.goal.front else instance.objective))
    for schedule in schedules:
        archive.add(schedule)
        if not search.running or search.elapsed > 0.2 * search.time_limit + 1:
            break
    return least


def _is_ideal(archive: Archive, least: Floors) -> bool:
    best = archive.best
    return (
        best is not None
        and (best.makespan, best.cost, best.off_time) <= least[:3]
        and best[1:4] == (least.cost, least.makespan, least.off_time)
    )


def _is_settled(archive: Archive, least: Floors) -> bool:
    best, objective = archive.best, archive.instance.objective
    if not archive.search.running:
        return True
    if objective == "front":
        return _is_ideal(archive, least)
    return best is not None and best.cost <= least.cost and getattr(best, objective) <= archive.bound


class _Worker:
    def __init__(self, archive: Archive, least: Floors) -> None:
        self.archive, self.least, self.instance, self.search = (
            archive,
            least,
            archive.instance,
            archive.search,
        )
        self.size = len(self.instance.operations)

    def run(self) -> None:
        from shopwright.scheduling.search.improve import Improver

        archive, search = self.archive, self.search
        # The smallest shops are proven sooner than a search is loaded.
        if search.lead and self.size <= _TINY // 3 and self._prove(0.3):
            return
        improver, effort, pace = Improver(archive, self.least), 1.0, 0.0
        bounds = search.worker == search.workers - 1 and self.instance.objective == "cost"
        for turn in itertools.count():
            if bounds and turn == (self.size <= 10 * _SMALL):
                self._bound()
            if (
                turn == 2
                and search.lead
                and self.size <= _SMALL
                and self._prove(0.7 if self.size <= _TINY else 0.25)
            ):
                return
            if turn and (not search.lead or self.size > _SMALL or turn > 2):
                archive.catch_up()
            if _is_settled(archive, self.least):
                return
            began, is_last = search.elapsed, pace * effort > 0.4 * search.remaining
            improver.improve(math.inf if is_last else effort, search.remaining)
            pace, effort = (search.elapsed - began) / effort, min(3 * effort, 300)

    def _prove(self, share: float) -> bool:
        from shopwright.scheduling.bound.proof import prove

        return prove(self.archive, self.least, share * self.search.remaining)

    def _bound(self) -> None:
        from shopwright.scheduling.bound.lagrangian import Lagrangian

        archive, search = self.archive, self.search
        lagrangian = Lagrangian(self.instance, self.least, archive.start)
        seconds = search.remaining * (0.1 if search.workers == 1 else 0.2)
        for cells in (100_000, 1_000_000):
            for bound in lagrangian.ascend(search, cells, 300, seconds):
                archive.raise_bound(bound)
            if search.running:
                for patience in (0.0, 1.0, 4.0) if self.instance.has_changeovers else (0.0,):
                    archive.add(dispatched(self.instance, lagrangian.starts.tolist(), patience))
