"""A checked schedule as the shop sees it: machines or bays, each with its work. Times count time steps."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

from shopwright.shopfloor.rota import Cover, Rota, first_overlap
from shopwright.shopfloor.working_time import Stretch


class Work(NamedTuple):
    start: int
    end: int
    owner: str  # the job or product
    name: str  # "step 20" or "teardown"; empty where the owner has no other work
    rota: Rota  # of its lane and its crew together
    can_pause: bool = True
    crew: str | None = None
    changeover: int = 0  # working time, shown as done just before the work

    @property
    def title(self) -> str:
        return f"{self.owner} {self.name}".strip()


class Lane:
    """A machine or a bay."""

    def __init__(self, name: str, rota: Rota, downtime: Sequence[Stretch], works: Iterable[Work]) -> None:
        self.name, self.rota, self.downtime = name, rota, downtime
        self.works = sorted(works, key=lambda work: work.start)
        self._starts, self._ends = [work.start for work in self.works], [work.end for work in self.works]

    def between(self, start: int, end: int) -> range:
        """The indexes of the works that hold the lane at some time between two moments."""
        return range(bisect_right(self._ends, start), bisect_left(self._starts, end))

    def changeover(self, work: Work) -> list[Stretch]:
        """When the changeover before a work is done, if as late as can be: several times, around downtime."""
        spans, end, left = [], work.start, work.changeover
        while left > 0 and end > 0:
            start = resume = self.rota.start_of(end, left)
            if first_overlap(self.downtime, start, end):
                resume, start = self.downtime[bisect_left(self.downtime, (end,)) - 1]
            if worked := max(0, self.rota.worked(start, end)):
                spans.append((start, end))
            end, left = resume, left - worked
        return spans[::-1]

    @cached_property
    def held(self) -> Cover:
        return Cover(self.rota, zip(self._starts, self._ends, strict=True))

    @cached_property
    def changing(self) -> Cover:
        return Cover(self.rota, (span for work in self.works for span in self.changeover(work)))

    @cached_property
    def stopped(self) -> Cover:
        return Cover(self.rota, self.downtime)
