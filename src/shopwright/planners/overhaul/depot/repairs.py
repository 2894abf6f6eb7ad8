"""The sets of needs that each task may repair. Each is one option of its operation."""

import math
from collections import defaultdict
from collections.abc import Collection
from itertools import accumulate
from operator import or_

from shopwright.engine.tolerance import room
from shopwright.planners.overhaul.depot.kept import Kept
from shopwright.planners.overhaul.depot.supply import Supply
from shopwright.scheduling.calendar import NEVER

MOST_CHOICES = 8  # needs of one task, of which every set is listed
_MOST_SETS = 200_000


class Repairs:
    def __init__(self, supply: Supply, kept: Kept) -> None:
        self._depot = depot = supply.depot
        parts = [depot.parts[need.part] for need in depot.needs]
        self.certain = {at for at, part in enumerate(parts) if kept.repairs.get(at, part.must_repair)}
        self.free = {
            at for at, part in enumerate(parts) if kept.repairs.get(at, part.may_repair)
        } - self.certain
        unobtainable = {at for at in self.free if supply.soonest(*depot.needs[at][1:]) == NEVER}
        self.certain, self.free = self.certain | unobtainable, self.free - unobtainable
        counts = [len(self.free.intersection(task.needs)) for task in depot.tasks]
        self._most = MOST_CHOICES
        while self._most > 1 and sum(2**count for count in counts if count <= self._most) > _MOST_SETS:
            self._most -= 1
        self.is_complete = max(counts, default=0) <= self._most
        self.policies = self._policies()

    def sets(self, task: int) -> list[frozenset[int]]:
        """The smallest first. Where there are too many: each policy's, single needs, and the quickest few."""
        needs = self._depot.tasks[task].needs
        sets, free = [frozenset(self.certain.intersection(needs))], [at for at in needs if at in self.free]
        if len(free) <= self._most:
            for need in free:
                sets += [each | {need} for each in sets]
            return sets
        singles = [frozenset([need]) for need in sorted(free, key=self._time)[: 4 * MOST_CHOICES]]
        some = [
            *singles,
            *accumulate(singles, or_),
            *(each.intersection(needs) for each in self.policies),
        ]
        return list(dict.fromkeys([*sets, *(sets[0] | each for each in some)]))

    def steps(self, needs: Collection[int]) -> int:
        if not needs:
            return 0
        steps = sum(map(self._time, sorted(needs))) / float(self._depot.tables.time_step)
        return math.ceil(steps) - (steps <= room(math.ceil(steps) - 1))

    def cost(self, needs: Collection[int]) -> float:
        depot = self._depot
        return sum(depot.needs[at].quantity * depot.parts[depot.needs[at].part].repair_cost for at in needs)

    def _time(self, need: int) -> float:
        return self._depot.needs[need].quantity * self._depot.parts[self._depot.needs[need].part].repair_time

    def _policies(self) -> list[frozenset[int]]:
        """What none, all, common and specific would repair, as far as there is a choice."""
        depot, shops = self._depot, defaultdict[int, set[int]](set)
        for task, part, _ in depot.needs:
            shops[part].add(depot.tasks[task].shop)
        common = {need for need in self.free if len(shops[depot.needs[need].part]) > 1}
        choices = (set[int](), self.free, common, self.free - common)
        return list(dict.fromkeys(frozenset(self.certain | each) for each in choices))
