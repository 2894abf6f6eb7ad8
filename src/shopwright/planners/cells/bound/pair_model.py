"""A relaxation of a single plant: all its cells as one, where a unit pays for leaving its cell unless the
two machine types stand together in some cell.

Which pairs can stand together is left open here, for columns or cuts to say.
"""

from dataclasses import replace

import numpy as np

from shopwright.engine.arrays import Ints
from shopwright.planners.cells.arrays import Shop
from shopwright.planners.cells.milp import ExactModel
from shopwright.planners.cells.milp.blocks import at_most, grouped
from shopwright.planners.cells.scope import Scope, every_plan, machines_needed

_DISTANCES = (2, 3)
_Needs = tuple[Ints, Ints, Ints]  # rows, and for each the two entries of work whose types must stand together


class PairModel:
    """Cells that nothing tells apart are one kind. Its variables are sums over them."""

    def __init__(self, shop: Shop, scope: Scope) -> None:
        self._shop, floors = shop, shop.floors
        cells = np.column_stack([floors.least[0], floors.most[0], floors.initial[0]])
        kinds, self.kind, self.cells = np.unique(cells, axis=0, return_inverse=True, return_counts=True)
        self.least, self.most, self._initial = kinds[:, 0], kinds[:, 1], kinds[:, 2:]
        self._merged = ExactModel(_as_one_cell(shop), _merged(shop, scope), whole_flows=False)
        self.milp = self._merged.milp
        # By [period, kind, machine]: the machines, and the cells that hold any.
        self.counts, self.holders = self._cells_of_each_kind()
        self.filled = self._fewest_machines()
        self._split_types()
        # The cells that hold both types of a pair, and each pair's period and types.
        self.together, self.pairs = self._moves_between_cells()

    def limit_neighbours(self) -> None:
        """What columns would imply: a cell that holds a type pairs it with no more types than fit."""
        milp, (period, *types) = self.milp, self.pairs
        neighbours = milp.rows("neighbours", self.holders[:, 0].shape, upper=0)
        milp.add(neighbours[:, None], self.holders, -np.maximum(self.most - 1, 0)[:, None])
        for machine in types:
            milp.add(neighbours[period, machine], self.together)
            rows = milp.rows("together if held", len(period), upper=0)
            milp.add(rows, self.together)
            milp.add(rows[:, None], self.holders[period, :, machine], -1)

    def _cells_of_each_kind(self) -> tuple[Ints, Ints]:
        milp, floors, total = self.milp, self._shop.floors, self._merged.layout.counts
        _, period, _, machine = total.places
        shape = (self._shop.periods, *self._initial.shape)
        counts, holders = (
            milp.variables("count", shape),
            milp.variables("holders", shape, upper=self.cells[:, None]),
        )
        rows = milp.rows("all cells", floors.available[0].shape, 0, 0)
        milp.add(rows[:, None], counts)
        milp.add(rows[period, machine], total.variables, -1)
        rows = milp.rows("cell size", shape[:2], self.cells * self.least, self.cells * self.most)
        milp.add(rows[:, :, None], counts)
        most = np.minimum(floors.available[0][:, None], self.most[:, None])
        at_most(milp, "held if any", holders.ravel(), counts.ravel())
        at_most(milp, "only where held", counts.ravel(), holders.ravel(), most.ravel())
        before = self.cells[:, None] * self._initial * (np.arange(shape[0]) == 0)[:, None, None]
        rows = milp.rows("rebuilding", shape, before, before)
        milp.add(rows, counts)
        milp.add(rows[1:], counts[:-1], -1)
        milp.add(rows, milp.variables("installed", shape, floors.install[0][:, None]), -1)
        milp.add(rows, milp.variables("removed", shape, floors.removal[0][:, None]))
        return counts, holders

    def _fewest_machines(self) -> Ints:
        """The places that the cells must fill, and do with distinct types. Further machines fill the rest."""
        filled = self.milp.variables("filled", self.counts.shape[:2])
        rows = self.milp.rows("fewest machines", filled.shape, lower=self.cells * self.least)
        self.milp.add(rows, filled)
        self.milp.add(rows[:, :, None], self.counts)
        self.milp.add(rows[:, :, None], self.holders, -1)
        return filled

    def _split_types(self) -> None:
        milp, layout = self.milp, self._merged.layout
        _, period, _, machine = layout.counts.places
        rows = milp.rows("split", len(period), 0, 0)
        milp.add(rows[:, None], self.holders[period, :, machine])
        milp.add(rows, layout.holds, -1)
        milp.add(
            rows, milp.variables("further cells", len(rows), self._shop.floors.split[0, period, machine]), -1
        )

    def _moves_between_cells(self) -> tuple[Ints, tuple[Ints, ...]]:
        milp, work, parts = self.milp, self._merged.production, self._shop.parts
        extra = (parts.intercell - parts.intracell)[work.batch]
        (going_on,) = np.nonzero((work.steps_left > 0) & (extra > 0))
        leaves = np.full(len(extra), -1)
        leaves[going_on] = milp.variables("leaves", len(going_on), extra[going_on])
        needs = [
            self._next_step(going_on, leaves),
            *(self._later_step(going_on, leaves, d) for d in _DISTANCES),
        ]
        rows, before, after = map(np.concatenate, zip(*needs, strict=True))
        keys = (work.period[before], *np.sort(work.machine[[before, after]], axis=0))
        member, group = grouped(*keys)
        together = milp.variables("together", len(member))
        milp.add(rows, together[group], -work.work.upper[before])
        return together, tuple(axis[member] for axis in keys)

    def _next_step(self, going_on: Ints, leaves: Ints) -> _Needs:
        """A unit leaves its cell, or stays for an option of the next step."""
        milp, work = self.milp, self._merged.production
        link, after = self._options_ahead(going_on, 1)
        stays = milp.variables("stays", len(link))
        rows = milp.rows("stays or leaves", len(going_on), 0, 0)
        milp.add(rows, [work.work.variables[going_on], leaves[going_on]], [[-1], [1]])
        milp.add(rows[link], stays)
        member, group = grouped(after)
        rows = milp.rows("goes on", len(member), upper=0)
        milp.add(rows, work.work.variables[after[member]], -1)
        milp.add(rows[group], stays)
        changes = work.machine[going_on[link]] != work.machine[after]
        rows = milp.rows("stays if together", int(changes.sum()), upper=0)
        milp.add(rows, stays[changes])
        return rows, going_on[link][changes], after[changes]

    def _later_step(self, going_on: Ints, leaves: Ints, distance: int) -> _Needs:
        """A type that stands in two cells is no bridge: a unit on both options leaves somewhere between."""
        milp, work = self.milp, self._merged.production
        starts = going_on[work.steps_left[going_on] >= distance]
        is_copied = self._shop.floors.available[0, work.period, work.machine] > 1
        for step in range(1, distance):
            link, between = self._options_ahead(starts, step)
            starts = starts[np.unique(link[is_copied[between]])]
        link, after = self._options_ahead(starts, distance)
        changes = work.machine[starts[link]] != work.machine[after]
        before, after = starts[link][changes], after[changes]
        rows = milp.rows("stays throughout if together", len(before), upper=0)
        milp.add(rows, [work.work.variables[before], leaves[before]], [[1], [-1]])
        for step in range(1, distance):
            link, between = self._options_ahead(before, step)
            milp.add(rows[link], leaves[between], -1)
        link, other = self._options_ahead(before, distance)
        milp.add(rows[link], work.work.variables[other], -1.0 * (other != after[link]))
        return rows, before, after

    def _options_ahead(self, starts: Ints, distance: int) -> tuple[Ints, Ints]:
        """Each start, by its place, with all work so many steps on. Work is in order of period and step."""
        work = self._merged.production
        key = work.period * len(self._shop.routings.first_option) + work.step
        first, stop = (np.searchsorted(key, key[starts] + distance, side) for side in ("left", "right"))
        link = np.repeat(np.arange(len(starts)), stop - first)
        return link, first[link] + np.arange(len(link)) - np.searchsorted(link, link)


def _as_one_cell(shop: Shop) -> Shop:
    """Every change of type costs the cheaper kind of move. Rebuilding and splitting are charged by kind."""
    floors, free = shop.floors, np.zeros(shop.floors.split.shape)
    sums = {name: getattr(floors, name).sum(axis=1, keepdims=True) for name in ("least", "most", "initial")}
    cheaper = np.minimum(shop.parts.intercell, shop.parts.intracell)
    return replace(
        shop,
        floors=floors._replace(**sums, install=free, removal=free, split=free),
        parts=shop.parts._replace(intercell=cheaper, intracell=cheaper),
    )


def _merged(shop: Shop, scope: Scope) -> Scope:
    lower, upper = (
        side._replace(
            counts=side.counts.sum(axis=2, keepdims=True), work=side.work.sum(axis=2, keepdims=True)
        )
        for side in scope
    )
    widest = every_plan(_as_one_cell(shop)).upper
    counts = np.maximum(lower.counts, machines_needed(shop)[:, :, None])
    upper = upper._replace(
        counts=np.minimum(upper.counts, widest.counts), work=np.minimum(upper.work, widest.work)
    )
    return Scope(lower._replace(counts=np.minimum(counts, upper.counts)), upper)
