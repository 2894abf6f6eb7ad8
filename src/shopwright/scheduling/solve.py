"""The method. Every worker searches; the lead also proves small shops, and the last bounds the cost."""

import itertools
import math
import time
from collections.abc import Mapping

from shopwright.engine.search import Search
from shopwright.engine.tolerance import budget
from shopwright.scheduling.archive import Archive, Translator
from shopwright.scheduling.bound.floors import Floors, floors
from shopwright.scheduling.first import first_schedules, following_hint, with_growing_patience
from shopwright.scheduling.instance import Caps
from shopwright.scheduling.schedule import Slot

_TINY, _SMALL = 24, 60  # operations: proofs are usual, and are worth a try
_LARGE = 600  # operations
_MOST_EFFORT = 300
_ASCENT_ROUNDS, _CELLS_A_SECOND = 250, 5e7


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
    """Whether one schedule is best in every figure."""
    ideal = Caps(least.makespan, least.cost, least.off_time)
    return archive.best is not None and archive.best.keeps(ideal)


def _is_settled(archive: Archive, least: Floors) -> bool:
    best, objective = archive.best, archive.instance.objective
    if not archive.search.running:
        return True
    if objective == "front":
        return _is_ideal(archive, least)
    return best is not None and best.cost <= budget(least.cost) and getattr(best, objective) <= archive.bound


class _Worker:
    def __init__(self, archive: Archive, least: Floors) -> None:
        self.archive, self.least = archive, least
        self.instance, self.search = archive.instance, archive.search
        self.size = len(self.instance.operations)

    def run(self) -> None:
        """Rounds of growing effort. The last takes all the time that is left."""
        archive, search, size = self.archive, self.search, self.size
        # The smallest shops are proven sooner than a search is loaded.
        if size <= _TINY // 3 and (self._prove(0.3) if search.lead else self._let_lead_prove()):
            return
        from shopwright.scheduling.search.improve import Improver

        improver, effort, pace = Improver(archive, self.least), min(1.0, _LARGE / size), 0.0
        bounds = search.worker == search.workers - 1 and self.instance.objective == "cost"
        provable = size <= (_TINY if improver.sequencer or search.goal.front else _SMALL)
        proof_turn = 2 if size <= _TINY else 3
        for turn in itertools.count():
            if bounds and turn == (size <= _LARGE) and search.running:
                # Where changeovers are the whole problem, prices on time say little.
                self._bound(0.3 if improver.sequencer and self.instance.has_changeovers else 1.0)
            if turn == proof_turn and search.lead and provable and self._prove_small():
                return
            if turn and (not search.lead or size > _SMALL or turn > proof_turn):
                archive.catch_up()
            if _is_settled(archive, self.least):
                return
            began, is_last = search.elapsed, pace * effort > 0.25 * search.remaining
            improver.improve(math.inf if is_last else effort, search.remaining)
            pace = (search.elapsed - began) / effort
            effort = min(5 * effort, math.inf if improver.job_shop else _MOST_EFFORT)

    def _let_lead_prove(self) -> bool:
        """Loading a search may mean compiling it, which stops everyone's clock."""
        while self.search.running and self.search.elapsed < min(1.0, 0.2 * self.search.time_limit):
            time.sleep(0.01)
        return not self.search.running

    def _prove_small(self) -> bool:
        alone, is_tiny = self.search.workers == 1, self.size <= _TINY
        return self._prove((0.7 if is_tiny else 0.3) if alone else (0.95 if is_tiny else 0.6))

    def _prove(self, share: float) -> bool:
        from shopwright.scheduling.bound.proof import prove

        return self.search.running and prove(self.archive, self.least, share * self.search.remaining)

    def _bound(self, worth: float) -> None:
        from shopwright.scheduling.bound.bottleneck import bottleneck_bounds
        from shopwright.scheduling.bound.lagrangian import Lagrangian

        archive, search, instance = self.archive, self.search, self.instance
        seconds = worth * search.time_limit * (0.1 if search.workers == 1 else 0.25)
        if archive.best is not None and self.size <= 2 * _SMALL:
            for bound in bottleneck_bounds(instance, self.least, archive.best, search, max(1.0, seconds / 2)):
                archive.raise_bound(bound)
        if not search.running:
            return
        lagrangian = Lagrangian(instance, self.least, archive.start)
        for share in (0.2, 0.8):
            cells = int(share * seconds * _CELLS_A_SECOND / _ASCENT_ROUNDS)
            for bound in lagrangian.ascend(search, cells, _ASCENT_ROUNDS, share * seconds):
                archive.raise_bound(bound)
            for schedule in with_growing_patience(instance, lagrangian.starts.tolist()):
                archive.add(schedule)
                if not search.running:
                    return
