"""The whole front: the dynamic programme with ever more room, until it has had to leave nothing out."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.planners.redundancy.dominance import sample, unbeaten
from shopwright.planners.redundancy.menus import Menu
from shopwright.planners.redundancy.search import Designs, combine
from shopwright.planners.redundancy.totals import COST, NEVER_WORKS, RISK, WEIGHT

_FIRST_PAIRS = 4_000_000  # of a design and a mix: a fraction of a second
_MOST_SUMS = 6_000
_MOST_SUMMED_MIXES = 40_000_000
_MOST_LISTED = 1_500_000  # subsystems, over all points of a front


@dataclass(frozen=True)
class Front:
    designs: Designs
    points: Ints
    exact: bool

    @property
    def totals(self) -> Floats:
        return self.designs.totals[:, self.points]


class _Sampler:
    def __init__(self, most: int, subsystems: int) -> None:
        self._most, self._subsystems = most, subsystems
        self.sampled = False

    def __call__(self, settled: int, totals: Floats) -> Ints:
        # Nothing more is built on the last subsystem's designs, so there is room for more of them.
        most = self._most if settled < self._subsystems else max(self._most, most_points(settled))
        self.sampled |= totals.shape[1] > most
        return sample(totals, most)


def most_points(subsystems: int) -> int:
    """The largest front that is listed in full."""
    return _MOST_LISTED // (subsystems + 3)


def fronts(menus: list[Menu], limits: Floats, running: Callable[[], bool]) -> Iterator[Front]:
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


def supported_front(menus: list[Menu], limits: Floats) -> Front:
    """The best design by each of many weighted sums of the three totals, which each subsystem settles alone.

    All are points of the true front, and along a long series they cover it closely.
    """
    multipliers = _multipliers(menus, min(_MOST_SUMS, _MOST_SUMMED_MIXES // sum(map(len, menus)) + 2))
    mixes = [(multipliers @ menu.totals).argmin(axis=1) for menu in menus]
    totals = np.sum([menu.totals[:, chosen] for menu, chosen in zip(menus, mixes, strict=True)], axis=0)
    origins = [
        np.arange(len(multipliers)) * len(menu) + chosen for menu, chosen in zip(menus, mixes, strict=True)
    ]
    fitting = np.flatnonzero((totals <= limits[:, None]).all(axis=0))
    return Front(Designs(menus, totals, origins), fitting[unbeaten(totals[:, fitting])], exact=False)


def _multipliers(menus: list[Menu], count: int) -> Floats:
    """From too low to hold any spare back to too high for any, and from all on cost to all on weight."""
    totals = np.hstack([menu.totals for menu in menus])
    lowest = max(totals[RISK].min(), 1e-18) / 10
    levels = np.geomspace(lowest, 100 * max(totals[RISK].max(), lowest), count)
    turns = np.arange(count) * 0.6180339887 % 1  # the golden ratio spreads them evenly at every level
    on_cost = np.clip(1.1 * turns - 0.05, 1e-4, 1 - 1e-4)
    typical = totals.mean(axis=1) + 1
    return np.column_stack(
        [levels * on_cost / typical[COST], levels * (1 - on_cost) / typical[WEIGHT], np.ones(count)]
    )
