"""Chooses the cells of a window: a few periods of the modes in use, and of some that are not."""

from itertools import pairwise

import numpy as np

from shopwright.engine.arrays import Floats
from shopwright.planners.disassembly.network import Network
from shopwright.planners.disassembly.search.activities import KINDS, USED, Activities
from shopwright.planners.disassembly.search.window import Cells

_MOST_ACTIVITIES, _MOST_WITH_LEAD_TIMES = 60, 36  # lead times make windows longer
_DETOURS = 6


class Neighbourhoods:
    def __init__(
        self, network: Network, activities: Activities, reduced_cost: Floats, random: np.random.Generator
    ) -> None:
        self._network, self._random, self._reduced_cost = network, random, reduced_cost
        self._most = _MOST_WITH_LEAD_TIMES if network.lead_time.any() else _MOST_ACTIVITIES
        self._free, effects = activities.low < activities.high, activities.effects
        self._kinds = [kind for kind, most in enumerate(network.most[1:]) if most.any()]
        self._items = [effects.item[first:last].tolist() for first, last in pairwise(effects.first)]

    def layers(self, solution: Floats) -> int:
        """How many windows it takes to hold all the activities in use."""
        return 1 + int((solution > USED).any(axis=1).sum()) // (2 * self._most)

    def cells(
        self,
        solution: Floats,
        periods: range,
        margin: int,
        around: int | None = None,
        artificial: bool = False,
    ) -> Cells:
        """Within `periods` any cell of the chosen activities, and for `margin` either side those in use.

        Where too many activities are in use, those nearest to the activity `around` are chosen.
        """
        near = slice(max(0, periods.start - margin), periods.stop + margin)
        used = solution[:, near] > USED
        in_use = np.flatnonzero(used.any(axis=1)).tolist()
        chosen = in_use if len(in_use) <= self._most else self._nearest(in_use, around)
        items = {item for activity in chosen for item in self._items[activity]}
        detours = self._detours(items, periods)
        items.update(item for mode in detours for item in self._items[mode])
        modes, count = len(self._network.modes), len(self._network.items)
        kinds = [*self._kinds, *[KINDS - 1] * artificial]
        trade = [modes + kind * count + item for kind in kinds for item in items]
        activities = np.unique(np.array([*chosen, *detours, *trade], np.int64))
        inside = np.zeros(used.shape[1], bool)
        inside[periods.start - near.start : periods.stop - near.start] = True
        period, row = np.nonzero(((used[activities] | inside) & self._free[activities, near]).T)
        return activities[row], period + near.start

    def _nearest(self, in_use: list[int], around: int | None) -> list[int]:
        touching: dict[int, list[int]] = {}
        for activity in in_use:
            for item in self._items[activity]:
                touching.setdefault(item, []).append(activity)
        chosen, waiting = set[int](), [] if around is None else [around]
        while len(chosen) < self._most:
            activity = waiting.pop(self._below(len(waiting))) if waiting else in_use[self._below(len(in_use))]
            chosen.add(activity)
            waiting += [other for item in self._items[activity] for other in touching.pop(item, ())]
        return sorted(chosen)

    def _detours(self, items: set[int], periods: range) -> list[int]:
        """Chains of modes that leave the given items and come back to them, or end in parts."""
        network, modes = self._network, list[int]()
        starts = sorted(item for item in items if network.modes_of(item)) or np.unique(network.input).tolist()
        for _ in range(_DETOURS if starts else 0):
            waiting = [starts[self._below(len(starts))]]
            while waiting and len(modes) < self._most:
                if ways := network.modes_of(waiting.pop()):
                    modes.append(self._promising(ways, periods))
                    waiting += [child for child, _ in network.yields[modes[-1]] if child not in items]
        return modes

    def _promising(self, ways: range, periods: range) -> int:
        drawn = ways[self._below(len(ways))], ways[self._below(len(ways))]
        return min(drawn, key=lambda mode: self._reduced_cost[mode, periods.start])

    def _below(self, count: int) -> int:
        return int(self._random.random() * count)
