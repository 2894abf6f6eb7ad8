"""A node of the branch and price, and the branchings that divide one in two."""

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
class Node:
    bound: float
    alive: list[Ints]  # the layouts that each slot may still take
    candidates: list[Ints]  # those that looked best when last priced
    lower: Ints  # of opening each warehouse
    upper: Ints
    chosen: tuple[int, ...] = ()  # the layout of each slot, once the master has just one
    node_limit: int = 0  # for the next branch and bound on the whole flows of `chosen`

    @property
    def is_empty(self) -> bool:
        return not all(len(layouts) for layouts in self.alive)

    def keeping(self, slot: int, kept: Flags) -> "Node":
        return replace(
            self, alive=[*self.alive[:slot], self.alive[slot][kept], *self.alive[slot + 1 :]], chosen=()
        )

    def without_chosen(self) -> Iterator["Node"]:
        """All the rest of the node: the plans that first differ in each slot."""
        node = self
        for slot, layout in enumerate(self.chosen):
            yield node.keeping(slot, node.alive[slot] != layout)
            node = node.keeping(slot, node.alive[slot] == layout)


class Branching(NamedTuple):
    score: float
    likelier: Node
    other: Node


def support(master: Master, slot: int, node: Node) -> tuple[Ints, Floats]:
    """The live layouts in the master's last solution, and their shares."""
    shares = master.shares
    (used,) = np.nonzero((master.slot == slot) & (shares > _TINY))
    used = used[np.isin(master.layout[used], node.alive[slot])]
    return master.layout[used], shares[used]


def branchings(master: Master, layouts: list[Ints], node: Node) -> list[Branching]:
    """One for each warehouse and slot that is fractional in the master, highest score first."""
    found = [*_on_warehouses(master, node), *_on_layouts(master, layouts, node)]
    return sorted(found, key=lambda branching: -branching.score)


def _branching(share: float, weight: float, yes: Node, no: Node) -> Branching:
    return Branching(weight * min(share, 1 - share), *((yes, no) if share > 0.5 else (no, yes)))


def _on_warehouses(master: Master, node: Node) -> Iterator[Branching]:
    shares = master.values[master.opened]
    for warehouse in np.flatnonzero((shares > _TINY) & (shares < 1 - _TINY)):
        lower, upper = node.lower.copy(), node.upper.copy()
        lower[warehouse], upper[warehouse] = 1, 0
        yield _branching(
            shares[warehouse], _WAREHOUSE, replace(node, lower=lower), replace(node, upper=upper)
        )


def _on_layouts(master: Master, layouts: list[Ints], node: Node) -> Iterator[Branching]:
    for slot, listed in enumerate(layouts):
        used, shares = support(master, slot, node)
        if len(set(used.tolist())) < 2:
            continue
        features, weights = _features(listed[used])
        below = np.tensordot(shares / shares.sum(), features[:, :, None] <= np.arange(features.max()), 1)
        feature, limit = np.unravel_index(
            (np.minimum(below, 1 - below) * weights[:, None]).argmax(), below.shape
        )
        few = _features(listed[node.alive[slot]])[0][:, feature] <= limit
        share, weight = float(below[feature, limit]), float(weights[feature])
        yield _branching(share, weight, node.keeping(slot, few), node.keeping(slot, ~few))


def _features(layouts: Ints) -> tuple[Ints, Floats]:
    """How many machines each layout has in all, of each type and at each station; and the weight of each."""
    totals = layouts.sum(axis=1)
    features = [totals.sum(axis=1, keepdims=True), totals, layouts.reshape(len(layouts), -1)]
    return np.hstack(features), np.repeat(
        [_ALL_MACHINES, _TYPE, _STATION], [feature.shape[1] for feature in features]
    )
