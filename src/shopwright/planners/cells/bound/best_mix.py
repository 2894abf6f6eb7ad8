"""Pricing for one cell: the set of machine types, up to a size, with the greatest profit.

A type has a profit of its own, and each pair a further one that is never negative. That is a quadratic
knapsack with equal weights: local search finds good sets, and branch and bound the best.
"""

from typing import NamedTuple

import numpy as np

from shopwright.engine.arrays import Flags, Floats, Ints
from shopwright.engine.kernels import bare_kernel, inner_kernel


class Profits(NamedTuple):
    own: Floats  # [machine]
    pair: Floats  # [machine, machine]
    by_size: Floats  # of a mix of 0, 1, 2... types, up to the most that fit. It never falls

    def of(self, mixes: Flags) -> Floats:
        return (
            mixes @ self.own + (mixes @ self.pair * mixes).sum(axis=1) / 2 + self.by_size[mixes.sum(axis=1)]
        )


def good_mixes(profits: Profits) -> Flags:
    """One from each type as its seed: filled greedily, then improved by the best add, drop or swap."""
    (own, pair, by_size), types = profits, len(profits.own)
    mixes, growing = np.eye(types, dtype=bool), np.diff(by_size, append=-np.inf)
    for _ in range(len(by_size) - 2):
        mixes[np.arange(types), np.where(mixes, -np.inf, own + mixes @ pair).argmax(axis=1)] = True
    # A last type stands for an empty place.
    own, pair, mixes = np.append(own, 0), np.pad(pair, (0, 1)), np.pad(mixes, ((0, 0), (0, 1)))
    least = 1e-9 * (np.abs(own).max() + pair.max())
    for _ in range(2 * len(by_size)):
        gain, sizes = own + mixes @ pair, mixes.sum(axis=1)
        joining, leaving = np.where(mixes, -np.inf, gain), np.where(mixes, gain, np.inf)
        joining[:, -1], leaving[:, -1] = -growing[np.maximum(sizes - 1, 0)], -growing[sizes]
        swaps = (joining[:, :, None] - leaving[:, None, :] - pair).reshape(types, -1)[:, :-1]
        (improved,) = np.nonzero(swaps.max(axis=1) > least)
        if not len(improved):
            break
        joins, leaves = np.divmod(swaps[improved].argmax(axis=1), types + 1)
        mixes[improved, joins], mixes[improved, leaves], mixes[:, -1] = True, False, False
    return np.unique(mixes[:, :-1], axis=0)


def best_mix(profits: Profits, known: float, nodes: int) -> tuple[float, Flags]:
    """An upper bound on profit, exact within so many `nodes`; and a mix that beats `known`, or no type."""
    (own, pair, by_size), types, size = profits, len(profits.own), len(profits.by_size) - 1
    order = np.argsort(-own - np.sort(pair)[:, types - size + 1 :].sum(axis=1) / 2, kind="stable")
    pair = np.ascontiguousarray(pair[np.ix_(order, order)])
    halves = np.zeros((types + 1, size, types))
    for first in range(types):
        heaviest = -np.sort(-pair[:, first:])[:, : size - 1].cumsum(axis=1).T / 2
        halves[first, 1 : len(heaviest) + 1] = heaviest
        halves[first, len(heaviest) + 1 :] = halves[first, len(heaviest)]
    gains, path, best = np.tile(own[order], (size + 1, 1)), np.zeros(size + 1, np.int64), np.full(size, -1)
    profit, top = np.zeros((2, size + 1))
    bound = _branch_and_bound(pair, by_size, halves, gains, max(known, 0.0), nodes, path, profit, top, best)
    return bound, np.isin(np.arange(types), order[best[best >= 0]])


@inner_kernel
def _most_added(gain: Floats, halves: Floats, first: int, places: int, top: Floats) -> float:
    """A type adds at most its gain so far, and half of its heaviest pairs with the other newcomers."""
    for place in range(places):
        top[place] = 0.0
    for machine in range(first, len(gain)):
        value, place = gain[machine] + halves[machine], places - 1
        if value > top[place]:
            while place > 0 and top[place - 1] < value:
                top[place], place = top[place - 1], place - 1
            top[place] = value
    total = 0.0
    for place in range(places):
        total += top[place]
    return total


@bare_kernel
def _branch_and_bound(
    pair: Floats,
    by_size: Floats,
    halves: Floats,
    gains: Floats,
    incumbent: float,
    nodes: int,
    path: Ints,
    profit: Floats,
    top: Floats,
    best: Ints,
) -> float:
    """Depth first. `path` holds the members in rising order, and at `depth` the next type to try.

    Once the nodes are spent, the bounds of all that is left count as if they were reached.
    """
    size, depth, unexplored = len(best), 0, 0.0
    while depth >= 0:
        machine, bound = path[depth], -np.inf
        if depth < size and machine < len(pair):
            places = size - depth
            bound = profit[depth] + _most_added(
                gains[depth], halves[machine, places - 1], machine, places, top
            )
            bound += by_size[size]
        if bound <= incumbent or nodes <= 0:
            unexplored, depth = max(unexplored, bound), depth - 1
            path[max(depth, 0)] += 1
            continue
        for other in range(machine + 1, len(pair)):
            gains[depth + 1, other] = gains[depth, other] + pair[machine, other]
        profit[depth + 1], path[depth + 1] = profit[depth] + gains[depth, machine], machine + 1
        depth, nodes = depth + 1, nodes - 1
        if profit[depth] + by_size[depth] > incumbent:
            incumbent = profit[depth] + by_size[depth]
            for place in range(size):
                best[place] = path[place] if place < depth else -1
    return max(incumbent, unexplored)
