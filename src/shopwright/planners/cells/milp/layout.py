"""Rules on which machines stand where."""

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.milp import Milp
from shopwright.planners.cells.arrays import Shop
from shopwright.planners.cells.milp.blocks import add_block, at_most, axes, grouped
from shopwright.planners.cells.scope import Scope


class LayoutRules:
    """A station is one machine type in one cell and period. `station` numbers those that can exist."""

    def __init__(self, milp: Milp, shop: Shop, scope: Scope) -> None:
        self.milp, self.floors = milp, shop.floors
        upkeep = shop.floors.upkeep[:, :, None, :]
        self._first_group = len(shop.names.parts)
        lower, upper = scope.lower.counts, scope.upper.counts
        tags = self._tags(*axes(upper)[:2])
        self.counts = add_block(milp, "count", lower, upper, cost=upkeep, whole=True, **tags)
        self.station = np.full(scope.upper.counts.shape, -1)
        self.station[self.counts.places] = np.arange(len(self.counts.variables))
        self.cell_size = self._cell_sizes()
        self._available_machines()
        self._rebuilding()
        self.holds = self._split_types()

    def fill(self, values: Floats) -> None:
        """Work out the other variables from the counts."""
        counts = np.zeros(self.station.shape)
        counts[self.counts.places] = values[self.counts.variables]
        change = np.diff(counts, axis=1, prepend=self.floors.initial[:, None])[self._changes]
        values[self._in_use] = counts.sum(axis=2)
        values[self._installed], values[self._removed] = np.maximum(change, 0), np.maximum(-change, 0)
        values[self.holds] = values[self.counts.variables] > 0
        values[self._further] = np.maximum(np.bincount(self._type, values[self.holds]) - 1, 0)

    def _tags(self, plant: Ints, period: Ints) -> dict[str, Ints]:
        return {"period": period, "group": self._first_group + plant}

    def _cell_sizes(self) -> Ints:
        least, most = self.floors.least[:, None, :], self.floors.most[:, None, :]
        rows = self.milp.rows("cell size", self.station.shape[:3], least, most)
        self.milp.add(rows[self.counts.places[:3]], self.counts.variables)
        return rows

    def _available_machines(self) -> None:
        """A plant's total of each type is a variable of its own, since it is the best thing to branch on."""
        available = self.floors.available
        tags = self._tags(*axes(available)[:2])
        self._in_use = self.milp.variables("in use", available.shape, upper=available, whole=True, **tags)
        rows = self.milp.rows("machines in use", available.shape, 0, 0)
        plant, period, _, machine = self.counts.places
        self.milp.add(rows[plant, period, machine], self.counts.variables)
        self.milp.add(rows, self._in_use, -1)

    def _rebuilding(self) -> None:
        """This period's count less the last one's is what was installed less what was removed."""
        floors, exists = self.floors, self.station >= 0
        changes = exists | np.concatenate([floors.initial[:, None] > 0, exists], axis=1)[:, :-1]
        plant, period, cell, machine = np.nonzero(changes)
        before = floors.initial[plant, cell, machine] * (period == 0)
        rows = np.full(changes.shape, -1)
        rows[changes] = self.milp.rows("rebuilding", len(plant), before, before)
        self._changes, tags = changes, self._tags(plant, period)
        self._installed, self._removed = (
            self.milp.variables(name, len(plant), cost[plant, period, machine], **tags)
            for name, cost in (("installed", floors.install), ("removed", floors.removal))
        )
        self.milp.add(rows[changes], [self._installed, self._removed], [[-1], [1]])
        plant, period, cell, machine = self.counts.places
        self.milp.add(rows[self.counts.places], self.counts.variables)
        goes_on = period + 1 < changes.shape[1]
        following = rows[plant[goes_on], period[goes_on] + 1, cell[goes_on], machine[goes_on]]
        self.milp.add(following, self.counts.variables[goes_on], -1)

    def _split_types(self) -> Ints:
        counts = self.counts
        plant, period, _, machine = counts.places
        tags = self._tags(plant, period)
        holds = self.milp.variables("holds", len(plant), lower=counts.lower > 0, upper=1, whole=True, **tags)
        at_most(self.milp, "only where held", counts.variables, holds, counts.upper)
        at_most(self.milp, "held if any", holds, counts.variables)
        member, self._type = grouped(plant, period, machine)
        rows = self.milp.rows("split", len(member), upper=1)
        self.milp.add(rows[self._type], holds)
        split = self.floors.split[plant, period, machine][member]
        tags = self._tags(plant[member], period[member])
        self._further = self.milp.variables("further cells", len(member), split, **tags)
        self.milp.add(rows, self._further, -1)
        return holds
