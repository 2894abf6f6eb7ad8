"""Rounds of annealing, each aimed at the cheapest schedule within some caps."""

import math
import random

from shopwright.scheduling.archive import Archive
from shopwright.scheduling.bound.floors import Floors
from shopwright.scheduling.instance import Caps
from shopwright.scheduling.schedule import Schedule
from shopwright.scheduling.search.annealer import Annealer

_WORK_AN_OPERATION = 3000  # in a round of effort 1
_OFFER_SECONDS = 0.25
TUNE = {"hot": 1.0, "cold": 0.02}


class Improver:
    def __init__(self, archive: Archive, floors: Floors) -> None:
        self.archive, self.floors, self.instance, self.search = (
            archive,
            floors,
            archive.instance,
            archive.search,
        )
        self.annealer = Annealer(self.instance, self.search, archive.start)
        self._random = random.Random(self.search.seed)
        self._strictness = 1.0

    def improve(self, effort: float, seconds: float = math.inf) -> None:
        """One round. It ends after `seconds` at the latest, and has cooled by then."""
        instance, best = self.instance, self.archive.best
        work = int(min(1e15, effort * _WORK_AN_OPERATION * len(instance.operations)))
        if best is None:
            self._anneal(
                self.archive.start, instance.caps, work, seconds / 2, cost_weight=0.01 / self._strictness
            )
        elif instance.objective == "cost":
            self._anneal(best, instance.caps, work, seconds)
        elif instance.objective == "front":
            self._widen_front(work, seconds)
        else:
            self._lower_figure(best, work, seconds)

    def _lower_figure(self, best: Schedule, work: int, seconds: float) -> None:
        figure, caps = self.instance.objective, self.instance.caps
        costs_matter = best.cost > self.floors.cost
        if getattr(best, figure) > self.archive.bound:
            share = 0.75 if costs_matter else 1
            self._anneal(
                best, self._below(best, figure, caps), int(share * work), share * seconds, 0.0, figure
            )
            work, seconds = work // 4, seconds / 4
        if (best := self.archive.start).cost > self.floors.cost:
            self._anneal(best, caps._replace(**{figure: getattr(best, figure)}), work, seconds, heat=0.5)

    def _widen_front(self, work: int, seconds: float) -> None:
        """Push each end of the front, and then seek the cheapest schedule beside some of its points."""
        archive, caps, parts = self.archive, self.instance.caps, 12
        work, seconds = work // 4, seconds / parts
        self._anneal(archive.start, caps, work, seconds)
        for turn in range(parts - 1):
            figure = ("makespan", "off_time")[turn % 2]
            point = archive.least(figure, caps) if turn < 2 else self._random.choice(archive.schedules)
            if point is None or not self.search.running:
                return
            if turn < 2:
                self._anneal(point, self._below(point, figure, caps), work, seconds, 0.0, figure)
                continue
            own = caps._replace(makespan=point.makespan, off_time=point.off_time)
            draw = self._random.random()
            if draw < 0.3:
                own = own._replace(**{figure: getattr(caps, figure)})
            elif draw < 0.7 and getattr(point, figure) > getattr(self.floors, figure):
                others = [
                    getattr(one, figure)
                    for one in archive.schedules
                    if getattr(one, figure) < getattr(point, figure)
                ]
                own = own._replace(
                    **{
                        figure: self._random.randrange(
                            max(others, default=getattr(point, figure) - 1), getattr(point, figure)
                        )
                    }
                )
            self._anneal(point, own, work, seconds, heat=0.5)

    def _below(self, schedule: Schedule, figure: str, caps: Caps) -> Caps:
        return caps._replace(**{figure: getattr(schedule, figure) - 1})

    def _anneal(
        self,
        start: Schedule,
        caps: Caps,
        work: int,
        seconds: float,
        cost_weight: float = 1.0,
        lowered: str = "",
        heat: float = 1.0,
    ) -> None:
        """With a figure to be `lowered`, its cap tightens whenever it is met."""
        annealer, archive, search = self.annealer, self.archive, self.search
        annealer.aim(caps, cost_weight, self._strictness)
        annealer.load(start)
        rise = annealer.typical_rise()
        hot = heat * rise * TUNE["hot"] * self._random.uniform(0.5, 1.5)
        offered, pause = search.elapsed, _OFFER_SECONDS
        is_large = len(start.slots) > 100
        for _ in annealer.cool(hot, rise * TUNE["cold"], work, min(seconds, search.remaining - 0.05)):
            met = annealer.is_met
            if met and lowered:
                caps = caps._replace(**{lowered: annealer.figure(lowered) - 1})
                annealer.tighten(caps)
            if (is_large and search.elapsed > offered + pause and annealer.has_news) or (
                met and not is_large
            ):
                began = search.elapsed
                archive.add(annealer.best())
                offered, pause = search.elapsed, max(_OFFER_SECONDS, 12 * (search.elapsed - began))
            if met and (not lowered or getattr(caps, lowered) < getattr(self.floors, lowered)):
                break
        archive.add(annealer.best())
        if not lowered:
            strayed = annealer.is_astray
            self._strictness = (
                min(1e4, self._strictness * 3) if strayed else max(0.25, self._strictness / 1.3)
            )
