"""A branch of the search over layouts, and the ways to split one in two."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from shopwright.engine.arrays import Flags, Floats, Ints
from shopwright.planners.cells.bound.master import Master

_TINY = 1e-6
# How much it matters to settle each thing.
_WAREHOUSE, _ALL_MACHINES, _TYPE, _STATION = 1.5, 1.0, 1.0, 0.2


@dataclass(frozen=True)
class Branch:
    bound: float
    alive: list[Ints]  # the layouts that each slot may still take
    shortlist: list[Ints]  # those that looked best when last priced
    lower: Ints  # of opening each warehouse
    upper: Ints
    chosen: tuple[int, ...] = ()  # the layout of each slot, once the blend has just one
    effort: int = 0  # nodes for the next try at the whole flows of `chosen`

    @property
    def is_empty(self) -> bool:
        return not all(len(layouts) for layouts in self.alive)

    def keeping(self, slot: int, kept: Flags) -> "Branch":
        return replace(
            self, alive=[*self.alive[:slot], self.alive[slot][kept], *self.alive[slot + 1 :]], chosen=()
        )

    def without_chosen(self) -> Iterator["Branch"]:
        """All the rest of the branch: the plans that first differ in each slot."""
        branch = self
        for slot, layout in enumerate(self.chosen):
            yield branch.keeping(slot, branch.alive[slot] != layout)
            branch = branch.keeping(slot, branch.alive[slot] == layout)


class Split(NamedTuple):
    doubt: float
    likelier: Branch
    other: Branch


def blend(master: Master, slot: int, branch: Branch) -> tuple[Ints, Floats]:
    """The live layouts in the master's last solution, and their shares."""
    shares = master.shares
    (used,) = np.nonzero((master.slot == slot) & (shares > _TINY))
    used = used[np.isin(master.layout[used], branch.alive[slot])]
    return master.layout[used], shares[used]


def splits(master: Master, layouts: list[Ints], branch: Branch) -> list[Split]:
    """One for each warehouse and slot that the blend is unsure of, most doubtful first."""
    found = [*_warehouse_splits(master, branch), *_layout_splits(master, layouts, branch)]
    return sorted(found, key=lambda split: -split.doubt)


def _split(share: float, weight: float, yes: Branch, no: Branch) -> Split:
    return Split(weight * min(share, 1 - share), *((yes, no) if share > 0.5 else (no, yes)))


def _warehouse_splits(master: Master, branch: Branch) -> Iterator[Split]:
    shares = master.values[master.opened]
    for warehouse in np.flatnonzero((shares > _TINY) & (shares < 1 - _TINY)):
        lower, upper = branch.lower.copy(), branch.upper.copy()
        lower[warehouse], upper[warehouse] = 1, 0
        yield _split(
            shares[warehouse], _WAREHOUSE, replace(branch, lower=lower), replace(branch, upper=upper)
        )


def _layout_splits(master: Master, layouts: list[Ints], branch: Branch) -> Iterator[Split]:
    for slot, listed in enumerate(layouts):
        used, shares = blend(master, slot, branch)
        if len(set(used.tolist())) < 2:
            continue
        traits, weights = _traits(listed[used])
        below = np.tensordot(shares / shares.sum(), traits[:, :, None] <= np.arange(traits.max()), 1)
        trait, limit = np.unravel_index(
            (np.minimum(below, 1 - below) * weights[:, None]).argmax(), below.shape
        )
        few = _traits(listed[branch.alive[slot]])[0][:, trait] <= limit
        share, weight = float(below[trait, limit]), float(weights[trait])
        yield _split(share, weight, branch.keeping(slot, few), branch.keeping(slot, ~few))


def _traits(layouts: Ints) -> tuple[Ints, Floats]:
    """How many machines each layout has in all, of each type and at each station; and the weight of each."""
    totals = layouts.sum(axis=1)
    traits = [totals.sum(axis=1, keepdims=True), totals, layouts.reshape(len(layouts), -1)]
    return np.hstack(traits), np.repeat(
        [_ALL_MACHINES, _TYPE, _STATION], [trait.shape[1] for trait in traits]
    )
