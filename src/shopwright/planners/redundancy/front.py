"""The whole front: the dynamic programme with ever more room, until it has had to leave nothing out."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from shopwright.planners.redundancy.dominance import sample, unbeaten
from shopwright.planners.redundancy.menus import Menu
from shopwright.planners.redundancy.search import Designs, combine
from shopwright.planners.redundancy.totals import NEVER_WORKS, RISK, Indices, Values

_FIRST_PAIRS = 4_000_000  # of a design and a mix: a fraction of a second
_MOST_LISTED = 1_500_000  # subsystems, over all points of a front


@dataclass(frozen=True)
class Front:
    designs: Designs
    points: Indices
    exact: bool

    @property
    def totals(self) -> Values:
        return self.designs.totals[:, self.points]


class _Sampler:
    def __init__(self, most: int, subsystems: int) -> None:
        self._most, self._subsystems = most, subsystems
        self.sampled = False

    def __call__(self, settled: int, totals: Values) -> Indices:
        # Nothing more is built on the last subsystem's designs, so there is room for more of them.
        most = self._most if settled < self._subsystems else max(self._most, most_points(settled))
        self.sampled |= totals.shape[1] > most
        return sample(totals, most)


def most_points(subsystems: int) -> int:
    """The largest front that is listed in full."""
    return _MOST_LISTED // (subsystems + 3)


def fronts(menus: list[Menu], limits: Values, running: Callable[[], bool]) -> Iterator[Front]:
    """Ever finer fronts. They end with the exact one, unless that is far too large to list."""
    most = max(40, _FIRST_PAIRS // max(1, sum(map(len, menus))))
    widest = 4 * most_points(len(menus))
    while True:
        sampler = _Sampler(min(most, widest), len(menus))
        designs = combine(menus, limits, sampler, running)
        if designs is None:
            return
        totals = designs.totals.copy()
        totals[RISK] = np.minimum(totals[RISK], NEVER_WORKS)  # all designs that never work are equally bad
        yield Front(designs, unbeaten(totals), not sampler.sampled and all(menu.complete for menu in menus))
        if not sampler.sampled or most >= widest:
            return
        most *= 8
