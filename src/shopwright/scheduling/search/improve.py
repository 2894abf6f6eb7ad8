"""Rounds of search, each aimed at the cheapest schedule within some caps."""

import math
import random
from functools import cached_property

from shopwright.scheduling.archive import Archive
from shopwright.scheduling.bound.floors import Floors
from shopwright.scheduling.instance import Caps
from shopwright.scheduling.schedule import Schedule
from shopwright.scheduling.search.annealer import Annealer
from shopwright.scheduling.search.makespan import MakespanSearch, is_job_shop
from shopwright.scheduling.search.sequencing import Sequencer, is_sequencing

_WORK_AN_OPERATION, _TABU_ITERATIONS = 3000, 20_000  # in a round of effort 1
_USUAL_WORK_A_SECOND = 5e6
_OFFER_SECONDS = 0.25
_FRONT_PARTS = 12
_HOT, _HOTTEST, _COLD = 0.0015, 0.7, 0.015  # of a typical rise


class Improver:
    """Annealing knows every rule. Two kinds of plain shop have a quicker search of their own."""

    def __init__(self, archive: Archive, floors: Floors, annealer: Annealer | None = None) -> None:
        """A planner with costs of its own brings the `annealer` that knows them."""
        self.archive, self.floors = archive, floors
        self.instance, self.search = archive.instance, archive.search
        objective = self.instance.objective
        self.job_shop = (
            MakespanSearch(archive) if objective == "makespan" and is_job_shop(self.instance) else None
        )
        self.sequencer = Sequencer(archive) if objective == "cost" and is_sequencing(self.instance) else None
        if annealer is not None:
            self.annealer, self.sequencer = annealer, None
        self._random = random.Random(self.search.seed)
        self._strictness = 1.0

    @cached_property
    def annealer(self) -> Annealer:
        return Annealer(self.instance, self.search, self.archive.start)

    def improve(self, effort: float, seconds: float = math.inf) -> None:
        """One round. It ends after `seconds` at the latest, and has cooled by then."""
        instance, best = self.instance, self.archive.best
        if self.sequencer:
            self.sequencer.improve(effort, seconds)
        elif best is None and not self.job_shop:
            self._anneal(self.archive.start, instance.caps, effort, seconds / 2, 0.1 / self._strictness)
        elif instance.objective == "cost":
            self._anneal(self.archive.start, instance.caps, effort, seconds)
        elif instance.objective == "front":
            self._widen_front(effort / 4, seconds / _FRONT_PARTS)
        else:
            self._lower_figure(effort, seconds)

    def _lower_figure(self, effort: float, seconds: float) -> None:
        """The makespan or the off time, and then the cost at that figure."""
        archive, figure, caps = self.archive, self.instance.objective, self.instance.caps
        if archive.best is None or getattr(archive.best, figure) > archive.bound:
            share = 0.8 if archive.start.cost > self.floors.cost else 1
            if self.job_shop:
                self.job_shop.improve(share * effort * _TABU_ITERATIONS, share * seconds)
            else:
                self._push(archive.start, figure, share * effort, share * seconds)
            effort, seconds = effort / 5, seconds / 5
        if (best := archive.best) and best.cost > self.floors.cost:
            self._anneal(best, _capped(caps, figure, getattr(best, figure)), effort, seconds, reheat=0.5)

    def _widen_front(self, effort: float, seconds: float) -> None:
        """Push each end of the front, and then seek the cheapest schedule beside some of its points."""
        archive, caps = self.archive, self.instance.caps
        self._anneal(archive.start, caps, effort, seconds)
        for figure in ("makespan", "off_time"):
            self._push(archive.least(figure, caps) or archive.start, figure, effort, seconds)
        for turn in range(_FRONT_PARTS - 3):
            figure, point = ("makespan", "off_time")[turn % 2], self._random.choice(archive.schedules)
            cap, draw = getattr(point, figure), self._random.random()
            lower = [getattr(one, figure) for one in archive.schedules if getattr(one, figure) < cap]
            if draw < 0.3:
                cap = getattr(caps, figure)
            elif draw < 0.7 and cap > getattr(self.floors, figure):
                cap = self._random.randrange(max(lower, default=cap - 1), cap)
            own = caps._replace(makespan=point.makespan, off_time=point.off_time)
            self._anneal(point, _capped(own, figure, cap), effort, seconds, reheat=0.5)

    def _push(self, start: Schedule, figure: str, effort: float, seconds: float) -> None:
        if getattr(start, figure) > getattr(self.floors, figure):
            caps = _capped(self.instance.caps, figure, getattr(start, figure) - 1)
            self._anneal(start, caps, effort, seconds, cost_weight=0.0, lowered=figure)

    def _anneal(
        self,
        start: Schedule,
        caps: Caps,
        effort: float,
        seconds: float,
        cost_weight: float = 1.0,
        lowered: str = "",
        reheat: float = 1.0,
    ) -> None:
        """With a figure to be `lowered`, its cap tightens whenever it is met."""
        archive, search, count = self.archive, self.search, len(start.slots)
        if not search.running:
            return
        annealer, until = self.annealer, search.elapsed + min(seconds, search.remaining) - 0.02 - 2e-5 * count
        annealer.aim(caps, cost_weight, self._strictness)
        annealer.load(start)
        work = int(min(1e15, effort * _WORK_AN_OPERATION * count))
        hot, cold = self._temperatures(min(work, seconds * _USUAL_WORK_A_SECOND), reheat)
        offered, pause = search.elapsed, _OFFER_SECONDS
        for _ in annealer.cool(hot, cold, work, until - search.elapsed):
            if (met := annealer.is_met) and lowered:
                caps = _capped(caps, lowered, annealer.figure(lowered) - 1)
                annealer.tighten(caps)
            if annealer.has_news and (search.elapsed > offered + pause if count > 100 else met):
                began = search.elapsed
                archive.add(annealer.best())
                offered, pause = search.elapsed, max(_OFFER_SECONDS, 12 * (search.elapsed - began))
            if met and (not lowered or getattr(caps, lowered) < getattr(self.floors, lowered)):
                break
        archive.add(annealer.best())
        if not lowered:
            factor = 3 if annealer.is_astray else 0.75
            self._strictness = min(1e4, max(0.25, self._strictness * factor))

    def _temperatures(self, work: float, reheat: float) -> tuple[float, float]:
        """The fewer moves each operation will get, the less of the start may melt."""
        totals = self.annealer.totals
        moves, worked = int(totals["move"]), int(totals["work"])
        rise = self.annealer.typical_rise()
        each = (
            work * (totals["move"] - moves) / max(1, totals["work"] - worked) / len(self.instance.operations)
        )
        scale = math.sqrt(rise * 10 * self.instance.mean_rate * self.instance.mean_duration)
        hot = reheat * scale * min(_HOTTEST, _HOT * (each + 1) ** 0.75) * 2 ** self._random.uniform(-0.5, 0.5)
        return hot, min(hot / 10, _COLD * rise)


def _capped(caps: Caps, figure: str, cap: int) -> Caps:
    return caps._replace(makespan=cap) if figure == "makespan" else caps._replace(off_time=cap)
